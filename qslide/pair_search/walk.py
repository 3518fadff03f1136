"""Ambainis's quantum walk on sets of items (quant-ph/0311001; Portugal, arXiv:1711.11336).

The state is a superposition of sets, with their values loaded, and one chosen member. A *step*
chooses a member anew, unloads and drops it, and takes in and loads another item: 2 queries. Every
few steps, the sets that hold a pair get a phase, which costs no query.

If the input has exactly one pair, all states of one kind have the same amplitude. There are five
kinds, by how many of the pair's items the set holds, and whether the chosen member is one:
0; 1, chosen; 1, not chosen; 2, chosen; 2, not chosen. The last two are the marked ones.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from classical.core.machine.tape import Ranks
from classical.distinctness.pairs import NO_PAIR, Pair
from qslide.engines.pair_rounds import pair_in
from qslide.pair_search.on_sets import RoundOnSets

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

MARKED = slice(3, 5)
PHASE_OF_PI = (1, 1, 1, -1, -1)
"""What a phase of pi on the marked kinds does to the amplitude of each kind."""


@dataclass(frozen=True)
class WalkRound(RoundOnSets):
    """This round walks on sets for so many `stretches`, each a phase and then `steps` steps.

    The phases are `phases`, or all pi if there are none.
    """

    steps: int
    stretches: int
    phases: tuple[float, ...] = ()

    @property
    def queries(self) -> int:
        return self.set_size + 2 * self.steps * self.stretches

    @property
    def measured(self) -> int:
        return self.size

    @property
    def angles(self) -> Sequence[float]:
        """Return the phase of each stretch."""
        return self.phases or [np.pi] * self.stretches

    @cached_property
    def miss(self) -> float:
        """Return the chance that the measured set does not hold the pair."""
        state = start(self.size, self.set_size) + 0j
        stretch = walk(self.size, self.set_size, self.steps)
        for phase in self.phases:
            state[MARKED] *= np.exp(1j * phase)
            state = stretch @ state
        if not self.phases:
            state = np.linalg.matrix_power(stretch * PHASE_OF_PI, self.stretches) @ state
        return float(np.sum(abs(state[: MARKED.start]) ** 2))

    def progress(self, values: Ranks) -> Iterator[tuple[int, float, str]]:
        yield from self.loading(self.set_size)
        queries = self.set_size
        state = start(self.size, self.set_size) + 0j
        step = walk(self.size, self.set_size, 1)
        for stretch, phase in enumerate(self.angles, 1):
            state[MARKED] *= np.exp(1j * phase)
            for done in range(1, self.steps + 1):
                state = step @ state
                queries += 2
                action = f"step {done:,} after phase {stretch:,} of {self.stretches:,}"
                yield queries, float(np.sum(abs(state[MARKED]) ** 2)), action

    def draw(self, values: Ranks, random: np.random.Generator, faulty: bool) -> Pair:
        repeated = np.flatnonzero(np.bincount(values)[values] > 1)
        in_a_random_set = math.comb(self.set_size, 2) / math.comb(self.size, 2)
        miss = 1 - in_a_random_set if faulty else self.miss
        return pair_in(values, repeated) if random.random() >= miss else NO_PAIR

    def circuit(self, values: Ranks, width: int | None) -> "QuantumCircuit":
        from qslide.pair_search.walk_circuits import walk_circuit

        return walk_circuit(self, values, width, self.angles, self.steps)


def start(size: int, set_size: int) -> NDArray[np.float64]:
    """Return the uniform superposition, as an amplitude for each of the five kinds."""
    both = set_size * (set_size - 1) / (size * (size - 1))
    one = 2 * set_size * (size - set_size) / (size * (size - 1))
    shares = [
        1 - one - both,
        one / set_size,
        one - one / set_size,
        both * 2 / set_size,
        both - both * 2 / set_size,
    ]
    return np.sqrt(np.maximum(shares, 0))


def uniform_choices(size: int, set_size: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the projectors onto "the chosen member is uniform" and "the newcomer is uniform".

    Each mixes two kinds in the ratio of their numbers.
    """

    def projector(*mixed: tuple[int, int, float]) -> NDArray[np.float64]:
        """Return a projector on the five kinds.

        Each of `mixed` is a kind in which the choice is an item of the pair, the kind in which it
        is not, and the share of the choices that are.
        """
        matrix = np.eye(5)
        for chosen, other, share in mixed:
            uniform = np.sqrt([share, 1 - share])
            both = np.ix_([chosen, other], [chosen, other])
            matrix[both] = np.outer(uniform, uniform)
        return matrix

    outside = size - set_size + 1
    members = projector((1, 2, 1 / set_size), (3, 4, 2 / set_size))
    newcomers = projector((1, 0, min(1, 2 / outside)), (3, 2, 1 / outside))
    return members, newcomers


@lru_cache(4096)
def walk(size: int, set_size: int, steps: int) -> NDArray[np.float64]:
    """Return the matrix of so many `steps`, on the five kinds. It is shared: never change it.

    Each half of a step reflects about the uniform superposition of its choices.
    """
    members, newcomers = uniform_choices(size, set_size)
    which_member = 2 * members - np.eye(5)
    which_newcomer = 2 * newcomers - np.eye(5)
    return np.linalg.matrix_power(which_newcomer @ which_member, steps)
