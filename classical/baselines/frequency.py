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
    return int(_highest(task.data.ranks, task.window, np.zeros(task.alphabet, np.int32)))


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
def _highest(ranks: Ranks, window: int, counts: Ranks) -> int:
    highest = 0
    for at in range(len(ranks)):
        if at >= window:
            counts[ranks[at - window]] -= 1
        counts[ranks[at]] += 1
        highest = max(highest, counts[ranks[at]])
    return highest
