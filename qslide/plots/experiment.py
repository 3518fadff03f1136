"""The runs of a sweep that belong in one figure, and the terms on which they are compared."""

from dataclasses import dataclass, replace
from typing import ClassVar

import pandas as pd

from classical.core.runs.statistics import STATISTICS
from qslide.comparisons.row_specs import CLASSICAL, CLASSICAL_PAPER, TUNED
from qslide.plots.crossovers import Basis, Crossover, crossover, farthest_window, speedups
from qslide.plots.points import points_of
from qslide.sweeps.store import Record

_LENGTHS_IN_WORDS = {"window": ", single windows", "prefix": ", prefixes of 2n - 1 values"}


@dataclass(frozen=True)
class Experiment:
    """An experiment is a set of runs that belong in one figure.

    They differ only in algorithm, window, room, query error, seed and engine. The *room* is a run's
    space or its memory, as `room_name` says.

    `points` has a row for each algorithm, room, query error and window: see `points_of`.
    """

    title: str
    first: Record  # for what all the runs share
    points: pd.DataFrame

    axis: ClassVar[str] = "window"  # what its curves are drawn against
    has_rooms: ClassVar[bool] = True

    @classmethod
    def of(cls, records: list[Record]) -> "Experiment":
        """Sum up `records` that all have the same title."""
        return cls(cls.title_of(records[0]), records[0], points_of(records))

    @staticmethod
    def title_of(record: Record) -> str:
        parts = [f"{record['stat']} on {_input_name(record)}", f"epsilon {record['epsilon']:g}"]
        given = (key for key in ("k", "rank", "noise") if record[key] is not None)
        parts += [f"{key} {record[key]}" for key in given]
        if record["memory"] is not None:
            parts.append("by memory")
        return ", ".join(parts)

    @property
    def heading(self) -> list[str]:
        """Return the lines above its figure."""
        wrong, checked = self.points.wrong.sum(), self.points.checked.sum()
        lines = [f"{self.title}; {wrong:,} of {checked:,} executed runs had a wrong output"]
        if self.least_faulty.quantum:
            lines.append(f"Speedups are {self.least_faulty.terms}")
        return lines

    @property
    def faults(self) -> list[float]:
        return sorted(self.points.query_error.unique().tolist())

    @property
    def has_faults(self) -> bool:
        return self.faults != [0]

    @property
    def rooms(self) -> list[int]:
        return sorted(self.points.room.unique().tolist())

    @property
    def least_faulty(self) -> "Experiment":
        """Return the runs with the smallest query error."""
        return self.at(self.faults[0])

    def at(self, fault: float) -> "Experiment":
        """Return the runs with one query error.

        Curves and crossovers are of such a part.
        """
        return replace(self, points=self.points[self.points.query_error == fault])

    @property
    def input_is_given(self) -> bool:
        """Say whether the input was the user's own, and not generated."""
        return bool(self.first["input"]["kind"] == "given")

    @property
    def grows(self) -> bool:
        """Say whether the input's length goes with the window, as the paper's exponents assume."""
        length = self.first["length_requested"]
        if length is None:
            return not self.input_is_given
        return isinstance(length, str)  # a rule such as "prefix", and not a fixed number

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
        points = self.points.set_index("algorithm")
        if CLASSICAL not in points.index or points.allowed[[CLASSICAL]].isna().all():
            return False
        if not self.quantum:
            return True
        return bool(points.bits[self.quantum[:1]].notna().any())

    @property
    def baseline(self) -> str:
        by_paper = not self.equal_memory and CLASSICAL_PAPER in set(self.points.algorithm)
        return CLASSICAL_PAPER if by_paper else CLASSICAL

    @property
    def terms(self) -> str:
        """Say on what terms speedups and crossovers are stated."""
        if self.first["stat"] not in STATISTICS:
            return "not stated, as qslide knows no baseline for your own problem"
        if self.equal_memory:
            terms = "at equal memory, against the best classical algorithm that we know"
            unchecked = "; the logic of your functions was checked on these inputs only"
            return terms + unchecked if self.points.own.any() else terms
        against = "against the paper's classical algorithms, which are not the best"
        if self.room_name == "space":
            return f"at equal space, which is not equal memory, {against}"
        return against

    def curve(self, algorithm: str, room: int) -> pd.DataFrame:
        points = self.points
        return points[(points.algorithm == algorithm) & (points.room == room)].set_index("window")

    def classical_side(self, room: int) -> list[pd.DataFrame]:
        """List the baseline's curve, and those of users' classical functions where they compete."""
        baseline = self.curve(self.baseline, room)
        points = self.points
        curves = [baseline]
        for name in points.algorithm[points.own & points.newest & ~points.quantum].unique():
            own = self.curve(name, room)
            curves.append(own[own.competes & (own.bits <= baseline.allowed.reindex(own.index))])
        return curves

    @property
    def needs_intervals(self) -> bool:
        """Say whether its costs vary so much between seeds that a win needs a whole interval."""
        return bool(self.points.costs_vary.any())

    def speedups(self, algorithm: str, room: int) -> pd.DataFrame:
        points = self.points[self.points.room == room]
        entered = points[points.quantum & points.newest & points.competes & points.promise.isna()]
        candidates = entered.groupby("window").candidates.sum()
        own = self.curve(algorithm, room)
        return speedups(own, self.classical_side(room), candidates, self.first)

    def crossover(self, algorithm: str, room: int) -> Crossover | None:
        """Return a quantum row's crossover, or None if it has no classical curve to cross."""
        if algorithm not in self.quantum:
            return None
        ratios = self.speedups(algorithm, room)
        if ratios.empty:
            return None
        found = crossover(ratios, self.first["epsilon"], self._farthest(ratios, room))
        terms = []
        if found.basis is not Basis.NOT_REACHED:
            if ratios.unequal.any():
                terms.append("with more memory")
            if self.input_is_given:
                terms.append("on the values in their given order")
        return found._replace(terms=(*terms, *self.promises(algorithm)))

    def _farthest(self, ratios: pd.DataFrame, room: int) -> int:
        return farthest_window(self.first | {self.room_name: room}, ratios.index[-1])

    def promises(self, algorithm: str) -> list[str]:
        """List what `algorithm` needs of its input, if anything."""
        promises = self.points.promise[self.points.algorithm == algorithm].dropna().unique()
        return [f"given {each}" for each in promises]


def _input_name(record: Record) -> str:
    source = record["input"]
    name = f"{source['kind']} input"
    if source["kind"] == "given":
        name = f"{source['label']} ({source['sha256'][:6]})"
    if length := record["length_requested"]:
        name += _LENGTHS_IN_WORDS.get(length) or f" of length {length:,}"
    return name
