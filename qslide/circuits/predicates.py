"""Phase tests, built from the targets alone.

Both tests come down to a list of disjoint bit patterns, and flip the phase of a register that
matches one. That takes one multi-controlled Z for each pattern, and no further qubit.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Qubit


class Pattern(NamedTuple):
    """Matches the numbers that equal `prefix` once their `free` lowest bits are dropped."""

    prefix: int
    free: int


def equal_to(targets: Iterable[int], free: int = 0) -> list[Pattern]:
    """The membership test: the bits above the `free` lowest are one of the distinct `targets`."""
    return [Pattern(target, free) for target in targets]


def between(low: int, high: int) -> list[Pattern]:
    """The range comparator, low <= number < high: at most two patterns for each bit."""
    patterns, free = [], 0
    while low < high:
        if low & 1:
            patterns.append(Pattern(low, free))
        if high & 1:
            patterns.append(Pattern(high - 1, free))
        low, high, free = (low + 1) >> 1, high >> 1, free + 1
    return patterns


def invert(circuit: QuantumCircuit, qubits: Sequence[Qubit], mask: int) -> None:
    """X on the qubits whose bit is set in `mask`."""
    for bit, qubit in enumerate(qubits):
        if mask >> bit & 1:
            circuit.x(qubit)


def flip_phase(
    circuit: QuantumCircuit, qubits: Sequence[Qubit], patterns: Iterable[Pattern]
) -> None:
    """Multiply by -1 wherever `qubits`, lowest bit first, match one of the disjoint `patterns`."""
    inverted = 0
    for prefix, free in patterns:
        tested = qubits[free:]
        if not tested:
            circuit.global_phase += np.pi
            continue
        zeros = (~prefix << free) | (inverted & ((1 << free) - 1))
        invert(circuit, qubits, inverted ^ zeros)
        inverted = zeros
        if len(tested) == 1:
            circuit.z(tested[0])
        else:
            circuit.h(tested[-1])
            circuit.mcx(tested[:-1], tested[-1])
            circuit.h(tested[-1])
    invert(circuit, qubits, inverted)
