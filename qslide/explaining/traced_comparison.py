"""The data of an explanation, from which both its text and its page are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from classical.encoding import Encoded
from classical.moments.questions import BLOCKS, step_of
from classical.runs.result import as_list
from qslide.comparisons.comparison import Comparison
from qslide.comparisons.row_specs import CLASSICAL, TUNED
from qslide.comparisons.rows import Row
from qslide.explaining.trace import Block, Race


@dataclass(frozen=True, kw_only=True)
class TracedComparison:
    """This is a comparison with the trace of its runs.

    `blocks` are those traced in detail, and `block` the one that is shown first. `race` has the
    "quantum" and the "classical" side, and `outputs` are the right ones.
    """

    comparison: Comparison
    data: Encoded = field(repr=False)
    blocks: tuple[Block, ...] = field(repr=False)
    block: Block = field(repr=False)
    race: Mapping[str, Race] = field(repr=False)
    outputs: NDArray[Any] = field(repr=False)
    spans: Mapping[tuple[str, int], tuple[float, float]] = field(repr=False)  # in questions
    notes: tuple[str, ...]
    function: str | None = None  # the name of the user's function, if that is the quantum side

    @property
    def sides(self) -> dict[str, Row]:
        """Return the two rows that race.

        A user's own problem has no classical row but unbounded.
        """
        rows = self.comparison.rows
        classical = next((row for row in rows if row.name == CLASSICAL), rows[-1])
        return {"quantum": self.comparison[self.function or TUNED], "classical": classical}

    def label(self, rank: int) -> str:
        """Return the user's value of this `rank`, shortened."""
        text = str(as_list(self.data.levels[rank : rank + 1])[0])
        return text if len(text) <= 24 else f"{text[:21]}..."

    def window_at(self, block: Block) -> range:
        """Return the window's positions as `block` begins or, for a function, those searched."""
        if self.function:
            return block.searched
        window = self.comparison.window
        start = step_of(window, block.steps.start) - window if block.phase == BLOCKS else 0
        return range(start, start + window)
