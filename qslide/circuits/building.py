"""From the description of gates to a Qiskit circuit."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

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


def xor_table(
    circuit: QuantumCircuit,
    address: Sequence[int],
    table: Mapping[int, int],
    target: Sequence[int],
    is_query: bool = True,
) -> None:
    """Flip the bits `table[a]` of `target` where the `address` qubits hold a. A query ends with a
    barrier, so that the queries in a circuit can be counted."""
    for row, bits in table.items():
        zeros = [qubit for bit, qubit in enumerate(address) if not row >> bit & 1]
        for bit in qubits_in(int(bits)):
            _inverted(circuit, zeros, partial(circuit.mcx, list(address), target[bit]))
    if is_query:
        circuit.barrier()


def phase_if_zero(circuit: QuantumCircuit, qubits: Sequence[int], angle: float) -> None:
    *controls, target = qubits
    turn = partial(circuit.mcp, angle, controls) if controls else partial(circuit.p, angle)
    _inverted(circuit, qubits, partial(turn, target))


def phase_if_any_equal(
    circuit: QuantumCircuit,
    pairs: Sequence[tuple[Sequence[int], Sequence[int]]],
    flags: Sequence[int],
    angle: float,
) -> None:
    """For pairs of registers, with a flag at 0 for each. The others get the opposite phase, which
    comes to the same."""
    comparing = circuit.copy_empty_like()
    for (one, other), flag in zip(pairs, flags, strict=False):
        comparing.cx(one, other)
        _inverted(comparing, other, partial(comparing.mcx, list(other), flag))
        comparing.cx(one, other)
    circuit.compose(comparing, inplace=True)
    phase_if_zero(circuit, flags[: len(pairs)], -angle)
    circuit.compose(comparing, inplace=True)


def _inverted(circuit: QuantumCircuit, qubits: Sequence[int], gate: Callable[[], object]) -> None:
    for qubit in qubits:
        circuit.x(qubit)
    gate()
    for qubit in qubits:
        circuit.x(qubit)
