"""The circuit of a nested round.

Its registers are the block's number, an index among the other items, the block's values, that
item's value, and a flag for each comparison. Each query ends with a barrier.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit

from classical.core.machine.tape import Ranks
from classical.distinctness.pairs import NO_PAIR
from qslide.circuits.building import phase_if_any_equal, xor_table
from qslide.circuits.diffuser import preparation
from qslide.circuits.sizes import index_bits
from qslide.engines.pair_rounds import pair_in
from qslide.pair_search.nested_layout import NestedLayout
from qslide.search.amplification import Mark, add_fixed_point_search, as_a_diagonal, outer_iteration

_Load = Callable[[QuantumCircuit], None]


class _Stages(NamedTuple):
    """These append the parts of a round that depend on the values."""

    load_block: _Load
    mark_match: Mark  # a phase where the found item's value is in the block
    mark_pair: Mark  # a phase where any two of the values in hand are equal
    load_found: _Load


def nested_circuit(
    nested: NestedLayout, values: Ranks, width: int | None, inner: int, outer: int
) -> QuantumCircuit:
    """Build the circuit of a nested round on `values`, with so many iterations of each kind.

    With no `width`, what the lookups and tests come to is a diagonal on the first two registers.
    """
    circuit = QuantumCircuit(nested.qubits(width))
    block = range(index_bits(nested.blocks))
    index = range(len(block), nested.measured)
    stages = _as_diagonals(nested, values) if width is None else _as_gates(nested, values, width)
    load_block, mark_match, mark_pair, load_found = stages

    attempt = circuit.copy_empty_like()
    attempt.compose(preparation(nested.blocks), block, inplace=True)
    load_block(attempt)
    add_fixed_point_search(attempt, index, nested.rest, inner, mark_match)

    circuit.compose(attempt, inplace=True)
    iteration = outer_iteration(attempt, nested.measured, mark_pair)
    for _ in range(outer):
        circuit.compose(iteration, inplace=True)
    load_found(circuit)
    return circuit


def _as_gates(nested: NestedLayout, values: Ranks, width: int) -> _Stages:
    block = range(index_bits(nested.blocks))
    address = range(nested.measured)
    starts = range(nested.measured, nested.measured + (nested.block_size + 1) * width, width)
    *in_block, found = (range(start, start + width) for start in starts)
    flags = range(found.stop, nested.qubits(width))

    def load_block(circuit: QuantumCircuit) -> None:
        for slot, register in enumerate(in_block):
            table = {each: values[nested.members(each)[slot]] for each in range(nested.blocks)}
            xor_table(circuit, block, table, register)

    def load_found(circuit: QuantumCircuit) -> None:
        table = {each: values[nested.items(each)[-1]] for each in _outcomes(nested)}
        xor_table(circuit, address, table, found)

    def marking(pairs: list[tuple[range, range]]) -> Mark:
        def mark(circuit: QuantumCircuit, angle: float) -> None:
            load_found(circuit)
            phase_if_any_equal(circuit, pairs, flags, angle)
            load_found(circuit)

        return mark

    matches = [(each, found) for each in in_block]
    pairs = list(combinations([*in_block, found], 2))
    return _Stages(load_block, marking(matches), marking(pairs), load_found)


def _as_diagonals(nested: NestedLayout, values: Ranks) -> _Stages:
    def marking(test: Callable[[Sequence[int]], bool]) -> Mark:
        marked = np.zeros(1 << nested.measured, np.bool_)
        marked[[each for each in _outcomes(nested) if test(nested.items(each))]] = True
        return as_a_diagonal(marked)

    def nothing(circuit: QuantumCircuit) -> None:
        pass

    mark_match = marking(lambda items: values[items[-1]] in values[items[:-1]])
    mark_pair = marking(lambda items: pair_in(values, items) != NO_PAIR)
    return _Stages(nothing, mark_match, mark_pair, nothing)


def _outcomes(nested: NestedLayout) -> list[int]:
    shift = index_bits(nested.blocks)
    return [
        (index << shift) | block for index in range(nested.rest) for block in range(nested.blocks)
    ]
