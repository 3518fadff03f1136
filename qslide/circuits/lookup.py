"""The query |i>|y> -> |i>|y xor x_i> as gates, built from the data alone.

Both lookups are their own inverse, and both assume an index below the table's length, which is
all that the prepared state holds.
"""

from collections.abc import Sequence

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Qubit

from qslide.circuits.predicates import invert
from qslide.circuits.sizes import index_bits


def blank(states: int, value_bits: int) -> QuantumCircuit:
    """An empty circuit on the two registers of a search."""
    index = QuantumRegister(index_bits(states), "index")
    return QuantumCircuit(index, QuantumRegister(value_bits, "value"))


def direct_lookup(table: Sequence[int], value_bits: int) -> QuantumCircuit:
    """One multi-controlled X for each set bit of the table.

    It needs no further qubit, so it simulates fastest. Rows are taken in Gray-code order, which
    leaves about one X between them. Cost: (index bits - 1) Toffolis for each set bit.
    """
    circuit = blank(len(table), value_bits)
    index, value = map(list, circuit.qregs)
    inverted = 0
    for step in range(1 << len(index)):
        row = step ^ step >> 1
        if row < len(table) and table[row]:
            invert(circuit, index, inverted ^ ~row)
            inverted = ~row
            for qubit in _set_qubits(value, table[row]):
                circuit.mcx(index, qubit)
    invert(circuit, index, inverted)
    return circuit


def unary_lookup(table: Sequence[int], value_bits: int) -> QuantumCircuit:
    """Unary iteration (Babbush et al., arXiv:1805.03662): a walk over the binary tree of indices.

    Each branch computes one AND, which serves both children and is uncomputed by a measurement.
    Cost: N - 2 Toffolis, and (index bits - 1) further qubits.
    """
    circuit = blank(len(table), value_bits)
    index, value = circuit.qregs
    spare, outcome = QuantumRegister(len(index) - 1, "branch"), ClassicalRegister(1, "erased")
    if len(spare):
        circuit.add_register(spare, outcome)

    def walk(active: Qubit, first: int, bits: int) -> None:
        """Load the rows `first` to `first` + 2^bits, where `active` says the index is in them."""
        if bits == 0:
            for qubit in _set_qubits(value, table[first]):
                circuit.cx(active, qubit)
            return
        bit, upper = bits - 1, first + (1 << bits - 1)
        if upper >= len(table):
            walk(active, first, bit)
            return
        circuit.ccx(active, index[bit], spare[bit])
        circuit.cx(active, spare[bit])
        walk(spare[bit], first, bit)
        circuit.cx(active, spare[bit])
        walk(spare[bit], upper, bit)
        circuit.h(spare[bit])
        circuit.measure(spare[bit], outcome[0])
        with circuit.if_test((outcome[0], True)):
            circuit.cz(active, index[bit])
            circuit.x(spare[bit])

    top = len(index) - 1
    circuit.x(index[top])
    walk(index[top], 0, top)
    circuit.x(index[top])
    if len(table) > 1:
        walk(index[top], 1 << top, top)
    return circuit


def _set_qubits(register: Sequence[Qubit], number: int) -> list[Qubit]:
    return [qubit for bit, qubit in enumerate(register) if number >> bit & 1]
