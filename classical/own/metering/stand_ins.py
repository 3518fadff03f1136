"""These Python functions stand in for built-ins that keep their state out of sight.

They are rewritten and charged as a user's own functions are. `following` decides when to use them.
Each calls the user's methods just as often as the built-in does.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

_NUMBERS = (int, bool, float, Fraction)


def listing(items: Iterable[Any]) -> list[Any]:
    values: list[Any] = []
    values.extend(items)
    return values


def gathering(items: Iterable[Any]) -> set[Any]:
    values: set[Any] = set()
    values.update(items)
    return values


def freezing(items: Iterable[Any]) -> Iterator[Any]:
    """Pass the items on to the real `frozenset`, whose order depends on how it is filled."""
    values = set()
    others = []
    for item in items:
        if _is_plain(item):
            values.add(item)
        else:
            others.append(item)
        yield item


def _is_plain(item: Any) -> bool:
    if type(item) is tuple:
        return all(map(_is_plain, item))
    return type(item) in (*_NUMBERS, str, type(None))


def tallying(counts: Counter[Any], items: Iterable[Any]) -> None:
    for item in items:
        Counter.update(counts, (item,))


def adding(items: Iterable[Any], total: Any) -> Iterator[Any]:
    """Pass the items on to the real `sum`, which rounds in its own way, and keep what it keeps."""
    others = []
    for item in items:
        if type(total) in _NUMBERS and type(_as_pythons(item)) in _NUMBERS:
            total = total + _as_pythons(item)
        else:
            others.append(item)
        yield item


def _as_pythons(item: Any) -> Any:
    return np.generic.item(item) if issubclass(type(item), np.number | np.bool_) else item


def choosing(
    items: Iterator[Any], key: Callable[[Any], Any] | None, is_better: Callable[[Any, Any], bool]
) -> list[Any]:
    """Return a list of the first of the best items, which is empty if there are no items."""
    is_first = True
    best: Any
    best_value: Any
    for item in items:
        value = item if key is None else key(item)
        if is_first or is_better(value, best_value):  # noqa: F821
            best = item
            best_value = value
            is_first = False
        del item, value
    return [] if is_first else [best]


def unpacking(items: Iterable[Any]) -> Iterator[Any]:
    """Pass the items on to an assignment to several names, and keep those that it has taken."""
    taken = []
    for item in items:
        taken.append(item)
        yield item


def looking_for(items: Iterable[Any], wanted: object) -> bool:
    for item in items:  # noqa: SIM110 (one frame is measured sooner than two)
        if item == wanted:
            return True
    return False


def counting_copies(items: Iterable[Any], wanted: object) -> int:
    copies = 0
    for item in items:
        copies += item == wanted
    return copies
