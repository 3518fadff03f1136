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

_STEP_BACK = 0.8
_FORGETTING = 0.05
_SMALL = 1 << 14
_ROW, _STAGE, _LAST, _PREPARED = range(4)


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

    The guarantee does not depend on the order, so the order is spent on speed. The i-th search
    after `prepare` begins a little below the rounds at which earlier i-th searches succeeded,
    climbs to the longest round, and only then goes back for the short ones that it skipped.
    """

    sizes: Words
    lengths: Words
    lists: Words  # a row for each size, cheapest round first
    state: Words
    winners: NDArray[np.float64]  # for each i, a running mean of 1 / (j + 1/2) over its successes
    rounds: Words  # on their way to the engine

    @classmethod
    def of(cls, share: float, sizes: Sequence[int], stages: int) -> "Certified":
        designs = [design(size, share) for size in sizes]
        lengths = np.array([len(rounds) for rounds in designs])
        lists = np.zeros((len(sizes), lengths.max()), np.int64)
        for row, rounds in zip(lists, designs, strict=True):
            row[: len(rounds)] = rounds
        memory = np.zeros(4, np.int64), np.zeros(stages), lists[0].copy()
        return cls(np.array(sizes), lengths, lists, *memory)

    def fresh(self, random: Stream) -> "Certified":
        return Certified(*self[:3], *map(np.zeros_like, self[3:]))

    @method
    def prepare(self, size: int) -> int:
        row = first_at_least(self.sizes, 0, len(self.sizes), size)
        self.state[_ROW], self.state[_STAGE], self.state[_LAST] = row, 0, 0
        self.state[_PREPARED] += 1
        return int(self.sizes[row])

    @method
    def find(self, engine: Engine) -> int:
        row, stage = self.state[_ROW], self.state[_STAGE]
        known = stage < len(self.winners) and self.winners[stage] > 0
        expected = 1 / self.winners[stage] if known else self.state[_LAST]
        arrange(self.lists[row], self.lengths[row], expected, self.rounds)
        before = engine.tally[ROUNDS]
        key = engine.measure(self.rounds, self.lengths[row])
        if key != NOTHING:
            winner = self.rounds[engine.tally[ROUNDS] - before - 1]
            self.state[_STAGE], self.state[_LAST] = stage + 1, winner
            if stage < len(self.winners):
                weight = max(_FORGETTING, 1 / self.state[_PREPARED]) if known else 1.0
                self.winners[stage] += weight * (1 / (winner + 0.5) - self.winners[stage])
        return key


@compiled
def arrange(listed: Words, count: int, expected: float, rounds: Words) -> None:
    """Write the list to `rounds`: upwards from just below `expected` iterations, then downwards."""
    first = min(first_at_least(listed, 0, count, math.ceil(_STEP_BACK * expected - 0.5)), count - 1)
    for at in range(count):
        rounds[at] = listed[first + at if first + at < count else count - 1 - at]
