from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import qslide
from classical.core.compiling import INTERPRETING
from classical.core.machine.randomness import stream
from classical.core.machine.tape import Tape, View, stretch
from classical.core.structures.keys import key_of, position_of
from classical.core.structures.occurrences import Occurrences
from qslide.circuits import grover
from qslide.circuits import oracle as oracles
from qslide.engines import aer, circuit_engine
from qslide.engines.aer import DiagonalEngine, GateEngine
from qslide.engines.analytic import Analytic, angle_of, success_chance
from qslide.engines.base import NOTHING
from qslide.engines.executors import on_aer
from qslide.engines.spares import Spares

RANKS = np.array([1, 4, 3, 6, 1, 0, 2, 4, 5, 3, 1, 6, 4, 4, 2, 0], np.int32)


def mark(engine, items, states, values):
    engine.mark_none(items, states, len(values))
    for slot, value in enumerate(values):
        engine.mark(slot, value)


def make(kind, fault=0):
    if kind is Analytic:
        return Analytic.on(Tape.of(RANKS), stream(0), Occurrences.of(RANKS), 7, len(RANKS), fault)
    return kind(Tape.of(RANKS), stream(0), 7, fault)


@pytest.mark.parametrize("size", [1, 2, 3, 7, 8, 11, 16])
@pytest.mark.parametrize("targets", [[], [6], [1, 3], [0, 1, 2, 3, 4], list(range(7))])
@pytest.mark.parametrize("padding", [0, 2])
def test_the_three_engines_give_the_same_probabilities(size, targets, padding):
    states = size + padding
    marked = np.append(np.isin(RANKS[:size], targets), [False] * padding).astype(bool)
    for kind in (GateEngine, DiagonalEngine):
        engine = make(kind)
        mark(engine, stretch(0, size), states, targets)
        for iterations in (1, 0, 3, 2):
            chance = success_chance(angle_of(states, marked.sum()), iterations)
            law = np.where(
                marked, chance / max(1, marked.sum()), (1 - chance) / max(1, (~marked).sum())
            )
            found = engine.probabilities(engine.oracle, iterations)
            np.testing.assert_allclose(found, np.pad(law, (0, len(found) - states)), atol=1e-9)


def test_the_law_at_known_points():
    assert success_chance(angle_of(128, 19), 1) == pytest.approx(0.85946, abs=1e-5)
    assert success_chance(angle_of(128, 19), 2) == pytest.approx(0.84349, abs=1e-5)
    assert success_chance(angle_of(16, 12), 1) == pytest.approx(0, abs=1e-12)


def two_stretches(engine):
    mark(engine, View(1, 10, 4, 4), 11, [1, 3, 4])
    engine.unmark(1)
    return 11, [1, 4, 10, 12, 13]


def a_range_with_ties(engine):
    engine.mark_between(3, 15, key_of(1, 5), key_of(4, 12))
    return 12, [6, 7, 9, 10, 14]


@pytest.mark.parametrize("kind", [Analytic, DiagonalEngine])
def test_ranges_of_keys_may_overlap(kind):
    engine = make(kind)
    random = np.random.default_rng(0)
    low, high = key_of(1, 0), key_of(5, 0)
    ranges = [(0, 16), (8, 16), (0, 16), (2, 5), (0, 8), (2, 5)]
    ranges += [sorted(random.choice(17, 2, replace=False).tolist()) for _ in range(30)]
    for start, stop in ranges:
        engine.mark_between(start, stop, low, high)
        found = {engine.measure(np.array([0]), 1) for _ in range(150)} - {NOTHING}
        keys = (key_of(int(RANKS[at]), at) for at in range(start, stop))
        assert found == {key for key in keys if low <= key < high}


def one_value_twice(engine):
    mark(engine, View(0, 8, 8, 0), 8, [3, 3])
    token = INTERPRETING.set(True)  # as in a trace
    try:
        engine.measure(np.array([0]), 1)
    finally:
        INTERPRETING.reset(token)


@pytest.mark.parametrize("kind", [Analytic, GateEngine])
@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda engine: mark(engine, View(0, 8, 8, 0), 7, []), "fewer states than items"),
        (lambda engine: engine.mark_all(View(0, 8, 8, 0), 8, np.array([2, 2])), "do not rise"),
        (lambda engine: (mark(engine, View(0, 8, 8, 0), 8, [1]), engine.mark(1, 2)), "fewer slots"),
        (one_value_twice, "the same value"),
    ],
)
def test_an_engine_refuses_what_its_contract_forbids(kind, misuse, message):
    with pytest.raises(ValueError, match=message):
        misuse(make(kind))


