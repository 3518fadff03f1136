"""One algorithm of a comparison: how it is run, and the row that it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args

import numpy as np

from classical.core.problem import Problem
from classical.core.result import FrozenDict, Result
from classical.distinctness.api import Algorithm, predicted_seconds
from classical.moments.api import planned_words
from classical.moments.derived import plan
from qslide.algorithms.api import QUANTUM_STATS, count_wrong, run_classical, run_quantum
from qslide.algorithms.distinctness import ed_searches
from qslide.algorithms.job import Job
from qslide.algorithms.sliding_f0 import FirstWindow, f0_searches
from qslide.engines.settings import Searches
from qslide.search.schedules import Search

CLASSICAL, PAPER, TUNED, UNBOUNDED = "classical", "quantum-paper", "quantum-tuned", "unbounded"
QUANTUM: dict[str, tuple[Search, FirstWindow]] = {
    PAPER: ("bbht", "klauck"),
    TUNED: ("certified", "grow"),
}

_CLASSICAL_SECONDS = 20.0
_PAPER_SECONDS = 60.0


@dataclass(frozen=True, kw_only=True)
class Row:
    """`speedup` is the classical queries over this row's. `correct` is None if nothing was run."""

    name: str
    queries: int
    queries_modelled: int = 0
    queries_by_phase: Mapping[str, int]
    speedup: float | None = None
    correct: bool | None = None
    wrong_outputs: int | None = None
    engine: str | None = None
    peak_words: int
    grover_iterations: int = 0
    circuits: int = 0
    qubits: int = 0
    options: Mapping[str, Any] = field(default_factory=FrozenDict)
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, result: Result, right: Result) -> "Row":
        wrong = count_wrong(result.values, right.values)
        shared = cls.__annotations__.keys() & Result.__annotations__.keys()
        copied = {key: getattr(result, key) for key in shared}
        return cls(name=name, correct=wrong == 0, wrong_outputs=wrong, **copied)


def row_names(stat: str) -> list[str]:
    return [CLASSICAL, *(QUANTUM if stat in QUANTUM_STATS else ()), UNBOUNDED]


@dataclass(frozen=True)
class Contest:
    """A statistic and a job, on which any of the algorithms can be run. `own` is k or rank."""

    stat: str
    job: Job
    own: Mapping[str, int]

    def answer(self) -> Result:
        return run_classical(self.stat, "unbounded", self.job, **self.own)

    def searches(self, name: str) -> list[Searches]:
        job, first_window = self._variant(name)
        work = ed_searches(job) if self.stat == "ed" else []
        return work + f0_searches(job, first_window) if self._by_f0 else work

    def rows(self, name: str, right: Result) -> list[Row]:
        """The row of the algorithm `name`, then those of any that it was chosen from."""
        if name == UNBOUNDED:
            return [Row.of(name, right, right)]
        if name in QUANTUM:
            return [self._quantum_row(name, right)]
        if self.stat == "ed":
            return self._distinctness_rows(right)
        if self.stat.startswith("f"):
            return [self._moment_row(name, self.stat, right.options["k"], right)]
        return [Row.of(name, run_classical(self.stat, "classical", self.job, **self.own), right)]

    @property
    def _by_f0(self) -> bool:
        """F_0 answers element distinctness too, and over many windows it can be the cheaper way."""
        return self.stat != "ed" or self.job.problem.outputs > 1

    def _quantum_row(self, name: str, right: Result) -> Row:
        job, first_window = self._variant(name)
        result = run_quantum(self.stat, job, first_window)
        if self.stat == "ed" and self._by_f0:
            counted = _as_distinctness(run_quantum("f0", job, first_window))
            if counted.queries < result.queries:
                note = f"by F_0; holding and searching took {result.queries:,} queries"
                result = replace(counted, notes=(note, *counted.notes))
        if result.queries_modelled:
            reason = "Klauck's sort would take very long to simulate here"
            result = replace(result, notes=(reason, *result.notes))
        return Row.of(name, result, right)

    def _moment_row(self, name: str, stat: str, k: int, right: Result) -> Row:
        problem = self.job.problem
        chosen = plan(problem, k)
        if problem.seconds(sum(chosen.reads.values())) > _CLASSICAL_SECONDS:
            return _modelled_scan(name, problem, k, chosen.first_window, chosen.reads)
        result = run_classical(stat, "classical", self.job, **self.own)
        return Row.of(name, _as_distinctness(result) if self.stat == "ed" else result, right)

    def _variant(self, name: str) -> tuple[Job, FirstWindow]:
        search, first_window = QUANTUM[name]
        job = replace(self.job, search=search)
        if first_window == "klauck" and not job.settings.force:
            sort = f0_searches(job, first_window)[-1:]
            if job.settings.seconds(sort, job.problem.data.distinct) > _PAPER_SECONDS:
                first_window = "klauck-model"
        return job, first_window

    def _distinctness_rows(self, right: Result) -> list[Row]:
        """The classical side is the cheapest on this input of the three algorithms for element
        distinctness, and of F_0, which equals the window just where it is distinct."""
        job = self.job
        seconds = {a: predicted_seconds(job.problem, a, job.epsilon) for a in get_args(Algorithm)}
        limit = np.inf if job.settings.force else _CLASSICAL_SECONDS
        rows = [
            Row.of(f"{CLASSICAL}-{a}", run_classical("ed", "classical", job, algorithm=a), right)
            for a in seconds
            if seconds[a] <= limit
        ]
        by_f0 = self._moment_row(f"{CLASSICAL}-f0", "f0", 0, right)
        rows.append(replace(by_f0, queries_by_phase=FrozenDict(windows=by_f0.queries)))
        slow = [f"{a} would take long and was not run" for a in seconds if seconds[a] > limit]
        best = min(rows, key=lambda row: row.queries)
        return [replace(best, name=CLASSICAL, notes=(*best.notes, *slow)), *rows]


def _as_distinctness(f0: Result) -> Result:
    return replace(f0, values=f0.values == f0.window, queries_by_phase={"windows": f0.queries})


def _modelled_scan(
    name: str, problem: Problem, k: int, first_window: str, reads: dict[str, int]
) -> Row:
    return Row(
        name=name,
        queries=sum(reads.values()),
        queries_modelled=sum(reads.values()),
        queries_by_phase=FrozenDict(reads),
        peak_words=planned_words(problem, k, first_window),
        options=FrozenDict(k=k, first_window=first_window),
        notes=("too long to run: its reads are modelled, derived exactly from this input",),
    )
