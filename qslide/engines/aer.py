"""The noiseless engines on Qiskit Aer.

An oracle is simulated once, saving the index register's probabilities after each iteration, and
only as deep as its rounds turn out to need. Each round then draws one outcome from those.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit.library import DiagonalGate
from qiskit_aer import AerSimulator

from classical.machine.randomness import uniform
from qslide.circuits.diffuser import diffuser, preparation
from qslide.circuits.grover import Oracle, iteration
from qslide.circuits.sizes import index_bits
from qslide.engines.circuit_engine import CircuitEngine

_ORACLES_KEPT = 8
_GATES_WORTH_A_JOB = 60


@dataclass
class _Simulation:
    step: QuantumCircuit
    probabilities: list[NDArray[np.float64]]
    state: Any = None


class GateEngine(CircuitEngine):
    """`aer`: the whole circuit, gate by gate."""

    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        simulation = self._simulation(oracle)
        for iterations in rounds:
            if iterations >= len(simulation.probabilities):
                ahead = _GATES_WORTH_A_JOB // max(1, len(simulation.step))
                self._deepen(simulation, oracle, min(max(rounds), iterations + ahead))
            total = simulation.probabilities[iterations].cumsum()
            yield int(total.searchsorted(uniform(self.random) * total[-1], side="right"))

    def probabilities(self, oracle: Oracle, iterations: int) -> NDArray[np.float64]:
        """Aer's probability of each outcome of the index register."""
        simulation = self._simulation(oracle)
        if iterations >= len(simulation.probabilities):
            self._deepen(simulation, oracle, iterations)
        return simulation.probabilities[iterations]

    def _iteration(self, oracle: Oracle) -> QuantumCircuit:
        return iteration(oracle)

    def _identity(self, oracle: Oracle) -> Hashable:
        """Equal for oracles whose circuits are the same."""
        return oracle

    @cached_property
    def _simulator(self) -> AerSimulator:
        # Gate fusion slows the lookup down; truncation would drop qubits from the saved state.
        return AerSimulator(
            method="statevector",
            fusion_enable=False,
            enable_truncation=False,
            max_parallel_threads=1,
        )

    @cached_property
    def _recent(self) -> dict[Hashable, _Simulation]:
        return {}

    def _simulation(self, oracle: Oracle) -> _Simulation:
        identity, recent = self._identity(oracle), self._recent
        known = recent.pop(identity, None)
        recent[identity] = known or _Simulation(self._iteration(oracle), [])
        if len(recent) > _ORACLES_KEPT:
            del recent[next(iter(recent))]
        return recent[identity]

    def _deepen(self, simulation: _Simulation, oracle: Oracle, depth: int) -> None:
        index = range(index_bits(oracle.states))
        circuit = simulation.step.copy_empty_like()
        if simulation.state is None:
            circuit.compose(preparation(oracle.states), inplace=True)
        else:
            circuit.set_statevector(simulation.state)
        depths = range(len(simulation.probabilities), depth + 1)
        for iterations in depths:
            if iterations:
                circuit.compose(simulation.step, inplace=True, copy=False)
            circuit.save_probabilities(index, label=str(iterations))
        circuit.save_statevector()
        saved = self._simulator.run(circuit, shots=1).result().data()
        self.circuits += 1
        simulation.probabilities += [saved[str(iterations)] for iterations in depths]
        simulation.state = saved["statevector"]


class DiagonalEngine(GateEngine):
    """`aer-diagonal`: load, test and unload compiled to their diagonal on the index register."""

    def _iteration(self, oracle: Oracle) -> QuantumCircuit:
        circuit = QuantumCircuit(index_bits(oracle.states))
        signs = np.ones(1 << circuit.num_qubits)
        signs[np.flatnonzero(oracle.marks())] = -1
        circuit.append(DiagonalGate(signs.tolist()), circuit.qubits)
        circuit.compose(diffuser(oracle.states), inplace=True)
        return circuit

    def _identity(self, oracle: Oracle) -> Hashable:
        return oracle.marks().tobytes()
