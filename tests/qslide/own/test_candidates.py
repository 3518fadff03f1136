"""`tape.search`: a certified search over candidates."""

import functools
import io
import itertools
import random
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector
from scipy.stats import binomtest, chisquare

import qslide
from qslide.circuits.candidates import Candidates
from qslide.circuits.grover import search_circuit
from qslide.engines import aer, analytic
from qslide.engines.candidate_search import CandidateSearch
from tests.qslide.own.running import outputs_of, result_of


@st.composite
def searches(draw, longest):
    """An input of ranks, the positions of each candidate, and the arguments that pass the test."""
    x = draw(st.lists(st.integers(0, 2), min_size=1, max_size=longest))
    x = np.unique(x, return_inverse=True)[1].tolist()
    k = draw(st.integers(1, 3))
    rows = draw(st.lists(st.tuples(*[st.integers(0, len(x) - 1)] * k), max_size=longest))
    arguments = st.tuples(st.integers(0, longest), *[st.integers(0, 2)] * k)
    real = [(c, *(x[at] for at in row)) for c, row in enumerate(rows)]
    passing = draw(st.sets(arguments)) | {each for each in real if draw(st.booleans())}
    return x, rows, passing


@pytest.mark.parametrize(("engine", "longest"), [("analytic", 30), ("aer-diagonal", 9), ("aer", 6)])
@settings(max_examples=25)
@given(data=st.data())
def test_it_agrees_with_a_direct_look_on_every_engine(engine, longest, data):
    x, rows, passing = data.draw(searches(longest))
    solutions = [c for c, row in enumerate(rows) if (c, *(x[at] for at in row)) in passing]

    def action(tape):
        return tape.search(len(rows), rows.__getitem__, lambda *given: given in passing)

    assert result_of(action, x, engine=engine, epsilon=1e-4).values[0] in (solutions or [None])


def equal_neighbours(tape):
    return tape.search(len(tape) - 1, lambda at: (at, at + 1), lambda at, a, b: a == b)


def test_positions_are_those_of_a_view_and_may_count_from_the_end():
    assert result_of(lambda tape: equal_neighbours(tape[2:]), "aabcc").values[0] == 1
    last_is_c = lambda tape: tape.search(1, lambda _: -1, lambda _, rank: rank == 2)  # noqa: E731
    assert result_of(lambda tape: last_is_c(tape[:3]), "abca").values[0] == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "device", [{"noise": 1e-9}, {"sampler": StatevectorSampler()}, {"query_error": 0.1}]
)
def test_it_runs_under_noise_and_faults_and_on_a_sampler(device):
    result = result_of(equal_neighbours, "abaab", engine="aer", **device)
    assert (result.values[0], result.method, result.epsilon) == (2, "quantum", 0.01)
    assert ("jobs" in result.details) == ("query_error" not in device)


def test_on_aer_the_queries_are_the_loads_in_real_circuits(monkeypatch):
    rounds = []
    outcomes = aer.GateEngine.outcomes

    def watched(self, oracle, wanted):
        for iterations, index in zip(wanted, outcomes(self, oracle, wanted), strict=True):
            rounds.append(search_circuit(oracle, iterations, boxed=True).count_ops())
            yield index

    monkeypatch.setattr(aer.GateEngine, "outcomes", watched)
    result = result_of(equal_neighbours, "abcabcabc", engine="aer")
    loads = sum(count for each in rounds for name, count in each.items() if "load" in name)
    assert loads == 4 * result.grover_iterations > 0
    assert result.queries == loads + 2 * len(rounds)


@pytest.mark.parametrize("lookup", ["direct", "unary"])
def test_the_test_is_built_without_the_input_and_the_circuit_follows_grovers_law(lookup):
    positions = np.array([[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]])
    candidates = Candidates(positions, lambda c, ranks: ranks[:, 0] + ranks[:, 1] == c)
    ranks = np.array([2, 0, 1, 0])
    oracle = candidates.oracle(ranks, 3, states=6)
    assert oracle.test == candidates.oracle(np.array([0, 1, 2, 2]), 3, states=6).test
    circuit = search_circuit(oracle, 1, lookup, boxed=True).remove_final_measurements(False)
    chances = Statevector(circuit).probabilities([0, 1, 2])
    marked = np.sin(3 * np.arcsin(6**-0.5)) ** 2
    others = (1 - marked) / 5
    assert chances == pytest.approx([others, marked, others, others, others, others, 0, 0])


