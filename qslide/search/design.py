"""Finding a cheap list of rounds that misses no more often than a given share.

Nearly all of the cost is in the long rounds that cover a few marked items. Those are chosen
greedily and then improved by simulated annealing. A last pass over all marked counts adds a short
round wherever one is still needed, and that pass is the certificate: nothing rests on the
annealing being any good. The seed is fixed, so the list depends on the size, the share and the
chance of a fault alone.

The constants of the choice and of the annealing are judgements, and not fits. They bear on a list's
cost, which `qslide.schedule(size, epsilon).queries` shows, and never on its guarantee.
"""

import math
from functools import lru_cache

import numpy as np

from classical.core.checks.limits import MAX_LENGTH
from classical.core.machine.randomness import stream
from classical.core.machine.tape import Words
from classical.core.runs.algorithm import UnsuitedError
from qslide.engines.analytic import angle_of
from qslide.engines.base import clean_chance
from qslide.search.annealing import Floats, anneal
from qslide.search.certificate import first_above, miss_bound

_FIRST_COUNTS = 192  # the fewest marked counts, which are all sampled
_SAMPLED_COUNTS = 768  # further ones, whose angles are spread evenly on a log scale
_LONGEST_ROUND = 0.95  # iterations, in units of sqrt(N)
_ROOM_FOR_FRACTIONS = 0.85  # of the share; the rest is for the fractions between sampled counts
_SPARE_SLOTS = 4  # for rounds that the annealing may add
_MOVES_FOR_A_STATE = 200
_SHORTER = 1.3  # the ratio between the short rounds that a stretched list gains
_LARGEST_DESIGN = 1 << 20
_FINE = 256  # marked counts for each step of the least chance
MOST_ROUNDS = 1 << 17
_MOST_MOVES = 60_000
MARGIN = 1 - 1e-6  # keeps rounding on the safe side


