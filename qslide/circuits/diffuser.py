"""The uniform superposition over any number of states, and the reflection about it.

The circuits are cached and shared: compose them, never change them.
"""

from functools import lru_cache

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library.data_preparation import UniformSuperpositionGate

from qslide.circuits.predicates import equal_to, flip_phase
from qslide.circuits.sizes import index_bits


@lru_cache(256)
def preparation(states: int) -> QuantumCircuit:
    """Qiskit's `UniformSuperpositionGate`, in gates that Aer runs without transpiling."""
    circuit = QuantumCircuit(index_bits(states))
    if states == 1:
        return circuit
    definition = UniformSuperpositionGate(states, circuit.num_qubits).definition
    for instruction in definition.data:
        gate = instruction.operation
        qubits = [definition.find_bit(qubit).index for qubit in instruction.qubits]
        if len(qubits) == 1:
            circuit.append(gate, qubits)
            continue
        # A rotation where the control is 0 is a rotation everywhere, undone where it is 1.
        # The controlled Hadamards all act on |0>, where they are rotations by a right angle.
        angle = gate.params[0] if gate.params else np.pi / 2
        if gate.ctrl_state == 0:
            circuit.ry(angle, qubits[1])
            angle = -angle
        circuit.cry(angle, *qubits)
    return circuit


@lru_cache(256)
def diffuser(states: int) -> QuantumCircuit:
    """2|s><s| - 1, for the uniform superposition |s>. Cost: (index bits - 2) Toffolis."""
    circuit = preparation(states).inverse()
    flip_phase(circuit, circuit.qubits, equal_to([0]))
    circuit.global_phase += np.pi
    circuit.compose(preparation(states), inplace=True)
    return circuit
