"""Certified lists of rounds: one for a user, and the few that serve a whole run."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from classical.core.errors import probability, whole
from classical.core.limits import MAX_LENGTH
from qslide.search.certificate import worst_case
from qslide.search.design import design

_SMALL = 1 << 14


@dataclass(frozen=True)
class CertifiedSchedule:
    """Rounds for a search of `size` states. All of them fail with probability at most `miss`
    if anything is marked; `hardest` is the number of marked items at which they do."""

    size: int
    iterations: tuple[int, ...]
    miss: float
    hardest: int

    @property
    def queries(self) -> int:
        """The cost of confirming that nothing is marked."""
        return queries(self.iterations)


def schedule(size: int, epsilon: float) -> CertifiedSchedule:
    """The certified schedule for one search of `size` states that may miss with `epsilon`."""
    size = whole("size", size, 1, MAX_LENGTH)
    rounds = design(size, probability("epsilon", epsilon))
    return CertifiedSchedule(size, rounds, *worst_case(size, np.array(rounds)))


def padded_sizes(sizes: Sequence[int], share: float) -> list[int]:
    """A few sizes to pad the searches of the rising `sizes` to, so that a few lists serve them.

    Iteration counts are whole numbers, so among small searches a slightly larger size often has a
    cheaper list. Such sizes are tried too, and a size that a larger one beats is left out.
    """
    largest = sizes[-1]
    if len(sizes) <= 16:
        candidates = set(sizes)
    else:
        step = 1 << max(0, (largest - 1).bit_length() - (6 if largest <= _SMALL else 4))
        candidates = set(range(step, largest + step, step))
    if largest <= _SMALL:
        candidates |= {largest + largest * extra // 64 for extra in range(5)}
    kept: list[int] = []
    least = math.inf
    for size in sorted(candidates, reverse=True):
        if (cost := queries(design(size, share))) <= least:
            kept, least = [size, *kept], cost
    return kept


def queries(rounds: Iterable[int]) -> int:
    return sum(2 * iterations + 1 for iterations in rounds)
