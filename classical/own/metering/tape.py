"""This module gives a user's function its input, and has each read counted and metered."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol, Self

import numpy as np

from classical.own.metering import stand_ins


class Observer(Protocol):
    def follow(self, callee: Any) -> Any: ...

    def observe_read(self, position: int, cursor: "Cursor | None") -> None: ...

    def observe_search(self, where: object, start: int, stop: int) -> None: ...


class Shared:
    """This is what a tape and its views have in common."""

    def __init__(
        self, ranks: np.ndarray, alphabet: int, memory: int | None, meter: Observer
    ) -> None:
        self._rank: Callable[[int], int] = ranks.item
        self.alphabet = alphabet
        self.memory = memory
        self.meter = meter
        self.reads = 0
        self.on_read: Callable[[int], object] | None = None
        self.searcher: Any = None

    def read(self, position: int, cursor: "Cursor | None" = None) -> int:
        if self.on_read is not None:
            self.on_read(position)
        self.meter.observe_read(position, cursor)
        self.reads += 1
        return self._rank(position)


class Cursor(Iterator[int]):
    """A cursor iterates over a tape. It holds only the positions that are left."""

    __slots__ = ("_shared", "at", "step", "stop")

    def __init__(self, shared: Shared, positions: range) -> None:
        self._shared = shared
        self.at = positions.start
        self.stop = positions.start + len(positions) * positions.step
        self.step = positions.step

    def __next__(self) -> int:
        if self.at == self.stop:
            raise StopIteration
        rank = self._shared.read(self.at, self)
        self.at += self.step
        return rank


class MeteredTape(Sequence[Any]):
    """This is the input as a user's function sees it: read-only ranks, each for one query.

    A slice of step 1 is a view, which makes no query until it is read.
    """

    # The instance's dictionary is left to what the user puts there, which the meter charges.
    __slots__ = ("__dict__", "_positions", "_shared")

    def __init__(
        self, ranks: np.ndarray, alphabet: int, memory: int | None, meter: Observer
    ) -> None:
        self._shared = Shared(ranks, alphabet, memory, meter)
        self._positions = range(len(ranks))

    @property
    def alphabet(self) -> int:
        """Return the number of different ranks. The tape of a `Problem` does not tell it."""
        return self._shared.alphabet

    @property
    def memory(self) -> int | None:
        """Return the limit on memory in bits, if there is one."""
        return self._shared.memory

    @property
    def reads(self) -> int:
        """Return the number of reads so far, of the tape and all its views."""
        return self._shared.reads

    @property
    def _start(self) -> int:
        return self._positions.start

    def __len__(self) -> int:
        return len(self._positions)

    def __getitem__(self, index: Any) -> Any:
        """Read a position, for one query. `tape[a:b]` is a view, and reads nothing."""
        try:
            chosen = self._positions[index]
        except IndexError:
            raise IndexError(
                f"position {index} is outside a tape of {len(self):,} values"
            ) from None
        except TypeError:
            raise TypeError(f"a position is one whole number, not {index!r:.40}") from None
        if isinstance(chosen, int):
            return self._shared.read(chosen)
        if chosen.step == 1:
            return self._view(chosen)
        return self._metered(stand_ins.listing, Cursor(self._shared, chosen))

    def _view(self, positions: range) -> Self:
        view = object.__new__(type(self))
        view._shared = self._shared
        view._positions = range(positions.start, positions.start + len(positions))
        return view

    def _metered(self, stand_in: Callable[..., Any], *arguments: Any) -> Any:
        """Run a loop over the tape so that the meter charges it as it does the user's own."""
        return self._shared.meter.follow(stand_in)(*arguments)

    def __iter__(self) -> Iterator[Any]:
        return Cursor(self._shared, self._positions)

    def __reversed__(self) -> Iterator[Any]:
        return Cursor(self._shared, self._positions[::-1])

    def __contains__(self, value: object) -> bool:
        return bool(self._metered(stand_ins.looking_for, iter(self), value))

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """Return the first position of `value`, from `start` on and before `stop`."""
        cursor = Cursor(self._shared, self._positions[start:stop])
        if not self._metered(stand_ins.looking_for, cursor, value):
            raise ValueError(f"{value!r} is not in the tape")
        return cursor.at - 1 - self._start

    def count(self, value: Any) -> int:
        """Return the number of positions that hold `value`."""
        return int(self._metered(stand_ins.counting_copies, iter(self), value))

    def __repr__(self) -> str:
        return f"<{len(self):,} counted values>"
