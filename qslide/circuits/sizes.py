"""Register widths and Toffoli counts by formula. This needs no Qiskit, and tests hold it to the
built circuits.

An X with c controls counts as c - 1 Toffolis, its cost when the ANDs are uncomputed by
measurement. The O(log N) rotations that prepare a superposition are not Toffolis and are left out.
"""


def index_bits(states: int) -> int:
    return max(1, (states - 1).bit_length())


def value_bits(distinct: int) -> int:
    """The value register holds any rank, and one more number for the padding states."""
    return distinct.bit_length()


def logical_qubits(states: int, distinct: int, unary: bool = False) -> int:
    bits = index_bits(states)
    return bits + value_bits(distinct) + (bits - 1 if unary else 0)


def lookup_toffolis(states: int) -> int:
    """The unary lookup: one for each branch of its tree but the root."""
    return max(0, states - 2)


def iteration_toffolis(states: int, distinct: int, patterns: float) -> float:
    """Load and unload by the unary lookup, test the value against `patterns`, and diffuse."""
    test = patterns * max(0, value_bits(distinct) - 2)
    return 2 * lookup_toffolis(states) + test + max(0, index_bits(states) - 2)
