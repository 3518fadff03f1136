"""Phase tests, built from the targets alone.

Both tests come down to a list of disjoint bit patterns, and flip the phase of a register that
matches one. That takes one multi-controlled Z for each pattern, and no further qubit.
"""

from collections.abc import Iterable
from typing import NamedTuple

from qslide.circuits.gates import SIGN, Gates, inverting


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


def phase_test(patterns: Iterable[Pattern], qubits: int) -> Gates:
    """Multiply by -1 wherever the qubits, lowest bit first, match one of the disjoint
    `patterns`."""
    everything, inverted, gates = (1 << qubits) - 1, 0, []
    for prefix, free in patterns:
        tested = everything >> free << free
        zeros = (~prefix << free & tested) | (inverted & ~tested)
        gates += [*inverting(inverted ^ zeros), (tested, SIGN)]
        inverted = zeros
    return (*gates, *inverting(inverted))
