"""The data of an explanation, from which both its text and its page are made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.core.encoding import Encoded
from classical.core.runs.result import as_list
from classical.distinctness.pairs import NO_PAIR, Pair
from classical.moments.questions import BLOCKS
from qslide.comparisons.comparison import Comparison
from qslide.comparisons.contest import Contest
from qslide.comparisons.row_specs import CLASSICAL
from qslide.comparisons.rows import Row
from qslide.engines.pair_rounds import PairRound
from qslide.explaining.pair_steps import Step
from qslide.explaining.trace import Block, Race

Spans = Mapping[tuple[str, int], tuple[float, float]]
"""For each block, by its phase and number: from where to where in the race it runs."""


@dataclass(frozen=True, kw_only=True, repr=False)
class TracedComparison:
    """This is a comparison with the trace of its runs.

    The quantum side is `algorithm`, in the comparison's `row`. `blocks` are those traced in detail,
    and `block` the one that is shown first. `race` has the "quantum" and the "classical" side.
    `outputs` are the right ones, and `run_outputs` those of the quantum run.

    The nested search and the walks make no separate searches. They have `steps` instead. Their
    first call has the `pair_rounds`, and measured `pair`.

    `compare` makes the same quantum run if it gets the same input and the `settings`.

    For a `Problem`, the comparison is a `Contest` of one seed, whose row `rival` is the classical
    side of the race, if there is one. It has no outputs.
    """

    comparison: Comparison | Contest
    algorithm: str
    row: str
    data: Encoded
    blocks: tuple[Block, ...]
    block: Block
    race: Mapping[str, Race]
    outputs: NDArray[Any] = field(default_factory=lambda: np.empty(0))
    run_outputs: NDArray[Any] = field(default_factory=lambda: np.empty(0))
    spans: Spans
    notes: tuple[str, ...]
    counts_values: bool = False  # one of qslide's for F_0, whose race is measured in questions
    function: str | None = None  # the name of the user's function, if that is the quantum side
    steps: tuple[Step, ...] = field(default=())
    pair: Pair = NO_PAIR
    pair_rounds: Sequence[PairRound] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    is_block_chosen: bool = False  # by the user; if not, the page may open on another
    rival: str | None = None

    @property
    def is_of_a_problem(self) -> bool:
        return isinstance(self.comparison, Contest)

    @property
    def of_windows(self) -> Comparison:
        """Return the comparison, where it is known to be one over windows."""
        assert isinstance(self.comparison, Comparison)
        return self.comparison

    @property
    def length(self) -> int:
        return len(self.data.ranks)

    @property
    def window(self) -> int:
        return self.length if self.is_of_a_problem else self.of_windows.window

    @property
    def keeps_epsilon(self) -> bool:
        row = self.comparison[self.row]
        return row.facts.keeps_epsilon if isinstance(row, Row) else row.keeps_epsilon

    @property
    def sides(self) -> dict[str, Row]:
        """Return the two rows that race over windows.

        A user's own statistic has no classical row but unbounded.
        """
        rows = self.of_windows.rows
        classical = next((row for row in rows if row.name == CLASSICAL), rows[-1])
        return {"quantum": self.of_windows[self.row], "classical": classical}

    def label(self, rank: int) -> str:
        """Return the user's value of this `rank`, shortened."""
        text = str(as_list(self.data.levels[rank : rank + 1])[0])
        return text if len(text) <= 24 else f"{text[:21]}..."

    def window_at(self, block: Block) -> range:
        """Return the window's positions as `block` begins or, if unknown, those searched."""
        if not self.counts_values:
            return block.searched
        window = self.window
        start = 0
        if block.phase == BLOCKS:  # each step asks two questions
            answered, _ = self.spans[block.phase, block.number]
            start = (round(answered) - window) // 2
        return range(start, start + window)