@pytest.mark.parametrize("kind", [Analytic, GateEngine, DiagonalEngine])
@pytest.mark.parametrize("oracle", [two_stretches, a_range_with_ties])
@pytest.mark.parametrize("fault", [0, 0.2])
def test_outcomes_follow_the_law_and_are_charged(kind, oracle, fault):
    engine, shots = make(kind, fault), 3000
    states, marked = oracle(engine)
    keys = [engine.measure(np.array([1]), 1) for _ in range(shots)]
    seen = Counter(NOTHING if key == NOTHING else position_of(key) for key in keys)
    assert {key for key in keys if key != NOTHING} == {key_of(int(RANKS[at]), at) for at in marked}
    chance = np.sin(3 * np.arcsin(np.sqrt(len(marked) / states))) ** 2
    chance += (1 - (1 - fault) ** 2) * (len(marked) / states - chance)
    expected = [shots * chance / len(marked)] * len(marked) + [shots * (1 - chance)]
    assert chisquare([seen[at] for at in [*marked, NOTHING]], expected).pvalue > 0.001
    assert engine.tape.reads == 3 * shots


@pytest.mark.parametrize("kind", [Analytic, GateEngine, DiagonalEngine])
def test_rounds_stop_at_the_first_success(kind):
    engine = make(kind)
    mark(engine, stretch(0, 4), 4, [3])  # one of four: one iteration is certain
    assert engine.measure(np.array([1, 5, 5]), 3) == key_of(3, 2)
    assert engine.tape.reads == 3
    engine.unmark(0)
    assert engine.measure(np.array([1, 5, 0]), 3) == NOTHING
    assert engine.tape.reads == 3 + 3 + 11 + 1


@pytest.fixture
def fresh_tables():
    caches = circuit_engine._shared, oracles._unloaded, aer._looking_up, grover._lookup
    yield [each.cache_clear() for each in caches]
    for each in caches:
        each.cache_clear()


@pytest.mark.usefixtures("fresh_tables")
@pytest.mark.parametrize("kind", [GateEngine, DiagonalEngine])
def test_a_broken_gate_of_the_lookup_changes_the_search(kind, monkeypatch):
    whole = oracles.direct_lookup

    def without_the_first_bit(values):  # position 0 then loads 0 in place of 1
        gates = whole(values)
        first = next(at for at, (controls, _) in enumerate(gates) if controls)
        return gates[:first] + gates[first + 1 :]

    monkeypatch.setattr(oracles, "direct_lookup", without_the_first_bit)
    mark(engine := make(kind), stretch(0, 4), 4, [1])
    assert engine.oracle.marks()[0]
    assert engine.probabilities(engine.oracle, 1) == pytest.approx([0.25] * 4)
    assert qslide.circuit([9, 1, 0, 0, 9], 4, space=1).count_ops().get("ccx", 0) == 0


@pytest.mark.usefixtures("fresh_tables")
def test_gates_that_leave_the_registers_changed_are_refused(monkeypatch):
    whole = oracles.direct_lookup
    monkeypatch.setattr(oracles, "direct_lookup", lambda values: whole(values)[1:])
    with pytest.raises(RuntimeError, match="do not return its registers"):
        qslide.f0(RANKS, 8, space=2, engine="aer-diagonal", first_window="grow")


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["tuned", "paper"])
def test_spare_processes_change_nothing(algorithm, monkeypatch):
    def run(workers):
        options = {"search": "certified", "first_window": "grow"} if algorithm == "paper" else {}
        x = qslide.generate("uniform", 24, 1, length=600 if algorithm == "tuned" else 100)
        options |= {"engine": "aer-diagonal", "space": 1, "seed": 1, "workers": workers}
        return qslide.f0(x, 24, algorithm=algorithm, **options)

    def share(self, *arguments):
        for _, ready in self._ready:
            ready.result()
        for each in usual(self, *arguments):
            elsewhere.append(each)
            yield each

    alone, elsewhere, usual = run(1), [], Spares.share
    monkeypatch.setattr(on_aer, "_WORTH_A_PROCESS", 0)
    monkeypatch.setattr(Spares, "share", share)
    assert run(2) == alone and elsewhere
