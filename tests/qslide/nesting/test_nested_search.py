"""A search whose test is a search: its answers, its law, its counts and its error."""

import math
import re
from collections import Counter
from statistics import mean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import qasm2
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector

import qslide
from classical import InputError
from classical.core.machine import events
from classical.core.machine.randomness import stream
from qslide.circuits.qasm import qasm2 as as_qasm2
from qslide.engines.aer import _merged, _Simulation
from qslide.nesting.design import Shape, nested_design
from qslide.nesting.search import NestedSearched
from qslide.search.fixed_point import fixed_point_chance
from tests.qslide.own.running import result_of

QUANTIFIERS = {qslide.some: any, qslide.every: all}
TABLES = st.tuples(st.integers(1, 4), st.integers(1, 4)).flatmap(
    lambda sides: st.lists(
        st.lists(st.integers(0, 1), min_size=sides[1] + 1, max_size=sides[1] + 1),
        min_size=sides[0],
        max_size=sides[0],
    )
)


def on(table):
    return qslide.Problem(lambda size, random: np.ravel(table), lambda *_: True, [len])


def like_the_first(quantifier, table):
    """Search for a row in which some, or every, later entry equals the first."""
    rows, width = np.shape(table)

    def algorithm(tape):
        tape.at_most(finds=1)
        test = quantifier(width - 1, lambda c, d: [c * width + 1 + d], lambda c, d, a, b: a == b)
        return tape.search(rows, lambda c: [c * width], test)

    return algorithm


def traced(quantifier, table, **options):
    """Return a run, and the event of its search."""
    seen = []
    options = {"engine": "analytic", "seed": 0, **options}
    with events.listening(seen.append):
        run = on(table).run(like_the_first(quantifier, table), np.ravel(table), **options)
    return run, next(each for each in seen if isinstance(each, NestedSearched))


@pytest.mark.parametrize(
    ("engine", "examples"), [("analytic", 25), ("aer-diagonal", 5), ("aer", 5)]
)
@pytest.mark.parametrize("quantifier", QUANTIFIERS)
def test_it_agrees_with_a_direct_look_on_every_engine(quantifier, engine, examples):
    @settings(max_examples=examples)
    @given(TABLES)
    def check(table):
        holds = QUANTIFIERS[quantifier]
        rows = [
            c for c, (first, *rest) in enumerate(table) if holds(each == first for each in rest)
        ]
        run, _ = traced(quantifier, table, engine=engine, epsilon=1e-5)
        assert run.answer in (rows or [None])
        assert (run.engine, run.circuits > 0) == (engine, engine != "analytic")

    check()


@pytest.mark.slow
@pytest.mark.parametrize("device", [{"noise": 1e-9}, {"sampler": StatevectorSampler()}])
def test_it_runs_under_noise_and_on_a_sampler(device):
    table = [[1, 1, 0], [0, 0, 0]] if "noise" in device else [[1, 1, 1, 0, 1]] * 3 + [[1] * 5]
    run, _ = traced(qslide.every, table, engine="auto", **device)
    assert (run.answer, run.details["jobs"] > 2) == (len(table) - 1, True)


def law(amplified, iterations):
    """Work out each outcome's chance from steps 2 and 3 of the manual."""
    witnesses = amplified.witnesses
    inner = witnesses.shape[1]
    found = fixed_point_chance(inner, amplified.attempt.iterations, witnesses.sum(axis=1))
    share = math.sin((2 * iterations + 1) * math.asin(math.sqrt(min(1, found.mean())))) ** 2
    chances = np.zeros(1 << amplified.measured)
    for (c, d), is_witness in np.ndenumerate(witnesses):
        weights, total = (found, share) if is_witness else (1 - found, 1 - share)
        alike = (witnesses[c] == is_witness).sum()
        chances[amplified.outcome(c, d)] = total * weights[c] / max(weights.sum(), 1e-99) / alike
    return chances


MIXED = [[1, 1, 1, 1, 1, 1], [1, 0, 1, 1, 1, 1], [0, 0, 1, 1, 0, 1]]


