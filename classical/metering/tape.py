"""This module gives a user's function its input, and has each read counted and metered."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, Self

import numpy as np


class Observer(Protocol):
    def observe_read(self, cursor: "Cursor | None") -> None: ...


class Shared:
    """This is what a tape and its views have in common."""

    def __init__(
        self, ranks: np.ndarray, alphabet: int, memory: int | None, meter: Observer
    ) -> None:
        self._rank: Callable[[int], int] = ranks.item
        self.alphabet, self.memory, self.meter = alphabet, memory, meter
        self.reads = 0
        self.on_read: Callable[[int], object] | None = None
        self.searcher: Any = None

    def read(self, position: int, cursor: "Cursor | None" = None) -> int:
        if self.on_read is not None:
            self.on_read(position)
        self.meter.observe_read(cursor)
        self.reads += 1
        return self._rank(position)


class Cursor(Iterator[int]):
    """A cursor iterates over a tape, and holds only its position and its end."""

    __slots__ = ("_at", "_shared", "_stop")

    def __init__(self, shared: Shared, start: int, stop: int) -> None:
        self._shared, self._at, self._stop = shared, start, stop

    def __next__(self) -> int:
        if self._at >= self._stop:
            raise StopIteration
        rank = self._shared.read(self._at, self)
        self._at += 1
        return rank


class MeteredTape(Sequence[int]):
    """This is the input as a user's function sees it: read-only ranks, each for one query.

    A slice of step 1 is a view, which makes no query until it is read.
    """

    # The instance's dictionary is left to what the user puts there, which the meter charges.
    __slots__ = ("__dict__", "_positions", "_shared", "_start")

    def __init__(
        self, ranks: np.ndarray, alphabet: int, memory: int | None, meter: Observer
    ) -> None:
        self._shared = Shared(ranks, alphabet, memory, meter)
        self._start, self._positions = 0, range(len(ranks))

    @property
    def alphabet(self) -> int:
        """Return the number of different ranks."""
        return self._shared.alphabet

    @property
    def memory(self) -> int | None:
        """Return the limit on memory in bits, if there is one."""
        return self._shared.memory

    @property
    def reads(self) -> int:
        """Return the number of reads so far, of the tape and all its views."""
        return self._shared.reads

    def __len__(self) -> int:
        return len(self._positions)

    def __getitem__(self, index: Any) -> Any:
        try:
            chosen = self._positions[index]
        except IndexError:
            raise IndexError(
                f"position {index} is outside a tape of {len(self):,} values"
            ) from None
        if isinstance(chosen, int):
            return self._shared.read(chosen)
        return self._view(chosen) if chosen.step == 1 else copy_of_slice(self._shared, chosen)

    def _view(self, positions: range) -> Self:
        view = object.__new__(type(self))
        view._shared, view._start = self._shared, positions.start
        view._positions = range(positions.start, positions.start + len(positions))
        return view

    def __iter__(self) -> Iterator[int]:
        return Cursor(self._shared, self._start, self._positions.stop)

    def __repr__(self) -> str:
        return f"<{len(self):,} counted values>"


def copy_of_slice(shared: Shared, positions: range) -> list[int]:
    """Read a slice into a list. The meter charges this function as it does the user's."""
    values = []
    for position in positions:
        values.append(shared.read(position))
    return values
