"""The circuit of a walk, for the smallest sizes.

It has a qubit for each item that says whether the set holds it, the chosen member's number, and a
register for each item's value, which is 0 outside the set. That takes more qubits than a list of
the members would, and needs no sorting. Each query ends with a barrier.
"""

from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from qiskit import QuantumCircuit

from classical.machine.tape import Ranks
from qslide.circuits.building import phase_if_zero, uniform_over, xor_table
from qslide.circuits.gates import qubits_in
from qslide.circuits.sizes import index_bits

if TYPE_CHECKING:
    from qslide.pair_search.walk import WalkRound


def walk_circuit(walk: "WalkRound", values: Ranks, width: int | None) -> QuantumCircuit:
    """Build the walk. With no `width` it has no values, and marks the pair directly."""
    size, bits, members = walk.size, width or 0, range(walk.size)
    chosen = range(size, size + index_bits(size))
    stored = range(chosen.stop, chosen.stop + size * bits)
    circuit = QuantumCircuit(stored.stop)
    placed = {item: int(values[item]) << item * bits if bits else 0 for item in range(size)}
    sets, smaller = (
        [each for each in range(1 << size) if each.bit_count() == count]
        for count in (walk.set_size, walk.set_size - 1)
    )
    a_member = uniform_over(circuit, members, {each: qubits_in(each) for each in sets}, chosen)
    outside = {each: qubits_in(each ^ (1 << size) - 1) for each in smaller}
    a_newcomer = uniform_over(circuit, members, outside, chosen)

    def reflect_about(preparation: QuantumCircuit) -> None:
        circuit.compose(preparation.inverse(), inplace=True)
        phase_if_zero(circuit, chosen, np.pi)
        circuit.compose(preparation, inplace=True)

    def query() -> None:
        xor_table(circuit, chosen, placed, stored)

    def toggle_membership() -> None:
        xor_table(circuit, chosen, {item: 1 << item for item in range(size)}, members, False)

    def mark(one: int, other: int, angle: float) -> None:
        mine, theirs = (stored[item * bits :][:bits] for item in (one, other))
        differing = circuit.copy_empty_like()
        differing.x([one, other])
        for control, target in zip(mine, theirs, strict=True):
            differing.cx(control, target)
        circuit.compose(differing, inplace=True)
        phase_if_zero(circuit, [one, other, *theirs], angle)
        circuit.compose(differing, inplace=True)

    circuit.compose(uniform_over(circuit, [], {0: sets}, members), inplace=True)
    circuit.compose(a_member, inplace=True)
    for member in range(walk.set_size):
        xor_table(circuit, members, {s: placed[qubits_in(s)[member]] for s in sets}, stored)
    for angle in walk.phases or [np.pi] * walk.stretches:
        for one, other in combinations(range(size), 2):
            if width or values[one] == values[other]:
                mark(one, other, angle)
        for _ in range(walk.steps):
            reflect_about(a_member)
            query()
            toggle_membership()
            reflect_about(a_newcomer)
            toggle_membership()
            query()
    return circuit
