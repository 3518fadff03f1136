"""The circuit of a nested trial.

Its registers are the block's number, an index among the other items, the block's values, that
item's value, and a flag for each comparison. Each query ends with a barrier.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import DiagonalGate

from classical.distinctness.pairs import NO_PAIR
from classical.machine.tape import Ranks
from qslide.circuits.building import phase_if_any_equal, phase_if_zero, xor_table
from qslide.circuits.diffuser import preparation
from qslide.circuits.sizes import index_bits
from qslide.search.fixed_point import fixed_point_phases
from qslide.trials.base import pair_in


def nested_circuit(trial: Any, values: Ranks, width: int | None) -> QuantumCircuit:
    """With no `width`, what the lookups and tests come to is a diagonal on the first two
    registers."""
    circuit = QuantumCircuit(trial.simulated_qubits(width))
    block = range(index_bits(trial.blocks))
    index = range(len(block), trial.measured)
    stages = _as_diagonals if width is None else _as_gates
    load_block, mark_match, mark_pair, load_found = stages(trial, values, width or 0)

    attempt = circuit.copy_empty_like()
    attempt.compose(preparation(trial.blocks), block, inplace=True)
    load_block(attempt)
    attempt.compose(spread := preparation(trial.rest), index, inplace=True)
    for of_start, of_marked in fixed_point_phases(trial.rest, trial.inner):
        mark_match(attempt, of_marked)
        attempt.compose(spread.inverse(), index, inplace=True)
        phase_if_zero(attempt, index, of_start)
        attempt.compose(spread, index, inplace=True)

    circuit.compose(attempt, inplace=True)
    for _ in range(trial.outer):
        mark_pair(circuit, np.pi)
        circuit.compose(attempt.inverse(), inplace=True)
        phase_if_zero(circuit, range(trial.measured), np.pi)
        circuit.compose(attempt, inplace=True)
    load_found(circuit)
    return circuit


def _as_gates(trial: Any, values: Ranks, width: int) -> Sequence[Callable[..., None]]:
    block, both = range(index_bits(trial.blocks)), range(trial.measured)
    starts = range(trial.measured, trial.measured + (trial.held + 1) * width, width)
    *held, found = (range(start, start + width) for start in starts)
    flags = range(found.stop, trial.simulated_qubits(width))

    def load_block(circuit: QuantumCircuit) -> None:
        for slot, register in enumerate(held):
            table = {each: values[trial.members(each)[slot]] for each in range(trial.blocks)}
            xor_table(circuit, block, table, register)

    def load_found(circuit: QuantumCircuit) -> None:
        xor_table(circuit, both, {o: values[trial.shown(o)[-1]] for o in _outcomes(trial)}, found)

    def marking(pairs: list[tuple[range, range]]) -> Callable[..., None]:
        def mark(circuit: QuantumCircuit, angle: float) -> None:
            load_found(circuit)
            phase_if_any_equal(circuit, pairs, flags, angle)
            load_found(circuit)

        return mark

    matches, pairs = [(each, found) for each in held], [*combinations([*held, found], 2)]
    return load_block, marking(matches), marking(pairs), load_found


def _as_diagonals(trial: Any, values: Ranks, width: int) -> Sequence[Callable[..., None]]:
    def marking(test: Callable[[Sequence[int]], bool]) -> Callable[..., None]:
        marked = np.zeros(1 << trial.measured)
        marked[[each for each in _outcomes(trial) if test(trial.shown(each))]] = 1

        def mark(circuit: QuantumCircuit, angle: float) -> None:
            circuit.append(DiagonalGate(np.exp(1j * angle * marked).tolist()), circuit.qubits)

        return mark

    def nothing(circuit: QuantumCircuit) -> None:
        pass

    match = marking(lambda shown: values[shown[-1]] in values[shown[:-1]])
    return nothing, match, marking(lambda shown: pair_in(values, shown) != NO_PAIR), nothing


def _outcomes(trial: Any) -> list[int]:
    shift = index_bits(trial.blocks)
    return [index << shift | block for index in range(trial.rest) for block in range(trial.blocks)]
