"""A user's own element distinctness routine, fitted to the size reduction."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from classical.core.tape import Tape, View, position, read, subview
from classical.distinctness.pairs import NO_PAIR, Pair

_SOME_PAIR = (0, 0)


@dataclass(frozen=True)
class CountedItems(Sequence[int]):
    """A read-only view of the input's ranks, on which every access is a query."""

    _tape: Tape
    _items: View

    def __len__(self) -> int:
        return self._items.size

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, int):
            return read(self._tape, position(self._items, chosen))
        if chosen.step != 1:
            return [self[each] for each in chosen]
        stop = chosen.start + len(chosen)
        return CountedItems(self._tape, subview(self._items, chosen.start, stop))


def amplified(
    routine: Callable[[Sequence[int]], bool],
    its_error: float,
    one_sided: bool,
    tape: Tape,
    items: View,
    error: float,
) -> Pair:
    """Repeat `routine` until its error is down to `error`: unanimously if it is one-sided,
    otherwise by a majority, for which Hoeffding's inequality gives the number of votes."""
    shown = CountedItems(tape, items)
    if its_error <= error:
        distinct = routine(shown)
    elif one_sided:
        distinct = all(routine(shown) for _ in range(math.ceil(math.log(error, its_error))))
    else:
        votes = math.ceil(math.log(1 / error) / (2 * (0.5 - its_error) ** 2)) | 1
        distinct = 2 * sum(bool(routine(shown)) for _ in range(votes)) > votes
    return NO_PAIR if distinct else _SOME_PAIR
