"""A problem's algorithm sees the input's own values, and learns nothing for free."""

import math
from statistics import mean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.primitives import StatevectorSampler

import qslide
from classical import InputError
from qslide.search.lists import padded_list

ANYTHING = qslide.Problem(lambda size, random: range(size), lambda x, answer: True, [len])
VALUES = st.one_of(
    st.integers(-3, 3),
    st.sampled_from([10**30, 0.5, -math.inf, "7", "07", "", None, (1, "a"), (1, 2), b"x"]),
)


def run(algorithm, x, **options):
    return ANYTHING.run(algorithm, x, **{"engine": "analytic", "seed": 0, **options})


@pytest.mark.parametrize(
    ("engine", "examples"), [("analytic", 40), ("aer-diagonal", 8), ("aer", 8)]
)
def test_reads_and_searches_agree_with_a_direct_look_at_the_values(engine, examples):
    @settings(max_examples=examples)
    @given(st.lists(VALUES, min_size=1, max_size=6), VALUES)
    def check(x, wanted):
        def everything(tape):
            found = tape.find({wanted}), tape.find(lambda value: value == wanted)
            candidate = tape.search(len(tape), lambda at: [at], lambda _, value: value == wanted)
            return list(tape), found, candidate, tape.estimate({wanted}, within=0)

        read, found, candidate, count = run(everything, x, engine=engine, epsilon=1e-6).answer
        places = [at for at, value in enumerate(x) if value == wanted]
        assert list(map(repr, read)) == list(map(repr, x))
        assert all(match in ([(at, wanted) for at in places] or [None]) for match in found)
        assert candidate in (places or [None])
        assert count == len(places)

    check()


def test_values_are_not_ranks_for_the_tape_or_for_the_check():
    problem = qslide.Problem(ANYTHING.inputs, lambda x, answer: answer == (1, x[1]), [len])
    found = problem.run(lambda tape: tape.find({42}), [7, 42, 13], engine="aer", seed=1)
    assert (found.answer, found.correct, found.circuits) == ((1, 42), True, 1)
    assert not problem.run(lambda tape: None, [7, 42, 13]).correct
    assert run(sum, np.array([30, 15, 25])).answer == 70
    assert run(lambda tape: tape.estimate({1}, within=0), [1] * 9).answer == 9


@pytest.mark.slow
@pytest.mark.parametrize(
    "device", [{"noise": 1e-9}, {"sampler": StatevectorSampler()}, {"query_error": 0.3}]
)
def test_it_runs_under_noise_and_faults_and_on_a_sampler(device):
    result = run(lambda tape: tape.find({"c"}), "abcab", engine="auto", **device)
    assert result.answer == (2, "c")
    assert ("jobs" in result.details) == ("query_error" not in device)


def test_the_rounds_do_not_depend_on_which_values_occur_or_how_many_match():
    def queries(x, where, seed):
        return run(lambda tape: tape.find(where), x, seed=seed).queries

    for seed in range(10):
        one_value = queries([1] * 8 + [0] * 92, lambda value: value > 0, seed)
        assert one_value == queries([*range(1, 9)] + [0] * 92, lambda value: value > 0, seed)
    assert queries([0] * 100, {5}, 0) == queries(range(10, 110), lambda value: value < 0, 0) > 20


def notes_values(tape):
    seen = []
    return tape.find(lambda value: seen.append(value))


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        (lambda tape: tape.alphabet, "no alphabet"),
        (notes_values, "seen"),
        (lambda tape: tape.find(lambda value: value == tape[0]), "the tape"),
        (lambda tape: tape.find(3), r"write \{3\}"),
        (lambda tape: map(abs, tape), "returned an iterator"),
    ],
)
def test_what_would_teach_it_for_free_is_refused(algorithm, message):
    with pytest.raises(InputError, match=message):
        run(algorithm, [1, 2, 3])


def test_a_check_cannot_finish_the_algorithms_reading():
    problem = qslide.Problem(ANYTHING.inputs, lambda x, answer: answer[0] == x[0], [len])
    with pytest.raises(InputError, match="after the algorithm had returned"):
        problem.run(lambda tape: tape[:1], [5, 6])


def test_the_kth_search_gets_at_most_its_share_and_a_promise_shares_equally(monkeypatch):
    shares = []

    def noted(size, share, fault):
        shares.append(share)
        return padded_list(size, share, fault)

    def twenty(tape):
        return [tape.find({1}) for _ in range(20)]

    monkeypatch.setattr("qslide.problems.searching.padded_list", noted)
    run(twenty, [0, 1], epsilon=0.2)
    assert all(0.4 < share * k * (k + 1) / 0.2 < 1 + 1e-12 for k, share in enumerate(shares, 1))
    run(lambda tape: [tape.at_most(finds=20), twenty(tape)], [0, 1], epsilon=0.2)
    assert shares[20:] == pytest.approx([0.01] * 20)


def test_a_large_epsilon_holds_with_no_promise_of_a_number_of_searches():
    def misses(tape):
        return any(tape.find({1}) is None for _ in range(6))

    x = [1] + [0] * 15
    assert 0.02 < mean(run(misses, x, epsilon=0.4, seed=seed).answer for seed in range(200)) < 0.4
