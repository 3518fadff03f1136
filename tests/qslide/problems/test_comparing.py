"""A problem's comparison: its means, who competes, and its messages."""

import re
from functools import partial
from statistics import mean

import numpy as np
import pytest
from qiskit.primitives import StatevectorSampler
from scipy import stats

import qslide
from classical import InputError
from qslide.problems.ready import search

SEARCH = qslide.PROBLEMS["search"]


def with_algorithms(*algorithms):
    return qslide.Problem(SEARCH.inputs, SEARCH.check, algorithms)


def test_a_row_has_the_mean_and_interval_of_its_runs_on_the_same_inputs():
    inputs = []

    def noted(tape):
        inputs.append(list(tape))
        return inputs[-1].index(1)

    table = with_algorithms(search.scan, noted, search.grover).compare(256, seed=1)
    reads = [min(x.index(1) + 1, 255) for x in inputs]
    assert table["scan"].queries == mean(reads)
    assert table["scan"].interval == pytest.approx(
        stats.ttest_1samp(reads, 0).confidence_interval()
    )
    assert table.speedup == mean(reads) / table["grover"].queries
    assert 4 / 3 < table.interval.low < table.speedup < table.interval.high
    assert table.claim == "quantum"
    assert "that were entered" in table.summary and "queries alone" in table.summary
    for text in (repr(table), table._repr_html_(), str(table.to_dict()), table.to_frame().to_csv()):
        assert not re.search(r"window|space|\bbits|digest|unbounded", text)


@pytest.mark.parametrize(
    ("size", "options", "claim", "words"),
    [
        (4, {}, "classical", "Classical wins"),
        (4096, {"seeds": 1}, "none", "--seeds 30"),
        (256, {"epsilon": 0.6}, "none", "epsilon"),
        (256, {"query_error": 0.01}, "quantum", "Quantum wins"),
    ],
)
def test_what_is_claimed(size, options, claim, words):
    table = SEARCH.compare(size, seed=1, **options)
    assert (table.claim, words in table.summary) == (claim, True)


def test_an_algorithm_that_is_wrong_too_often_or_has_no_epsilon_does_not_compete():
    def guess(tape):
        return 0

    def one_round(tape):
        return (tape.grover({1}, 12) or [0])[0]

    table = with_algorithms(search.scan, guess, search.grover, one_round).compare(256, seed=1)
    assert [row.competes for row in table.rows] == [True, False, True, False]
    assert table.speedup == table["scan"].queries / table["grover"].queries
    assert "guess does not compete, as it was wrong in 30 of 30" in table.summary


def test_a_failed_run_loses_no_other_and_counts_against_its_algorithm():
    def fragile(tape):
        at = search.scan(tape)
        return at // (at % 2) if at < 8 else at

    table = with_algorithms(search.scan, fragile).compare(16, seed=1)
    row = table["fragile"]
    assert (row.runs + row.failed_runs, table["scan"].runs, row.competes) == (30, 30, False)
    assert re.search(r"ZeroDivisionError.*test_comparing.py line \d+", table.notes[0])


def test_a_miss_on_which_the_check_fails_is_a_wrong_run_and_keeps_its_queries():
    problem = qslide.Problem(SEARCH.inputs, lambda x, match: x[match[0]] == 1, [search.scan])
    run = problem.run(lambda tape: tape.find({1}), [0] * 50, engine="analytic")
    assert (run.correct, run.queries > 20) == (False, True)
    assert re.search(r"test_comparing.py line \d+.*counts as wrong", run.notes[0])


def yields(tape):
    yield 0


