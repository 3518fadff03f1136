"""The interval of a ratio of means, on counts whose true means are known."""

import numpy as np
import pytest
from scipy import stats

from qslide.comparisons.claims import claim_for_means
from qslide.comparisons.means import Interval, Speedup, errs_too_often, interval_of_mean, speedup_of


def costs(random, mean):
    """Draw 30 skewed counts, as those of a search are."""
    return dict(enumerate(random.gamma(2, mean / 2, 30)))


def test_the_interval_holds_the_true_ratio_19_times_in_20():
    random = np.random.default_rng(0)
    found = [speedup_of([costs(random, 90)], [costs(random, 30)]).interval for _ in range(1000)]
    assert 925 <= sum(low <= 3 <= high for low, high in found) <= 970


def test_taking_the_cheapest_of_many_does_not_bring_a_win_by_luck():
    random = np.random.default_rng(1)

    def claim(slow, fast):
        sides = ([costs(random, mean) for _ in range(rows)] for mean, rows in (slow, fast))
        return claim_for_means(speedup_of(*sides), 0.01)

    assert sum(claim((40, 1), (30, 8)) == "quantum" for _ in range(300)) <= 12
    assert sum(claim((30, 8), (40, 1)) == "classical" for _ in range(300)) <= 12


def test_a_winner_must_pass_against_every_algorithm_of_the_other_side():
    dear, middling, cheap = (dict.fromkeys(range(3), count) for count in (400, 100, 25))
    assert speedup_of([dear, cheap], [middling]).interval == pytest.approx((0.25, 0.25))
    assert speedup_of([middling], [dear, cheap]).interval == pytest.approx((4, 4))


def test_the_interval_of_a_mean_is_students():
    counts = [3, 9, 4, 8]
    expected = stats.ttest_1samp(counts, 0).confidence_interval()
    assert interval_of_mean(dict(enumerate(counts))) == pytest.approx(tuple(expected))


def test_luck_that_both_sides_share_does_not_widen_it():
    shared = costs(np.random.default_rng(2), 50)
    doubled = {seed: 2 * count for seed, count in shared.items()}
    assert speedup_of([doubled], [shared]).interval == pytest.approx((2, 2))


@pytest.mark.parametrize(
    ("ratio", "interval", "epsilon", "claim"),
    [
        (2, (1.34, 3), 0.01, "quantum"),
        (2, (1.32, 3), 0.01, "none"),
        (2, (1.6, 3), 0.2, "none"),
        (0.5, (0.3, 0.74), 0.01, "classical"),
        (0.5, (0.3, 0.76), 0.01, "none"),
        (1.1, (0.9, 1.5), 0.01, "close"),
        (99, None, 0.01, "none"),
    ],
)
def test_a_win_needs_the_whole_interval(ratio, interval, epsilon, claim):
    assert claim_for_means(Speedup(ratio, interval and Interval(*interval)), epsilon) == claim


def test_two_wrong_runs_in_30_may_be_luck_and_three_are_not():
    assert [errs_too_often(wrong, 30, 0.01) for wrong in (0, 2, 3)] == [False, False, True]
