"""Candidates that each look at a few positions, and the oracle of a search over them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qslide.circuits.oracle import Oracle, Table
from qslide.circuits.predicates import among
from qslide.circuits.sizes import index_bits, value_bits

Numbers = NDArray[np.integer]


@dataclass(frozen=True, eq=False)
class Candidates:
    """Candidate c looks at the `positions[c]` of the input, and is a solution if they pass a test.

    `passes(candidates, ranks)` runs the test on each of some candidates, with a row of ranks each.
    """

    positions: Numbers
    passes: Callable[[Numbers, Numbers], NDArray[np.bool_]]

    @property
    def count(self) -> int:
        return len(self.positions)

    @property
    def reads(self) -> int:
        """Return k, the number of positions that each candidate looks at."""
        return int(self.positions.shape[1])

    def solutions(self, ranks: Numbers) -> NDArray[np.bool_]:
        """Say which candidates are solutions on the input `ranks`. Only a simulator may ask."""
        return self.passes(np.arange(self.count), ranks[self.positions])

    def oracle(self, ranks: Numbers, alphabet: int, states: int) -> Oracle:
        """Build the oracle for the input `ranks`, with a value register for each position.

        The input goes into the loads alone. The test is made from its truth table, over all ranks.
        """
        width = value_bits(alphabet)
        shifts = width * np.arange(self.reads)
        loaded = np.full((states, self.reads), alphabet)  # padding gets a value that is no rank
        loaded[: self.count] = ranks[self.positions]
        values = (loaded << shifts).sum(axis=1)
        table = Table(tuple(values.tolist()), width * self.reads, self.reads)

        bits = index_bits(states)
        choices, truth = self._truth_table(alphabet)
        # No padding state has these ranks. Treating it as the last candidate makes longer runs.
        truth = np.pad(truth, ((0, 0), (0, (1 << bits) - self.count)), mode="edge")
        choice, index = np.nonzero(truth)
        registers = (choices << shifts).sum(axis=1)
        return Oracle(table, tuple(among(np.sort(registers[choice] << bits | index))))

    def _truth_table(self, alphabet: int) -> tuple[Numbers, NDArray[np.bool_]]:
        """Return every choice of k ranks, and for each of them which candidates would pass."""
        places = alphabet ** np.arange(self.reads)
        choices = np.arange(alphabet**self.reads)[:, None] // places % alphabet
        candidates = np.tile(np.arange(self.count), len(choices))
        truth = self.passes(candidates, choices.repeat(self.count, axis=0))
        return choices, truth.reshape(len(choices), self.count)
