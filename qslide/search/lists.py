"""Certified lists of rounds: one for a user, and the few that serve a whole run."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from classical.core.checks.errors import InputError, probability, whole
from classical.core.checks.limits import MAX_LENGTH
from classical.core.runs.options import Designer, check_query_error
from qslide.search.certificate import worst_case
from qslide.search.design import design

_SMALL = 1 << 14  # states
_FEW_SIZES = 16
_MOST_ITERATIONS = 1 << 24  # beyond this, rounding in the angle could void the certificate


@dataclass(frozen=True)
class CertifiedSchedule:
    """A certified schedule lists the rounds for a search of `size` states.

    If anything is marked, all of them fail with probability at most `miss`. `hardest` is the number
    of marked items at which that probability is reached.
    """

    size: int
    iterations: tuple[int, ...]
    miss: float
    hardest: int

    @property
    def queries(self) -> int:
        """Count the queries that confirm that nothing is marked."""
        return queries(self.iterations)


def schedule(size: int, epsilon: float, *, query_error: float = 0) -> CertifiedSchedule:
    """Design a certified schedule: the rounds of one search, with their exact chance of a miss.

    Args:
        size: The number of states to search.
        epsilon: The largest chance allowed that every round fails though something is marked.
        query_error: The chance that a query in superposition is faulty. `epsilon` still holds.

    Returns:
        A `CertifiedSchedule`, with the Grover `iterations` of each round, their total `queries`,
        and the chance of a `miss` at the `hardest` number of marked items.

    Example:
        >>> import qslide
        >>> qslide.schedule(16, 0.01).miss <= 0.01
        True
    """
    size = whole("size", size, 1, MAX_LENGTH)
    share = probability("epsilon", epsilon)
    fault = check_query_error(query_error)
    rounds = design(size, share, fault)
    return CertifiedSchedule(size, rounds, *worst_case(size, np.array(rounds), fault))


def certifying(function: Designer, fault: float) -> Designer:
    """Wrap a user's `function`, to refuse any list that could miss more often than its share."""

    def checked(size: int, share: float) -> tuple[int, ...]:
        called = f"search function {getattr(function, '__name__', 'given')}({size}, {share:.3g})"
        try:
            given = list(function(size, share))
        except Exception as error:
            raise InputError(f"the {called} failed with {error!r}") from error
        name = f"each iteration count from the {called}"
        rounds = tuple(sorted(whole(name, each, 0, _MOST_ITERATIONS) for each in given))
        miss, marked = worst_case(size, np.array(rounds, np.int64), fault)
        if miss > share:
            raise InputError(
                f"the list from the {called} is refused: with {marked:,} marked of {size:,} it "
                f"misses with probability {miss:.3g}, which is above its share of {share:.3g}"
            )
        return rounds

    return checked


def lists_for(
    sizes: Sequence[int], share: float, pad: bool, designer: Designer = design
) -> dict[int, tuple[int, ...]]:
    """Return a list for each of the rising `sizes` or, with `pad`, a few that serve them all.

    Iteration counts are whole numbers, so among small searches a slightly larger size often has a
    cheaper list. Such sizes are tried too, and a size that a larger one beats is left out.
    """
    candidates = _padded_sizes(sizes) if pad else set(sizes[: _FEW_SIZES + 1])
    kept: dict[int, tuple[int, ...]] = {}
    least = math.inf
    for size in sorted(candidates, reverse=True):
        rounds = tuple(designer(size, share))
        if not pad or queries(rounds) <= least:
            kept[size] = rounds
            least = queries(rounds)
    return dict(sorted(kept.items()))


@lru_cache(4096)
def padded_list(size: int, share: float, fault: float) -> tuple[int, tuple[int, ...]]:
    """Return the states of a search of `size` items, and its rounds."""
    lists = lists_for([size], share, True, partial(design, fault=fault))
    return next(iter(lists.items()))


def _padded_sizes(sizes: Sequence[int]) -> set[int]:
    """Return the sizes to design lists for. Many `sizes` give way to evenly spaced ones."""
    largest = sizes[-1]
    bits = (largest - 1).bit_length()
    if len(sizes) <= _FEW_SIZES:
        candidates = set(sizes)
    else:
        digits = 6 if largest <= _SMALL else 4
        step = 1 << max(0, bits - digits)
        candidates = set(range(step, largest + step, step))
    if largest <= _SMALL:
        widest = max(2, 1 << bits)  # any more would take another qubit
        candidates |= {min(widest, largest + largest * extra // 64) for extra in range(5)}
    return candidates


def queries(rounds: Iterable[int]) -> int:
    return sum(2 * iterations + 1 for iterations in rounds)
