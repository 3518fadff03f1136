"""From a sweep's runs to means, intervals, exponents and crossovers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from classical.core.errors import InputError
from classical.core.limits import MAX_MODELLED
from qslide.experiments.rows import CLASSICAL, QUANTUM
from qslide.experiments.sweeps.grid import Sweep
from qslide.experiments.sweeps.store import Record, read_records

Runs = str | Path | Sweep


@dataclass(frozen=True)
class Experiment:
    """Runs that differ only in algorithm, window, space, seed and engine.

    `points` has a row for each algorithm, space and window: the mean `queries`, the half-width
    `margin` of its 95% interval, whether any part is `modelled`, and of its `runs` how many were
    executed and `checked`, and how many of those were `wrong`.
    """

    title: str
    stat: str
    kind: str
    largest_window: int  # that this input allows
    points: pd.DataFrame

    @classmethod
    def of(cls, runs: Runs, select: str | None = None) -> "Experiment":
        records = runs.records if isinstance(runs, Sweep) else read_records(Path(runs))
        groups: dict[str, list[Record]] = {}
        for record in records:
            groups.setdefault(_title(record), []).append(record)
        if not groups:
            raise InputError("there are no finished runs to plot")
        chosen = [select] if select in groups else [t for t in groups if (select or "") in t]
        if len(chosen) != 1:
            raise InputError(
                "choose one experiment with --select and a part of its title: "
                + "; ".join(map(repr, groups))
            )
        title = str(chosen[0])
        first = groups[title][0]
        kind = first["input"]["kind"]
        largest = first["input"]["length"] if kind == "given" else MAX_MODELLED
        return cls(title, first["stat"], kind, largest, _points(groups[title]))

    def curve(self, algorithm: str, space: int) -> pd.DataFrame:
        points = self.points
        return points[(points.algorithm == algorithm) & (points.space == space)].set_index("window")

    def speedups(self, algorithm: str, space: int) -> pd.DataFrame:
        """By window: the ratio of the means, and whether either is modelled."""
        own, classical = self.curve(algorithm, space).align(
            self.curve(CLASSICAL, space), join="inner", axis=0
        )
        modelled = own.modelled | classical.modelled
        return pd.DataFrame({"speedup": classical.queries / own.queries, "modelled": modelled})

    def crossover(self, algorithm: str, space: int) -> tuple[float | None, str]:
        """The window from which `algorithm` stays ahead of classical, and how that is known."""
        ratios = self.speedups(algorithm, space)
        if algorithm not in QUANTUM or ratios.empty:
            return None, ""
        windows, gains = np.log(ratios.index.to_numpy(float)), np.log(ratios.speedup.to_numpy())
        if (gains > 0).all():
            return None, f"ahead from {ratios.index[0]:,}, the smallest window"
        last = min(int(np.flatnonzero(gains <= 0)[-1]), len(gains) - 2)
        if last < 0 or gains[last + 1] <= gains[last] + 1e-3:
            return None, "not reached"
        slope = (gains[last + 1] - gains[last]) / (windows[last + 1] - windows[last])
        reach = windows[last] - gains[last] / slope
        if gains[-1] <= 0:
            far = reach > np.log(self.largest_window) or ratios.index[-1] < 32 * space
            return (None, "not reached") if far else (np.exp(reach), "modelled: extrapolated")
        partly = ratios.modelled.iloc[last : last + 2].any()
        return np.exp(reach), "interpolated" + (", partly modelled" if partly else "")

    def fits(self) -> pd.DataFrame:
        rows = []
        for (space, algorithm), points in self.points.groupby(["space", "algorithm"]):
            slope, error = exponent(points.window, points.queries)
            window, basis = self.crossover(algorithm, space)
            rows.append(
                {
                    "space": space,
                    "algorithm": algorithm,
                    "exponent": slope,
                    "exponent_error": error,
                    "windows": len(points),
                    "windows_modelled": int(points.modelled.sum()),
                    "runs": int(points.runs.sum()),
                    "runs_checked": int(points.checked.sum()),
                    "runs_wrong": int(points.wrong.sum()),
                    "crossover": window and int(float(f"{window:.3g}") + 0.5),
                    "crossover_basis": basis,
                }
            )
        return pd.DataFrame(rows).astype({"crossover": "Int64"})


def fits(runs: Runs, *, select: str | None = None) -> pd.DataFrame:
    """For each space and algorithm of a sweep: the exponent of its mean queries in the window, with
    its standard error, and for the quantum ones the window at which they overtake classical."""
    return Experiment.of(runs, select).fits()


def exponent(sizes: Any, queries: Any) -> tuple[float, float]:
    """The least-squares slope on log axes and its standard error, or NaN for too few points."""
    if len(sizes) < 2:
        return np.nan, np.nan
    line = stats.linregress(np.log(np.asarray(sizes, float)), np.log(np.asarray(queries, float)))
    return line.slope, line.stderr if len(sizes) > 2 else np.nan


def _title(record: Record) -> str:
    source = record["input"]
    name = f"{source['kind']} input"
    if source["kind"] == "given":
        name = f"{source['label']} ({source['sha256'][:6]})"
    own = (f", {key} {record[key]}" for key in ("k", "rank", "noise") if record[key] is not None)
    return f"{record['stat']} on {name}, epsilon {record['epsilon']:g}{''.join(own)}"


def _points(records: list[Record]) -> pd.DataFrame:
    # A seed counts once, though joined files or two engines may hold it twice.
    frame = pd.DataFrame(records).drop_duplicates(["algorithm", "space", "window", "seed"])
    frame = frame.assign(modelled=frame.queries_modelled > 0, wrong=frame.correct.eq(False))
    points = frame.groupby(["algorithm", "space", "window"], as_index=False).agg(
        queries=("queries", "mean"),
        error=("queries", "sem"),
        runs=("queries", "size"),
        checked=("correct", "count"),
        modelled=("modelled", "any"),
        wrong=("wrong", "sum"),
    )
    points["margin"] = (points.error * stats.t.ppf(0.975, points.runs - 1)).fillna(0)
    if points.queries.max() == 0:
        raise InputError("no run made a query, so there is nothing to draw on log axes")
    # A space that occurs only where it equals the window is a larger one, capped.
    wanted = points.space.isin(points.space[points.space < points.window])
    return points[(points.queries > 0) & (wanted | ~wanted.any())]
