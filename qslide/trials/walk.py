"""Ambainis's quantum walk on sets of items (quant-ph/0311001; Portugal, arXiv:1711.11336).

The state is a superposition of sets, with their values loaded, and one chosen member. A *step*
chooses a member anew, unloads and drops it, and takes in and loads another item: 2 queries. Every
few steps, the sets that hold a pair get a phase, which costs no query.

If the input has exactly one pair, all states of one kind have the same amplitude. There are five
kinds, by how many of the pair's items the set holds, and whether the chosen member is one:
0; 1, chosen; 1, not chosen; 2, chosen; 2, not chosen. The last two are the marked ones.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from classical.distinctness.pairs import NO_PAIR, Pair
from classical.machine.tape import Ranks
from qslide.circuits.gates import qubits_in
from qslide.circuits.sizes import index_bits
from qslide.trials.base import pair_in

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

MARKED = slice(3, 5)


@dataclass(frozen=True)
class WalkTrial:
    """Sets of `held` items. Each of the `stretches` is a phase and then `steps` steps. The phases
    are `phases`, or all pi if there are none."""

    size: int
    held: int
    steps: int
    stretches: int
    phases: tuple[float, ...] = ()

    @property
    def queries(self) -> int:
        return self.held + 2 * self.steps * self.stretches

    @property
    def measured(self) -> int:
        return self.size

    @property
    def miss(self) -> float:
        """The chance that the measured set does not hold the pair."""
        state, stretch = start(self.size, self.held) + 0j, walk(self.size, self.held, self.steps)
        for phase in self.phases:
            state[MARKED] *= np.exp(1j * phase)
            state = stretch @ state
        if not self.phases:
            state = np.linalg.matrix_power(stretch * [1, 1, 1, -1, -1], self.stretches) @ state
        return float(np.sum(abs(state[: MARKED.start]) ** 2))

    def simulated_qubits(self, width: int | None) -> int:
        """Aer gets the mixing of the chosen member as a dense matrix, which counts double."""
        addresses = self.size + index_bits(self.size)
        return max(2 * addresses, addresses + self.size * (width or 0))

    def shown(self, outcome: int) -> Sequence[int]:
        return qubits_in(outcome)

    def draw(self, values: Ranks, random: np.random.Generator, faulty: bool) -> Pair:
        repeated = np.flatnonzero(np.bincount(values)[values] > 1)
        miss = 1 - math.comb(self.held, 2) / math.comb(self.size, 2) if faulty else self.miss
        return pair_in(values, repeated) if random.random() >= miss else NO_PAIR

    def circuit(self, values: Ranks, width: int | None) -> "QuantumCircuit":
        from qslide.trials.walk_circuit import walk_circuit

        return walk_circuit(self, values, width)


def start(size: int, held: int) -> NDArray[np.float64]:
    """The uniform superposition, by kind."""
    both = held * (held - 1) / (size * (size - 1))
    one = 2 * held * (size - held) / (size * (size - 1))
    shares = [1 - one - both, one / held, one - one / held, both * 2 / held, both - both * 2 / held]
    return np.sqrt(np.maximum(shares, 0))


def walk(size: int, held: int, steps: int) -> NDArray[np.float64]:
    """So many steps, on the five kinds. Each half of a step reflects about the uniform
    superposition of its choices, and so mixes two kinds in the ratio of their numbers."""

    def reflection(*mixed: tuple[int, int, float]) -> NDArray[np.float64]:
        """Each of `mixed` is a kind in which the choice is an item of the pair, the kind in which
        it is not, and the share of the choices that are."""
        matrix = np.eye(5)
        for chosen, other, share in mixed:
            uniform = np.sqrt([share, 1 - share])
            matrix[np.ix_([chosen, other], [chosen, other])] = 2 * np.outer(
                uniform, uniform
            ) - np.eye(2)
        return matrix

    outside = size - held + 1
    which_member = reflection((1, 2, 1 / held), (3, 4, 2 / held))
    which_newcomer = reflection((1, 0, min(1, 2 / outside)), (3, 2, 1 / outside))
    return np.linalg.matrix_power(which_newcomer @ which_member, steps)
