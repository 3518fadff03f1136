"""`tape.estimate`: quantum counting."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.primitives import StatevectorSampler
from scipy.stats import binom

import qslide
from classical.core.machine import events
from qslide.search import counting
from qslide.search.count_range import Batch, Cells, CountRange
from qslide.search.counting import Counted
from tests.qslide.own.running import outputs_of, result_of


def hit_chance(marked, states, iterations, fault=0):
    clean = (1 - fault) ** (2 * iterations)
    turned = math.sin((2 * iterations + 1) * math.asin(math.sqrt(marked / states))) ** 2
    return clean * turned + (1 - clean) * marked / states


@pytest.mark.parametrize(
    ("engine", "longest"), [("analytic", 200), ("aer-diagonal", 20), ("aer", 12)]
)
@settings(max_examples=25)
@given(data=st.data())
def test_it_agrees_with_a_direct_count_on_every_engine(engine, longest, data):
    x = data.draw(st.lists(st.integers(0, 3), min_size=1, max_size=longest))
    ranks = np.unique(x, return_inverse=True)[1]
    wanted = data.draw(st.sets(st.integers(-1, 4)))
    where = data.draw(st.sampled_from([wanted, lambda rank: rank in wanted]))
    start = data.draw(st.integers(0, len(x)))
    stop = data.draw(st.integers(0, len(x)))
    within = data.draw(st.sampled_from([0, 0, 0.9, 1, 2.5, len(x), math.inf]))
    result = result_of(
        lambda tape: tape.estimate(where, within, start, stop), x, engine=engine, epsilon=1e-4
    )
    assert abs(result.values[0] - sum(rank in wanted for rank in ranks[start:stop])) <= within


@given(st.integers(1, 3000), st.integers(0, 200), st.sampled_from([0, 0.01]), st.data())
def test_the_cells_cover_the_range_and_bound_every_counts_chance(states, iterations, fault, data):
    low = data.draw(st.integers(0, states))
    high = data.draw(st.integers(low, states))
    cells = Cells.between(low, high, states)
    counts = [range(first, last + 1) for first, last in zip(cells.firsts, cells.lasts, strict=True)]
    assert list(itertools.chain(*counts)) == list(range(low, high + 1))
    (least,), (most,) = cells.hit_chances(np.array([iterations]), fault)
    for cell, lower, upper in zip(counts, least, most, strict=True):
        chances = [hit_chance(each, states, iterations, fault) for each in cell]
        assert lower - 1e-9 <= min(chances) and max(chances) <= upper + 1e-9


def chances_of_loss(states, within, share, rounds):
    """Sum, over every outcome of these `rounds`, the chance that each count leaves the range."""
    lost = np.zeros(states + 1)
    for outcomes in itertools.product(*(range(times + 1) for _, times in rounds)):
        possible = CountRange(states, within, share, 0)
        chance = np.ones(states + 1)
        for (iterations, times), hits in zip(rounds, outcomes, strict=True):
            each = [hit_chance(marked, states, iterations) for marked in range(states + 1)]
            chance *= binom.pmf(hits, times, each)
            if not possible.is_narrow:
                possible.learn(Batch(iterations, times, hits))
        chance[possible.low : possible.high + 1] = 0
        lost += chance
    return lost


def test_over_all_outcomes_no_count_is_lost_more_often_than_the_share():
    lost = chances_of_loss(12, 2, 0.4, [(0, 4), (1, 3), (2, 3), (1, 3)])
    assert 0.4 / 40 < lost.max() <= 0.4


@given(st.integers(0, 10**6), st.integers(1, 4000))
def test_the_weights_of_the_other_counts_in_the_proof_sum_to_at_most_1(within, reach):
    size = 2 * within + 1
    distances = np.arange(-reach, reach + 1)
    assert (size / (4 * np.maximum(np.abs(distances) + 1, size) ** 2)).sum() <= 1


@pytest.mark.parametrize("batch", [Batch(0, 4000, 400), Batch(0, 900, 300), Batch(1, 3000, 2400)])
def test_cells_of_many_counts_drop_none_that_the_proof_keeps(batch):
    states, within = 5000, 20
    chances = [hit_chance(marked, states, batch.iterations) for marked in range(states + 1)]
    likelihoods = binom.pmf(batch.hits, batch.rounds, chances)
    weight = (2 * within + 1) / (4 * (states + 1) ** 2)
    for share in np.geomspace(1e-9, 0.5, 100):
        possible = CountRange(states, within, share, 0)
        possible.learn(batch)
        kept = np.flatnonzero(likelihoods > share * weight * likelihoods.sum())
        assert possible.low <= kept[0] and kept[-1] <= possible.high


def test_a_count_is_dropped_just_at_the_threshold_of_the_proof():
    possible = CountRange(100, 5, 0.2, 0)
    possible.learn(Batch(0, 20, 6))
    likelihoods = binom.pmf(6, 20, np.arange(101) / 100)
    kept = np.flatnonzero(likelihoods > 0.2 * 11 / (4 * 101**2) * likelihoods.sum())
    assert kept[0] - 1 <= possible.low <= kept[0]  # a cell may hold two counts
    assert kept[-1] <= possible.high <= kept[-1] + 1


@pytest.mark.slow
@pytest.mark.parametrize("fault", [None, 0.05])
def test_at_a_large_epsilon_the_bound_holds_from_no_match_to_all(fault):
    runs = 10
    wrong = []
    for marked in (0, 1, 2, 5, 6, 9, 12, 13, 18, 22, 23, 24):
        x = [0] * marked + [1] * (24 - marked) + [0, 1]
        count = lambda tape: tape.estimate({0}, 1, stop=24)  # noqa: E731
        counts = outputs_of(count, x, runs, share=0.4, query_error=fault)
        wrong.append(sum(abs(each - marked) > 1 for each in counts))
    assert max(wrong) <= 0.4 * runs
    assert (
        sum(wrong) <= 0.1 * len(wrong) * runs
    )  # the bound has room to spare, which a flaw would take


def test_it_takes_far_fewer_queries_than_the_iterative_estimators_9600():
    x = np.arange(100_000) >= 30_000

    def action(tape):
        tape.at_most(finds=1)
        return tape.estimate({0}, 200)

    results = [result_of(action, x, seed=seed) for seed in range(10)]
    assert all(abs(result.values[0] - 30_000) <= 200 for result in results)
    assert np.mean([result.queries for result in results]) < 5500


@pytest.mark.parametrize("engine", ["analytic", "aer"])
def test_its_queries_and_its_ledger_follow_from_its_batches(engine):
    seen = []
    with events.listening(seen.append):
        result = result_of(lambda tape: tape.estimate({0}, 1), "abcab" * 4, engine=engine)
    (batches,) = [each.batches for each in seen if isinstance(each, Counted)]
    assert result.queries == sum(rounds * (2 * j + 1) for j, rounds, _ in batches)
    assert result.grover_iterations == sum(rounds * j for j, rounds, _ in batches) > 0
    ledger = {line["name"]: line["bits"] for line in result.ledger}
    assert ledger["qubits"] == result.qubits == 5 + 2
    assert 2 ** ledger["hits"] >= math.prod(each.rounds + 1 for each in batches)

    replayed = CountRange(20, 1, 0.01 / 40, 0)  # from the hits alone
    for batch in batches:
        assert counting._next_batch(replayed) == batch[:2]
        replayed.learn(batch)
    assert replayed.is_narrow


@pytest.mark.slow
@pytest.mark.parametrize("device", [{"noise": 1e-9}, {"sampler": StatevectorSampler()}])
def test_it_runs_under_noise_and_on_a_sampler(device):
    result = result_of(lambda tape: tape.estimate({0}, 0), "abab", engine="aer", **device)
    assert result.values[0] == 2 and result.details["jobs"] > 0


@pytest.mark.parametrize("within", [-1, math.nan, "3", None, True])
def test_within_must_be_a_number_of_matches(within):
    with pytest.raises(qslide.InputError, match="`within` must be a number of matches"):
        result_of(lambda tape: tape.estimate({0}, within))
