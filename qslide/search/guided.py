"""The order of a certified list's rounds, where nothing says how many items are marked.

Any order keeps the guarantee, so the constants here bear on the cost alone. They are judgements,
tried on numbers of marked items that fall, rise, jump and stay. docs/certified-search.md explains.
"""

import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from classical.core.machine.memory import Ledger, counter, entry
from classical.core.machine.tape import Words
from qslide.engines.base import NOTHING, clean_chance
from qslide.engines.counts import ROUNDS
from qslide.search.annealing import Floats

_SPREAD = 1.5  # the standard deviation of the rarity, from one search to the next
_SURPRISE = 0.15  # the chance that it has nothing to do with the last one's
_COUNTS_WEIGHED = 400
_PLACES_CHOSEN = 64  # the rest of a list that faults have made long goes shortest first


class _Search(Protocol):
    """This is the part of an `Engine` that a guide uses."""

    @property
    def tally(self) -> Words: ...

    def measure(self, rounds: Words, count: int) -> int: ...


class _Order(NamedTuple):
    """These are a list's `rounds`, and the rarity that a success at each chosen place suggests."""

    rounds: Words
    rarities: tuple[int, ...]


class Guide:
    """A guide orders the rounds of each search by how the last one went.

    All that it remembers is the `rarity` r: about one state in 2^r was marked. That is None at
    first, and after a search that found nothing.
    """

    def __init__(self) -> None:
        self.rarity: int | None = None

    def find(self, engine: _Search, states: int, rounds: tuple[int, ...], fault: float) -> int:
        """Run the `rounds` until one succeeds, and return what it found, or `NOTHING`."""
        order = _order(states, rounds, fault, self.rarity)
        rounds_before = engine.tally[ROUNDS]
        found = engine.measure(order.rounds, len(rounds))
        failed = engine.tally[ROUNDS] - rounds_before - 1
        is_told = found != NOTHING and failed < len(order.rarities)
        self.rarity = order.rarities[failed] if is_told else None
        return found


def guide_ledger(states: int) -> Ledger:
    """Declare the memory of a guide for searches of up to so many `states`."""
    rarest = round(math.log2(states))
    return Ledger(
        rarity=entry(
            counter(rarest + 1), "how rare the last search's matches were, which orders the rounds"
        )
    )


@lru_cache(4096)
def _order(states: int, rounds: tuple[int, ...], fault: float, rarity: int | None) -> _Order:
    """Take next the round that is likeliest to succeed for its queries, if all before it failed."""
    counts, belief = _belief(states, rarity)
    sines = np.sqrt(counts / states)
    left = Counter(rounds)
    lengths = np.array(sorted(left))
    queries = 2 * lengths + 1
    if_clean = np.sin(np.outer(queries, np.arcsin(sines))) ** 2
    clean = clean_chance(fault, lengths)[:, None]
    succeeds = clean * if_clean + (1 - clean) * sines**2

    chosen = []
    rarities = []
    for _ in range(min(len(rounds), _PLACES_CHOSEN)):
        is_left = [left[each] > 0 for each in lengths.tolist()]
        best = int(np.where(is_left, succeeds @ belief / queries, -1).argmax())
        chosen.append(int(lengths[best]))
        left[chosen[-1]] -= 1
        # A round that is too long wastes far more than one too short. The mean sine leans short.
        sine = np.average(sines, weights=_scaled(belief * succeeds[best]))
        rarities.append(round(-2 * math.log2(sine)))
        belief = _scaled(belief * (1 - succeeds[best]))
    return _Order(np.array([*chosen, *sorted(left.elements())]), tuple(rarities))


def _belief(states: int, rarity: int | None) -> tuple[Floats, Floats]:
    """Return some numbers of marked states, and how likely each is taken to be.

    With nothing to go by, each order of magnitude is as likely as any other.
    """
    edges = np.unique(np.geomspace(1, states + 1, _COUNTS_WEIGHED).round())
    counts = edges[:-1]
    ignorant = _scaled(np.diff(np.log(edges - 0.5)))
    if rarity is None:
        return counts, ignorant
    distances = np.log2(states / counts) - min(rarity, math.log2(states))
    nearby = _scaled(ignorant * np.exp(-0.5 * (distances / _SPREAD) ** 2))
    return counts, (1 - _SURPRISE) * nearby + _SURPRISE * ignorant


def _scaled(weights: Floats) -> Floats:
    """Scale `weights` to add up to 1. None is left at 0, since noise can bring any outcome."""
    positive = np.maximum(weights, 1e-100)
    return np.asarray(positive / positive.sum())
