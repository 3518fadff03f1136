"""Search by a fixed list of rounds whose miss probability is computed for every marked count."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from classical.core.compiling import compiled, method
from classical.core.errors import probability, whole
from classical.core.held import first_at_least
from classical.core.limits import MAX_LENGTH
from classical.core.randomness import Stream
from classical.core.tape import Words
from qslide.engines.base import NOTHING, ROUNDS, Engine
from qslide.search.certificate import worst_case
from qslide.search.design import design

_SMALL = 1 << 14
_AIM = 0.44  # a first try of this times sqrt(N / t) iterations costs least; too long is worse
_OPENING_STEP_BACK = 0.8
_MEMORY = 16  # the running means follow about this many series

_ROW, _FINDS, _LAST, _SERIES, _OPENINGS = range(5)
_MEAN_FINDS, _MEAN_OPENING = range(2)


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
    kept, least = [], math.inf
    for size in sorted(candidates, reverse=True):
        if (cost := queries(design(size, share))) <= least:
            kept, least = [size, *kept], cost
    return kept


def queries(rounds: Iterable[int]) -> int:
    return sum(2 * iterations + 1 for iterations in rounds)


class Certified(NamedTuple):
    """A `Schedule` that runs a certified list until a round succeeds.

    The guarantee does not depend on the order, so the order is spent on speed. A search begins
    near the round that is likely to succeed, climbs to the longest, and only then goes back for the
    short ones. In a series of searches, which `prepare` starts, the first begins a little below
    where earlier first ones succeeded, and each later one where the one before it did. Earlier
    series also tell how many finds are still to come, and `longest_start` keeps to that.
    """

    sizes: Words
    lengths: Words
    lists: Words  # a row for each size, cheapest round first
    state: Words
    means: NDArray[np.float64]  # of a series' finds, and of 1 / (j + 1/2) at its first find
    rounds: Words  # on their way to the engine

    @classmethod
    def of(cls, share: float, sizes: Sequence[int]) -> "Certified":
        designs = [design(size, share) for size in sizes]
        lengths = np.array([len(rounds) for rounds in designs])
        lists = np.zeros((len(sizes), lengths.max()), np.int64)
        for row, rounds in zip(lists, designs, strict=True):
            row[: len(rounds)] = rounds
        memory = np.zeros(5, np.int64), np.zeros(2), lists[0].copy()
        return cls(np.array(sizes), lengths, lists, *memory)

    def fresh(self, random: Stream) -> "Certified":
        memory = map(np.zeros_like, (self.state, self.means, self.rounds))
        return Certified(self.sizes, self.lengths, self.lists, *memory)

    @method
    def prepare(self, size: int) -> int:
        state, means = self.state, self.means
        if state[_SERIES]:
            means[_MEAN_FINDS] += (state[_FINDS] - means[_MEAN_FINDS]) / min(state[_SERIES], _MEMORY)
        state[_SERIES] += 1
        state[_ROW], state[_FINDS] = first_at_least(self.sizes, 0, len(self.sizes), size), 0
        return int(self.sizes[state[_ROW]])

    @method
    def find(self, engine: Engine) -> int:
        state, means = self.state, self.means
        row, start = state[_ROW], float(state[_LAST])
        if state[_FINDS] == 0 and state[_OPENINGS]:
            start = _OPENING_STEP_BACK / means[_MEAN_OPENING]
        start = min(start, longest_start(self.sizes[row], abs(means[_MEAN_FINDS] - state[_FINDS])))
        arrange(self.lists[row], self.lengths[row], start, self.rounds)
        before = engine.tally[ROUNDS]
        key = engine.measure(self.rounds, self.lengths[row])
        if key != NOTHING:
            state[_LAST] = self.rounds[engine.tally[ROUNDS] - before - 1]
            if state[_FINDS] == 0:
                state[_OPENINGS] += 1
                change = 1 / (state[_LAST] + 0.5) - means[_MEAN_OPENING]
                means[_MEAN_OPENING] += change / min(state[_OPENINGS], _MEMORY)
            state[_FINDS] += 1
        return key


@compiled
def longest_start(states: int, finds_to_come: float) -> float:
    """A round that is too long succeeds half the time, so successes alone would drift upwards."""
    return _AIM * math.sqrt(states / (finds_to_come + 1))


@compiled
def arrange(listed: Words, count: int, start: float, rounds: Words) -> None:
    """Write the list to `rounds`: upwards from `start` iterations, then downwards from there."""
    first = min(first_at_least(listed, 0, count, math.ceil(start - 0.5)), count - 1)
    for at in range(count):
        rounds[at] = listed[first + at if first + at < count else count - 1 - at]
