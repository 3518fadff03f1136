"""What happened in the blocks of a run, recorded from the events of the run itself.

Only the simulator knows what a search has marked, and so its chances. The algorithm knows the rest.
"""

from dataclasses import dataclass, field

import numpy as np

from classical.machine import events
from classical.machine.tape import Ranks
from classical.moments.questions import BLOCKS
from classical.structures.keys import position_of
from qslide.engines.analytic import angle_of, success_chance
from qslide.engines.base import NOTHING, Searched
from qslide.engines.runner import BlockEnded, BlockStarted

Race = list[tuple[float, int]]
"""Points on a run's way: the questions answered, and the queries made by then."""

_POSITIONS_KEPT = 24


@dataclass(frozen=True)
class Round:
    """A round ran so many iterations. `found` is the position that it measured, if marked."""

    iterations: int
    chance: float
    found: int | None

    @property
    def queries(self) -> int:
        return 2 * self.iterations + 1


@dataclass(frozen=True)
class Search:
    """A search looked for the ranks `held` in memory.

    `marked` counts the positions with one of them. `positions` has the first few, and the one that
    was found.
    """

    held: tuple[int, ...]
    marked: int
    positions: tuple[int, ...]
    rounds: tuple[Round, ...]
    queries_before: int


@dataclass
class Block:
    """Block `number` of its `phase` does the phase's `steps`: questions, or a range of values.

    It searches the `searched` positions, padded to `states`. `asked` are all the ranks that it
    held. `scan_reads` is what the paper's classical scan of those positions takes for the same
    values, and `classical_reads` the best classical algorithm's share of reads for this part of the
    run.
    """

    phase: str
    number: int
    queries_before: int
    steps: range = range(0)
    queries: int = 0
    searched: range = range(0)
    states: int = 0
    asked: set[int] = field(default_factory=set)
    searches: list[Search] = field(default_factory=list)
    scan_reads: int = 0
    classical_reads: int = 0


class Recorder:
    """This listener notes every block's queries, and the searches of the blocks that are `wanted`.

    It stops asking for detail after `most_searches` in each phase.
    """

    def __init__(
        self, ranks: Ranks, wanted: dict[str, range], most_searches: dict[str, int]
    ) -> None:
        self.blocks: list[Block] = []
        self._ranks, self._wanted, self._left = ranks, wanted, dict(most_searches)
        self._detailed = False

    @property
    def sliding(self) -> list[Block]:
        return [block for block in self.blocks if block.phase == BLOCKS]

    def __call__(self, event: object) -> None:
        match event:
            case BlockStarted(phase):
                last = self.blocks[-1] if self.blocks else Block("", 0, 0)
                number = last.number + 1 if last.phase == phase else 0
                self.blocks.append(Block(phase, number, last.queries_before + last.queries))
                self._detailed = number in self._wanted[phase] and self._left[phase] > 0
                events.set_detail(self._detailed)
            case events.Read():
                self.blocks[-1].queries += 1
            case events.Charge(queries):
                self.blocks[-1].queries += queries
            case Searched() if self._detailed:
                record_search(event, self.blocks[-1], self._ranks)
                self._left[self.blocks[-1].phase] -= 1
            case BlockEnded(steps, queries):
                self.blocks[-1].steps, self.blocks[-1].queries = steps, queries
                events.set_detail(False)


def record_search(event: Searched, block: Block, ranks: Ranks) -> Search:
    """Add a search to `block`, whose queries include it already."""
    start = int(event.items.start)
    block.searched, block.states = range(start, start + event.items.size), int(event.states)
    places = start + np.flatnonzero(np.isin(ranks[start : block.searched.stop], event.values))
    found = None if event.found == NOTHING else int(position_of(event.found))
    angle, outcomes = angle_of(block.states, len(places)), [None] * (len(event.rounds) - 1)
    rounds = tuple(
        Round(iterations, success_chance(angle, iterations), outcome)
        for iterations, outcome in zip(event.rounds, [*outcomes, found], strict=True)
    )
    shown = {*places[:_POSITIONS_KEPT].tolist(), *([] if found is None else [found])}
    before = block.queries_before + block.queries - sum(each.queries for each in rounds)
    block.searches.append(Search(event.values, len(places), (*sorted(shown),), rounds, before))
    block.asked.update(event.values)
    return block.searches[-1]
