"""Search by a fixed list of rounds whose miss probability is computed for every marked count."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from classical.core.compiling import compiled, method
from classical.core.machine.memory import Ledger, bits_for, counter, entry, scratch
from classical.core.machine.tape import Words
from classical.core.structures.sorting import first_at_least
from qslide.engines.base import NOTHING, Engine
from qslide.engines.counts import ROUNDS

_AIM = 0.62
"""With t marked, a first round above this times sqrt(N / t) iterations is too long.

It is a judgement, and not a fit: a little above 0.58, where sin^2(2x) / x is largest and so a round
is likeliest to succeed for its queries. It bears on the cost, and never on the chance of a miss.
"""


class Certified(NamedTuple):
    """This `Schedule` runs a certified list until a round succeeds.

    A search that finds nothing has run every round of the list once, and the chance that all fail
    does not depend on their order. So the order is free, and is spent on speed: a search starts at
    the length that is likely to succeed. All that it remembers of earlier searches is `start`.
    """

    lists: "Lists"
    row: Words  # of `lists`, for the size that `prepare` was given
    start: Words  # the rung at which the next search begins

    @classmethod
    def of(cls, lists: "Lists", ledger: Ledger) -> "Certified":
        return cls(lists, scratch(1), ledger.array("starting_round"))

    @method
    def prepare(self, size: int) -> int:
        sizes = self.lists.sizes
        self.row[0] = first_at_least(sizes, 0, len(sizes), size)
        return int(sizes[self.row[0]])

    @method
    def find(self, engine: Engine, likely_marked: float) -> int:
        lists = self.lists
        row = self.row[0]
        rung = lowered(lists, row, self.start[0], likely_marked)
        self.start[0] = rung
        rounds_before = engine.tally[ROUNDS]
        key = engine.measure(lists.rounds[row, rung], lists.lengths[row])
        if key != NOTHING:
            failed = engine.tally[ROUNDS] - rounds_before - 1
            self.start[0] = lists.next_start[row, rung, failed]
        return key


@compiled
def lowered(lists: "Lists", row: int, rung: int, likely_marked: float) -> int:
    """Return `rung`, or the highest below it that is not too long.

    A round that is too long succeeds half the time, so successes alone would let the start drift
    upwards.
    """
    rung = min(rung, lists.rungs[row] - 1)
    longest_squared = _AIM**2 * lists.sizes[row]
    while rung:
        length = lists.rounds[row, rung, 0] + 0.5
        if length**2 * (likely_marked + 0.5) <= longest_squared:
            break
        rung -= 1
    return int(rung)


class Lists(NamedTuple):
    """These are certified lists, in every order that a search may need.

    They depend on the parameters alone.

    There is a row for each of the rising `sizes`. The different iteration counts of its list are
    its `rungs`, shortest first. From a rung, a search climbs to the longest round, and then goes
    back for the short ones.
    """

    sizes: Words
    lengths: Words
    rungs: Words
    rounds: Words  # by row, starting rung and place: the iterations
    next_start: Words  # likewise: the rung that a success there leads to

    @classmethod
    def of(cls, lists: Mapping[int, Sequence[int]]) -> "Lists":
        lengths = np.array([len(each) for each in lists.values()])
        rungs = np.array([len(set(each)) for each in lists.values()])
        shape = len(lists), rungs.max(), lengths.max()
        rounds = np.zeros(shape, np.int64)
        next_start = np.zeros(shape, np.int64)
        for row, listed in enumerate(map(np.sort, lists.values())):
            ladder = np.unique(listed)
            last_of_each_rung = listed.searchsorted(ladder, "right") - 1
            for rung, first in enumerate(last_of_each_rung):
                order = np.append(listed[first:], listed[:first][::-1])
                rounds[row, rung, : len(order)] = order
                next_start[row, rung, : len(order)] = ladder.searchsorted(order)
                next_start[row, rung, 0] = max(0, rung - 1)  # a shorter round might have done too
        return cls(np.array([*lists]), lengths, rungs, rounds, next_start)

    @property
    def ledger(self) -> Ledger:
        """Declare the memory that a search by these lists takes.

        The place in a list counts its queries from 1, and is 0 between searches.
        """
        queries = 2 * self.rounds[:, 0].sum(axis=1) + self.lengths
        return Ledger(
            starting_round=entry(
                bits_for(int(self.rungs.max())),
                "the round of its list at which the next search begins",
            ),
            place=entry(
                counter(int(queries.max())),
                "how many of the queries in its list of rounds the search has made",
            ),
        )
