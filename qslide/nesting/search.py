"""Running a nested search on any engine: its rounds, what they cost, and their checks."""

from typing import NamedTuple

import numpy as np

from classical.core.machine import events
from classical.core.machine.randomness import below, uniform
from classical.core.machine.tape import Words, charge, read
from qslide.engines.base import NOTHING, Engine
from qslide.engines.candidate_search import CandidateSearch
from qslide.engines.counts import ITERATIONS, ROUNDS, new_tally
from qslide.nesting.tree import Amplified


class OuterRound(NamedTuple):
    """A round ran so many `iterations`, and its `checks` took so many queries.

    If its flag was set, but a check found a witness against its candidate, that is `refused`.
    """

    iterations: int
    checks: int
    refused: int | None


class NestedSearched(NamedTuple):
    """An engine ran these `rounds`. `found` is the solution that the last gave, or `NOTHING`."""

    amplified: Amplified
    rounds: tuple[OuterRound, ...]
    found: int


class NestedSearch:
    """This runs outer rounds and counts them on the `engine`. Its own `tally` has only those.

    Under `every`, a candidate is checked by a search of `check_states`, with the `check_rounds`.
    """

    def __init__(
        self, engine: Engine, amplified: Amplified, check_states: int, check_rounds: tuple[int, ...]
    ) -> None:
        self.tally = new_tally()
        self._engine = engine
        self._amplified = amplified
        self._tree = amplified.tree
        self._check_states = check_states
        self._check_rounds = check_rounds

    def measure(self, rounds: Words, count: int) -> int:
        """Run `rounds[:count]` until one gives a solution. Return that, or `NOTHING`."""
        wanted = rounds[:count].tolist()
        outcomes = self._engine.amplified_outcomes(self._amplified, wanted)
        done = []
        found = NOTHING
        for iterations, outcome in zip(wanted, outcomes, strict=True):
            c, d = self._counted(iterations, outcome)
            before = self._engine.tape.reads
            outer_ranks = self._flagged(c, d)
            is_refused = outer_ranks is not None and self._is_refuted(c, outer_ranks)
            checks = self._engine.tape.reads - before
            done.append(OuterRound(iterations, checks, c if is_refused else None))
            if outer_ranks is not None and not is_refused:
                found = c
                break
        events.emit(NestedSearched(self._amplified, tuple(done), found))
        return found

    def _counted(self, iterations: int, outcome: int) -> tuple[int, int]:
        """Count a round, and return its two candidates. A faulty query makes them uniform."""
        engine, attempt = self._engine, self._amplified.attempt
        attempts = 2 * iterations + 1
        charge(engine.tape, attempts * attempt.queries)
        engine.tally[ITERATIONS] += iterations + attempts * attempt.iterations
        engine.tally[ROUNDS] += 1
        self.tally[ROUNDS] += 1
        clean = (1 - engine.fault) ** (attempts * attempt.queries)
        if engine.fault and uniform(engine.random) >= clean:
            shape = attempt.shape
            return below(engine.random, shape.outer), below(engine.random, shape.inner)
        return self._amplified.pair(outcome)

    def _flagged(self, c: int, d: int) -> list[int] | None:
        """Read what the two candidates look at. If that sets the flag, return the outer ranks."""
        tape, shape = self._engine.tape, self._tree.shape
        if c >= shape.outer or d >= shape.inner:  # which only noise gives; its check is still paid
            charge(tape, shape.outer_reads + shape.inner_reads)
            return None
        cs, ds = np.array([c]), np.array([d])
        ranks = [read(tape, at) for at in self._tree.positions(cs, ds)[0].tolist()]
        passes = self._tree.passes(cs, ds, np.array([ranks]))[0]
        return ranks[: shape.outer_reads] if passes else None

    def _is_refuted(self, c: int, outer_ranks: list[int]) -> bool:
        """Search for a witness against `c`. Under `some`, the flag has shown that there is none."""
        if not self._tree.is_every:
            return False
        search = CandidateSearch(self._engine, self._tree.below(c, outer_ranks), self._check_states)
        witness, _ = search.first_solution(self._check_rounds)
        return witness != NOTHING