def test_a_solution_is_uniform():
    def action(tape):
        tape.at_most(finds=300)
        return [equal_neighbours(tape) for _ in range(300)]

    found = Counter(result_of(action, "aabcddeffghij").values[0])
    assert found.keys() == {0, 4, 7}
    assert chisquare(list(found.values())).pvalue > 0.01


@pytest.mark.parametrize("fault", [0, 0.03])
def test_a_round_succeeds_as_often_as_the_law_says_if_any_of_its_loads_may_be_faulty(fault):
    task = qslide.api.Request(stat="f0", seed=0).task([0] * 15 + [1])
    table = analytic.Occurrences.of(task.data.ranks)
    engine = analytic.Analytic.on(task.tape(), np.array([1], np.uint64), table, 0, 0, fault)
    candidates = Candidates(np.arange(16).repeat(3).reshape(16, 3), lambda _, r: r[:, 0] == 1)
    search = CandidateSearch(engine, candidates, 16)
    found = sum(search.measure(np.array([3]), 1) == 15 for _ in range(1000))
    clean = (1 - fault) ** (2 * 3 * 3)
    chance = clean * np.sin(7 * np.arcsin(1 / 4)) ** 2 + (1 - clean) / 16
    assert binomtest(found, 1000, chance).pvalue > 0.01
    assert engine.tape.reads == 1000 * 3 * 7


@pytest.mark.slow
@pytest.mark.parametrize("fault", [None, 0.05])
def test_it_misses_no_more_often_than_its_share_of_epsilon(fault):
    def action(tape):
        return tape.search(40, lambda c: [c] * 4, lambda c, a, *_: a == 1)

    runs = 150
    outputs = outputs_of(action, [0] * 39 + [1], runs, share=0.3, query_error=fault)
    assert 0 < outputs.count(None) < 0.3 * runs + 2.5 * (0.21 * runs) ** 0.5


def test_the_ledger_has_a_register_for_each_read_and_what_the_test_holds():
    def action(tape):
        wanted = tape[0], tape[5]
        return tape.search(60, lambda c: (c, c + 1, c + 2), lambda c, *ranks: ranks[:2] == wanted)

    result = result_of(action, np.arange(64)[::-1])
    ledger = {line["name"]: line["bits"] for line in result.ledger if line["phase"] == "searching"}
    assert ledger["qubits"] == result.qubits == 6 + 3 * 7
    assert ledger["action.wanted"] == 12
    assert 2 ** ledger["place"] > result.queries - 2


def test_auto_takes_analytic_past_the_size_of_a_truth_table_and_aer_is_refused():
    x = np.arange(100)
    assert result_of(equal_neighbours, "abab", engine="auto").engine == "aer"
    assert result_of(equal_neighbours, x, engine="auto").engine == "analytic"
    for engine in ("aer", "aer-diagonal"):
        with pytest.raises(qslide.InputError, match=r"truth table has 2\^19.9 .* analytic can"):
            result_of(equal_neighbours, x, engine=engine)


def test_auto_moves_to_analytic_when_a_later_search_is_too_large():
    def action(tape):
        tape.at_most(finds=2)
        return tape.find({3})[0], equal_neighbours(tape)

    result = result_of(action, np.arange(100), engine="auto")
    assert (result.values[0], result.engine) == ((3, None), "analytic")
    assert "its earlier searches ran on engine aer" in result.notes[0]
    assert result.circuits == 1 and result.queries > 2 * 10


def test_each_search_counts_as_a_find():
    def action(tape):
        tape.at_most(finds=2)
        return tape.estimate({0}, 1), equal_neighbours(tape), equal_neighbours(tape)

    with pytest.raises(qslide.InputError, match="more than 2 times"):
        result_of(action)


LEAKED = []
LAST = None


class Box:
    kept = None


def _remember(rank):
    global LAST
    LAST = rank