@pytest.mark.parametrize(
    ("part", "function", "message"),
    [
        ("algorithms", yields, "must `return`"),
        ("algorithms", lambda tape, window: 0, r"must take the arguments \(tape\)"),
        ("algorithms", lambda tape: tape[99], "99"),
        ("inputs", lambda size: [0], r"\(size, random\)"),
        ("inputs", lambda size, random: [[0]] * size, "cannot be hashed"),
        ("inputs", lambda size, random: None, "not None"),
        ("inputs", lambda size, random: np.eye(size), "one dimension"),
        ("inputs", lambda size, random: 1 / 0, "ZeroDivisionError"),
        ("inputs", lambda size, random: np.random.default_rng().random(size), "two different"),
        ("check", lambda x, answer: x.index(1), "True or False"),
        ("check", lambda x, answer: x[answer + 99], "IndexError"),
    ],
)
def test_a_mistake_is_named_with_the_users_line(part, function, message):
    parts = {"inputs": SEARCH.inputs, "check": SEARCH.check, "algorithms": [search.scan]}
    with pytest.raises(InputError, match=message) as error:
        qslide.Problem(**parts | {part: function}).compare(8, seed=0)
    assert f"test_comparing.py line {function.__code__.co_firstlineno}" in str(error.value)


def table_of(size, random, made):
    made.append(size)
    return [0] * size**2


def test_a_size_past_the_limits_is_refused_before_its_input_is_made():
    made = []
    problem = qslide.Problem(partial(table_of, made=made), SEARCH.check, [search.scan])
    for size in (0, 2.5, 10**5, 10**12):
        with pytest.raises(InputError, match="size"):
            problem.compare(size)
    assert max(made) <= 128
    with pytest.raises(InputError, match="engine analytic"):
        SEARCH.compare(2**17, seeds=2, engine="aer-diagonal")


@pytest.mark.slow
def test_on_a_sampler_one_budget_is_for_all_runs_and_no_win_is_claimed():
    table = SEARCH.compare(4, seeds=2, sampler=StatevectorSampler(), seed=1)
    assert (table["grover"].shot_by_shot, table["grover"].wrong_runs) == (True, 0)
    limited = SEARCH.compare(4, seeds=4, sampler=StatevectorSampler(), max_jobs=7, seed=1)
    assert 0 < limited["grover"].runs < 4
    assert "max_jobs" in limited.notes[0]


@pytest.mark.parametrize("name", qslide.PROBLEMS)
def test_a_ready_problem_is_solved_at_every_small_size_and_its_check_can_fail(name):
    problem = qslide.PROBLEMS[name]
    for size in range(1, 10):
        table = problem.compare(size, seeds=3, epsilon=1e-6, seed=0)
        assert [(row.runs, row.wrong_runs) for row in table.rows] == [(3, 0)] * len(table.rows)
    guess = {"collision": (0, 1), "claw": (0, 0)}.get(name, 0)
    guessing = qslide.Problem(problem.inputs, problem.check, [lambda tape: guess])
    assert not guessing.compare(64, seed=0).rows[0].competes


def test_the_classical_counter_errs_about_as_often_as_it_may():
    counting = qslide.PROBLEMS["counting"]
    alone = qslide.Problem(counting.inputs, counting.check, [counting.algorithms["sampling"]])
    assert 25 <= alone.compare(200, seeds=500, epsilon=0.1, seed=0)["sampling"].wrong_runs <= 65


def test_explain_follows_the_first_run_of_a_comparison_and_says_why_it_gains():
    story = SEARCH.explain("grover", 256, seed=1)
    table = SEARCH.compare(256, seeds=2, seed=1)
    assert story.comparison["grover"].queries == table["grover"].queries_by_seed[1]
    assert "Why a search gains" in str(story)
    assert not re.search(r"window|space|\bbits|digest|unbounded", str(story))
    with pytest.raises(InputError, match="no search to follow"):
        SEARCH.explain("scan", 16)


def test_the_circuit_names_the_users_own_value():
    problem = qslide.Problem(lambda size, random: ["no"] * 3 + ["yes"], lambda *_: True, [len])
    about = problem.circuit(lambda tape: tape.find({"yes"}), 4, seed=0).metadata
    assert (about["target_values"], about["marked"]) == (["yes"], [3])
