"""Expected costs of sliding F_0 on 2n - 1 values drawn uniformly from [n].

In N positions a given value occurs a Poisson number of times, with mean N / n.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.structures.pile import expected_sort_reads
from qslide.circuits.sizes import iteration_toffolis, value_bits
from qslide.cost.klauck import segment_cost
from qslide.cost.searches import LARGEST_DESIGN, Cost, sample_counts, search_costs
from qslide.search.budget import f0_share
from qslide.search.design import Floats
from qslide.search.lists import lists_for
from qslide.search.schedules import SearchName

_SAMPLED_BLOCKS = 16
_MOST_TARGETS = 48


class Blocks(NamedTuple):
    """`number` blocks that each read `boundary` values and look for them in `common` positions."""

    phase: str
    number: float
    boundary: int
    common: int


class Phase(NamedTuple):
    queries: float
    toffolis: float  # of its Grover iterations, with the unary lookup
    reads: float  # its queries outside those


def distinct_values(draws: float, n: int) -> float:
    return -n * math.expm1(draws * math.log1p(-1 / n)) if n > 1 else 1


def _blocks(n: int, space: int) -> Iterator[Blocks]:
    """All blocks of a run. Those of the growing window are sampled if there are many."""
    whole, rest = divmod(n, space)
    groups = min(whole, _SAMPLED_BLOCKS)
    for group in range(groups):
        middle = (group + 0.5) * whole / groups - 0.5
        yield Blocks(FIRST_WINDOW, whole / groups, space, round(middle * space))
    if rest:
        yield Blocks(FIRST_WINDOW, 1, rest, n - rest)
    whole, rest = divmod(n - 1, space)
    yield Blocks(BLOCKS, whole, 2 * space, n - space)
    if rest:
        yield Blocks(BLOCKS, 1, 2 * rest, n - rest)


def classical_reads(n: int, space: int) -> dict[str, float]:
    """A scan goes past position i unless every boundary value has occurred by then."""
    reads = {FIRST_WINDOW: 0.0, BLOCKS: 0.0}
    for phase, number, boundary, common in _blocks(n, space):
        seen = -np.expm1(-(np.arange(64) + 0.5) / 64 * common / n)
        scan = common * float(np.mean(1 - seen ** distinct_values(boundary, n)))
        reads[phase] += number * (boundary + scan)
    reads[FIRST_WINDOW] = min(reads[FIRST_WINDOW], expected_sort_reads(n, space))
    return reads


def quantum_phases(
    n: int, space: int, epsilon: float, search: SearchName, first_window: str
) -> dict[str, Phase]:
    share, distinct = f0_share(epsilon, n, space, n, first_window), input_values(n)
    totals = {FIRST_WINDOW: np.zeros(3), BLOCKS: np.zeros(3)}

    designed = usual = max(1, n - space)
    if search != "bbht" and usual <= LARGEST_DESIGN:
        designed = min(lists_for([usual], share, pad=True))

    def add(phase: str, cost: Cost, states: int, patterns: float) -> None:
        toffolis = cost.iterations * iteration_toffolis(states, distinct, patterns)
        totals[phase] += cost.queries, toffolis, cost.reads

    if first_window != "grow":
        states = round(n / space)
        cost = segment_cost(states, round(distinct_values(states, n)), share, search)
        add(FIRST_WINDOW, cost * (n / states), states, value_bits(distinct) / 2)
    for phase, number, boundary, common in _blocks(n, space):
        if phase == BLOCKS or first_window == "grow":
            cost, targets = Cost(0, boundary), distinct_values(boundary, n)
            absent = math.exp(-common / n)
            if common:
                states = round(common * designed / usual)
                marked, times = _searches_in_a_block(targets, common / n)
                find, confirm = search_costs(search, states, share, marked, times, designed)
                cost += find + confirm * (1 - (1 - absent) ** targets)
            add(phase, cost * number, max(1, common), targets * (1 + absent) / 2)
    return {phase: Phase(*total.tolist()) for phase, total in totals.items()}


def input_values(n: int) -> int:
    return round(distinct_values(2 * n - 1, n))


def _searches_in_a_block(targets: float, mean: float) -> tuple[Floats, Floats]:
    """Marked counts t, and the expected number of a block's searches that have each.

    Give every position a clock that rings at rate 1; a value is struck off when one of its own
    rings. With T marked, searches end at rate T, so there are t P(T = t) dtime of them. When a
    share u of the clocks is still silent, one value's part of T has the generating function
    1 + exp(-mean) (exp(mean u z) - exp(mean u)). Many targets look like fewer, magnified.
    """
    solved = min(round(targets), _MOST_TARGETS)
    size = 4 * solved + 16
    z, u = np.exp(2j * np.pi * np.arange(size) / size), ((np.arange(48)[:, None] + 0.5) / 48) ** 2
    generating = (1 + math.exp(-mean) * (np.exp(mean * u * z) - np.exp(mean * u))) ** solved
    times = np.arange(size) * np.fft.fft((2 * generating / np.sqrt(u)).mean(axis=0)).real / size
    scale = targets / solved if targets > _MOST_TARGETS else 1
    marked, weights = sample_counts(int((size - 1) * scale))
    return marked, weights * np.interp(marked / scale, np.arange(1, size), times[1:])
