"""The circuits that every nested search shares: the inner search, and one outer iteration."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit.library import DiagonalGate

from qslide.circuits.building import phase_if_zero
from qslide.circuits.diffuser import preparation
from qslide.search.fixed_point import fixed_point_phases

Mark = Callable[[QuantumCircuit, float], None]
"""This appends a phase of some angle on the marked states."""


def add_fixed_point_search(
    circuit: QuantumCircuit, index: Sequence[int], states: int, iterations: int, mark: Mark
) -> None:
    """Append a search of so many `states`, on an `index` register that is at 0."""
    spread = preparation(states)
    circuit.compose(spread, index, inplace=True)
    for of_start, of_marked in fixed_point_phases(states, iterations):
        mark(circuit, of_marked)
        circuit.compose(spread.inverse(), index, inplace=True)
        phase_if_zero(circuit, index, of_start)
        circuit.compose(spread, index, inplace=True)


def outer_iteration(attempt: QuantumCircuit, measured: int, mark: Mark) -> QuantumCircuit:
    """Flip the sign of what is marked, and reflect about the state that the `attempt` makes.

    Undoing the attempt clears its value registers, so only the `measured` qubits are tested for 0.
    """
    circuit = attempt.copy_empty_like()
    circuit.global_phase = 0
    mark(circuit, np.pi)
    circuit.compose(attempt.inverse(), inplace=True)
    phase_if_zero(circuit, range(measured), np.pi)
    circuit.compose(attempt, inplace=True)
    return circuit


def as_a_diagonal(marked: NDArray[np.bool_]) -> Mark:
    """Return what loads and tests come to, on a circuit that has only the index registers."""

    def mark(circuit: QuantumCircuit, angle: float) -> None:
        circuit.append(DiagonalGate(np.exp(1j * angle * marked).tolist()), circuit.qubits)

    return mark
