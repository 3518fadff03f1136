"""A whole search circuit: prepare, then load, test, unload and diffuse j times, then measure."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.circuit import Gate

from qslide.circuits.diffuser import diffuser, preparation
from qslide.circuits.lookup import blank, direct_lookup, unary_lookup
from qslide.circuits.predicates import Pattern, flip_phase
from qslide.circuits.sizes import index_bits

Lookup = Literal["direct", "unary"]


@dataclass(frozen=True)
class Oracle:
    """Marks the indices i for which `table[i]` followed by the bits of i matches a pattern."""

    table: tuple[int, ...]
    value_bits: int
    patterns: tuple[Pattern, ...]

    def __post_init__(self) -> None:
        if not self.table or max(self.table) >> self.value_bits:
            raise ValueError("a table needs at least one value, and each must fit the register")

    @property
    def states(self) -> int:
        return len(self.table)

    def marking(self, patterns: Iterable[Pattern]) -> "Oracle":
        return replace(self, patterns=tuple(patterns))

    def marks(self) -> NDArray[np.bool_]:
        """The diagonal of the oracle on the index register."""
        keys = np.array(self.table) << index_bits(self.states) | np.arange(self.states)
        marked = np.zeros(self.states, np.bool_)
        for prefix, free in self.patterns:
            marked |= keys >> free == prefix
        return marked


@lru_cache(64)
def _lookup(table: tuple[int, ...], value_bits: int, kind: Lookup) -> QuantumCircuit:
    return (unary_lookup if kind == "unary" else direct_lookup)(table, value_bits)


def stages(oracle: Oracle, lookup: Lookup = "direct") -> dict[str, QuantumCircuit]:
    """One Grover iteration. Each stage acts on the first so many qubits of the search circuit."""
    load = _lookup(oracle.table, oracle.value_bits, lookup)
    test = blank(oracle.states, oracle.value_bits)
    flip_phase(test, test.qubits, oracle.patterns)
    return {"load": load, "test": test, "unload": load, "diffuse": diffuser(oracle.states)}


def iteration(oracle: Oracle, lookup: Lookup = "direct") -> QuantumCircuit:
    parts = stages(oracle, lookup)
    circuit = parts["load"].copy_empty_like()
    for part in parts.values():
        circuit.compose(part, inplace=True)
    return circuit


def search_circuit(
    oracle: Oracle, iterations: int, lookup: Lookup = "direct", boxed: bool = False
) -> QuantumCircuit:
    """The measured circuit of one round. `boxed` draws each stage as one box, without its gates."""
    parts = stages(oracle, lookup)
    circuit = parts["load"].copy_empty_like(name="search")
    for name, part in [("prepare", preparation(oracle.states)), *list(parts.items()) * iterations]:
        if boxed:
            first = index_bits(oracle.states) if name == "test" and _values_only(oracle) else 0
            qubits = circuit.qubits[first : part.num_qubits]
            circuit.append(Gate(name, len(qubits), [], label=f" {name} "), qubits)
        else:
            circuit.compose(part, inplace=True)
    index = circuit.qregs[0]
    circuit.add_register(found := ClassicalRegister(len(index), "found"))
    circuit.measure(index, found)
    return circuit


def _values_only(oracle: Oracle) -> bool:
    return all(pattern.free >= index_bits(oracle.states) for pattern in oracle.patterns)


def gate_counts(circuit: QuantumCircuit) -> dict[str, Any]:
    """Qubits, depth, gates by name, and Toffolis by the convention of `sizes`."""
    return {
        "qubits": circuit.num_qubits,
        "depth": circuit.depth(),
        "toffolis": sum(len(g.qubits) - 2 for g in circuit.data if g.name in ("ccx", "mcx")),
        "gates": dict(circuit.count_ops()),
    }
