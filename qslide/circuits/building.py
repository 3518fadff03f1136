"""From the description of gates to a Qiskit circuit."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit.library import UCRYGate

from qslide.circuits.gates import SIGN, Gate, qubits_in
from qslide.circuits.oracle import direct_lookup
from qslide.circuits.sizes import index_bits


def blank(states: int, value_bits: int) -> QuantumCircuit:
    """Return an empty circuit on the two registers of a search."""
    index = QuantumRegister(index_bits(states), "index")
    return QuantumCircuit(index, QuantumRegister(value_bits, "value"))


def with_gates(
    circuit: QuantumCircuit,
    gates: Iterable[Gate],
    qubits: Sequence[int] | None = None,
    angle: float | None = None,
) -> QuantumCircuit:
    """Append `gates`, whose qubit number i is the circuit's `qubits[i]`, or by default its i.

    With an `angle`, that phase takes the place of each sign.
    """
    qubits = qubits or range(circuit.num_qubits)
    for mask, target in gates:
        controls = [qubits[qubit] for qubit in qubits_in(mask)]
        if target == SIGN and angle is not None:
            _phase_if_set(circuit, controls, angle)
        elif target == SIGN:
            _flip_sign(circuit, controls)
        elif controls:
            circuit.mcx(controls, qubits[target])
        else:
            circuit.x(qubits[target])
    return circuit


def _flip_sign(circuit: QuantumCircuit, qubits: Sequence[int]) -> None:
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
    """Flip the bits `table[a]` of `target` where the `address` qubits hold a.

    A query ends with a barrier, so that the queries in a circuit can be counted.
    """
    rows = tuple(int(table.get(row, 0)) for row in range(1 << len(address)))
    with_gates(circuit, direct_lookup(rows), [*address, *target])
    if is_query:
        circuit.barrier()


def uniform_over(
    like: QuantumCircuit,
    address: Sequence[int],
    table: Mapping[int, Sequence[int]],
    target: Sequence[int],
) -> QuantumCircuit:
    """Build a circuit that takes `target` from 0 to the uniform superposition of `table[a]`.

    a is what the `address` qubits hold. From the highest bit down, each qubit is rotated by an
    angle that depends on the address and on the bits above it.
    """
    circuit = like.copy_empty_like()
    for bit in reversed(range(len(target))):
        controls = [*address, *target[bit + 1 :]]
        counts = np.zeros((2, 1 << len(controls)))
        for row, numbers in table.items():
            for number in numbers:
                above = number >> (bit + 1)
                on_controls = (above << len(address)) | row
                counts[(number >> bit) & 1, on_controls] += 1
        angles = 2 * np.arctan2(np.sqrt(counts[1]), np.sqrt(counts[0]))
        circuit.compose(
            UCRYGate(angles.tolist()).definition.decompose("circuit*"),
            [target[bit], *controls],
            inplace=True,
        )
    return circuit


def phase_if_zero(circuit: QuantumCircuit, qubits: Sequence[int], angle: float) -> None:
    with _inverted(circuit, qubits):
        _phase_if_set(circuit, qubits, angle)


def _phase_if_set(circuit: QuantumCircuit, qubits: Sequence[int], angle: float) -> None:
    if len(qubits) > 1:
        circuit.mcp(angle, list(qubits[:-1]), qubits[-1])
    elif qubits:
        circuit.p(angle, qubits[0])
    else:
        circuit.global_phase += angle


def phase_if_any_equal(
    circuit: QuantumCircuit,
    pairs: Sequence[tuple[Sequence[int], Sequence[int]]],
    flags: Sequence[int],
    angle: float,
) -> None:
    """Apply the phase `angle` to the states in which any of the `pairs` of registers are equal.

    Each pair needs one of the `flags`, at 0. In fact the other states get the opposite phase, which
    comes to the same.
    """
    comparing = circuit.copy_empty_like()
    for (one, other), flag in zip(pairs, flags, strict=False):
        comparing.cx(one, other)
        with _inverted(comparing, other):
            comparing.mcx(list(other), flag)
        comparing.cx(one, other)
    circuit.compose(comparing, inplace=True)
    phase_if_zero(circuit, flags[: len(pairs)], -angle)
    circuit.compose(comparing, inplace=True)


@contextmanager
def _inverted(circuit: QuantumCircuit, qubits: Sequence[int]) -> Iterator[None]:
    for qubit in qubits:
        circuit.x(qubit)
    yield
    for qubit in qubits:
        circuit.x(qubit)
