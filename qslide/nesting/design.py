"""The length of a nested search's attempts, and its certified list of outer rounds.

Nothing here depends on the input. The constants are judgements that bear on the cost alone: the
guarantee rests on `_miss_bounds`, which covers every chance that an attempt can have.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from classical.core.machine.tape import Words
from classical.core.runs.algorithm import UnsuitedError
from qslide.search.annealing import Floats
from qslide.search.design import MARGIN, MOST_ROUNDS, best_rounds, cheap_list
from qslide.search.fixed_point import fixed_point_chance, fixed_point_length
from qslide.search.lists import queries

_FALSE_SOLUTIONS = (0.015, 0.1)  # under `every`, what all false candidates may count as together
_ATTEMPTS_TRIED = 8  # within that range
_MOST_SLIP = 0.5  # under `some`, so that no solution is over twice as likely as another
_FOR_CHECKS = 0.02  # of the share, under `every`
_CELL = 0.002  # the width of a cell of angles, times the square root of the outer candidates
_FIRST_CELLS = 400  # that guide the choice of rounds, and then as many more on a log scale
_MOVES_FOR_A_CANDIDATE = 200
_MOST_MOVES = 60_000


class Shape(NamedTuple):
    """This is all that an algorithm knows of a nested search before its first query.

    Each of the `outer` candidates looks at `outer_reads` positions. It has `inner` candidates of
    its own, which each look at `inner_reads`.
    """

    is_every: bool
    outer: int
    inner: int
    outer_reads: int
    inner_reads: int


class Attempt(NamedTuple):
    """An attempt loads a candidate's values, and makes so many fixed-point `iterations`."""

    shape: Shape
    iterations: int

    @property
    def queries(self) -> int:
        return self.shape.outer_reads + (2 * self.iterations + 1) * self.shape.inner_reads

    @property
    def slip(self) -> float:
        """Return the most with which the inner search can miss. That is with one to find."""
        return 1 - float(fixed_point_chance(self.shape.inner, self.iterations, 1))


class Design(NamedTuple):
    """Each of the `rounds` amplifies the `attempt`. A check may miss with `check_share`."""

    attempt: Attempt
    rounds: tuple[int, ...]
    check_share: float

    @property
    def queries(self) -> int:
        """Count the queries in superposition, if no round succeeds."""
        return self.attempt.queries * queries(self.rounds)


class _Cells(NamedTuple):
    """These ranges of angles hold all that an attempt can have, if there is a solution.

    Each is within `reach` of its `middle`. There, at least the share `true` of the flags that are
    set belong to solutions.
    """

    middle: Floats
    reach: float
    true: Floats

    def only(self, chosen: Words) -> "_Cells":
        return _Cells(self.middle[chosen], self.reach, self.true[chosen])


@lru_cache(1024)
def nested_design(shape: Shape, share: float, fault: float) -> Design:
    """Design a search that is wrong with at most `share`, if each query is faulty with `fault`."""
    designs = (_design(attempt, share, fault) for attempt in _attempts_for(shape))
    return min(designs, key=lambda each: each.queries)


def _design(attempt: Attempt, share: float, fault: float) -> Design:
    clean = (1 - fault) ** attempt.queries
    if not attempt.shape.is_every:
        return Design(attempt, _rounds(attempt, share, clean), 0)
    rounds = _rounds(attempt, (1 - _FOR_CHECKS) * share, clean)
    false_checks = sum(min(1, _false_flags(attempt, each, clean)) for each in rounds)
    halvings = math.ceil(math.log2(max(1, false_checks)))  # so that lists are shared
    return Design(attempt, rounds, _FOR_CHECKS * share / 2**halvings)


def _false_flags(attempt: Attempt, iterations: int, clean: float) -> float:
    """Bound the chance that a round ends with the flag set on a false candidate."""
    attempts = 2 * iterations + 1
    return attempts**2 * attempt.slip + 1 - clean**attempts


