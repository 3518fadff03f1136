"""The seam between the algorithms and whatever runs their circuits."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from classical.core.compiling import portable
from classical.core.machine.randomness import Stream
from classical.core.machine.tape import View, Words
from classical.distinctness.pairs import Pair
from qslide.circuits.candidates import Candidates
from qslide.engines.counts import Counting
from qslide.engines.pair_rounds import PairRound

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

NOTHING = -1

NO_SUCH_SLOT = "the oracle was begun with fewer slots"
MARKED_TWICE = "two slots of an oracle have the same value"


@portable
def check_items(items: View, states: int) -> None:
    if states < items.size:
        raise ValueError("a search has fewer states than items")


@portable
def check_rising(values: Words) -> None:
    for at in range(1, len(values)):
        if values[at] <= values[at - 1]:
            raise ValueError("the values to mark all at once do not rise")


@portable
def clean_chance(fault: float, iterations: Any) -> Any:
    """Return the chance that no query of a round is faulty, if each is with chance `fault`."""
    return (1 - fault) ** (2 * iterations)


class Searched(NamedTuple):
    """An engine ran the `rounds` of a search over `items`, padded to `states`.

    It marked the items with one of the `values`, or else those with one of the `keys`. `found` is
    the key that the last round measured, or `NOTHING`.
    """

    items: View
    states: int
    values: tuple[int, ...]
    keys: range
    rounds: tuple[int, ...]
    found: int


class Amplification(Protocol):
    """These are rounds that amplify an attempt, and then measure its first `measured` qubits."""

    @property
    def measured(self) -> int: ...

    def draw(self, iterations: int, random: Stream) -> int:
        """Draw a round's outcome from its exact law, with no circuit."""

    def parts(self, loads_values: bool) -> tuple["QuantumCircuit", "QuantumCircuit"]:
        """Build the attempt and one iteration: with all gates, or with diagonals for the loads."""

    def circuit(self, iterations: int) -> "QuantumCircuit":
        """Build a measured round, with all gates."""


class Drawing(Counting, Protocol):
    """This is the part of an engine that pays for a round, and draws whether it was faulty."""

    @property
    def fault(self) -> float: ...

    @property
    def random(self) -> Stream: ...


class Engine(Drawing, Protocol):
    """An engine runs circuits. It has one oracle at a time, and only it knows what that marks.

    Every query is added to `tape`'s counter as it is made: two for each Grover iteration, and
    one to check each measured index. A round in which a query is faulty gives a uniform index.

    A call that breaks the terms below raises a ValueError. To save time in every block, the
    analytic engine looks for two slots with one value only while a trace follows it.
    """

    def mark_none(self, items: View, states: int, slots: int) -> None:
        """Begin an oracle over `items`, with so many `slots` for values, all empty.

        The search is over `states` >= `items.size` states; those past the items are never marked.
        """

    def mark(self, slot: int, value: int) -> None:
        """Also mark the items that hold `value`, which no other slot may have."""

    def mark_all(self, items: View, states: int, values: Words) -> None:
        """Begin an oracle as `mark_none` does, and mark all of the rising `values` for good."""

    def unmark(self, slot: int) -> None:
        """Empty a slot, if it has a value."""

    def mark_between(self, start: int, stop: int, low: int, high: int) -> None:
        """Mark the positions from `start` to `stop` whose key is in a range.

        The key is (value, position), and must be at least `low` and below `high`.
        """

    def measure(self, rounds: Words, count: int) -> int:
        """Run rounds until one measures a marked item, and return its key, or else `NOTHING`.

        For each j of `rounds[:count]`: prepare, iterate j times, measure once, and check.
        """

    def hits(self, iterations: int, rounds: int) -> int:
        """Run so many `rounds` of the same length, and count those that measure a marked item."""

    def candidate_outcomes(
        self, candidates: Candidates, states: int, rounds: Sequence[int]
    ) -> Iterator[int]:
        """Yield the index that each of the `rounds` measures, in a search over `candidates`.

        The caller may stop at any point. It counts the rounds, applies faults, and checks.
        """

    def amplified_outcomes(self, rounds_of: Amplification, rounds: Sequence[int]) -> Iterator[int]:
        """Yield the outcome of each of the `rounds`, on the terms of `candidate_outcomes`."""

    def measure_pairs(
        self, rounds: Sequence[PairRound], items: View, random: np.random.Generator
    ) -> Iterator[Pair]:
        """Yield, for each round, two of the `items` that it shows to be equal, or `NO_PAIR`."""
