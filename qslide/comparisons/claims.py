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
from qslide.generated import KINDS

Claim = Literal["quantum", "quantum-if-shuffled", "close", "classical", "none"]

MARGIN = 4 / 3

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

    It is for costs that hardly vary between seeds, so that the speedup needs no interval.

    Args:
        speedup: That on the input as it is.
        kind: The kind that was generated, or None for the user's own input.
        shuffled: The speedup on a shuffle of the user's input.
        at_the_bound, epsilon: As for `margin_for`.
    """
    on_a_shuffle = None if shuffled is None else Speedup.without_doubt(shuffled)
    return claim_for_means(
        Speedup.without_doubt(speedup), epsilon, kind, on_a_shuffle, at_the_bound
    )


def claim_for_means(
    speedup: Speedup | None,
    epsilon: float,
    kind: str | None = "uniform",
    shuffled: Speedup | None = None,
    at_the_bound: bool = False,
) -> Claim:
    """Return the claim for a ratio of means. A win needs its whole interval beyond the margin.

    The other arguments are those of `claim_for`. A problem's inputs count as random.
    """
    if speedup is None or speedup.interval is None:
        return "none"
    margin = margin_for(epsilon, at_the_bound)
    if is_random(kind) and speedup.interval.low >= margin:
        return "quantum"
    wins_if_shuffled = shuffled and shuffled.interval and shuffled.interval.low >= margin
    if kind is None and speedup.ratio > 1 and wins_if_shuffled:
        return "quantum-if-shuffled"
    if speedup.interval.high <= 1 / MARGIN:
        return "classical"
    return "close" if 1 / MARGIN < speedup.ratio < MARGIN else "none"


def is_random(kind: str | None) -> bool:
    """Say whether inputs of a generated `kind` are random. The user's own, None, are not."""
    return kind in KINDS and KINDS[kind].is_random


def costs_vary(stat: str, may_repeat: bool) -> bool:
    """Say whether a run's queries depend so much on luck that a claim needs an interval.

    A test of distinctness stops at the first pair that it finds. The other statistics add up the
    costs of many windows or of a whole pass.
    """
    return stat == "ed" and may_repeat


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
