"""How many states a funnel's block can be in between two reads, and how to share them out.

A block is in one stage at a time, so the stages' numbers of states add up. All counts here are
base-2 logarithms. The layout follows from the sizes and the parameters alone.
"""

import math
from bisect import bisect_right
from functools import lru_cache, partial
from typing import NamedTuple

from classical.baselines.survivors import log_walking
from classical.machine.memory import log_subsets, log_sum


class Shape(NamedTuple):
    """A block has at most `asked` questions, and `stages` stages before a set of `capacity` values.

    `growing` marks the first window, where no value leaves. It takes `ends` bits to say which
    questions the block has, and `room` bits are left for its states.
    """

    window: int
    alphabet: int
    capacity: int
    asked: int
    stages: int
    growing: bool
    ends: float
    room: float


class Layout(NamedTuple):
    """Stage i holds at most `limits[i]` questions, as remainders modulo `moduli[i]`.

    At most `walkable` survivors leave room for the flags of a walk.
    """

    limits: tuple[int, ...]
    moduli: tuple[int, ...]
    walkable: int
    log_states: float


@lru_cache(maxsize=256)
def layout(shape: Shape) -> Layout:
    """Share out the states that the set leaves: a little for walks, and the rest for the stages."""
    limits, least = _limits(shape), log_least(shape)
    spare = -math.inf
    if least < shape.room:
        spare = shape.room + math.log2(-math.expm1((least - shape.room) * math.log(2)))
    leavers = 0 if shape.growing else (shape.asked + 1) // 2
    walking = partial(log_walking, shape.alphabet, asked=shape.asked, leavers=leavers)
    walkable = bisect_right(range(1, shape.capacity + 1), spare - 3, key=walking)
    counts, moduli = [_log_exact(shape), *[walking(walkable)] * (walkable > 0)], []
    for stage, most in enumerate(limits[:-1]):
        share = spare + math.log2(7 / 8 * (shape.stages - stage) / math.comb(shape.stages + 1, 2))
        staging = partial(_log_stage, shape, most)
        found = 2 + bisect_right(range(3, shape.alphabet), share, key=staging)
        moduli.append(found)
        counts.append(staging(found))
    return Layout(limits, tuple(moduli), walkable, log_sum(*counts))


def log_least(shape: Shape) -> float:
    """Count the states with no walks and the shortest fingerprints."""
    return log_sum(_log_exact(shape), *(_log_stage(shape, most, 2) for most in _limits(shape)[:-1]))


def _limits(shape: Shape) -> tuple[int, ...]:
    extra, stages = shape.asked - shape.capacity, shape.stages
    return shape.asked, *(shape.asked - extra * each // stages for each in range(1, stages + 1))


def _log_stage(shape: Shape, most: int, modulus: int) -> float:
    """Count the states of a stage, in which at most `most` questions wait.

    Each state has a cursor, and says which questions wait. A scan has all of their fingerprints,
    and loading, which has only the first few, has no more states than that. A confirmation has
    the question, the others' fingerprints, and the scanned value's quotient by the modulus. The
    question's own fingerprint is not kept, since the read of its value brings that back.
    """
    asked, quotients = shape.asked, -(-shape.alphabet // modulus)
    confirming = math.log2(asked * quotients) + log_subsets(asked - 1, most - 1, modulus)
    return math.log2(shape.window) + log_sum(1 + log_subsets(asked, most, modulus), confirming)


def _log_exact(shape: Shape) -> float:
    """Count the states of the set, and of questions that look through their edges alone.

    After a stage, each waiting question gives way to its value as the set is loaded, so the two
    together are one set of at most `capacity` things. With no stage, loading is at a question. One
    that looks alone is about to be read, or has a value and a place in its edges. If the set was
    never reached, the waiting questions have flags instead.
    """
    window, alphabet, capacity, asked = shape[:4]
    edges = asked - 1 if shape.growing else asked // 2
    sets = log_subsets(alphabet, capacity)
    alone = sets + math.log2(asked * (1 + capacity * edges))
    if not shape.stages:
        return log_sum(alone, sets + math.log2(window + asked))
    flagged = asked + math.log2(asked * (1 + alphabet * edges))
    return log_sum(alone, flagged, math.log2(window) + log_subsets(alphabet + asked, capacity))
