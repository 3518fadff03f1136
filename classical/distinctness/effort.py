"""How much work element distinctness will be on an input, for refusing runs that are too long.

These look at the whole input. They decide whether a run starts, and never steer one.
"""

import numpy as np

from classical.core.problem import Problem
from classical.distinctness.unbounded import distinct_suffixes, earlier_twins

_SECONDS_FOR_A_CALL = 3e-5


def reduction_effort(problem: Problem) -> tuple[float, float]:
    """The size reduction's work, as a number of calls on a whole distinct window, and the seconds
    that it spends between calls."""
    if problem.outputs == 1:
        return 1 / (1 + problem.length - problem.data.distinct), 0
    half, twins = problem.window // 2, earlier_twins(problem.data.ranks)
    groups = -(-problem.outputs // (half + 1))
    open_share = float((distinct_suffixes(twins, problem.window) > half).mean())
    close_pairs = int(((twins >= 0) & (np.arange(problem.length) - twins < half)).sum()) / groups
    calls = groups + 4 * open_share * problem.outputs
    return groups * (6 * open_share + 1 / (1 + close_pairs)), calls * _SECONDS_FOR_A_CALL


def suffix_reads(problem: Problem) -> float:
    """About how many reads the average-case algorithm makes."""
    lengths = distinct_suffixes(earlier_twins(problem.data.ranks), problem.window) * 1.0
    skipped = np.clip(problem.window - lengths, 1, problem.outputs)
    return float((lengths**2 / 2 / skipped).sum())
