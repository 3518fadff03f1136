"""From the description of gates to a Qiskit circuit."""

from collections.abc import Iterable, Sequence

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Qubit

from qslide.circuits.gates import SIGN, Gate, qubits_in
from qslide.circuits.sizes import index_bits


def blank(states: int, value_bits: int) -> QuantumCircuit:
    """An empty circuit on the two registers of a search."""
    index = QuantumRegister(index_bits(states), "index")
    return QuantumCircuit(index, QuantumRegister(value_bits, "value"))


def with_gates(circuit: QuantumCircuit, gates: Iterable[Gate], first: int = 0) -> QuantumCircuit:
    """Append `gates`, whose qubit number `first` is the circuit's first."""
    for mask, target in gates:
        controls = [circuit.qubits[qubit - first] for qubit in qubits_in(mask)]
        if target == SIGN:
            _flip_sign(circuit, controls)
        elif controls:
            circuit.mcx(controls, target - first)
        else:
            circuit.x(target - first)
    return circuit


def _flip_sign(circuit: QuantumCircuit, qubits: Sequence[Qubit]) -> None:
    if len(qubits) > 1:
        circuit.h(qubits[-1])
        circuit.mcx(qubits[:-1], qubits[-1])
        circuit.h(qubits[-1])
    elif qubits:
        circuit.z(qubits[0])
    else:
        circuit.global_phase += np.pi
