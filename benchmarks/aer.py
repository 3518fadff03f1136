"""The Aer engines against the release, and one whole search against the simulator qblaze."""

import math
from functools import partial

import numpy as np
import qblaze

from benchmarks.measuring import side_by_side
from benchmarks.release import against_release
from classical.machine.randomness import stream
from classical.machine.tape import Tape
from qslide.circuits import oracle as oracles
from qslide.circuits.gates import SIGN, qubits_in
from qslide.circuits.oracle import Oracle, Table
from qslide.circuits.predicates import equal_to, phase_test
from qslide.circuits.sizes import index_bits
from qslide.engines.aer import DiagonalEngine, GateEngine

TUNED = "search='certified', first_window='grow', "


def _oracle(states: int) -> Oracle:
    """One marked state. Nothing of an earlier oracle is kept."""
    oracles._unloaded.cache_clear()
    bits, values = index_bits(states), np.random.default_rng(0).permutation(states)
    return Oracle(Table(tuple(values.tolist()), bits), tuple(equal_to([7], bits)))


def _on_aer(kind: type[GateEngine], states: int, iterations: int) -> float:
    engine, oracle = kind(Tape.of(np.zeros(1, np.int32)), stream(0), states), _oracle(states)
    return float(engine.probabilities(oracle, iterations)[oracle.table.values.index(7)])


def _on_qblaze(states: int, iterations: int) -> float:
    """The same gates, through its fastest interface."""
    oracle, simulator, index = _oracle(states), qblaze.Simulator(), range(index_bits(states))
    marking, zero = oracle.table.lookup + oracle.test + oracle.table.lookup, equal_to([0])
    halves = [
        [([(qubit, True) for qubit in qubits_in(mask)], target) for mask, target in gates]
        for gates in (marking, phase_test(zero, len(index)))
    ]
    for gates in [[], *halves * iterations]:
        for controls, target in gates:
            if target == SIGN:
                simulator.mcphase(controls, math.pi)
            elif controls:
                simulator.mcx(controls, target)
            else:
                simulator.x(target)
        for qubit in index:
            simulator.h(qubit)
    return float(abs(dict(simulator)[oracle.table.values.index(7)]) ** 2)


def main() -> None:
    for engine, window, variant in (
        ("aer", 64, TUNED),
        ("aer", 64, ""),
        ("aer-diagonal", 1024, TUNED),
    ):
        run = f"qslide.f0({{}}, {variant}engine={engine!r}, seed=1, force=True)"
        whole = run.format(f"qslide.generate('uniform', {window}, 1)")
        ours, theirs = against_release(whole, warm_up=run.format("'abcabd' * 4"), repeats=1)
        name = f"{engine}, {'tuned' if variant else 'paper'}, window {window}, space 8"
        print(f"{name}: {ours:.1f} s, {theirs / ours:.1f} times faster than the release")

    for states in (256, 1024):
        iterations = round(math.pi / 4 * math.sqrt(states) - 0.5)
        works = {"qblaze": partial(_on_qblaze, states, iterations)}
        works["aer-diagonal"] = partial(_on_aer, DiagonalEngine, states, iterations)
        if states == 256:
            works["aer"] = partial(_on_aer, GateEngine, states, iterations)
        chances = [work() for work in works.values()]
        assert max(chances) - min(chances) < 1e-6
        times = side_by_side(*works.values(), repeats=3)
        shown = (
            f"{name} {t:.3f} s ({t / times[0]:.2f})" for name, t in zip(works, times, strict=True)
        )
        print(f"one search of {states} states, {iterations} iterations:", ", ".join(shown))
