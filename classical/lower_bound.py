"""The reads that every classical algorithm needs for sliding moments, at a given size.

This is the argument of the paper's time-space lower bound with sharper weights. The names here are
those of docs/lower-bound.md, which has the proof. Each quantity that comes from floating-point
arithmetic is moved by `_SLACK` in the direction that lowers the bound.
"""

import math
from functools import lru_cache
from numbers import Real
from typing import NamedTuple

from classical.core.checks.errors import InputError, whole

SHARE = 0.01
"""An algorithm that stays within the bound is right on at most this share of the inputs."""

MOST_WINDOW = 1 << 50
"""Up to this window, every count in the proof is exact as a float."""

_D = SHARE / 4  # the chance of each of the proof's four events
_SLACK = 1e-9  # relative; the rounding errors themselves are below 1e-12
_BANDS = 512  # the outputs of one band all get the weight of its lightest
_STAGE_SHARES = tuple(each / 50 for each in range(10, 31))  # of the window; 0.52 suits a large one


class Band(NamedTuple):
    """The `outputs` of a band each weigh at least `weight` if last, and are so with `chance`."""

    outputs: range
    weight: float
    chance: float


class Proof(NamedTuple):
    """These are the numbers of the proof for one length of stage."""

    stage_reads: int  # q
    most_values: int  # K
    bands: list[Band]  # v_j
    total_weight: float  # h
    stages: int  # M

    @property
    def reads(self) -> int:
        return self.stages * self.stage_reads


def least_reads(window: float, bits: float, length: int | None = None) -> int:
    """Return T: any classical algorithm in so many `bits` needs more reads. It may be 0.

    The input is `length` uniform draws from `window` values, by default 2 `window` - 1. A longer
    one is at least as hard, since its first windows are such an input.
    """
    return _best_proof(*checked_sizes(window, bits, length)).reads


def checked_sizes(window: float, bits: float, length: int | None) -> tuple[int, int, int]:
    """Return the whole window, bits and length with which a proof works."""
    window = whole("the window of the lower bound", _as_whole(window), 1, MOST_WINDOW)
    if isinstance(bits, bool) or not isinstance(bits, Real) or not 0 <= float(bits) < math.inf:
        raise InputError(f"the bits of the lower bound must be a number from 0 up, not {bits!r}")
    usual = 2 * window - 1
    length = usual if length is None else min(usual, whole("length", length, window))
    return window, math.ceil(bits), length


def _as_whole(number: object) -> object:
    return int(number) if isinstance(number, float) and number.is_integer() else number


@lru_cache(maxsize=1024)
def _best_proof(window: int, bits: int, length: int) -> Proof:
    """Each length of stage gives a theorem of its own, so the best one may be taken."""
    lengths = {max(1, round(share * window)) for share in _STAGE_SHARES}
    proofs = [proof(window, bits, length, stage_reads) for stage_reads in sorted(lengths)]
    return max(proofs, key=lambda each: each.reads)


def proof(window: int, bits: int, length: int, stage_reads: int) -> Proof:
    """Work through the proof, for an alphabet of `window` values and stages of `stage_reads`."""
    outputs = length - window + 1
    log_states = up((bits + 1) * math.log(2))  # 2^S states, and "halted"
    # There are never more stages than outputs, which the union over stages relies on.
    log_stage_risk = math.log(_D / outputs) - log_states
    most_values = math.ceil(most_distinct(stage_reads, window, log_stage_risk))
    bands = _bands(window, length, most_values)
    total_weight = least_total_weight(bands, length, math.log(_D))
    weight_of_a_stage = up(bits + 1 + math.log2(1 / _D))
    stages = min(outputs, max(0, math.floor(total_weight / weight_of_a_stage)))
    return Proof(stage_reads, most_values, bands, total_weight, stages)


def _bands(window: int, length: int, most_values: int) -> list[Band]:
    """Bound the weight of a last output in each band from below."""
    unshown = max(0.0, least_distinct(window - 1, window, _log_risk(window, length)) - most_values)
    return [
        Band(outputs, down(math.log2(1 + unshown / most_absent)), chance)
        for outputs, most_absent, chance in _cut_into_bands(window, length)
    ]


@lru_cache(maxsize=1)
def _cut_into_bands(window: int, length: int) -> list[tuple[range, float, float]]:
    """List each band's outputs, the most values that their R_j lack, and their least chance."""
    outputs = range(length - window + 1)
    size = math.ceil(len(outputs) / _BANDS)
    bands = []
    for first in outputs[::size]:
        band = outputs[first : first + size]
        longest = length - 1 - band[0]
        shortest = length - 1 - band[-1]  # this R_j lies within those of the band's other outputs
        most_absent = up(window - least_distinct(shortest, window, _log_risk(window, length)))
        bands.append((band, most_absent, down(_chance_of_absence(longest, window))))
    return bands


def _log_risk(window: int, length: int) -> float:
    """Share one event's chance among the C_j and the R_j of all outputs."""
    return math.log(_D / (2 * (length - window + 1)))


def most_distinct(draws: int, alphabet: int, log_risk: float) -> float:
    """Bound the number of different values in some draws from above, but for a small risk."""
    return up(_mean_distinct(draws, alphabet) + _deviation(draws, 1, log_risk))


def least_distinct(draws: int, alphabet: int, log_risk: float) -> float:
    """Bound the number of different values in some draws from below, but for a small risk."""
    return down(_mean_distinct(draws, alphabet)) - _deviation(draws, 1, log_risk)


def least_total_weight(bands: list[Band], length: int, log_risk: float) -> float:
    """Bound the total weight of the last outputs from below, but for a small risk."""
    mean = math.fsum(len(each.outputs) * each.weight * each.chance for each in bands)
    heaviest = max(each.weight for each in bands)
    return down(mean) - _deviation(length, heaviest, log_risk)


def _deviation(draws: int, change: float, log_risk: float) -> float:
    """Return how far a function can stray to one side of its mean, by McDiarmid's inequality.

    One draw changes the function by at most `change`. It strays further with chance e^`log_risk`.
    """
    return up(change * math.sqrt(draws * -log_risk / 2))


def _chance_of_absence(draws: int, alphabet: int) -> float:
    return math.exp(_log_chance_of_absence(draws, alphabet))


def _mean_distinct(draws: int, alphabet: int) -> float:
    return -alphabet * math.expm1(_log_chance_of_absence(draws, alphabet))


def _log_chance_of_absence(draws: int, alphabet: int) -> float:
    """Return the log of the chance that a given value is in none of the draws."""
    if alphabet == 1:
        return -math.inf if draws else 0
    return draws * math.log1p(-1 / alphabet)


def up(positive: float) -> float:
    """Raise a number by more than it may have lost in rounding."""
    return positive * (1 + _SLACK)


def down(positive: float) -> float:
    """Lower a number by more than it may have gained in rounding."""
    return positive * (1 - _SLACK)
