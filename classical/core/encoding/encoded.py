"""An input as ranks, and the rules by which it is read."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError, choice

Missing = Literal["error", "drop", "keep"]
As = Literal["text", "number", "day-first", "month-first"]
Split = Literal["words", "chars", "lines"]

MISSING_HAS_NO_ORDER = "a missing value is neither large nor small; use --missing drop"

Where = Callable[[int], str]
"""Names the place of the item with a given index, for messages: "line 21"."""

AT_INDEX: Where = "index {}".format


@dataclass(frozen=True, eq=False)
class Encoded:
    """An Encoded holds an input as ranks, such that `levels[ranks]` are the user's values.

    If the values have no order, `unordered` says why. `keeps_missing` says that the last level
    stands for the missing values. `notes` are all that the user is told, and `value_notes` those
    of them that are about the values that are present. `file_notes` are those that only say where
    in a file the values were found.
    """

    ranks: NDArray[np.int32]
    levels: NDArray[Any]
    kind: str
    unordered: str | None = None
    notes: tuple[str, ...] = ()
    value_notes: tuple[str, ...] = field(default=(), repr=False)
    keeps_missing: bool = field(default=False, repr=False)
    file_notes: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if not len(self.ranks):
            raise InputError("the input has no values")
        self.ranks.setflags(write=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Encoded, tuple(getattr(self, each.name) for each in fields(self))

    @property
    def distinct(self) -> int:
        return len(self.levels)

    @property
    def is_its_ranks(self) -> bool:
        """Say whether each value equals its rank, as do the numbers 0 to U - 1."""
        are_numbers = self.levels.dtype.kind in "biufO"
        return are_numbers and np.array_equal(self.levels, np.arange(self.distinct))

    @property
    def notes_for_results(self) -> tuple[str, ...]:
        """Return the notes that whatever is computed from these values must pass on."""
        return tuple(note for note in self.notes if note not in self.file_notes)

    def warn_of_notes(self, stacklevel: int) -> None:
        """Pass those notes on as warnings, for a caller whose result has no place for them."""
        for note in self.notes_for_results:
            warnings.warn(note, stacklevel=stacklevel + 1)

    def check_ordered(self) -> None:
        if self.unordered:
            raise InputError(f"these values cannot be put in order: {self.unordered}")


def apply_missing_rule(
    ranks: NDArray[np.int32],
    levels: NDArray[Any],
    kind: str,
    missing: Missing,
    where: Where,
    unordered: str | None = None,
    notes: tuple[str, ...] = (),
) -> Encoded:
    """Apply the `missing` rule to the items whose rank is -1. `notes` are about the others."""
    choice("missing", missing, Missing)
    if not len(ranks) or ranks.min() >= 0:
        return Encoded(ranks, levels, kind, unordered, notes, value_notes=notes)
    absent = ranks < 0
    count = int(absent.sum())
    if missing == "error":
        raise InputError(
            f"missing value at {where(int(absent.argmax()))} ({count:,} in all); leave them "
            "out with --missing drop, or count them as one value with --missing keep "
            "(missing= in the library)"
        )
    if missing == "drop":
        all_notes = (*notes, f"{count:,} missing dropped")
        return Encoded(ranks[~absent], levels, kind, unordered, all_notes, value_notes=notes)
    return Encoded(
        ranks=np.where(absent, np.int32(len(levels)), ranks),
        levels=np.fromiter([*levels, None], object),
        kind=kind,
        unordered=MISSING_HAS_NO_ORDER,
        notes=(*notes, f"{count:,} missing kept as one value"),
        value_notes=notes,
        keeps_missing=True,
    )
