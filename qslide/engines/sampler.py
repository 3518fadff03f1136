"""The engine for any Qiskit `SamplerV2`: a device, or Aer with noise."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit

from classical.core.machine.randomness import Stream
from classical.core.machine.tape import Ranks, Tape, View
from classical.distinctness.pairs import NO_PAIR, Pair
from qslide.circuits.grover import search_circuit
from qslide.circuits.oracle import Oracle
from qslide.engines.base import Amplification
from qslide.engines.circuit_engine import CircuitEngine
from qslide.engines.device import Shot
from qslide.engines.pair_rounds import PairRound, pair_in, run_pair_rounds

Submit = Callable[[Sequence[Shot]], list[int]]


class SamplerEngine(CircuitEngine):
    """This engine submits all of a search's rounds at once.

    No shot is used twice, and those after the search's first success are thrown away unseen. With
    `one_by_one`, for a simulator on which a job costs nothing, they are never run.
    """

    def __init__(
        self, tape: Tape, random: Stream, alphabet: int, submit: Submit, one_by_one: bool = False
    ) -> None:
        super().__init__(tape, random, alphabet)
        self._submit = submit
        self._one_by_one = one_by_one

    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        return self._outcomes([Shot(search_circuit, (oracle, each)) for each in rounds])

    def amplified_outcomes(self, rounds_of: Amplification, rounds: Sequence[int]) -> Iterator[int]:
        return self._outcomes([Shot(rounds_of.circuit, (each,)) for each in rounds])

    def _outcomes(self, shots: Sequence[Shot]) -> Iterator[int]:
        if self._one_by_one:
            for shot in shots:
                yield from self._submit([shot])
        else:
            yield from self._submit(shots)

    def measure_pairs(
        self, rounds: Sequence[PairRound], items: View, random: np.random.Generator
    ) -> Iterator[Pair]:
        values = tuple(self.tape.look_at(items).tolist())
        shots = [Shot(_measuring_all, (each, values, self.pair_width)) for each in rounds]
        outcomes = self._submit(shots)

        def measure(number: int, _: Ranks) -> Pair:
            loaded = rounds[number].loaded(outcomes[number], self.pair_width)
            seen = np.array([loaded.get(item, 0) for item in range(items.size)])
            pair = pair_in(seen, [*loaded])
            return rounds[number].without_a_pair(outcomes[number]) if pair == NO_PAIR else pair

        return run_pair_rounds(self, self.fault, rounds, items, random, measure)


def _measuring_all(pair_round: PairRound, values: tuple[int, ...], width: int) -> QuantumCircuit:
    circuit = pair_round.circuit(np.array(values), width)
    found = ClassicalRegister(circuit.num_qubits, "found")
    circuit.add_register(found)
    circuit.measure(circuit.qubits, found)
    return circuit
