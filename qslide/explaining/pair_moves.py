"""The state of the nested search or a walk after each move, on an input with a single equal pair.

A walk's state has one amplitude for each of the five kinds in `qslide.pair_search.walk`, and the
nested search's has two: for the attempts that end without the pair, and with it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from classical.core.machine.tape import Ranks
from qslide.engines.pair_rounds import PairRound
from qslide.explaining.pair_steps import classical_chance, single_pair, spread
from qslide.pair_search.general_walk import GeneralWalkRound
from qslide.pair_search.nested import NestedRound
from qslide.pair_search.walk import MARKED, WalkRound, start, uniform_choices

State = NDArray[np.complex128]
Stage = Literal["load", "phase", "members", "newcomers", "attempt", "amplify"]

_MOST_MOVES = 1500


class Move(NamedTuple):
    """The move of this `stage` turns the state `before` into `after`, with a phase of `angle`.

    `place` says where in the run it is. The other fields are those of a `Step`.
    """

    stage: Stage
    place: str
    queries: int
    chance: float
    before: State
    after: State
    angle: float = math.pi
    classical: float = 0


def moves_of(rounds: Sequence[PairRound]) -> tuple[Move, ...]:
    """Follow all of `rounds`. Of very many moves, keep the first and some of the later ones."""
    size = rounds[0].size
    values = single_pair(size)
    half = max(2, _MOST_MOVES // len(rounds) // 2)
    moves: list[Move] = []
    queries_before = 0
    missed_before = 1.0  # the chance that all earlier rounds found nothing
    for number, each in enumerate(rounds, 1):
        own = list(_moves_in(each, values))
        later = own[half:]
        for move in own[:half] + [later[at] for at in spread(len(later), half)]:
            if len(rounds) > 1:
                move = move._replace(place=f"round {number} of {len(rounds)}, {move.place}")
            queries = queries_before + move.queries
            chance = 1 - missed_before * (1 - move.chance)
            classical = classical_chance(queries, size)
            moves.append(move._replace(queries=queries, chance=chance, classical=classical))
        queries_before += each.queries
        missed_before = 1 - moves[-1].chance
    return tuple(moves)


def _moves_in(each: PairRound, values: Ranks) -> Iterator[Move]:
    if isinstance(each, WalkRound):
        return _of_the_walk(each)
    if isinstance(each, GeneralWalkRound):
        return _of_the_general_walk(each)
    assert isinstance(each, NestedRound)
    return _of_the_nested_search(each, values)


def _of_the_walk(walk: WalkRound) -> Iterator[Move]:
    def chance(state: State) -> float:
        return _weight(state[MARKED])

    members, newcomers = uniform_choices(walk.size, walk.set_size)
    state = start(walk.size, walk.set_size).astype(np.complex128)
    queries = walk.set_size
    yield Move("load", "the start", queries, chance(state), state, state)
    for stretch, angle in enumerate(walk.angles, 1):
        phase = f"phase {stretch:,} of {walk.stretches:,}"
        before, state = state, state.copy()
        state[MARKED] *= np.exp(1j * angle)
        yield Move("phase", phase, queries, chance(state), before, state, angle)
        for step in range(1, walk.steps + 1):
            place = f"step {step:,} after {phase}"
            before, state = state, _turned(state, members, math.pi)
            yield Move("members", place, queries, chance(state), before, state)
            before, state = state, _turned(state, newcomers, math.pi)
            queries += 2
            yield Move("newcomers", place, queries, chance(state), before, state)


def _of_the_general_walk(walk: GeneralWalkRound) -> Iterator[Move]:
    """Follow the walk, which notices the pair unless it measures the condition `distinct`."""
    distinct, newcomers = uniform_choices(walk.size, walk.set_size)
    distinct[MARKED] = 0

    def chance(state: State) -> float:
        return _weight(state - distinct @ state)

    state = start(walk.size, walk.set_size).astype(np.complex128)
    queries = walk.set_size
    yield Move("load", "the start", queries, chance(state), state, state)
    phases = walk.phases
    for step, (of_newcomer, of_the_rest) in enumerate(phases, 1):
        place = f"step {step:,} of {len(phases):,}"
        before, state = state, _turned(state, distinct, of_the_rest)
        yield Move("members", place, queries, chance(state), before, state, of_the_rest)
        before, state = state, _turned(state, newcomers, -of_newcomer)
        queries += 2
        yield Move("newcomers", place, queries, chance(state), before, state, -of_newcomer)


def _of_the_nested_search(search: NestedRound, values: Ranks) -> Iterator[Move]:
    angle = math.asin(math.sqrt(min(1, search.attempt_chances(values).mean())))
    state = None
    for outer, (queries, chance, action) in enumerate(search.progress(values)):
        turned = (2 * outer + 1) * angle
        after = np.array([math.cos(turned), math.sin(turned)], np.complex128)
        before = after if state is None else state
        yield Move("amplify" if outer else "attempt", action, queries, chance, before, after)
        state = after


def _turned(state: State, projector: NDArray[np.float64], angle: float) -> State:
    """Put a phase on the part of `state` outside `projector`. With pi, that is a reflection."""
    kept: State = projector @ state
    return kept + complex(math.cos(angle), math.sin(angle)) * (state - kept)


def _weight(amplitudes: State) -> float:
    return float(np.sum(abs(amplitudes) ** 2))
