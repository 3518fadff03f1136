"""Every method for one statistic, side by side on one input."""

from dataclasses import dataclass, replace
from typing import Any, Unpack

from classical.core.errors import choice
from classical.core.problem import Window
from classical.core.randomness import settle_seed
from qslide.algorithms.api import QUANTUM_STATS, Noisy, Stat, make_job, own_options, refuse_others
from qslide.algorithms.job import Job
from qslide.experiments.inputs import Kind, given_or_generated
from qslide.experiments.rows import QUANTUM, Contest, Row, row_names
from qslide.experiments.tables import Table


@dataclass(frozen=True, kw_only=True)
class Comparison(Table[Row]):
    stat: str
    length: int
    seed: int
    engine: str | None


def compare(
    x: Any = None,
    window: Window = None,
    *,
    stat: Stat = "f0",
    generate: Kind | None = None,
    k: int | None = None,
    rank: int | None = None,
    **options: Unpack[Noisy],
) -> Comparison:
    """Run each method for `stat` on `x`, or on a generated input, and check all their outputs.

    The rows are "classical", "quantum-paper" (BBHT and Klauck's sort), "quantum-tuned" (certified
    search and a growing first window) and "unbounded". What would take too long to execute is
    modelled, and counted in `queries_modelled`.
    """
    seed = settle_seed(options.get("seed"))
    x = given_or_generated(x, generate, window, seed)
    contest = make_contest(stat, x, window, {**options, "seed": seed, "k": k, "rank": rank})
    problem, names = contest.job.problem, row_names(stat)
    contest = _on_one_engine(replace(contest, job=_without_notes(contest.job)), names)
    right = contest.answer()
    rows = [row for name in names for row in contest.rows(name, right)]
    rows = [replace(row, speedup=_ratio(rows[0].queries, row.queries)) for row in rows]
    return Comparison(
        stat=stat,
        length=problem.length,
        window=problem.window,
        space=problem.space,
        epsilon=contest.job.epsilon,
        seed=seed,
        engine=next((row.engine for row in rows if row.engine), None),
        rows=tuple(rows),
        summary=_summary(rows),
        notes=(*problem.notes, *(f"{row.name}: {note}" for row in rows for note in row.notes)),
    )


def make_contest(stat: str, x: Any, window: Window, options: dict[str, Any]) -> Contest:
    choice("the statistic", stat, Stat)
    job, given = make_job(x, window, options)
    method = "quantum" if stat in QUANTUM_STATS else "unbounded"
    allowed = own_options(stat, method) - {"search", "first_window"}
    refuse_others(given, allowed, f"a comparison of {stat}")
    return Contest(stat, job, {key: given[key] for key in ("k", "rank") if key in given})


def _without_notes(job: Job) -> Job:
    """The problem's notes belong to the comparison, not to each row."""
    return replace(job, problem=replace(job.problem, notes=()))


def _on_one_engine(contest: Contest, names: list[str]) -> Contest:
    """Settle one engine for both quantum rows, and refuse before any row is run."""
    job, distinct = contest.job, contest.job.problem.data.distinct
    work = [each for name in names if name in QUANTUM for each in contest.searches(name)]
    engine: Any = job.settings.check(work, distinct)
    if job.settings.by_shots:
        return contest
    return replace(contest, job=replace(job, settings=replace(job.settings, engine=engine)))


def _ratio(classical: int, own: int) -> float:
    return classical / own if own else 1.0


def _summary(rows: list[Row]) -> str:
    classical, unbounded = rows[0], rows[-1]
    quantum = [row for row in rows if row.name in QUANTUM]
    free = f"; with unbounded memory {unbounded.queries:,} reads are enough"
    if unbounded.queries >= classical.queries:
        free = ""
    if not quantum:
        modelled = " (modelled)" if classical.queries_modelled else ""
        return f"Within the space bound this takes {classical.queries:,} reads{modelled}{free}."
    best = min(quantum, key=lambda row: (not row.correct, row.queries))
    if not best.correct:
        return f"Both quantum runs gave wrong outputs, so their counts show no speedup{free}."
    ratio = _ratio(classical.queries, best.queries)
    basis = " (partly modelled)" if best.queries_modelled or classical.queries_modelled else ""
    if ratio > 1:
        return (
            f"Quantum wins here: classical needs {ratio:,.2f} times the queries of {best.name}"
            f"{basis}, but only under this space bound and if a query in superposition has unit "
            f"cost (QRAM){free}."
        )
    if ratio == 1:
        return f"Neither wins here: {best.name} needs as many queries as classical{free}."
    times = f"{1 / ratio:,.2f} times its queries" if ratio else "queries where it needs none"
    return f"Classical wins here: {best.name}, the better quantum run, needs {times}{basis}{free}."
