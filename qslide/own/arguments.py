"""From what a user's function hands to a search, to what an engine takes."""

import inspect
from array import array
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import product
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError
from classical.core.machine.tape import View
from qslide.circuits.candidates import Candidates, Numbers
from qslide.own.guard import Guard

Where = Collection[Any] | Callable[[Any], Any]
Reads = Callable[..., Iterable[int] | int]
Test = Callable[..., Any]
Shown = Callable[[Numbers], NDArray[Any]]
"""From ranks to what a user's function is shown: the same ranks, or the input's own values."""

USE_SEARCH = "to test a position, or several values at once, use tape.search(count, reads, test)"
_ROWS_AT_ONCE = 1 << 12


def matching_ranks(where: Where, alphabet: int, guard: Guard) -> list[int] | None:
    """List the ranks that match, without a look at the input. None is for an empty collection.

    A search that no rank matches is paid in full: ranks stand for values from a larger alphabet, so
    an algorithm cannot know that.
    """
    peeking = "a search's `where` may not query the tape: it is evaluated on every rank, for free"
    with guard.tape_closed(f"{peeking}; {USE_SEARCH}"):
        if callable(where):
            return _ranks_passing(where, alphabet)
        if not isinstance(where, Collection) or isinstance(where, str):
            raise InputError(
                f"a search takes a collection of ranks or a function of one, not {where!r:.40}"
            )
        given = set(where)
    for each in given:
        if not _is_whole(each):
            raise InputError(
                f"a search looks for ranks, which are whole numbers, not {each!r:.40}; to search "
                "for the input's own values, use qslide.Problem"
            )
    return sorted(map(int, given)) or None


def _ranks_passing(where: Callable[[int], Any], alphabet: int) -> list[int]:
    try:
        return [rank for rank in range(alphabet) if where(rank)]
    except TypeError:
        if takes(where, 1):
            raise
        raise InputError(f"a search's `where` gets one rank and no more; {USE_SEARCH}") from None


def candidates_of(
    count: int, reads: Reads, test: Test, items: View, guard: Guard, shown: Shown
) -> Candidates:
    """Make the candidates 0 to `count` - 1, whose `reads` are positions among the `items`."""
    check_callable(reads=reads, test=test)
    positions = positions_for((count,), reads, items, guard)
    k = positions.shape[1]
    if not takes(test, 1 + k):
        raise InputError(
            f"a search's `test` must take {1 + k} arguments: the candidate, and then one value for "
            "each position that `reads` gives"
        )
    return Candidates(positions, partial(answers_for, test, guard, shown))


def check_callable(**functions: object) -> None:
    for name, function in functions.items():
        if not callable(function):
            raise InputError(f"a search's `{name}` must be a function, not {function!r:.40}")


def positions_for(
    counts: tuple[int, ...], reads: Reads, items: View, guard: Guard, may_be_none: bool = False
) -> Numbers:
    """Return the positions of each candidate or, given two `counts`, of each pair of candidates.

    As in `tape[i]`, -1 is the last of the `items`.
    """
    length = items.size

    def named(number: int) -> str:
        numbers = [f"{each:,}" for each in np.unravel_index(number, counts)]
        return " of ".join(f"candidate {each}" for each in reversed(numbers))

    listed = array("q")
    lengths = array("q")

    def keep(given: Any) -> None:
        before = len(listed)
        try:
            listed.extend(iter(given) if isinstance(given, Iterable) else [given])
        except (TypeError, OverflowError):
            raise InputError(
                f"a search's `reads` must give positions, which are whole numbers, and for "
                f"{named(len(lengths))} it gave {given!r:.40}"
            ) from None
        lengths.append(len(listed) - before)

    guard.call("reads", reads, product(*map(range, counts)), keep)
    k = lengths[0]
    if k == 0 and not may_be_none:
        raise InputError("a search's `reads` must give at least one position for each candidate")
    for odd in np.flatnonzero(np.asarray(lengths) != k)[:1]:
        raise InputError(
            f"a search's `reads` must give equally many positions for all candidates, and it gave "
            f"{k:,} for {named(0)} and {lengths[odd]:,} for {named(odd)}"
        )
    positions = np.asarray(listed)
    for outside in np.flatnonzero((positions < -length) | (positions >= length))[:1]:
        raise InputError(
            f"{named(outside // k)} of a search reads position {listed[outside]:,}, which is "
            f"outside a tape of {length:,} values"
        )
    return np.asarray(items.start + positions % max(1, length)).reshape(*counts, k)


def answers_for(test: Test, guard: Guard, shown: Shown, *rows: Numbers) -> NDArray[np.bool_]:
    """Run a `test`. The last of the `rows` has the ranks, and the others the candidates."""
    return guard.answers("test", test, _arguments(rows[:-1], rows[-1], shown))


def _arguments(
    candidates: tuple[Numbers, ...], ranks: Numbers, shown: Shown
) -> Iterator[tuple[Any, ...]]:
    """Yield the candidates of each call with their values, as Python's own objects."""
    for first in range(0, len(ranks), _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        numbers = [each[part].tolist() for each in candidates]
        yield from zip(*numbers, *shown(ranks[part]).T.tolist(), strict=True)


def takes(function: Callable[..., Any], arguments: int) -> bool:
    """Say whether a function can be called with so many arguments, as far as Python shows."""
    try:
        inspect.signature(function).bind(*range(arguments))
    except TypeError:
        return False
    except ValueError:  # a built-in with no signature
        pass
    return True


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
