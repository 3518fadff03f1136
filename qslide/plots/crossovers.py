"""A sweep's speedups, what they may claim, and the windows at which that changes."""

from enum import Enum
from typing import NamedTuple

import numpy as np
import pandas as pd

from classical.core.checks.limits import MAX_MODELLED
from qslide.comparisons import proofs
from qslide.comparisons.claims import (
    MARGIN,
    Claim,
    claim_for_means,
    is_random,
    margin_for,
    passes_at,
)
from qslide.comparisons.means import FEW_SEEDS, Speedup, speedup_of
from qslide.sweeps.store import Record

WINS: tuple[Claim, ...] = ("quantum", "quantum-if-shuffled")

# These two limits on extrapolation are judgements, and were not fitted.
_LEAST_WINDOW_PER_SPACE = 32
"""A last window under so many times the space is too short for its slope to be trusted."""
_FARTHEST_BY_MEMORY = 8
"""A sweep by memory is extrapolated to at most so many times its last window, since longer windows
need wider variables, and an algorithm may no longer fit."""


class Basis(Enum):
    """These are the ways in which a crossover is known, each with its wording."""

    AHEAD_THROUGHOUT = "ahead from {smallest:,}, the smallest {axis}"
    INTERPOLATED = "interpolated"
    PARTLY_MODELLED = "interpolated, partly modelled"
    EXTRAPOLATED = "modelled: extrapolated"
    NOT_REACHED = "not reached"


class Crossover(NamedTuple):
    """A quantum row draws level at `window`. `basis` says how that is known, and `terms` on what.

    The contest is close from `close_from`, and a win is claimed from `wins_from`. Those two are
    given only where they lie among the windows that were run, the least of which is `smallest`.
    """

    basis: Basis
    smallest: int
    window: float | None = None
    close_from: float | None = None
    wins_from: float | None = None
    terms: tuple[str, ...] = ()

    @property
    def is_modelled(self) -> bool:
        return self.basis in (Basis.PARTLY_MODELLED, Basis.EXTRAPOLATED)

    def basis_text(self, axis: str) -> str:
        return ", ".join([self.basis.value.format(smallest=self.smallest, axis=axis), *self.terms])


def speedups(
    own: pd.DataFrame, rivals: list[pd.DataFrame], candidates: pd.Series, run: Record
) -> pd.DataFrame:
    """Set a quantum curve against the cheapest of the classical `rivals`, by window.

    The first of those is the baseline. `candidates` counts the quantum algorithms that could win at
    each window, and `run` is any of the sweep's runs.

    The columns are the ratio of the means, the `low` and `high` end of its interval if costs vary,
    whether either side is modelled, whether the quantum side held more bits than the classical was
    allowed, and the claim. For a win, the `gain` must pass the margin.
    """
    own, baseline = own.align(rivals[0], join="inner", axis=0)
    competes = (own.bits <= baseline.allowed) & own.competes & own.promise.isna()
    kind = None if run["input"]["kind"] == "given" else run["input"]["kind"]
    epsilon = run["epsilon"]

    rows = []
    for window, point in own.iterrows():
        classical = [curve.loc[window] for curve in rivals if window in curve.index]
        others = max(0, candidates.get(window, 0) - 1)
        speedup = _speedup(point, classical, "queries", "costs", others)
        shuffled = _speedup(point, classical, "shuffled", "shuffled_costs", others)
        proved = proofs.is_worst_case_below(point.most_queries, window, epsilon)
        claim = claim_for_means(speedup, epsilon, kind, shuffled, proved and kind == "distinct")
        if not competes[window] or (speedup.ratio > 1 and run["noise"]):
            claim = "none"
        gain = _low(speedup)
        if not is_random(kind):  # it must be ahead, and by the margin on shuffles
            gain = np.minimum(speedup.ratio * margin_for(epsilon), _low(shuffled))
        interval = speedup.interval if point.costs_vary else None
        rows.append((speedup.ratio, *(interval or (np.nan, np.nan)), claim, gain))

    ratios = pd.DataFrame(rows, own.index, ["speedup", "low", "high", "claim", "gain"])
    return ratios.assign(
        modelled=own.modelled | baseline.modelled,
        unequal=own.bits > baseline.allowed,
        competes=ratios.claim != "none",
    )


