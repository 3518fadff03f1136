"""How much work element distinctness will be on an input, for refusing runs that are too long.

These look at the whole input. They decide whether a run starts, and never steer one.
"""

import numpy as np

from classical.distinctness.unbounded import distinct_suffixes, earlier_twins
from classical.runs.task import Task

_SECONDS_FOR_A_CALL = 3e-5


def reduction_effort(task: Task) -> tuple[float, float]:
    """The size reduction's work, as a number of calls on a whole distinct window, and the seconds
    that it spends between calls."""
    window, outputs = task.window, task.outputs
    if outputs == 1 and task.alphabet == task.length:
        return 1, 0
    twins, middle = earlier_twins(task.data.ranks), window if outputs == 1 else window // 2 + 1
    middles = np.arange(0, outputs, window // 2 + 1) + window - middle
    # A call ends at its first pair: soon if there are many, unless they all lie at the far end.
    pairs = np.sort(twins[(twins >= 0) & (np.arange(task.length) - twins < middle)])
    waits = np.append(pairs, 2 * task.length)[pairs.searchsorted(middles)] - middles
    shares = np.maximum(np.minimum(1, 2 * waits / middle), 1 / (1 + len(pairs) / len(middles)))
    open_groups = int((waits >= middle).sum()) if outputs > 1 else 0
    calls = len(middles) + 4 * open_groups * middle
    return float(shares.sum()) + 5 * open_groups, calls * _SECONDS_FOR_A_CALL


def suffix_reads(task: Task) -> float:
    """About how many reads the average-case algorithm makes."""
    lengths = distinct_suffixes(earlier_twins(task.data.ranks), task.window) * 1.0
    skipped = np.clip(task.window - lengths, 1, task.outputs)
    return float((lengths**2 / 2 / skipped).sum())
