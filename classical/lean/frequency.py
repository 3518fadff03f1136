"""How wide a counter has to be on an input.

An algorithm with narrow counters notices an overflow, and gives up. So it never errs, and the
classical side may be told which width is enough.
"""

import math

import numpy as np

from classical.compiling import compiled
from classical.machine.tape import Ranks
from classical.runs.task import Sizes, Task


def highest_frequency(task: Sizes) -> int:
    """Of any value in any window; with no input, the usual one on 2n - 1 uniform values."""
    if isinstance(task, Task):
        return int(_highest(task.data.ranks, task.window, np.zeros(task.alphabet, np.int32)))
    # About (f + 1) n P(f) values reach the frequency f in some window, with P as in Poisson's law.
    return next(f for f in range(1, 99) if (f + 2) * task.window < 2 * math.factorial(f + 1))


@compiled
def _highest(ranks: Ranks, window: int, counts: Ranks) -> int:
    highest = 0
    for at in range(len(ranks)):
        if at >= window:
            counts[ranks[at - window]] -= 1
        counts[ranks[at]] += 1
        highest = max(highest, counts[ranks[at]])
    return highest
