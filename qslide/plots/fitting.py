"""From a sweep's runs to means, intervals, exponents and crossovers."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from classical.checks.errors import InputError
from classical.checks.limits import MAX_MODELLED
from qslide.comparisons.row_specs import CLASSICAL, CLASSICAL_PAPER, TUNED
from qslide.sweeps.grid import Sweep
from qslide.sweeps.store import Record, read_records

_POINT = ["algorithm", "room", "query_error", "window"]

Runs = str | Path | Sweep


@dataclass(frozen=True)
class Experiment:
    """An experiment is a set of runs that belong in one figure.

    They differ only in algorithm, window, room, query error, seed and engine. The *room* is a run's
    space or its memory, as `room_name` says.

    `points` has a row for each algorithm, room and window: the mean `queries`, the half-width
    `margin` of its 95% interval, whether any part is `modelled`, and of its `runs` how many were
    executed and `checked`, and how many of those were `wrong`; also the most `bits` that any held,
    and the most that any was `allowed`.
    """

    title: str
    first: Record  # for what all the runs share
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
        return cls(title, groups[title][0], _points(groups[title]))

    @property
    def faults(self) -> list[float]:
        return sorted(self.points.query_error.unique().tolist())

    def at(self, fault: float) -> "Experiment":
        """Return the runs with one query error.

        Curves and crossovers are of such a part.
        """
        return replace(self, points=self.points[self.points.query_error == fault])

    @property
    def grows(self) -> bool:
        """Say whether the input's length goes with the window, as the paper's exponents assume."""
        length = self.first["length_requested"]
        return isinstance(length, str) or (
            length is None and self.first["input"]["kind"] != "given"
        )

    @property
    def room_name(self) -> str:
        return "space" if self.first["memory"] is None else "memory"

    @property
    def quantum(self) -> list[str]:
        """List the newest revision of each quantum row, the tuned one first."""
        points = self.points[self.points.quantum & self.points.newest]
        return sorted(points.algorithm.unique(), key=lambda name: name != TUNED)

    @property
    def equal_memory(self) -> bool:
        """Say whether the quantum and the classical rows were compared at equal memory.

        It is False for runs from before memory was metered, and where the classical row was not
        run.
        """
        points, newest = self.points.set_index("algorithm"), self.quantum[:1]
        if CLASSICAL not in points.index or points.allowed[[CLASSICAL]].isna().all():
            return False
        return not newest or bool(points.bits[newest].notna().any())

    @property
    def baseline(self) -> str:
        by_paper = not self.equal_memory and CLASSICAL_PAPER in set(self.points.algorithm)
        return CLASSICAL_PAPER if by_paper else CLASSICAL

    @property
    def terms(self) -> str:
        """Say on what terms speedups and crossovers are stated."""
        if self.equal_memory:
            return "at equal memory, against the best classical algorithm that we know"
        unequal = "at equal space, which is not equal memory, " * (self.room_name == "space")
        return f"{unequal}against the paper's classical algorithms, which are not the best"

    def curve(self, algorithm: str, room: int) -> pd.DataFrame:
        points = self.points
        return points[(points.algorithm == algorithm) & (points.room == room)].set_index("window")

    def speedups(self, algorithm: str, room: int) -> pd.DataFrame:
        """Return the speedup of `algorithm` over the classical baseline, by window.

        The columns are the ratio of the means, whether either is modelled, and whether `algorithm`
        held more bits than the classical side was allowed.
        """
        own, classical = self.curve(algorithm, room).align(
            self.curve(self.baseline, room), join="inner", axis=0
        )
        return pd.DataFrame(
            {
                "speedup": classical.queries / own.queries,
                "modelled": own.modelled | classical.modelled,
                "unequal": own.bits > classical.allowed,
            }
        )

    def crossover(self, algorithm: str, room: int) -> tuple[float | None, str]:
        """Return the window from which `algorithm` stays ahead, and how that is known."""
        ratios = self.speedups(algorithm, room)
        if algorithm not in self.quantum or ratios.empty:
            return None, ""
        window, basis = self._crossing(ratios, room if self.room_name == "space" else 1)
        if basis != "not reached":
            basis += ", with more memory" * bool(ratios.unequal.any())
        return window, ", ".join([basis, *self.promise(algorithm)])

    def promise(self, algorithm: str) -> list[str]:
        """List what `algorithm` needs of its input, if anything."""
        promises = self.points.promise[self.points.algorithm == algorithm].dropna().unique()
        return [f"given {each}" for each in promises]

    def _crossing(self, ratios: pd.DataFrame, space: int) -> tuple[float | None, str]:
        source = self.first["input"]
        largest = source["length"] if source["kind"] == "given" else MAX_MODELLED
        largest //= 1 + (self.first["length_requested"] == "prefix")
        windows, gains = np.log(ratios.index.to_numpy(float)), np.log(ratios.speedup.to_numpy())
        if (gains > 0).all():
            return None, f"ahead from {ratios.index[0]:,}, the smallest window"
        last = min(int(np.flatnonzero(gains <= 0)[-1]), len(gains) - 2)
        if last < 0 or gains[last + 1] <= gains[last] + 1e-3:
            return None, "not reached"
        slope = (gains[last + 1] - gains[last]) / (windows[last + 1] - windows[last])
        reach = windows[last] - gains[last] / slope
        if gains[-1] <= 0:
            if self.room_name == "memory":  # longer windows need wider variables, and may not fit
                largest = min(largest, 8 * ratios.index[-1])
            far = reach > np.log(largest) or ratios.index[-1] < 32 * space
            return (None, "not reached") if far else (np.exp(reach), "modelled: extrapolated")
        partly = ratios.modelled.iloc[last : last + 2].any()
        return np.exp(reach), "interpolated" + (", partly modelled" if partly else "")

    def fits(self) -> pd.DataFrame:
        rows = []
        for (room, fault, algorithm), points in self.points.groupby(
            ["room", "query_error", "algorithm"]
        ):
            slope, error = exponent(points.window, points.queries) if self.grows else (np.nan,) * 2
            window, basis = self.at(fault).crossover(algorithm, room)
            rows.append(
                {
                    self.room_name: room,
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
                    "query_error": fault,
                    "revision": points.revision.iloc[0],
                    "equal_memory": self.equal_memory,
                }
            )
        frame = pd.DataFrame(rows).astype({"crossover": "Int64"})
        frame.attrs["terms"] = self.terms
        return frame


def fits(runs: Runs, *, select: str | None = None) -> pd.DataFrame:
    """Fit how each algorithm's queries grow with the window, and find the crossovers.

    Args:
        runs: The sweep, as its file or as the result of `qslide.sweep`.
        select: A part of one experiment's title, if the file holds several.

    Returns:
        A DataFrame with a row for each space or memory, query error and algorithm. `exponent` is
        that of the mean queries in the window, and `exponent_error` its standard error. For a
        quantum algorithm, `crossover` is the window at which it overtakes the classical baseline.

    Example:
        >>> import qslide
        >>> runs = qslide.sweep(
        ...     window=[8, 16], seeds=1, algorithms=["unbounded"], out="runs.jsonl", workers=1
        ... )
        >>> qslide.fits(runs).exponent.round(2).tolist()
        [1.05]
    """
    return Experiment.of(runs, select).fits()


def exponent(sizes: Any, queries: Any) -> tuple[float, float]:
    """Return the least-squares slope on log axes, and its standard error.

    Either is NaN if there are too few points for it.
    """
    if len(sizes) < 2:
        return np.nan, np.nan
    line = stats.linregress(np.log(np.asarray(sizes, float)), np.log(np.asarray(queries, float)))
    return line.slope, line.stderr if len(sizes) > 2 else np.nan


def _title(record: Record) -> str:
    source = record["input"]
    name = f"{source['kind']} input"
    if source["kind"] == "given":
        name = f"{source['label']} ({source['sha256'][:6]})"
    if length := record["length_requested"]:
        named = {"window": ", single windows", "prefix": ", prefixes of 2n - 1 values"}
        name += named.get(length) or f" of length {length:,}"
    by_memory = "" if record["memory"] is None else ", by memory"
    own = (f", {key} {record[key]}" for key in ("k", "rank", "noise") if record[key] is not None)
    return f"{record['stat']} on {name}, epsilon {record['epsilon']:g}{''.join(own)}{by_memory}"


def _points(records: list[Record]) -> pd.DataFrame:
    frame = pd.DataFrame(records)
    frame = frame.reindex(columns=frame.columns.union(["peak_bits", "allowed_bits"]))
    frame = frame.assign(
        room=frame.space.where(frame.memory.isna(), frame.memory).astype(int),
        modelled=frame.queries_modelled > 0,
        wrong=frame.correct.eq(False),
        promise=[record.get("options", {}).get("promise") for record in records],
        quantum=frame.algorithm.str.startswith("quantum-"),
        newest=frame.revision.astype(str) == frame.algorithm.map(_newest(records)),
    ).astype({"peak_bits": float, "allowed_bits": float})
    older = frame.algorithm + " (revision " + frame.revision.astype(str) + ")"
    frame["algorithm"] = frame.algorithm.where(frame.newest, older)
    # A seed counts once, though joined files or two engines may hold it twice.
    frame = frame.drop_duplicates([*_POINT, "seed"])
    points = frame.groupby(_POINT, as_index=False).agg(
        queries=("queries", "mean"),
        error=("queries", "sem"),
        runs=("queries", "size"),
        checked=("correct", "count"),
        modelled=("modelled", "any"),
        wrong=("wrong", "sum"),
        bits=("peak_bits", "max"),
        allowed=("allowed_bits", "max"),
        **{name: (name, "first") for name in ("quantum", "newest", "revision", "promise")},
    )
    points["margin"] = (points.error * stats.t.ppf(0.975, points.runs - 1)).fillna(0)
    if points.queries.max() == 0:
        raise InputError("no run made a query, so there is nothing to draw on log axes")
    # A space that occurs only where it equals the window is a larger one, capped.
    wanted = (
        points.room.isin(points.room[points.room != points.window]) | frame.memory.notna().any()
    )
    return points[(points.queries > 0) & (wanted | ~wanted.any())]


def _newest(records: list[Record]) -> dict[str, str]:
    """Return each algorithm's highest revision.

    A user's function has no order but that of the file.
    """
    rising = sorted(records, key=lambda record: int(str(record["revision"]).partition("-")[0]))
    return {record["algorithm"]: str(record["revision"]) for record in rising}
