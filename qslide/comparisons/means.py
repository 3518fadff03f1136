"""Means of queries over seeds, their ratio, and how sure those are."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Costs = Mapping[int, float]
"""An algorithm's queries, by seed. With one seed, all algorithms get the same input."""

FEW_SEEDS = 10
"""With fewer seeds the runs may all cost the same by luck, and an interval is then too narrow."""

_TAIL = 0.025  # the chance left out at each end of a 95% interval
_SIGNIFICANCE = 0.01  # stricter than 0.05, since a sweep asks at every size


class Interval(NamedTuple):
    """This is a 95% confidence interval."""

    low: float
    high: float


class Speedup(NamedTuple):
    """This is the cheapest classical mean over the cheapest quantum one, and its interval."""

    ratio: float
    interval: Interval | None

    @classmethod
    def without_doubt(cls, ratio: float) -> "Speedup":
        """Make the speedup of costs that hardly vary between seeds."""
        return cls(ratio, Interval(ratio, ratio))


def interval_of_mean(costs: Costs) -> Interval | None:
    """Return the interval of the mean by Student's t, or None if there is only one seed."""
    counts = np.array([*costs.values()], float)
    if len(counts) < 2:
        return None
    margin = _margin(counts, _TAIL)
    return Interval(max(0, float(counts.mean()) - margin), float(counts.mean()) + margin)


def speedup_of(
    classical: Sequence[Costs], quantum: Sequence[Costs], other_quantum: int = 0
) -> Speedup | None:
    """Compare the best of each side, on the seeds that all have. None if there is no such pair.

    The cheapest of several means is often the luckiest. So the low end is what one quantum
    algorithm shows against every classical one, and the quantum ones share the chance of passing it
    by luck. The high end is the same, with the sides turned round. If so many `other_quantum`
    algorithms are judged beside these, they share that chance too.
    """
    if not (classical and quantum):
        return None
    seeds = sorted(set.intersection(*map(set, (*classical, *quantum))))
    slow = [np.array([costs[seed] for seed in seeds], float) for costs in classical]
    fast = [np.array([costs[seed] for seed in seeds], float) for costs in quantum]
    if not (seeds and all(each.any() for each in fast)):
        return None
    ratio = float(min(map(np.mean, slow)) / min(map(np.mean, fast)))
    if len(seeds) < 2:
        return Speedup(ratio, None)
    quantum_tail = _TAIL / (len(fast) + other_quantum)
    low = max(min(_of_ratio(c, q, quantum_tail).low for c in slow) for q in fast)
    high = min(max(_of_ratio(c, q, _TAIL / len(slow)).high for q in fast) for c in slow)
    return Speedup(ratio, Interval(low, high))


def _of_ratio(slow: NDArray[np.float64], fast: NDArray[np.float64], tail: float) -> Interval:
    """Bound the ratio of the means of paired counts, by the delta method on its logarithm.

    To first order, the error of that logarithm is the mean difference of the relative counts.
    """
    if not slow.any():
        return Interval(0, 0)
    ratio = float(slow.mean() / fast.mean())
    factor = math.exp(_margin(slow / slow.mean() - fast / fast.mean(), tail))
    return Interval(ratio / factor, ratio * factor)


def _margin(samples: NDArray[np.float64], tail: float) -> float:
    """Return how far the true mean may be from that of the `samples`, but with chance `tail`."""
    from scipy.special import stdtrit

    standard_error = samples.std(ddof=1) / math.sqrt(len(samples))
    return float(stdtrit(len(samples) - 1, 1 - tail) * standard_error)


def errs_too_often(wrong: int, runs: int, epsilon: float) -> bool:
    """Say whether so many `wrong` runs are significantly more than `epsilon` allows."""
    from scipy.special import bdtrc

    return wrong > 0 and bool(bdtrc(wrong - 1, runs, epsilon) < _SIGNIFICANCE)
