"""The exponents with which a sweep's queries grow, in one table with its crossovers."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from qslide.plots.experiment import Experiment
from qslide.plots.selecting import Runs, experiment_in

LAST_SPEEDUP = ("speedup", "speedup_low", "speedup_high")

_CROSSOVER_WINDOWS = ("crossover", "close_from", "wins_from")


def fits(runs: Runs, *, select: str | None = None) -> pd.DataFrame:
    """Fit how each algorithm's queries grow with the window or the size, and find the crossovers.

    Args:
        runs: The sweep, as its file or as the result of `qslide.sweep` or `Problem.sweep`.
        select: A part of one experiment's title, if the file holds several.

    Returns:
        A DataFrame with a row for each space or memory, query error and algorithm. `exponent` is
        that of the mean queries in the window, and `exponent_error` its standard error. For a
        quantum algorithm, `crossover` is the window at which it overtakes the classical baseline,
        and `speedup` is that at the largest window, between `speedup_low` and `speedup_high`.
        A problem's table has sizes in place of windows, and no space or memory.

    Example:
        >>> import qslide
        >>> runs = qslide.sweep(
        ...     window=[8, 16], seeds=1, algorithms=["unbounded"], out="runs.jsonl", workers=1
        ... )
        >>> qslide.fits(runs).exponent.round(2).tolist()
        [1.05]
    """
    return fits_of(experiment_in(runs, select))


def fits_of(experiment: Experiment) -> pd.DataFrame:
    """Return the table that `fits` describes."""
    rows = []
    curves = experiment.points.groupby(["room", "query_error", "algorithm"])
    for (room, fault, algorithm), points in curves:
        slope, error = np.nan, np.nan
        if experiment.grows:
            slope, error = exponent(points.window, points.queries)
        if not experiment.has_rooms and len(points) > 2:
            error = max(error, _error_from_the_means(points))
        growth = {"algorithm": algorithm, "exponent": slope, "exponent_error": error}
        part = experiment.at(fault)
        ratios = part.speedups(algorithm, room) if algorithm in part.quantum else pd.DataFrame()
        crossing = _crossover_columns(part, algorithm, room, ratios)
        crossing["query_error"] = fault
        last = _last_speedup(ratios)
        if experiment.has_rooms:
            terms = {"revision": points.revision.iloc[0], "equal_memory": experiment.equal_memory}
            counts = _windows(points)
            rows.append({experiment.room_name: room} | growth | counts | crossing | terms | last)
        else:
            rows.append(growth | _sizes(points) | crossing | last)
    frame = pd.DataFrame(rows).astype(dict.fromkeys(_CROSSOVER_WINDOWS, "Int64"))
    frame.attrs["terms"] = experiment.terms
    frame.attrs["needs_intervals"] = experiment.needs_intervals
    frame.attrs["has_quantum"] = bool(experiment.quantum)
    return frame


def _error_from_the_means(points: pd.DataFrame) -> float:
    """Return the slope's standard error, by that of each mean.

    A few noisy means may lie close to a line by luck, and their residuals then promise too much.
    """
    offsets = np.log(points.window) - np.log(points.window).mean()
    return float(np.linalg.norm(offsets * points.error / points.queries) / (offsets**2).sum())


def _windows(points: pd.DataFrame) -> dict[str, Any]:
    return {
        "windows": len(points),
        "windows_modelled": int(points.modelled.sum()),
        "runs": int(points.runs.sum()),
        "runs_checked": int(points.checked.sum()),
        "runs_wrong": int(points.wrong.sum()),
    }


def _sizes(points: pd.DataFrame) -> dict[str, Any]:
    return {
        "method": points.entry.iloc[0].method,
        "sizes": len(points),
        "sizes_competing": int(points.competes.sum()),
        "runs": int(points.runs.sum()),
        "runs_wrong": int(points.wrong.sum()),
        "runs_failed": sum(entry.failed_runs for entry in points.entry),
    }


def _crossover_columns(
    experiment: Experiment, algorithm: str, room: int, ratios: pd.DataFrame
) -> dict[str, Any]:
    found = experiment.crossover(algorithm, room)
    if found is None:
        return {
            "crossover": None,
            "crossover_basis": "",
            "close_from": None,
            "wins_from": None,
            "claim": None,
        }
    return {
        "crossover": three_digits(found.window),
        "crossover_basis": found.basis_text(experiment.axis),
        "close_from": three_digits(found.close_from),
        "wins_from": three_digits(found.wins_from),
        "claim": ratios.claim.iloc[-1],
    }


def _last_speedup(ratios: pd.DataFrame) -> dict[str, float]:
    """Give a quantum row's speedup at the largest window, and its interval if costs vary."""
    last = [np.nan] * len(LAST_SPEEDUP)
    if len(ratios) and not ratios.unequal.iloc[-1]:
        last = ratios[["speedup", "low", "high"]].iloc[-1].tolist()
    return dict(zip(LAST_SPEEDUP, last, strict=True))


def three_digits(window: float | None) -> int | None:
    """Round a window to three significant digits, and then to a whole number."""
    if window is None:
        return None
    return int(float(f"{window:.3g}") + 0.5)


def exponent(sizes: Any, queries: Any) -> tuple[float, float]:
    """Return the least-squares slope on log axes, and its standard error.

    Either is NaN if there are too few points for it.
    """
    if len(sizes) < 2:
        return np.nan, np.nan
    log_sizes = np.log(np.asarray(sizes, float))
    log_queries = np.log(np.asarray(queries, float))
    line = stats.linregress(log_sizes, log_queries)
    error = line.stderr if len(sizes) > 2 else np.nan
    return line.slope, error
