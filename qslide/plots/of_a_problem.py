"""A problem's sweep as an experiment. Each size is judged as `Problem.compare` judges it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy import stats

from qslide.comparisons.entries import Entry, Method, competing, judged
from qslide.comparisons.means import errs_too_often
from qslide.plots.experiment import Experiment
from qslide.plots.points import on_log_axes
from qslide.sweeps.store import Record

_FARTHEST = 4  # times the largest size: a judgement, as lists of rounds change in steps

_RATIOS = ["window", "speedup", "low", "high", "claim"]


class ProblemExperiment(Experiment):
    """Its `points` have the size in the column `window`, a room of 0, and each point's `entry`."""

    axis = "size"
    has_rooms = False

    @classmethod
    def of(cls, records: list[Record]) -> Experiment:
        points = on_log_axes(pd.DataFrame(_points(records)))
        return cls(cls.title_of(records[0]), records[0], points)

    @staticmethod
    def title_of(record: Record) -> str:
        noise = f", noise {record['noise']}" if record["noise"] else ""
        return f"{record['problem']}, epsilon {record['epsilon']:g}{noise}"

    @property
    def heading(self) -> list[str]:
        wrong, runs = self.points.wrong.sum(), self.points.runs.sum()
        failed = sum(entry.failed_runs for entry in self.points.entry)
        lacking = f", and {failed:,} failed or not run" if failed else ""
        return [f"{self.title}; {wrong:,} of {runs:,} answers wrong{lacking}"]

    @property
    def input_is_given(self) -> bool:
        return False

    @property
    def grows(self) -> bool:
        return True

    @property
    def needs_intervals(self) -> bool:
        return True

    @property
    def room_name(self) -> str:
        return "room"

    @property
    def terms(self) -> str:
        return "in queries alone, against the cheapest classical algorithm that was entered"

    def speedups(self, algorithm: str, room: int) -> pd.DataFrame:
        """Give the speedup at each size where both sides compete, and its `low` and `high` end."""
        rows = []
        newest = self.points[self.points.newest]
        for size, entry in self.curve(algorithm, room).entry.items():
            entered = newest.entry[newest.window == size].tolist()
            rivals = competing(entered, "classical")
            others = [each for each in competing(entered, "quantum") if each is not entry]
            own = competing([entry], "quantum")
            speedup, claim = judged(rivals, own, self.first["epsilon"], len(others))
            if speedup is not None:
                rows.append((size, speedup.ratio, *(speedup.interval or [math.nan] * 2), claim))
        ratios = pd.DataFrame(rows, columns=_RATIOS).set_index("window")
        return ratios.assign(gain=ratios.low, competes=True, modelled=False, unequal=False)

    def _farthest(self, ratios: pd.DataFrame, room: int) -> int:
        """Extrapolate only if the last step's rise is more than luck."""
        last: int = ratios.index[-1]
        rises = len(ratios) > 1 and ratios.low.iloc[-1] > ratios.speedup.iloc[-2]
        return _FARTHEST * last if rises else last


def _points(records: list[Record]) -> Iterator[dict[str, Any]]:
    """Yield a point for each algorithm, query error and size.

    A failed run is not stored. So a seed that only the other algorithms have counts as failed.
    """
    names = _names(records)
    seeds: dict[tuple[Any, ...], set[int]] = {}
    curves: dict[tuple[str, float], dict[int, dict[int, Record]]] = {}
    for record in records:
        seeds.setdefault(_place(record), set()).add(record["seed"])
        curve = curves.setdefault((names[_code(record)], record["query_error"]), {})
        curve.setdefault(record["size"], {}).setdefault(record["seed"], record)

    for (name, fault), curve in curves.items():
        runs = [list(curve[size].values()) for size in sorted(curve)]
        is_newest = name == runs[0][0]["algorithm"]
        entries = [Entry.of(name, own, len(seeds[_place(own[0])])) for own in runs]
        for size, entry in zip(sorted(curve), _over_all_sizes(entries, runs[0][0]), strict=True):
            yield _point(entry) | {"query_error": fault, "window": size, "newest": is_newest}


def _place(record: Record) -> tuple[Any, ...]:
    return record["problem_revision"], record["query_error"], record["size"]


def _code(record: Record) -> tuple[str, str, str]:
    return record["algorithm"], record["problem_revision"], record["revision"]


def _names(records: list[Record]) -> dict[tuple[str, str, str], str]:
    """Name each `_code`. The last in the file is the newest, and those before it are numbered."""
    last_first = dict.fromkeys(map(_code, reversed(records)))
    names = {}
    for algorithm in {record["algorithm"] for record in records}:
        codes = [code for code in reversed(last_first) if code[0] == algorithm]
        for number, code in enumerate(codes, 1):
            is_newest = code == codes[-1] and code[1] == records[-1]["problem_revision"]
            names[code] = algorithm if is_newest else f"{algorithm} (before edit {number})"
    return names


def _over_all_sizes(entries: list[Entry], run: Record) -> list[Entry]:
    """Apply what only a whole curve shows: that it ever searches, or errs a little at each size."""
    method: Method = "quantum" if any(each.engine for each in entries) else "classical"
    passed = [each for each in entries if each.competes]
    wrong = sum(each.wrong_runs for each in passed)
    is_reliable = not errs_too_often(wrong, sum(each.runs for each in passed), run["epsilon"])
    return [
        replace(each, method=method, competes=each.competes and is_reliable) for each in entries
    ]


def _point(entry: Entry) -> dict[str, Any]:
    return {
        "algorithm": entry.name,
        "room": 0,
        "queries": entry.queries,
        "margin": entry.interval.high - entry.queries if entry.interval else 0,
        "error": stats.sem([*entry.queries_by_seed.values()]) if entry.interval else 0,
        "runs": entry.runs,
        "wrong": entry.wrong_runs,
        "modelled": False,
        "competes": entry.competes,
        "quantum": entry.method == "quantum",
        "promise": None,
        "entry": entry,
    }
