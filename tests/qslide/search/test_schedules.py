import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qslide
from classical.core.machine.randomness import stream
from qslide.search.bbht import draw_runs, runs_needed
from qslide.search.certificate import worst_case
from qslide.search.certified import Lists
from qslide.search.lists import certifying, lists_for
from tests import direct


@pytest.mark.parametrize("share", [0.5, 1e-2, 1e-6, 1e-15])
def test_schedules_hold_for_every_marked_count(share):
    for size in [*range(1, 40), 255, 1016, 4099, 100_003]:
        schedule = qslide.schedule(size, share)
        chances = direct.miss_chances(size, schedule.iterations)
        assert chances.max() <= share
        assert schedule.miss == pytest.approx(chances.max(), rel=1e-6, abs=1e-25)
        assert list(schedule.iterations) == sorted(schedule.iterations)


def test_a_users_list_is_refused_just_above_its_share():
    rounds = (0, 1, 2, 3)
    miss = direct.miss_chances(16, rounds).max()
    checked = certifying(lambda size, share: rounds, fault=0)
    assert checked(16, 1.001 * miss) == rounds
    with pytest.raises(qslide.InputError, match="above its share"):
        checked(16, 0.999 * miss)


def test_a_schedule_at_a_million_is_certified_and_short():
    schedule = qslide.schedule(2**20, 3e-9)
    chances = direct.miss_chances(2**20, schedule.iterations)
    assert chances.max() <= 3e-9
    assert schedule.hardest == chances.argmax() + 1
    assert sum(schedule.iterations) < 4.4 * 2**10


@given(st.integers(1, 30_000), st.lists(st.integers(0, 150), min_size=1, max_size=12))
def test_the_certificate_finds_the_true_worst_case_of_any_list(size, rounds):
    for fault in (0.0, 0.003):
        worst = direct.miss_chances(size, rounds, fault).max()
        found = worst_case(size, np.array(rounds), fault)[0]
        assert found == pytest.approx(worst, rel=1e-6, abs=1e-20)


@given(st.lists(st.integers(0, 50), min_size=1), st.lists(st.integers(0, 9), min_size=1))
def test_every_order_keeps_every_round(listed, other):
    lists = Lists.of({5: listed, 9: other})
    for rung in range(lists.rungs[0]):
        assert sorted(lists.rounds[0, rung, : lists.lengths[0]]) == sorted(listed)
        assert lists.rounds[0, rung, 0] == sorted(set(listed))[rung]


@pytest.mark.parametrize("sizes", [[1], [9, 12], range(3, 700, 3), range(8, 40_000, 8)])
def test_padding_covers_the_largest_search_with_few_sizes(sizes):
    padded = list(lists_for(sizes, 0.01, pad=True))
    assert sizes[-1] <= padded[-1] <= 1.15 * sizes[-1]
    assert padded == sorted(padded)
    assert len(padded) <= 70


@pytest.mark.parametrize("size", [1, 2, 3, 16, 100, 1000])
def test_a_bbht_run_keeps_to_its_rules_and_misses_at_most_a_third(size):
    rounds, random, misses = np.zeros(1000, np.int64), stream(0), 0
    for _ in range(200):
        run = rounds[: draw_runs(random, size, 1, rounds)]
        assert 8.2 * math.sqrt(size) <= np.maximum(run, 1).sum() <= 9.2 * math.sqrt(size)
        assert (run < np.minimum(1.2 ** np.arange(len(run)), math.sqrt(size))).all()
        misses += direct.miss_chances(size, run) / 200
    assert misses.max() <= 1 / 3


def test_bbht_repeats_until_its_share():
    assert [runs_needed(share) for share in (0.9, 0.3, 0.1, 1e-6)] == [1, 2, 3, 13]
