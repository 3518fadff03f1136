"""The aer engine against the usual way: one transpile and one job for each round."""

import random
from collections.abc import Iterator, Sequence
from functools import partial
from unittest.mock import patch

from qiskit import transpile
from qiskit_aer import AerSimulator

import qslide
from benchmarks.measuring import side_by_side
from qslide.circuits.grover import Oracle, search_circuit
from qslide.engines.aer import GateEngine

SAMPLE = 40


def compare_on(name: str, **options: str) -> None:
    x = qslide.generate("uniform", 32, 0)
    run = partial(qslide.f0, x, space=4, engine="aer", seed=0, **options)  # type: ignore[arg-type]
    rounds, outcomes = [], GateEngine.outcomes

    def watched(engine: GateEngine, oracle: Oracle, wanted: Sequence[int]) -> Iterator[int]:
        for iterations, index in zip(wanted, outcomes(engine, oracle, wanted), strict=True):
            rounds.append((oracle, iterations))
            yield index

    with patch.object(GateEngine, "outcomes", watched):
        run()
    simulator = AerSimulator()
    sample = [search_circuit(*each) for each in random.Random(0).sample(rounds, SAMPLE)]

    def usual_way() -> None:
        for circuit in sample:
            simulator.run(transpile(circuit, simulator), shots=1).result()

    ours, theirs = side_by_side(run, usual_way, repeats=3)
    ratio = theirs * len(rounds) / SAMPLE / ours
    print(f"{name}, window 32: {len(rounds):,} rounds in {ours:.2f} s, {ratio:.0f} times faster")


def main() -> None:
    compare_on("paper")
    compare_on("tuned", search="certified", first_window="grow")
