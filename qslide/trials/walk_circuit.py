"""The circuit of a walk, for the smallest sizes.

It has a qubit for each item that says whether the set holds it, the chosen member's number, and a
register for each item's value, which is 0 outside the set. That takes more qubits than a list of
the members would, and needs no sorting. Each query ends with a barrier.
"""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from classical.machine.tape import Ranks
from qslide.circuits.building import phase_if_zero, xor_table
from qslide.circuits.gates import qubits_in
from qslide.circuits.sizes import index_bits


def walk_circuit(trial: Any, values: Ranks, width: int | None) -> QuantumCircuit:
    """With no `width` the values are left out, and the phase goes straight on the pair's qubits."""
    size, bits = trial.size, width or 0
    chosen = range(size, size + index_bits(size))
    stored = range(chosen.stop, chosen.stop + size * bits)
    circuit, addresses = QuantumCircuit(stored.stop), range(chosen.stop)
    placed = {item: int(values[item]) << item * bits if bits else 0 for item in range(size)}
    sets = [each for each in range(1 << size) if each.bit_count() == trial.held]

    def query() -> None:
        xor_table(circuit, chosen, placed, stored)

    def toggle_membership() -> None:
        xor_table(circuit, chosen, {item: 1 << item for item in range(size)}, range(size), False)

    def mark(one: int, other: int, angle: float) -> None:
        mine, theirs = (stored[item * bits :][:bits] for item in (one, other))
        differing = circuit.copy_empty_like()
        differing.x([one, other])
        for control, target in zip(mine, theirs, strict=True):
            differing.cx(control, target)
        circuit.compose(differing, inplace=True)
        phase_if_zero(circuit, [one, other, *theirs], angle)
        circuit.compose(differing, inplace=True)

    uniform = np.zeros(1 << len(addresses))
    uniform[[item << size | each for each in sets for item in qubits_in(each)]] = 1
    circuit.initialize(uniform / np.linalg.norm(uniform), addresses)
    for member in range(trial.held):
        xor_table(circuit, range(size), {s: placed[qubits_in(s)[member]] for s in sets}, stored)
    among_members, among_others = _mixing(size, True), _mixing(size, False)
    for angle in trial.phases or [np.pi] * trial.stretches:
        for one, other in combinations(range(size), 2):
            if width or values[one] == values[other]:
                mark(one, other, angle)
        for _ in range(trial.steps):
            circuit.unitary(among_members, addresses)
            query()
            toggle_membership()
            circuit.unitary(among_others, addresses)
            toggle_membership()
            query()
    return circuit


def _mixing(size: int, members: bool) -> NDArray[np.float64]:
    """For each set, reflects the chosen item about the uniform superposition of the set's members,
    or of the other items. It does not depend on the input."""
    matrix = np.eye(1 << size + index_bits(size))
    for each in range(1 << size):
        rows = [item << size | each for item in range(size) if (each >> item & 1) == members]
        matrix[np.ix_(rows, rows)] = 2 / max(1, len(rows)) - np.eye(len(rows))
    return matrix
