"""The meter of an algorithm's memory: all that it keeps from one query to the next, in bits.

Compiled loops cannot allocate. Each array that they use is made here, as one of three things: a
part of a `Ledger`, an `output`, or the simulator's `scratch`.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from classical.machine.tape import Words


def bits_for(states: int) -> int:
    """Return the width of a variable that takes one of `states` values."""
    return max(0, states - 1).bit_length()


def counter(largest: int) -> int:
    """Return the width of a variable that counts from 0 to `largest`."""
    return int(largest).bit_length()


def subset_bits(universe: int, most: int) -> int:
    """Return the width of a set of at most `most` of `universe` things.

    The set is kept as its number in the list of all such sets. The smaller sets' share of that list
    is bounded by a geometric series.
    """
    if 2 * most >= universe:
        return universe
    sets = math.lgamma(universe + 1) - math.lgamma(most + 1) - math.lgamma(universe - most + 1)
    smaller = math.log((universe - most + 1) / (universe - 2 * most + 1))
    return min(universe, math.ceil((sets + smaller) / math.log(2) + 1e-9))


def space_in_bits(window: int, space: int) -> int:
    """Convert `space` words to bits, which gives the paper's S.

    Args:
        window: The window's length, n. A word has ceil(log2 n) bits, and at least one.
        space: The number of words.

    Returns:
        The number of bits, S, as the functions in `classical.BOUNDS` take it.

    Example:
        >>> import classical
        >>> classical.space_in_bits(window=1024, space=8)
        80
    """
    return space * max(1, bits_for(window))


class Cells(NamedTuple):
    """Cells are `number` variables of `width` bits each.

    `packed` is their size together, if that is less.
    """

    number: int
    width: int
    packed: int | None = None

    @property
    def bits(self) -> int:
        return self.number * self.width if self.packed is None else self.packed


class Ledger:
    """A ledger lists the variables that are held at the same time, by their names in the code.

    A scalar is declared by its width, and an array by `Cells`.
    """

    def __init__(self, /, **declared: int | Cells) -> None:
        self.entries = {
            name: each if isinstance(each, Cells) else Cells(1, each)
            for name, each in declared.items()
        }

    def __or__(self, other: "Ledger") -> "Ledger":
        return Ledger(**self.entries, **other.entries)

    def beside(self, other: "Ledger") -> "Ledger":
        """Join a ledger whose names may be in use here. Those are then marked as a search's."""
        clashes = self.entries.keys() & other.entries.keys()
        renamed = {"search's " * (name in clashes) + name: c for name, c in other.entries.items()}
        return self | Ledger(**renamed)

    @property
    def bits(self) -> int:
        return sum(each.bits for each in self.entries.values())

    @property
    def words(self) -> int:
        return sum(each.number for each in self.entries.values())

    def array(self, name: str, spread_over: int | None = None, dtype: Any = np.int64) -> Words:
        """Return the declared array, zeroed.

        To save moving its entries about, it may be `spread_over` any number of cells. Then 0 is an
        empty cell, 1 + v holds v, and no more than the declared number may be in use.
        """
        return np.zeros(self.entries[name].number if spread_over is None else spread_over, dtype)


Memory = Mapping[str, Ledger]
"""The ledger of each phase of a run. Phases follow each other, so they share their memory."""


def peak(memory: Memory) -> Ledger:
    return max(memory.values(), key=lambda ledger: ledger.bits)


def output(size: int, dtype: Any = np.int64) -> NDArray[Any]:
    """Return a zeroed array for outputs.

    It does not count as memory, because an algorithm only ever writes to it.
    """
    return np.zeros(size, dtype)


def scratch(size: int) -> Words:
    """Return a zeroed array that only speeds up the simulation.

    It does not count as memory, because all that it holds follows from the ledger's variables.
    """
    return np.zeros(size, np.int64)