def _attempts_for(shape: Shape) -> list[Attempt]:
    """List the attempts that are worth a design. A longer one may need fewer rounds."""

    def shortest_within(slip: float) -> int:
        return max(0, math.ceil((fixed_point_length(1 / shape.inner, slip) - 1) / 2))

    if shape.is_every:
        slips = np.geomspace(*_FALSE_SOLUTIONS, _ATTEMPTS_TRIED) / shape.outer
        return [Attempt(shape, each) for each in sorted(set(map(shortest_within, slips)))]
    lengths = range(shortest_within(_MOST_SLIP), shortest_within(0.01) + 1)
    attempts = (Attempt(shape, each) for each in lengths)
    return [min(attempts, key=lambda each: each.queries / math.sqrt(1 - each.slip))]


def _cells(attempt: Attempt) -> _Cells:
    """Cut the angles into cells, and keep those that some number of solutions can reach.

    With t solutions, the chances p_c add up to between t and t + slip N under `every`, and to
    between (1 - slip) t and t under `some`.
    """
    outer, slip = attempt.shape.outer, attempt.slip / MARGIN
    edges = np.linspace(0, math.pi / 2, math.ceil(math.pi / 2 * math.sqrt(outer) / _CELL) + 1)
    sums = outer * np.sin(edges) ** 2
    low, high = sums[:-1] * MARGIN, sums[1:] / MARGIN
    if attempt.shape.is_every:
        fewest = np.maximum(1, np.ceil(low - slip * outer))
        is_reached = fewest <= high
        true = np.minimum(1, fewest / high)
    else:
        fewest = np.maximum(1, np.ceil(low))
        is_reached = (1 - slip) * fewest <= high
        true = np.ones(len(low))
    reach = float(edges[1]) / 2
    return _Cells(edges[:-1] + reach, reach, true).only(np.flatnonzero(is_reached))


def _miss_bounds(cells: _Cells, iterations: Words | int, clean: float) -> Floats:
    """Bound the chance that a round gives no solution, anywhere in each of the `cells`.

    |cos| moves no faster than its argument, and a round with a faulty query is taken to fail.
    """
    attempts = 2 * iterations + 1
    cosine = np.minimum(1, np.abs(np.cos(attempts * cells.middle)) + attempts * cells.reach)
    return np.asarray(1 - clean**attempts * cells.true * (1 - cosine**2))


def _rounds(attempt: Attempt, share: float, clean: float) -> tuple[int, ...]:
    cells = _cells(attempt)
    level = share * MARGIN
    root = 1 / math.sin(cells.middle[0])
    lengths = np.arange(int(root) + 2)
    later = np.geomspace(1, len(cells.middle), _FIRST_CELLS).astype(int) - 1
    sampled = cells.only(np.union1d(np.arange(len(cells.middle))[:_FIRST_CELLS], later))
    misses = _miss_bounds(sampled, lengths[:, None], clean)
    if misses[:, 0].min() ** MOST_ROUNDS > level:
        raise UnsuitedError(
            f"at this query error, a nested search would need more than {MOST_ROUNDS:,} rounds, "
            f"since an attempt of {attempt.queries:,} queries is seldom free of faults; use a "
            "smaller error or input"
        )
    with_no_round = np.vstack([np.maximum(misses, 1e-20), np.ones(misses.shape[1])])
    moves = min(_MOST_MOVES, _MOVES_FOR_A_CANDIDATE * attempt.shape.outer)
    rounds = cheap_list(with_no_round, level, root, moves).tolist()

    # The certificate: add rounds at every cell that may still be missed too often.
    missed = np.ones(len(cells.middle))
    added = list(rounds)
    while added:
        for iterations, times in zip(*np.unique(added, return_counts=True), strict=True):
            missed *= _miss_bounds(cells, iterations, clean) ** times
        added = []
        if missed.max() > level:
            worst = cells.only(np.array([missed.argmax()]))
            added = best_rounds(_miss_bounds(worst, lengths, clean), level / missed.max() / 4)
            rounds += added
    return tuple(sorted(rounds))
