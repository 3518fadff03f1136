"""What a pair of query counts may claim. Comparisons, plots and estimates all ask here.

For any one input, some classical algorithm is very fast. So a speedup belongs to a kind of input,
never to one order of values. A small lead may be no more than better tuning, and decides
nothing.
"""

import math
from collections.abc import Mapping
from typing import Literal

from classical.core.checks.limits import DEFAULT_EPSILON
from qslide.comparisons.means import Speedup

Claim = Literal["quantum", "quantum-if-shuffled", "close", "classical", "none"]

MARGIN = 4 / 3
RANDOM_KINDS = ("uniform", "zipf", "distinct", "planted")

_LEAST_RISE = 1e-3  # of the log of the speedup; a smaller one counts as flat
_MOST_LOG_WINDOW = 99  # which keeps a far crossing from overflowing


def margin_for(epsilon: float, at_the_bound: bool = False) -> float:
    """Return the speedup from which a win is claimed. It is infinite from `epsilon` 0.5.

    Our classical algorithms never err. One that may could toss a coin in a share 2 `epsilon` of its
    runs, and skip their work.

    Args:
        at_the_bound: Says that the quantum worst case is below a lower bound that the classical
            count has reached. No tuning can then close the gap, so 4/3 is not needed.
    """
    by_guessing = 1 / (1 - 2 * epsilon) if epsilon < 0.5 else math.inf
    return by_guessing if at_the_bound else max(MARGIN, by_guessing)


def claim_for(
    speedup: float,
    kind: str | None,
    shuffled: float | None = None,
    at_the_bound: bool = False,
    *,
    epsilon: float = DEFAULT_EPSILON,
) -> Claim:
    """Return the claim for a speedup at equal memory: classical queries over quantum ones.

    Args:
        speedup: That on the input as it is.
        kind: The kind that was generated, or None for the user's own input.
        shuffled: The speedup on a shuffle of the user's input.
        at_the_bound, epsilon: As for `margin_for`.
    """
    margin = margin_for(epsilon, at_the_bound)
    if kind in RANDOM_KINDS and speedup >= margin:
        return "quantum"
    if kind is None and speedup > 1 and shuffled is not None and shuffled >= margin:
        return "quantum-if-shuffled"
    if speedup <= 1 / MARGIN:
        return "classical"
    return "close" if speedup < MARGIN else "none"


def claim_for_means(speedup: Speedup | None, epsilon: float) -> Claim:
    """Return the claim for a ratio of means. A win needs its whole interval beyond the margin."""
    if speedup is None or speedup.interval is None:
        return "none"
    if speedup.interval.low >= margin_for(epsilon):
        return "quantum"
    if speedup.interval.high <= 1 / MARGIN:
        return "classical"
    return "close" if 1 / MARGIN < speedup.ratio < MARGIN else "none"


def passes_at(speedups: Mapping[int, float], level: float) -> float | None:
    """Return the window from which the `speedups`, by rising window, stay at or above `level`.

    It is read off the straight line, on log axes, between the two windows around it, or through the
    last two if none has reached the level. It is 0 if all have, and None if that line does not
    rise.
    """
    points = [(math.log(window), math.log(each / level)) for window, each in speedups.items()]
    behind = [at for at, (_, lead) in enumerate(points) if lead < 0]
    if not behind:
        return 0
    if len(points) < 2:
        return None
    at = min(behind[-1], len(points) - 2)
    log_window, lead = points[at]
    next_log_window, next_lead = points[at + 1]
    if next_lead <= lead + _LEAST_RISE:
        return None
    log_crossing = log_window - lead * (next_log_window - log_window) / (next_lead - lead)
    return math.exp(min(_MOST_LOG_WINDOW, log_crossing))
