"""Search by a fixed list of rounds whose miss probability is computed for every marked count."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from classical.compiling import compiled, method
from classical.machine.memory import Cells, Ledger, counter, scratch
from classical.machine.tape import Words
from classical.structures.held import first_at_least
from qslide.engines.base import NOTHING, ROUNDS, Engine

_AIM = 0.44  # a first try of this times sqrt(N / t) iterations costs least; too long is worse
_STEP_BACK = 0.8
_LONG_SERIES = 256  # finds; beyond this, earlier series say too little of how many remain
_MEMORY = 16  # the running means follow about this many samples

_ROW, _FINDS, _LAST, _SERIES, _OPENINGS = range(5)
_MEAN_FINDS, _MEAN_OPENING, _MEAN_RECENT = range(3)


class Certified(NamedTuple):
    """A `Schedule` that runs a certified list until a round succeeds.

    The guarantee does not depend on the order, so the order is spent on speed. A search begins
    near the round that is likely to succeed, climbs to the longest, and only then goes back for the
    short ones. In a series of searches, which `prepare` starts, the first begins a little below
    where earlier first ones succeeded, and each later one where those before it did.
    Earlier series also tell how many finds are still to come, and `longest_start` keeps to that.
    """

    lists: "Lists"
    state: Words
    means: NDArray[np.float64]  # of finds in a series; of 1 / (j + 1/2) at first and recent finds
    rounds: Words  # on their way to the engine

    @classmethod
    def of(cls, lists: "Lists", ledger: Ledger) -> "Certified":
        means = ledger.array("means").view(np.float64)
        return cls(lists, ledger.array("state"), means, scratch(lists.rounds.shape[1]))

    @method
    def prepare(self, size: int) -> int:
        state, means = self.state, self.means
        if state[_SERIES]:
            # A long series is a good guide on its own, and an old one is not.
            samples = min(state[_SERIES], 1 + _LONG_SERIES // (1 + state[_FINDS]))
            _follow(means, _MEAN_FINDS, float(state[_FINDS]), samples)
        state[_SERIES] += 1
        state[_ROW], state[_FINDS] = (
            first_at_least(self.lists.sizes, 0, len(self.lists.sizes), size),
            0,
        )
        return int(self.lists.sizes[state[_ROW]])

    @method
    def find(self, engine: Engine) -> int:
        state, means = self.state, self.means
        row, finds, start = state[_ROW], state[_FINDS], float(state[_LAST])
        if finds == 0 and state[_OPENINGS]:
            start = _STEP_BACK / means[_MEAN_OPENING]
        elif finds >= (_LONG_SERIES if state[_SERIES] > 1 else _MEMORY):
            start = _STEP_BACK / means[_MEAN_RECENT]
        start = min(start, longest_start(self.lists.sizes[row], abs(means[_MEAN_FINDS] - finds)))
        arrange(self.lists.rounds[row], self.lists.lengths[row], start, self.rounds)
        before = engine.tally[ROUNDS]
        key = engine.measure(self.rounds, self.lists.lengths[row])
        if key != NOTHING:
            state[_LAST], state[_FINDS] = self.rounds[engine.tally[ROUNDS] - before - 1], finds + 1
            _follow(means, _MEAN_RECENT, 1 / (state[_LAST] + 0.5), finds + 1)
            if finds == 0:
                state[_OPENINGS] += 1
                _follow(means, _MEAN_OPENING, means[_MEAN_RECENT], state[_OPENINGS])
        return key


@compiled
def _follow(means: NDArray[np.float64], which: int, sample: float, samples: int) -> None:
    means[which] += (sample - means[which]) / min(samples, _MEMORY)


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


class Lists(NamedTuple):
    """Certified lists for searches of the rising `sizes`. They depend on the parameters alone."""

    sizes: Words
    lengths: Words
    rounds: Words  # a row of iteration counts for each size, cheapest first

    @classmethod
    def of(cls, lists: Mapping[int, Sequence[int]]) -> "Lists":
        lengths = np.array([len(each) for each in lists.values()])
        rounds = np.zeros((len(lists), lengths.max()), np.int64)
        for row, each in zip(rounds, lists.values(), strict=True):
            row[: len(each)] = each
        return cls(np.array([*lists]), lengths, rounds)


def certified_ledger(lists: Lists) -> Ledger:
    return Ledger(state=Cells(5, 32), means=Cells(3, 64), iteration=counter(lists.rounds.max()))
