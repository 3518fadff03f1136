"""How wide a counter has to be on an input.

An algorithm with narrow counters notices an overflow, and gives up. So it never errs, and the
classical side may be told which width is enough.
"""

import math
from statistics import NormalDist

import numpy as np

from classical.compiling import compiled
from classical.machine.tape import Ranks
from classical.moments.uniform import distinct_values
from classical.runs.task import Task


def highest_frequency(task: Task) -> int:
    """Return the highest frequency of any value in any window."""
    return int(_extremes(task.data.ranks, task.window, np.zeros(task.alphabet, np.int32))[0])


def totals_taken(task: Task) -> range | None:
    """Return the values that the running F_0 takes after the first window, if that saves bits."""
    if task.k or task.stat.modulus or task.outputs == 1:
        return None
    counts = np.zeros(task.alphabet, np.int32)
    _, least, most = _extremes(task.data.ranks, task.window, counts)
    return range(least, most + 1)


def usual_totals(window: int) -> range:
    """Return about the values that the running F_0 takes on 2n - 1 uniform values."""
    least = round(distinct_values(window, window) - math.sqrt(window) / 2)
    return range(least, least + 1 + round(math.sqrt(window)))


def chance_of_fitting(window: int, bits: int) -> float:
    """Return the chance that counters for 2n - 1 uniform values fit in `bits`.

    Each different value has one counter, and the number of those values is close to normal. About
    (f + 1) n P(f) of them reach the frequency f in some window, where P is Poisson's law with mean
    1.
    """
    values = NormalDist(distinct_values(2 * window - 1, window), 0.28 * math.sqrt(window))
    chance = narrower = 0.0
    for width in range(1, 7):
        reaching = (2**width + 1) * window / math.e / math.factorial(2**width)
        enough = math.exp(-reaching) if 2**width <= window else 1
        chance, narrower = chance + (enough - narrower) * values.cdf(bits // width + 0.5), enough
    return chance


@compiled
def _extremes(ranks: Ranks, window: int, counts: Ranks) -> tuple[int, int, int]:
    """Return the highest frequency, and the least and the most that the running F_0 comes to."""
    highest, total, least, most = 0, 0, window, 0
    for at in range(len(ranks)):
        if at >= window:
            counts[ranks[at - window]] -= 1
            total -= int(counts[ranks[at - window]] == 0)
            least = min(least, total)
        counts[ranks[at]] += 1
        total += int(counts[ranks[at]] == 1)
        highest, most = max(highest, counts[ranks[at]]), max(most, total)
    return highest, least, most
