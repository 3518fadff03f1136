"""An input with its window and space, checked once for every algorithm."""

from dataclasses import dataclass
from typing import Any, Literal, Unpack

from classical.core.errors import InputError, whole
from classical.core.limits import DEFAULT_SPACE
from classical.core.result import Result
from classical.core.tape import Tape
from classical.encoding import Encoded, Reading, encode

Method = Literal["classical", "unbounded"]

Window = int | Literal["all"] | None
"""A window length; "all" for one answer on the whole input; None for the paper's (L + 1) // 2."""


def settle_space(space: int | None, window: int) -> tuple[int, tuple[str, ...]]:
    """The space to use, and a note if the user's had to be capped."""
    if space is None:
        return min(DEFAULT_SPACE, window), ()
    if (space := whole("space", space, 1)) > window:
        note = f"space {space:,} is more than a window can use, and was capped at {window:,}"
        return window, (note,)
    return space, ()


@dataclass(frozen=True)
class Problem:
    data: Encoded
    window: int
    space: int
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, x: Any, window: Window, space: int | None, **reading: Unpack[Reading]) -> "Problem":
        """Encode `x`, fill in the defaults, and cap `space` at the window."""
        data = encode(x, **reading)
        length = len(data.ranks)
        if window is None or window == "all":
            window = length if window else (length + 1) // 2
        window = whole("window", window, 1)
        if window > length:
            raise InputError(f"window {window:,} is longer than the input, {length:,} values")
        return cls(data, window, *settle_space(space, window))

    @property
    def length(self) -> int:
        return len(self.data.ranks)

    @property
    def outputs(self) -> int:
        return self.length - self.window + 1

    def seconds(self, reads: float) -> float:
        """A rough prediction of the time of `reads` compiled reads, each with a look-up."""
        return reads * (1 + self.space.bit_length()) * 1e-9

    def tape(self) -> Tape:
        """The input, with a counter of its own at zero."""
        return Tape.of(self.data.ranks)

    def result(self, *, method: str, notes: tuple[str, ...] = (), **fields: Any) -> Result:
        """The result of a run on this problem."""
        bounded = method != "unbounded"
        return Result(
            method=method,
            length=self.length,
            window=self.window,
            space=self.space if bounded else None,
            notes=self.notes + notes if bounded else notes,
            **fields,
        )