def _speedup(
    own: pd.Series, rivals: list[pd.Series], mean: str, costs: str, others: int
) -> Speedup:
    """Compare the points' column `mean` and, if their `costs` vary, find the interval.

    Distinctness often costs exactly one pass, so a few seeds get no interval.
    """
    known = [rivals[0], *(each for each in rivals[1:] if pd.notna(each[mean]))]
    ratio = float(np.min([each[mean] for each in known]) / own[mean])
    if not own.costs_vary:
        return Speedup.without_doubt(ratio)
    paired = speedup_of([each[costs] for each in known], [own[costs]], others)
    has_enough_seeds = min(len(each[costs]) for each in (own, *known)) >= FEW_SEEDS
    return paired if paired and has_enough_seeds else Speedup(ratio, None)


def _low(speedup: Speedup) -> float:
    return speedup.interval.low if speedup.interval else np.nan


def crossover(ratios: pd.DataFrame, epsilon: float, farthest: int) -> Crossover:
    """Find where the `speedups` pass 3/4, 1 and the margin of a win, up to window `farthest`."""
    window = passes_at(ratios.speedup.to_dict(), 1)
    basis = _basis(window, ratios, farthest)
    close_from = wins_from = None
    if ratios.competes.iloc[-1]:
        close_from = _passes_among_the_runs(ratios.speedup, 1 / MARGIN, ratios.index[-1])
    if ratios.claim.iloc[-1] in WINS and basis not in (Basis.EXTRAPOLATED, Basis.NOT_REACHED):
        wins_from = _wins_from(ratios, margin_for(epsilon))
    if basis in (Basis.AHEAD_THROUGHOUT, Basis.NOT_REACHED):
        window = None
    return Crossover(basis, ratios.index[0], window, close_from, wins_from)


def _basis(window: float | None, ratios: pd.DataFrame, farthest: int) -> Basis:
    """Say how it is known that the speedups pass 1 at `window`, which `passes_at` found."""
    if window is None:
        return Basis.NOT_REACHED
    if window == 0:
        return Basis.AHEAD_THROUGHOUT
    if window <= ratios.index[-1]:
        before = max(0, ratios.index.searchsorted(window) - 1)
        either_is_modelled = ratios.modelled.iloc[before : before + 2].any()
        return Basis.PARTLY_MODELLED if either_is_modelled else Basis.INTERPOLATED
    return Basis.EXTRAPOLATED if window <= farthest else Basis.NOT_REACHED


def farthest_window(run: Record, last: int) -> int:
    """Return the largest window to which a sweep that ends at `last` may be extrapolated."""
    if last < _LEAST_WINDOW_PER_SPACE * (run["space"] or 1):
        return last
    source = run["input"]
    largest: int = source["length"] if source["kind"] == "given" else MAX_MODELLED
    if run["length_requested"] == "prefix":  # a window of n takes 2n - 1 values
        largest //= 2
    if run["memory"] is not None:
        largest = min(largest, _FARTHEST_BY_MEMORY * last)
    return largest


def _wins_from(ratios: pd.DataFrame, margin: float) -> float | None:
    """Find the window from which a row that wins at the end does so, unless it always does."""
    not_won = ratios.index[~ratios.claim.isin(WINS)]
    if not_won.empty:
        return None
    by_the_margin = _passes_among_the_runs(ratios.gain, margin, ratios.index[-1])
    # A proved row needs no margin, so it wins at the next window at the latest.
    next_window: float = ratios.index[ratios.index > not_won[-1]][0]
    return min(by_the_margin or next_window, next_window)


def _passes_among_the_runs(gains: pd.Series, level: float, last: int) -> float | None:
    window = passes_at(gains.dropna().to_dict(), level)
    return window if window and window <= last else None
