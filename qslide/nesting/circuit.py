"""The circuit of a round of a nested search.

Its registers are the outer candidate, the inner one, and a value for each position that they look
at. The flag is no qubit of its own: an attempt leaves its values loaded, and a test on them gives
the sign. Each query has a barrier.
"""

import numpy as np
from numpy.typing import NDArray
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Gate
from qiskit.transpiler.passes import RemoveBarriers

from qslide.circuits.building import with_gates, xor_table
from qslide.circuits.diffuser import preparation
from qslide.circuits.predicates import Pattern, phase_test
from qslide.circuits.sizes import index_bits, value_bits
from qslide.nesting.design import Attempt
from qslide.search.amplification import add_fixed_point_search, as_a_diagonal, outer_iteration

Parts = tuple[QuantumCircuit, QuantumCircuit]
"""An attempt, and one outer iteration."""


def as_gates(
    attempt: Attempt,
    outer_ranks: NDArray[np.integer],
    inner_ranks: NDArray[np.integer],
    alphabet: int,
    witnesses: list[Pattern],
) -> Parts:
    """Build every gate. The ranks are those that each candidate, and each pair of them, loads."""
    shape = attempt.shape
    circuit = _on_the_indices(attempt)
    outer, inner = (_numbers(circuit, register) for register in circuit.qregs)
    for number in range(shape.outer_reads + shape.inner_reads):
        circuit.add_register(QuantumRegister(value_bits(alphabet), f"value{number + 1}"))
    values = [_numbers(circuit, register) for register in circuit.qregs[2:]]

    loading = QuantumCircuit(*circuit.qregs)
    for slot, register in enumerate(values[shape.outer_reads :]):
        ranks = np.ndenumerate(inner_ranks[..., slot])
        table = {d << len(outer) | c: int(rank) for (c, d), rank in ranks}
        xor_table(loading, [*outer, *inner], table, register)
    test = phase_test(witnesses, circuit.num_qubits)

    def mark_loaded(part: QuantumCircuit, angle: float) -> None:
        with_gates(part, test, angle=angle)

    def mark(part: QuantumCircuit, angle: float) -> None:
        part.compose(loading, inplace=True)
        mark_loaded(part, angle)
        part.compose(loading, inplace=True)

    for slot, register in enumerate(values[: shape.outer_reads]):
        xor_table(circuit, outer, dict(enumerate(outer_ranks[:, slot])), register)
    add_fixed_point_search(circuit, inner, shape.inner, attempt.iterations, mark)
    circuit.compose(loading, inplace=True)
    # Under `every` the other states are the good ones, which changes only the global phase.
    return circuit, outer_iteration(circuit, len(outer) + len(inner), mark_loaded)


def as_diagonals(attempt: Attempt, witnesses: NDArray[np.bool_]) -> Parts:
    """Build the same on the two candidates' registers alone."""
    circuit = _on_the_indices(attempt)
    outer, inner = (_numbers(circuit, register) for register in circuit.qregs)
    marked = np.zeros((1 << len(inner), 1 << len(outer)), np.bool_)
    marked[: attempt.shape.inner, : attempt.shape.outer] = witnesses.T
    mark = as_a_diagonal(marked.ravel())
    add_fixed_point_search(circuit, inner, attempt.shape.inner, attempt.iterations, mark)
    return circuit, outer_iteration(circuit, circuit.num_qubits, mark)


def _on_the_indices(attempt: Attempt) -> QuantumCircuit:
    """Begin an attempt, with the outer candidates in superposition."""
    outer = QuantumRegister(index_bits(attempt.shape.outer), "outer")
    inner = QuantumRegister(index_bits(attempt.shape.inner), "inner")
    return QuantumCircuit(outer, inner).compose(preparation(attempt.shape.outer), outer)


def _numbers(circuit: QuantumCircuit, register: QuantumRegister) -> list[int]:
    return [circuit.find_bit(qubit).index for qubit in register]


def round_circuit(parts: Parts, iterations: int, measured: int, boxed: bool) -> QuantumCircuit:
    """Build a measured round. `boxed` makes its attempt, and each iteration, one gate."""
    attempt, iteration = parts
    if boxed:
        attempt = _in_a_box(attempt, "attempt", " attempt ")
        iteration = _in_a_box(iteration, "iteration", " flip, undo, reflect, attempt ")
    circuit = attempt.copy(name="search")
    for _ in range(iterations):
        circuit.compose(iteration, inplace=True)
    found = ClassicalRegister(measured, "found")
    circuit.add_register(found)
    circuit.measure(range(measured), found)
    return circuit


def _in_a_box(part: QuantumCircuit, name: str, label: str) -> QuantumCircuit:
    gate = Gate(name, part.num_qubits, [], label=label)
    gate.definition = RemoveBarriers()(QuantumCircuit(part.num_qubits).compose(part))
    box = QuantumCircuit(*part.qregs)
    box.append(gate, box.qubits)
    return box