@pytest.mark.parametrize(
    "table", [MIXED, [[1, 1, 1, 0, 1], [0] * 5, [1, 0, 0, 0, 0], [0, 1, 1, 0, 0]]]
)
@pytest.mark.parametrize("quantifier", QUANTIFIERS)
def test_the_law_is_the_state_vector_and_the_queries_are_the_lookups(quantifier, table):
    amplified = traced(quantifier, table)[1].amplified
    measured = range(amplified.measured)
    for iterations in range(3):
        circuit = on(table).circuit(like_the_first(quantifier, table), 1, iterations=iterations)
        about = circuit.metadata
        assert circuit.count_ops()["barrier"] == about["queries"]
        assert about["queries"] == (2 * iterations + 1) * (2 + 2 * about["inner_iterations"])
        circuit.remove_final_measurements()
        chances = Statevector(circuit).probabilities(measured)
        assert chances == pytest.approx(law(amplified, iterations), abs=1e-9)
        flagged = amplified.witnesses != (quantifier is qslide.every)
        wins = [
            amplified.outcome(c, d) for c in about["marked"] for d in np.flatnonzero(flagged[c])
        ]
        assert chances[wins].sum() == pytest.approx(about["success_probability"], abs=1e-9)

    for loads_values in (True, False):
        attempt, iteration = amplified.parts(loads_values)
        on_aer = _Simulation(
            len(measured), attempt.num_qubits, _merged(attempt), _merged(iteration)
        )
        on_aer.reach(2)
        assert on_aer.cumulative[2] == pytest.approx(chances.cumsum(), abs=1e-9)


@pytest.mark.parametrize("quantifier", QUANTIFIERS)
def test_analytic_draws_from_that_law(quantifier):
    amplified = traced(quantifier, MIXED)[1].amplified
    random = stream(0)
    drawn = Counter(amplified.draw(1, random) for _ in range(4000))
    for outcome, chance in enumerate(law(amplified, 1)):
        assert abs(drawn[outcome] - 4000 * chance) <= 4 * math.sqrt(4000 * chance)


def test_the_test_is_built_without_the_input_and_the_circuit_exports():
    one, other = (traced(qslide.every, table)[1].amplified for table in (MIXED, MIXED[::-1]))
    assert one.patterns == other.patterns
    exported = qasm2.loads(as_qasm2(one.circuit(1), ""))
    exported.remove_final_measurements()
    chances = Statevector(exported).probabilities(range(one.measured))
    assert chances == pytest.approx(law(one, 1), abs=1e-9)


def test_a_runs_queries_are_its_attempts_and_its_checks():
    run, event = traced(qslide.some, [[0, 1, 1, 1, 1, 1]] * 7)
    attempts = sum(2 * each.iterations + 1 for each in event.rounds)
    assert run.queries == attempts * event.amplified.attempt.queries + 2 * len(event.rounds)
    run, event = traced(qslide.every, [[1] * 17])
    assert run.queries > event.amplified.attempt.queries + 2 + 4 * math.sqrt(16)


@pytest.mark.parametrize("is_every", [False, True])
@pytest.mark.parametrize(
    ("outer", "inner", "share", "fault"),
    [(1, 9, 0.3, 0), (5, 2, 0.4, 0), (16, 16, 0.01, 0), (40, 9, 0.3, 0.02), (256, 256, 0.01, 0)],
)
def test_the_exact_error_is_within_the_share_for_any_chances(is_every, outer, inner, share, fault):
    """Each candidate's chance is anywhere in its range, and a faulty round does its worst."""
    attempt, rounds, check_share = nested_design(Shape(is_every, outer, inner, 1, 1), share, fault)
    slips = 1 - fixed_point_chance(inner, attempt.iterations, np.arange(1, inner + 1))
    solutions, slip = np.meshgrid(np.arange(outer + 1), np.linspace(0, slips.max(), 40))
    true = solutions * (1 if is_every else 1 - slip) / outer
    false = (outer - solutions) * slip / outer * is_every
    going = np.ones(true.shape)
    wrong = np.zeros(true.shape)
    for attempts in (2 * each + 1 for each in rounds):
        clean = (1 - fault) ** (attempts * attempt.queries)
        angle = np.arcsin(np.sqrt(np.minimum(1, true + false)))
        gain = clean * np.sin(attempts * angle) ** 2 / np.maximum(true + false, 1e-99)
        wrong += going * (gain * false + 1 - clean) * check_share
        going *= 1 - gain * true
    worst = (wrong + going * (solutions > 0)).max()
    assert worst <= share
    assert worst > share / 2 or outer == 1


