"""The expected cost of one search, for each number of marked items."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qslide.search.bbht import CUT_OFF, GROWTH, runs_needed
from qslide.search.certified import arrange, longest_start
from qslide.search.design import Floats, design
from qslide.search.schedules import SearchName

LARGEST_DESIGN = 1 << 20
_EXACT_COUNTS = 64


@dataclass(frozen=True)
class Cost:
    """Expected Grover iterations, and single reads: checks of measured indices, and held values."""

    iterations: float = 0
    reads: float = 0

    @property
    def queries(self) -> float:
        return 2 * self.iterations + self.reads

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.iterations + other.iterations, self.reads + other.reads)

    def __mul__(self, times: float) -> "Cost":
        return Cost(self.iterations * times, self.reads * times)


def sample_counts(most: int) -> tuple[Floats, Floats]:
    """Counts from 1 to `most`, and weights that turn a sum over them into a sum over all."""
    edges = np.arange(min(most, _EXACT_COUNTS) + 1.0)
    if most > _EXACT_COUNTS:
        edges = np.union1d(edges, np.geomspace(_EXACT_COUNTS, most, 100).round())
    return (edges[:-1] + 1 + edges[1:]) / 2, np.diff(edges)


def search_costs(
    search: SearchName,
    states: int,
    share: float,
    marked: Floats,
    times: Floats,
    designed_for: int | None = None,
) -> tuple[Cost, Cost]:
    """The cost of `times[i]` searches with `marked[i]` items marked, and of one with none.

    A certified list is stretched from the one for `designed_for` states, which saves designing it.
    """
    angles = np.arcsin(np.sqrt(np.minimum(marked / states, 1)))
    if search == "bbht":
        iterations, reads, confirm = _bbht(states, share, angles)
    else:
        listed = _stretched(states, share, min(designed_for or states, LARGEST_DESIGN))
        iterations, reads = _certified(listed, states, angles)
        confirm = Cost(float(listed.sum()), len(listed))
    return Cost(float(iterations @ times), float(reads @ times)), confirm


def _bbht(states: int, share: float, angles: Floats) -> tuple[Floats, Floats, Cost]:
    """A round with j uniform below m succeeds with 1/2 - sin(4 m a) / (4 m sin 2a) (Boyer et al.).
    The cut-off is ignored where something is marked, since it is almost never reached."""
    root, limit = math.sqrt(states), 1.0
    angles = np.minimum(angles, np.pi / 2 - 1e-7)
    iterations, reads, reach = np.zeros_like(angles), np.zeros_like(angles), np.ones_like(angles)
    run, allowance = Cost(), CUT_OFF * root - (math.ceil(root) - 1) / 3  # less the mean remainder
    while allowance > 0 or reach.max(initial=0) > 1e-6:
        choices = math.ceil(limit)
        mean, spent = (choices - 1) / 2, (choices - 1) / 2 + 1 / choices
        iterations += reach * mean
        reads += reach
        reach *= 0.5 + np.sin(4 * choices * angles) / (4 * choices * np.sin(2 * angles))
        run += Cost(mean, 1) * min(1, max(0, allowance / spent))
        allowance, limit = allowance - spent, min(GROWTH * limit, root)
    return iterations, reads, run * runs_needed(share)


def _stretched(states: int, share: float, designed_for: int) -> NDArray[np.int64]:
    """Rounds grow with sqrt(N), and larger searches need short rounds below them."""
    rounds = np.array(design(designed_for, share))
    if states == designed_for:
        return rounds
    rounds = np.maximum((rounds + 0.5) * math.sqrt(states / designed_for) - 0.5, 0)
    shorter = rounds[0] / 1.3 ** np.arange(1, math.log(max(rounds[0], 1), 1.3))
    return np.sort(np.append(rounds, shorter).round().astype(np.int64))


def _certified(listed: NDArray[np.int64], states: int, angles: Floats) -> tuple[Floats, Floats]:
    """Where a search begins depends on where the last one succeeded. That is taken from a few
    searches with the same number marked, each beginning where the one before succeeded."""
    kinds = np.unique(listed)
    orders = np.zeros((len(kinds), len(listed)), np.int64)
    for start, order in zip(kinds, orders, strict=True):
        arrange(listed, len(listed), float(start), order)
    reach = np.stack([_reach(order, angles) for order in orders], axis=1)  # angle, start, round
    wins = np.einsum("asr,srk->ask", -np.diff(reach), orders[:, :, None] == kinds)
    caps = [longest_start(states, marked) - 0.5 for marked in states * np.sin(angles) ** 2]
    capped = np.minimum.outer(kinds.searchsorted(caps), np.arange(len(kinds)))
    moves = wins @ np.eye(len(kinds))[capped]
    starts = np.linalg.matrix_power(moves, 3)[:, 0]
    tried = starts[:, :, None] * reach[:, :, :-1]
    return (tried * orders).sum(axis=(1, 2)), tried.sum(axis=(1, 2))


def _reach(rounds: NDArray[np.int64], angles: Floats) -> Floats:
    """For each angle, the chance of getting to each round, and past the last."""
    misses = np.cos(np.outer(angles, np.append(0, 2 * rounds + 1))) ** 2
    return np.cumprod(misses, axis=1, dtype=np.float64)
