"""The order of the rounds in a series of searches whose matches are not known."""

from statistics import mean, median

import numpy as np
import pytest

import qslide
from qslide.search.guided import _order


def find_the_twins(tape, window):
    """Search 576 candidates 24 times, each time for a value that occurs twice."""
    tape.at_most(finds=24)
    for wanted in range(24):
        tape.search(window, lambda at: [at], lambda at, rank, wanted=wanted: rank == wanted)
    yield 0


@pytest.mark.slow
def test_the_start_does_not_drift_to_long_rounds():
    x = np.minimum(np.random.default_rng(0).permutation(576) // 2, 24)
    options = {"algorithm": find_the_twins, "engine": "analytic"}
    queries = [qslide.run(len, x, "all", seed=seed, **options).queries for seed in range(30)]
    assert max(queries) < 1.6 * median(queries)
    assert mean(queries) < 24 * 2 * (576 / 2) ** 0.5


@pytest.mark.parametrize("fault", [0, 0.002])
def test_every_order_has_the_whole_list_and_starts_longer_for_rarer_matches(fault):
    rounds = qslide.schedule(1024, 1e-4).iterations
    orders = [_order(1024, rounds, fault, rarity).rounds for rarity in (None, 0, 5, 10)]
    assert all(sorted(order) == sorted(rounds) for order in orders)
    assert orders[1][0] < orders[3][0]


def test_matches_that_become_common_are_soon_found_cheaply():
    def rare_then_common(tape, finds):
        tape.at_most(finds=30)
        return [tape.find({wanted}) for wanted in [1] * 10 + [0] * finds]

    problem = qslide.Problem(lambda size, random: [], lambda *_: True, [len])

    def run(finds, seed):
        x = [1] + [0, 2] * 2000
        return problem.run(lambda t: rare_then_common(t, finds), x, engine="analytic", seed=seed)

    later = [run(20, seed).queries - run(10, seed).queries for seed in range(10)]
    assert mean(later) < 10 * 5