def _leaks(tape):
    """Tests that would hand the ranks to the function, or to later calls, by name."""
    seen, box, array = set(), Box(), np.zeros(9)
    numbers, counter, letters = iter(range(99)), itertools.count(), iter("x" * 99)
    draws, generator = random.Random(0), np.random.default_rng(0)
    cached = functools.cache(lambda rank: rank)
    total = 0

    def adds_up(c, rank):
        nonlocal total
        total += rank

    def collects():
        while True:
            yield

    def forgets_at_the_end(c, rank):
        was_seen = rank in seen
        seen.add(rank)
        if c == len(tape) - 1:
            seen.clear()
        return was_seen

    def on_itself(c, rank):
        on_itself.rank = rank

    running = collects()
    return {
        "a set": lambda c, rank: seen.add(rank),
        "a closure": adds_up,
        "an attribute": lambda c, rank: setattr(box, "kept", rank),
        "a class": lambda c, rank: setattr(Box, "kept", object()),
        "an array": lambda c, rank: array.put(c, rank),
        "a global list": lambda c, rank: LEAKED.append(rank),
        "a global, in a helper": lambda c, rank: _remember([rank]),
        "a default": lambda c, rank, kept=[]: kept.append(rank),
        "the tape": lambda c, rank: setattr(tape, "kept", rank),
        "the test itself": on_itself,
        "a cache": lambda c, rank: cached(rank) < 0,
        "a range": lambda c, rank: rank and next(numbers) < 0,
        "a count": lambda c, rank: rank and next(counter) < 0,
        "an iterator": lambda c, rank: rank and not next(letters),
        "a generator": lambda c, rank: rank and next(running),
        "a seed": lambda c, rank: draws.seed(rank),
        "NumPy's draws": lambda c, rank: rank and generator.random() < 0,
        "only at one candidate": lambda c, rank: c == 3 and seen.add(rank),
        "and then restores it": forgets_at_the_end,
    }


@pytest.mark.parametrize("name", _leaks(None))
def test_a_test_that_changes_anything_is_refused_even_if_that_is_caught(name):
    def action(tape):
        with suppress(Exception):
            tape.search(len(tape), lambda c: c, _leaks(tape)[name])

    with pytest.raises(qslide.InputError, match="`test` changed"):
        result_of(action)


def test_the_refusal_names_what_changed():
    def action(tape):
        seen = []
        return tape.search(5, lambda c: c, lambda c, rank: seen.append(rank))

    with pytest.raises(qslide.InputError, match=r"line \d+: a search's `test` changed 'seen'"):
        result_of(action)


def test_a_test_may_use_what_the_function_changes_between_searches():
    def action(tape):
        found = set()
        while (c := tape.search(5, lambda c: c, lambda c, r: r < 2 and c not in found)) is not None:
            found.add(c)
            LEAKED.append(tape.search(1, lambda c: c, lambda c, r: len(LEAKED) < 0))
        return sorted(found)

    assert result_of(action, "abcab").values[0] == [0, 1, 3, 4]


def _caught(tape, reads, test):
    with suppress(Exception):
        tape.search(4, reads, test)


def _raises(c, rank):
    raise ValueError(rank)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda t: _caught(t, abs, lambda c, r: t[0] == r), "`test` may not query the tape"),
        (lambda t: _caught(t, abs, lambda c, r: t.find({r})), "`test` may not query the tape"),
        (lambda t: _caught(t, abs, lambda c, r: t.estimate({r}, 9)), "`test` may not query"),
        (lambda t: _caught(t, lambda c: [t[c]], max), "`reads` may not query the tape"),
        (lambda t: _caught(t, abs, lambda c, r: t.random(r + 1)), "may not call tape.random"),
        (lambda t: _caught(t, abs, _raises), "went on after a ValueError in a search's `test`"),
        (lambda t: t.search(4, abs, _raises), r"ValueError \(0\) at .*test_candidates.py line"),
        (lambda t: t.search(4, abs, lambda c, r, f=io.StringIO(): 0), "cannot tell whether"),  # noqa: B008
        (lambda t: t.search(4, abs, lambda rank: True), "must take 2 arguments"),
        (lambda t: t.search(4, range, max), "at least one position"),
        (lambda t: t.search(4, lambda c: range(c + 1), max), "1 for candidate 0 and 2 for"),
        (lambda t: t.search(4, lambda c: [c, 2 * c], max), "candidate 3 .* position 6, which"),
        (lambda t: t.search(4, lambda c: [c / 2], max), r"whole numbers.* gave \[0.0\]"),
        (lambda t: t.search(4, [0, 1], max), "`reads` must be a function"),
        (lambda t: t.search(-1, abs, max), "number of candidates must be at least 0"),
        (lambda t: t.find(lambda at, rank: at == rank), r"gets one rank.*use tape\.search"),
        (lambda t: t.find(lambda rank: t[rank] == 0), r"may not query.*use tape\.search"),
    ],
)
def test_a_mistake_gets_a_message_that_names_it(action, message):
    with pytest.raises(qslide.InputError, match=message):
        result_of(action)
