"""What happened in the blocks of a run.

A *block* is a part of a run whose searches all look at the same positions. Only the simulator knows
what a search has marked, and so its chances. The algorithm knows the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from classical.core.machine.tape import View
from qslide.circuits.oracle import Oracle
from qslide.nesting.design import Attempt
from qslide.nesting.tree import Amplified

Race = list[tuple[float, int]]
"""Points on a run's way: the questions answered, and the queries made by then."""

Kind = Literal["positions", "candidates", "count"]
"""A block searches positions for values, searches candidates for a solution, or counts matches."""


@dataclass(frozen=True)
class Round:
    """A round ran so many iterations. `found` is the position or candidate measured, if marked.

    Each load, unload and check takes so many `reads`. In a count the round was run several `times`,
    of which so many were `hits`, and that left the counts in the range `possible`. In a nested
    search `reads` are those of an attempt, `checks` come on top, and may have `refused` one.
    """

    iterations: int
    chance: float
    found: int | None
    reads: int = 1
    times: int = 1
    hits: int = 0
    possible: tuple[int, int] | None = None
    checks: int = 0
    refused: int | None = None

    @property
    def queries(self) -> int:
        return self.times * self.reads * (2 * self.iterations + 1) + self.checks


@dataclass(frozen=True)
class Search:
    """A search looked for the ranks `held`. In minimum finding they are a `range`.

    `marked` counts the positions with one of them. `positions` has the first few, and the one that
    was found.

    In a search over candidates, those take the place of positions. The one that was found
    `looks_at` some positions of the input, and trying them in order takes `scan_reads`. A nested
    search starts at an `angle` of its own.
    """

    held: Sequence[int]
    marked: int
    positions: tuple[int, ...]
    rounds: tuple[Round, ...]
    queries_before: int
    looks_at: tuple[int, ...] = ()
    scan_reads: int | None = None
    angle: float | None = None

    @property
    def queries(self) -> int:
        return sum(each.queries for each in self.rounds)


@dataclass
class Block:
    """Block `number` of its `phase` does some of the phase's `steps`, if that has any.

    It searches the `searched` positions but for those `skipped`, padded to `states`. `asked` are
    all the ranks that it held. `scan_reads` is what it takes with a classical scan in place of the
    searches, and `classical_reads` the best classical algorithm's share of reads for this part of
    the run.

    Over candidates, `searched` are their numbers, and each looks at so many `reads`. The `oracle`
    of the first search is kept if it was asked for. A count may be off by `within`. A nested search
    has its `attempt`, and in place of an oracle the `amplified` rounds.
    """

    phase: str
    number: int
    queries_before: int
    steps: range = range(0)
    queries: int = 0
    searched: range = range(0)
    skipped: range = range(0)
    states: int = 0
    asked: set[int] = field(default_factory=set)
    searches: list[Search] = field(default_factory=list)
    scan_reads: int = 0
    classical_reads: int = 0
    kind: Kind = "positions"
    reads: int = 1
    oracle: Oracle | None = None
    within: int = 0
    attempt: Attempt | None = None
    amplified: Amplified | None = None

    @property
    def size(self) -> int:
        """Count the positions that it searches."""
        return len(self.searched) - len(self.skipped)

    @property
    def items(self) -> View:
        cut = self.skipped.start - self.searched.start if self.skipped else self.size
        return View(self.searched.start, self.size, cut, len(self.skipped))
