"""The candidates of a nested search, and the exact law of its rounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from classical.core.machine.randomness import Stream, below, uniform
from classical.core.machine.tape import Ranks
from qslide.circuits.candidates import Candidates, Numbers
from qslide.circuits.predicates import Pattern, among
from qslide.circuits.sizes import index_bits, value_bits
from qslide.engines.analytic import success_chance
from qslide.nesting.design import Attempt, Shape
from qslide.search.annealing import Floats
from qslide.search.fixed_point import fixed_point_chance

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

Flags = NDArray[np.bool_]

_VALUES_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Tree:
    """Outer candidate c looks at `outer[c]`, and its inner candidate d also at `inner[c, d]`.

    `passes(cs, ds, ranks)` runs the inner test on some pairs, each with a row of outer and then
    inner ranks. A *witness* is what the inner search looks for: a pair that passes under `some`,
    and one that fails under `every`.
    """

    is_every: bool
    outer: Numbers
    inner: Numbers
    passes: Callable[[Numbers, Numbers, Numbers], Flags]

    @property
    def shape(self) -> Shape:
        outer, inner, inner_reads = self.inner.shape
        return Shape(self.is_every, outer, inner, self.outer.shape[1], inner_reads)

    def are_witnesses(self, cs: Numbers, ds: Numbers, ranks: Numbers) -> Flags:
        return np.asarray(self.passes(cs, ds, ranks) != self.is_every)

    def positions(self, cs: Numbers, ds: Numbers) -> Numbers:
        return np.hstack([self.outer[cs], self.inner[cs, ds]])

    def below(self, c: int, outer_ranks: list[int]) -> Candidates:
        """Return the search for a witness of candidate `c`, whose own ranks have been read."""

        def are_witnesses(ds: Numbers, ranks: Numbers) -> Flags:
            held = np.tile(np.array(outer_ranks, np.int64), (len(ds), 1))
            return self.are_witnesses(np.full(len(ds), c), ds, np.hstack([held, ranks]))

        return Candidates(self.inner[c], are_witnesses)


@dataclass(frozen=True, eq=False)
class Amplified:
    """These are the rounds that amplify an `attempt` on a `tree`. Only a simulator may use them.

    The input is the `ranks`, of an `alphabet`. An outcome has the outer candidate in its low bits,
    and the inner one above. The *flag* is set if that is a witness under `some`, and if it is none
    under `every`.
    """

    tree: Tree
    attempt: Attempt
    ranks: Ranks
    alphabet: int

    @property
    def measured(self) -> int:
        return index_bits(self.tree.shape.outer) + index_bits(self.tree.shape.inner)

    def outcome(self, c: int, d: int) -> int:
        return d << index_bits(self.tree.shape.outer) | c

    def pair(self, outcome: int) -> tuple[int, int]:
        d, c = divmod(outcome, 1 << index_bits(self.tree.shape.outer))
        return c, d

    @cached_property
    def witnesses(self) -> Flags:
        """Say of each outer candidate which of its inner ones are witnesses."""
        _, outer, inner, *reads = self.tree.shape
        step = max(1, _VALUES_AT_ONCE // sum(reads))
        parts = []
        for first in range(0, outer * inner, step):
            cs, ds = np.divmod(np.arange(first, min(first + step, outer * inner)), inner)
            parts.append(self.tree.are_witnesses(cs, ds, self.ranks[self.tree.positions(cs, ds)]))
        return np.concatenate(parts).reshape(outer, inner)

    @property
    def solutions(self) -> list[int]:
        return list(np.flatnonzero(self.witnesses.any(axis=1) != self.tree.is_every).tolist())

    @cached_property
    def chances(self) -> Floats:
        """Return, for each outer candidate, the chance p_c that an attempt on it sets the flag."""
        counts = self.witnesses.sum(axis=1)
        found = fixed_point_chance(self.tree.shape.inner, self.attempt.iterations, counts)
        found = np.where(counts == self.tree.shape.inner, 1, found)  # which rounding may miss
        return np.asarray(1 - found if self.tree.is_every else found)

    @cached_property
    def angle(self) -> float:
        return math.asin(math.sqrt(self.chances.mean()))

    def success_chance(self, iterations: int) -> float:
        """Return the chance that a round ends with the flag set, on a true solution."""
        true = self.chances[self.solutions].sum()
        return float(true and success_chance(self.angle, iterations) * true / self.chances.sum())

    def draw(self, iterations: int, random: Stream) -> int:
        """Draw the flag, then a candidate by its part in that, then an inner one that agrees."""
        is_set = uniform(random) < success_chance(self.angle, iterations) or self.chances.min() == 1
        weights = (self.chances if is_set else 1 - self.chances).cumsum()
        c = int(weights.searchsorted(uniform(random) * weights[-1], side="right"))
        ds = np.flatnonzero(self.witnesses[c] == (is_set != self.tree.is_every))
        return self.outcome(c, int(ds[below(random, len(ds))]))

    @cached_property
    def patterns(self) -> list[Pattern]:
        """Return the test for a witness, on all registers. It is made without the input."""
        _, outer, inner, *reads = self.tree.shape
        sides = [self.alphabet] * sum(reads)
        *choices, ds, cs = np.indices([*sides, inner, outer]).reshape(len(sides) + 2, -1)
        ranks = np.column_stack(choices)
        values = (ranks << value_bits(self.alphabet) * np.arange(len(sides))).sum(axis=1)
        registers = values << self.measured | ds << index_bits(outer) | cs
        return among(np.sort(registers[self.tree.are_witnesses(cs, ds, ranks)]))

    def with_its_test(self) -> Self:
        """Work out the `patterns` now, since the user's test may give other answers later."""
        _ = self.patterns
        return self

    def parts(self, loads_values: bool) -> tuple["QuantumCircuit", "QuantumCircuit"]:
        from qslide.nesting.circuit import as_diagonals, as_gates  # which load Qiskit

        if not loads_values:
            return as_diagonals(self.attempt, self.witnesses)
        loaded = self.ranks[self.tree.outer], self.ranks[self.tree.inner]
        return as_gates(self.attempt, *loaded, self.alphabet, self.patterns)

    @cached_property
    def gates(self) -> tuple["QuantumCircuit", "QuantumCircuit"]:
        return self.parts(loads_values=True)

    def circuit(self, iterations: int, boxed: bool = False) -> "QuantumCircuit":
        from qslide.nesting.circuit import round_circuit

        return round_circuit(self.gates, iterations, self.measured, boxed)
