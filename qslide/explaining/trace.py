"""What happened in the blocks of a tuned run, recorded from the run itself.

Only the simulator knows what a search has marked, and so its chances. The algorithm knows the rest.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from classical.machine.tape import Ranks, View, Words
from classical.moments.questions import BLOCKS
from classical.structures.held import position_of
from qslide.engines.analytic import angle_of, success_chance
from qslide.engines.base import NOTHING, ROUNDS, Engine

_POSITIONS_KEPT = 24


@dataclass(frozen=True)
class Round:
    """`found` is the position that it measured, if that was a marked one."""

    iterations: int
    chance: float
    found: int | None

    @property
    def queries(self) -> int:
        return 2 * self.iterations + 1


@dataclass(frozen=True)
class Search:
    """`held` are ranks. `marked` counts the positions with one of them; `positions` has the first
    few, and the one that was found."""

    held: tuple[int, ...]
    marked: int
    positions: tuple[int, ...]
    rounds: tuple[Round, ...]
    queries_before: int


@dataclass
class Block:
    """Block `number` of its `phase` does the phase's `steps`: questions, or a range of values. It
    searches the `searched` positions, padded to `states`. `asked` are all the ranks that it held.

    `scan_reads` is what the paper's classical scan of those positions takes for the same values,
    and `classical_reads` the best classical algorithm's share of reads for this part of the run.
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
    """A `Watcher` that notes every block's queries, and the searches of those that are `wanted`, up
    to `most_searches` in each phase."""

    def __init__(
        self, ranks: Ranks, wanted: dict[str, range], most_searches: dict[str, int]
    ) -> None:
        self.blocks: list[Block] = []
        self._ranks, self._wanted, self._room = ranks, wanted, dict(most_searches)

    def block(self, phase: str, engine: Engine) -> Any:
        last = self.blocks[-1] if self.blocks else Block("", 0, 0)
        number = last.number + 1 if last.phase == phase else 0
        self.blocks.append(block := Block(phase, number, last.queries_before + last.queries))
        self._began = engine.tape.reads
        if number in self._wanted[phase] and self._room[phase] > 0:
            return _Recording(engine, self._ranks, block)
        return engine

    def done(self, steps: range, engine: Engine) -> None:
        block = self.blocks[-1]
        block.steps, block.queries = steps, engine.tape.reads - self._began
        self._room[block.phase] -= len(block.searches)

    @property
    def sliding(self) -> list[Block]:
        return [block for block in self.blocks if block.phase == BLOCKS]


class _Recording:
    """An `Engine` that passes everything on to another, and writes it down."""

    def __init__(self, engine: Engine, ranks: Ranks, block: Block) -> None:
        self.tape, self.tally = engine.tape, engine.tally
        self._engine, self._ranks, self._block = engine, ranks, block
        self._offset = block.queries_before - engine.tape.reads
        self._held: dict[int, tuple[int, Words]] = {}

    def mark_none(self, items: View, states: int, slots: int) -> None:
        self._block.searched, self._block.states = (
            range(items.start, items.start + items.size),
            states,
        )
        self._engine.mark_none(items, states, slots)

    def mark(self, slot: int, value: int) -> None:
        searched = self._block.searched
        places = (
            np.flatnonzero(self._ranks[searched.start : searched.stop] == value) + searched.start
        )
        self._held[slot] = int(value), places
        self._block.asked.add(int(value))
        self._engine.mark(slot, value)

    def unmark(self, slot: int) -> None:
        self._held.pop(slot, None)
        self._engine.unmark(slot)

    def measure(self, rounds: Words, count: int) -> int:
        queries, before = self._offset + self.tape.reads, int(self.tally[ROUNDS])
        key = self._engine.measure(rounds, count)
        *failed, last = rounds[: self.tally[ROUNDS] - before].tolist()
        found = None if key == NOTHING else int(position_of(key))
        places = np.concatenate([each for _, each in self._held.values()])
        angle = angle_of(self._block.states, len(places))
        outcomes = [*((each, None) for each in failed), (last, found)]
        shown = {*places[:_POSITIONS_KEPT].tolist(), *([] if found is None else [found])}
        self._block.searches.append(
            Search(
                held=tuple(value for value, _ in self._held.values()),
                marked=len(places),
                positions=tuple(sorted(shown)),
                rounds=tuple(Round(j, success_chance(angle, j), at) for j, at in outcomes),
                queries_before=queries,
            )
        )
        return key
