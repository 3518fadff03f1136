"""The seam between the algorithms and whatever runs their circuits."""

from typing import Any, Protocol

from classical.compiling import portable
from classical.machine.tape import Tape, View, Words

NOTHING = -1

ITERATIONS, ROUNDS, MOST_STATES = range(3)
"""The entries of an engine's `tally`."""


@portable
def clean_chance(fault: float, iterations: Any) -> Any:
    """That none of a round's queries in superposition is faulty, if each is with chance `fault`."""
    return (1 - fault) ** (2 * iterations)


class Engine(Protocol):
    """Holds one oracle at a time. Only the engine knows what the oracle marks.

    Every query is added to `tape`'s counter as it is made: two for each Grover iteration, and
    one to check each measured index. A round in which a query is faulty gives a uniform index.
    """

    @property
    def tape(self) -> Tape: ...

    @property
    def tally(self) -> Words: ...

    def mark_none(self, items: View, states: int, slots: int) -> None:
        """Begin an oracle over `items`, with so many `slots` for values, all empty. The search is
        over `states` >= `items.size` states; those past the items are never marked."""

    def mark(self, slot: int, value: int) -> None:
        """Also mark the items that hold `value`, which no other slot may have."""

    def unmark(self, slot: int) -> None:
        """Empty a slot, if it has a value."""

    def mark_between(self, start: int, stop: int, low: int, high: int) -> None:
        """Mark the positions from `start` to `stop` whose (value, position) key is at least `low`
        and below `high`. The ranges of one run must not overlap."""

    def measure(self, rounds: Words, count: int) -> int:
        """For each j of `rounds[:count]`: prepare, iterate j times, measure once, and check.
        Stop at the first marked item and return its key, or return `NOTHING`."""