@pytest.mark.parametrize("fault", [0, 0.01])
@pytest.mark.parametrize("solutions", [0, 1, 8])
@pytest.mark.parametrize("quantifier", QUANTIFIERS)
def test_a_large_epsilon_holds_with_one_inner_witness_each(quantifier, solutions, fault):
    if quantifier is qslide.every:
        table = [[1] * 7] * solutions + [[1] * 6 + [0]] * (8 - solutions)
    else:
        table = [[1, 1] + [0] * 5] * solutions + [[1] + [0] * 6] * (8 - solutions)
    options = {"epsilon": 0.4, "query_error": fault}
    answers = [traced(quantifier, table, seed=seed, **options)[0].answer for seed in range(100)]
    wrong = mean(answer not in (range(solutions) or [None]) for answer in answers)
    assert wrong <= 0.48
    assert wrong > 0.1 or solutions != 1


def test_a_false_candidate_that_comes_out_is_refused_by_its_check():
    table = [[1] * 8 + [0]] * 4
    runs = [traced(qslide.every, table, seed=seed, query_error=0.05) for seed in range(5)]
    assert any(each.refused is not None for _, event in runs for each in event.rounds)
    assert {run.answer for run, _ in runs} == {None}


@pytest.mark.slow
def test_a_table_of_256_by_256_with_one_zero_in_each_row_takes_under_5500_queries():
    x = np.ones((256, 256), int) - np.eye(256, dtype=int)
    run = qslide.PROBLEMS["and-or"].run("nested_search", x.ravel(), engine="analytic", seed=0)
    assert (run.answer, run.correct) == (None, True)
    assert 4000 < run.queries < 5500


def row_of_ones(tape, window):
    all_ones = qslide.every(4, lambda c, d: [4 * c + d], lambda c, d, bit: bit == 1)
    yield tape.search(4, lambda c: [], all_ones)


def test_over_windows_the_ledger_has_both_indices_and_the_value():
    result = qslide.run(
        lambda x: 3, [0, 1, 1, 1] * 3 + [1] * 4, "all", algorithm=row_of_ones, seed=0
    )
    bits = {
        entry["name"]: entry["bits"] for entry in result.ledger if entry["phase"] == "searching"
    }
    assert (result.values.tolist(), result.notes) == ([3], ())
    assert bits["qubits"] == result.qubits == 2 + 2 + 2
    assert {"place", "place in a check", "rarity"} <= {name.replace("_", " ") for name in bits}


def test_with_no_inner_candidate_every_is_true_and_some_is_false():
    def both(tape):
        return [tape.search(1, lambda c: [], each(0, max, max)) for each in QUANTIFIERS]

    assert result_of(both).values[0] == [None, 0]


def searching(reads=lambda c, d: [d], test=lambda c, d, value: False, counts=(3, 3)):
    return lambda tape: tape.search(counts[0], lambda c: [], qslide.some(counts[1], reads, test))


def remembering(tape):
    seen = set()
    return searching(test=lambda c, d, value: seen.add(value))(tape)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda tape: searching(test=qslide.every(2, max, max))(tape), "only two deep"),
        (searching(test=lambda c, d, value: qslide.every(2, max, max)), "only two deep"),
        (lambda tape: searching(test=lambda c, d, value: tape[0])(tape), "may not query"),
        (lambda tape: searching(reads=lambda c, d: [tape[0]])(tape), "may not query"),
        (lambda tape: searching(test=lambda *_: tape.random(2))(tape), "tape.random"),
        (remembering, "changed 'seen'"),
        (searching(reads=lambda d: [d]), "2 arguments"),
        (searching(test=lambda d, value: True), "3 arguments"),
        (searching(reads=lambda c, d: [3 * c + d]), "candidate 2 of candidate 1 .* outside"),
        (searching(reads=lambda c, d: 1 / 0, counts=(10**5, 10**5)), "too many pairs"),
    ],
)
def test_a_mistake_gets_a_message_that_names_it(action, message):
    with pytest.raises(InputError, match=message):
        result_of(action)


def test_an_engine_that_cannot_run_a_case_says_which_can():
    claw = qslide.PROBLEMS["claw"]
    x = claw.inputs(16, np.random.default_rng(0))
    with pytest.raises(InputError, match=r"engine aer cannot .*; engine aer-diagonal can"):
        claw.run("nested_search", x, engine="aer")
    assert claw.run("nested_search", x, seed=0).engine == "aer-diagonal"


def test_explain_tells_the_outer_rounds_and_an_attempt():
    story = qslide.PROBLEMS["and-or"].explain(None, 16, seed=1)
    (search,) = story.block.searches
    assert search.queries == story.comparison["nested_search"].queries
    assert re.search(rf"whole\s+attempt\s+takes\s+{story.block.reads}\s", str(story))
    assert "2j + 1 attempts" in " ".join(str(story).split())
