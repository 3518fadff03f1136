"""The order of the rounds in a series of searches whose matches are not known."""

from statistics import mean, median

import numpy as np
import pytest

import qslide
from qslide.search.guided import _order

ANYTHING = qslide.Problem(lambda size, random: [], lambda *_: True, [len])


def find_the_twins(tape):
    """Find 47 values that each occur twice, by searching 47 times for any that is new."""
    tape.at_most(finds=47)
    left = set(range(47))
    for _ in range(47):
        if match := tape.find(left):
            left.remove(match[1])


def test_the_start_does_not_drift_to_long_rounds():
    x = np.minimum(np.random.default_rng(0).permutation(2304) // 2, 47)
    runs = (ANYTHING.run(find_the_twins, x, engine="analytic", seed=seed) for seed in range(60))
    queries = [run.queries for run in runs]
    assert sum(each > 1.6 * median(queries) for each in queries) <= 1  # 1 seed in 1,000 is
    assert mean(queries) < 760


def test_a_search_over_candidates_is_guided_in_the_same_way():
    def by_find(tape):
        return [tape.find({value}) for value in (0, 1, 1, 2, 0)]

    def by_search(tape):
        tests = [lambda _, each, value=value: each == value for value in (0, 1, 1, 2, 0)]
        return [tape.search(len(tape), lambda at: [at], test) for test in tests]

    x = [0] * 200 + [1] * 10 + [2]
    found, searched = (
        mean(ANYTHING.run(each, x, engine="analytic", seed=seed).queries for seed in range(40))
        for each in (by_find, by_search)
    )
    assert searched == pytest.approx(found, rel=0.2)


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

    def run(finds, seed):
        x = [1] + [0, 2] * 2000
        return ANYTHING.run(lambda t: rare_then_common(t, finds), x, engine="analytic", seed=seed)

    later = [run(20, seed).queries - run(10, seed).queries for seed in range(10)]
    assert mean(later) < 10 * 5
