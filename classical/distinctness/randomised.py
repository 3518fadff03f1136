"""The paper's randomised element distinctness: Collide_k on i -> h(x_i), for random hashes h.

The hash is a keyed mixing function, since a table of random values would not fit in the space.
The error bound, like the paper's proof, assumes that it behaves as a truly random function.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from classical.core.compiling import compiled, method
from classical.core.randomness import Stream, below, mix, random_word
from classical.core.tape import Tape, View, Words, position, read
from classical.core.workspace import Workspace
from classical.distinctness.cycles import Redirections, explore
from classical.distinctness.pairs import NO_PAIR, Pair, pair_among

_NEGLIGIBLE = 1e-9


class Hashed(NamedTuple):
    tape: Tape
    items: View
    key: np.uint64

    @method
    def apply(self, vertex: int) -> int:
        value = np.uint64(read(self.tape, position(self.items, vertex)))
        word = mix(self.key + value * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(27)
        return int(np.int64(word * np.uint64(self.items.size) >> np.uint64(37)))


def starts_for(size: int, space: int) -> int:
    """The paper's k. As there, no more than about n / 32 starts are used."""
    return min(space, -(-size // 32))


def cut_off(size: int, starts: int) -> int:
    return min(size, math.ceil(2 * math.sqrt(starts * size)))


@lru_cache(4096)
def find_chance(size: int, starts: int) -> float:
    """A lower bound on the chance that one round finds a duplicate, for any input that has one.

    Until a duplicate is met, the walks are those on a distinct input, whose first m vertices are a
    uniform sample. They hold a given pair with probability E[m (m - 1)] / (n (n - 1)), where m is
    the number reached before the k-th repeat or the cut-off. This is about 2k/n, where the
    paper's lemma proves k/(18n), and it holds for every n >= 2 and k >= 1.
    """
    return _expected_pairs(size, cut_off(size, starts), np.zeros(starts)) / (size * (size - 1))


@compiled
def _expected_pairs(size: int, limit: int, chance: NDArray[np.float64]) -> float:
    """`chance[j]` is the probability of reaching the current vertex after exactly j repeats.
    Dropping its negligible ends only lowers the bound."""
    chance[0], low, pairs = 1.0, 0, 0.0
    for reached in range(1, limit):
        repeat, arriving = reached / size, 0.0
        for repeats in range(low, len(chance)):
            arriving = chance[repeats] + arriving * repeat
            if arriving < _NEGLIGIBLE and chance[repeats] == 0:
                break
            chance[repeats] = arriving * (1 - repeat)
            pairs += 2 * reached * chance[repeats]
        while low < len(chance) and chance[low] < _NEGLIGIBLE:
            low += 1
    return float(pairs)


def rounds_needed(size: int, starts: int, error: float) -> int:
    return math.ceil(math.log(error) / math.log1p(-find_chance(size, starts)))


def rough_reads(size: int, space: int, error: float) -> float:
    """About how many reads a distinct input takes, for predicting a run's time."""
    return 4 * math.log(1 / error) * size * math.sqrt(size / starts_for(size, space))


def by_collisions(
    tape: Tape, space: int, work: Workspace, random: Stream, items: View, error: float
) -> Pair:
    k = starts_for(items.size, space)
    with work.scope():
        graph, starts = Redirections.of(k, work), work.array(k)
        rounds, limit = rounds_needed(items.size, k, error), cut_off(items.size, k)
        return _rounds(tape, items, graph, starts, random, limit, rounds)


@compiled
def one_round(
    tape: Tape, items: View, graph: Redirections, starts: Words, random: Stream, limit: int
) -> tuple[int, Pair]:
    """The number of vertices reached with a fresh hash and fresh starts, and any pair found."""
    graph.slots[:] = 0
    graph.recorded[0] = 0
    for slot in range(len(starts)):
        starts[slot] = below(random, items.size)
    reached = explore(Hashed(tape, items, random_word(random)), graph, starts, limit)
    return reached, pair_among(tape, items, graph.vertices, graph.recorded[0])


@compiled
def _rounds(
    tape: Tape,
    items: View,
    graph: Redirections,
    starts: Words,
    random: Stream,
    limit: int,
    rounds: int,
) -> Pair:
    for _ in range(rounds):
        pair = one_round(tape, items, graph, starts, random, limit)[1]
        if pair != NO_PAIR:
            return pair
    return NO_PAIR
