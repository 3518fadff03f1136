"""A search over candidates, on any engine. To a schedule it looks like a search over positions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from classical.core.machine import events
from classical.core.machine.tape import Words, charge, read
from qslide.circuits.candidates import Candidates
from qslide.engines.base import NOTHING, Engine
from qslide.engines.rounds import counted_rounds


class CandidatesSearched(NamedTuple):
    """An engine ran the `rounds` of a search over `candidates`, padded to `states`.

    `found` is the solution that the last round measured, or `NOTHING`. `can_be_built` says whether
    its test is small enough to be made of gates.
    """

    candidates: Candidates
    states: int
    rounds: tuple[int, ...]
    found: int
    can_be_built: bool


class CandidateSearch(NamedTuple):
    """This runs rounds over `candidates`, padded to `states`, and counts them on the `engine`."""

    engine: Engine
    candidates: Candidates
    states: int
    can_be_built: bool = False  # which only a trace asks

    @property
    def tally(self) -> Words:
        return self.engine.tally

    def measure(self, rounds: Words, count: int) -> int:
        """Run `rounds[:count]` until one measures a solution. Return that, or `NOTHING`."""
        wanted = rounds[:count].tolist()
        found, done = self.first_solution(wanted)
        ran = tuple(wanted[:done])
        events.emit(CandidatesSearched(self.candidates, self.states, ran, found, self.can_be_built))
        return found

    def first_solution(self, rounds: Sequence[int]) -> tuple[int, int]:
        """Do the same with no event, and also return how many rounds were run."""
        outcomes = self.engine.candidate_outcomes(self.candidates, self.states, rounds)
        indices = counted_rounds(self.engine, self.states, rounds, outcomes, self.candidates.reads)
        for done, index in enumerate(indices, 1):
            if self._is_solution(index):
                return index, done
        return NOTHING, len(rounds)

    def _is_solution(self, index: int) -> bool:
        tape = self.engine.tape
        if index >= self.candidates.count:  # a padding state, or noise: its check is still paid
            charge(tape, self.candidates.reads)
            return False
        ranks = [read(tape, at) for at in self.candidates.positions[index].tolist()]
        return bool(self.candidates.passes(np.array([index]), np.array([ranks]))[0])