@lru_cache(4096)
def design(states: int, share: float, fault: float = 0, fewest: int = 1) -> tuple[int, ...]:
    """Return the iteration counts of a certified list of rounds, cheapest first.

    Each query is faulty with chance `fault`. With `fewest` above 1, the list is for that many
    marked items or more, fractions included.
    """
    if fault_rounds(states, share, fault) > MOST_ROUNDS:
        raise UnsuitedError(
            f"at a query error of {fault:g}, a search of {states:,} states would need more than "
            f"{MOST_ROUNDS:,} rounds; use a smaller error or input, or `qslide estimate`"
        )
    level = share * MARGIN
    between = fewest > 1
    root = math.sqrt(states / fewest)
    longest = min(_LONGEST_ROUND * root, 2 / max(fault, 1e-99))
    lengths = np.arange(int(longest) + 2)
    angles = _sampled_angles(states, fewest)
    # Row j is the miss chance of j iterations at each sampled count; the last row is "no round".
    misses = np.vstack([_miss_chances(lengths[:, None], angles, fault), np.ones(len(angles))])
    aim = _ROOM_FOR_FRACTIONS * level if between else level
    moves = min(_MOST_MOVES, _MOVES_FOR_A_STATE * states // fewest)
    listed = cheap_list(np.maximum(misses, 1e-20), aim, root, moves)

    # The certificate: add rounds at every marked count that is still missed too often.
    fault = float(fault)
    marked = fewest
    while marked := first_above(states, listed, fault, level, marked, between):
        most = min(marked + 1, states) if between else marked
        missed = miss_bound(states, listed, fault, marked, most)
        chances = _miss_chances(lengths, angle_of(states, marked), fault)
        listed = np.append(listed, best_rounds(chances, level / missed / 4))
    return tuple(sorted(listed.tolist()))


def _sampled_angles(states: int, fewest: int) -> Floats:
    """Return the angles of the marked counts, from `fewest` up, that guide the choice of rounds."""
    first = fewest + np.arange(_FIRST_COUNTS) * max(1, fewest // 8)
    angles = np.geomspace(1 / math.sqrt(states / fewest), np.pi / 2, _SAMPLED_COUNTS)
    spread = np.ceil(states * np.sin(angles) ** 2)
    counts = np.union1d(first, spread)
    return np.arcsin(np.sqrt(counts[counts <= states] / states))


def _miss_chances(iterations: Words, angles: Floats | float, fault: float) -> Floats:
    clean = clean_chance(fault, iterations)
    return np.asarray(1 - clean + clean * np.cos((2 * iterations + 1) * angles) ** 2)


def cheap_list(misses: Floats, level: float, root: float, moves: int) -> Words:
    """Choose rounds greedily until each sampled count is within `level`, and then anneal them."""
    rounds: list[int] = []
    missed = np.ones(misses.shape[1])
    none = len(misses) - 1
    while missed.max() > level:
        more = best_rounds(misses[:-1, missed.argmax()], level / missed.max())
        rounds += more
        missed = np.maximum(missed * misses[more[0]] ** len(more), 1e-200)
    best = np.array(rounds + [none] * _SPARE_SLOTS)
    anneal(misses, missed, best.copy(), best, level, root, moves, stream(0))
    return np.sort(best[best < none])


def design_from(least_chance: float, share: float, digits: int = 7) -> tuple[int, ...]:
    """Return a list of rounds for amplitude amplification.

    It is certified for every chance of success from `least_chance` to 1. The chance is rounded down
    to so many binary `digits`, so that lists are shared. Sizes that only a model can have get a
    stretched list.
    """
    unit = 2.0 ** (math.frexp(1 / least_chance)[1] - digits)
    tries = math.ceil(1 / least_chance / unit) * unit
    longer = math.sqrt(max(1, tries / MAX_LENGTH / 4))
    rounds = design(math.ceil(_FINE * tries / longer**2), share, 0, _FINE)
    return tuple(round((each + 0.5) * longer - 0.5) for each in rounds)


def fault_rounds(states: int, share: float, fault: float) -> float:
    """Estimate how many rounds the faults force on a search.

    The best has 1 / `fault` queries, is clean with chance 1 / e, and then finds a single marked
    item with chance (1 / `fault`)^2 / N.
    """
    return min(1, math.e * fault**2) * states * -math.log(share)


def coherent_states(fault: float) -> int:
    """Return the size past which faults leave a search no shorter than a share of its states.

    Only the models use it.
    """
    return round(min(2.0**62, (8 / max(fault, 1e-99)) ** 2))


def stretched(states: int, share: float, fault: float, like: int | None = None) -> tuple[int, ...]:
    """Return a list for any size, made from that for `like` states.

    It is not certified, and is only for the models. Rounds grow with sqrt(N), and a larger search
    needs short rounds below them. The faults in a round are kept the same.
    """
    like = min(like or states, _LARGEST_DESIGN)
    factor = math.sqrt(states / like)
    if factor != 1:
        fault = -math.expm1(math.log1p(-fault) * factor)
    base = design(like, share, fault)
    rounds = np.maximum(0, (np.array(base) + 0.5) * factor - 0.5)
    steps_down = np.arange(1, math.log(max(rounds[0], 1), _SHORTER))
    shorter = rounds[0] / _SHORTER**steps_down
    return tuple(sorted(np.append(rounds, shorter).round().astype(int).tolist()))


def best_rounds(misses: Floats, needed: float) -> list[int]:
    """Choose the round that gains most for each query.

    No gain beyond the factor `needed` counts. If it gains little, as under faults, it is taken for
    a quarter of the way at once.
    """
    gains = -np.log(np.maximum(misses, needed))
    queries = 2 * np.arange(len(misses)) + 1
    best = int((gains / queries).argmax())
    if gains[best] > 0.1:
        return [best]
    copies_needed = -math.log(needed) / gains[best]
    return [best] * math.ceil(copies_needed / 4)
