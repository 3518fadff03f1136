"""Every statistic by every method, as users call them."""

from dataclasses import fields, replace
from typing import Any, Literal, Unpack

import numpy as np

import classical
from classical.core.errors import InputError, choice
from classical.core.limits import DEFAULT_EPSILON, check_epsilon
from classical.core.problem import Problem, Window
from classical.core.randomness import settle_seed
from classical.core.result import Result
from classical.encoding import Reading
from classical.moments.api import parity
from qslide.algorithms.distinctness import quantum_ed
from qslide.algorithms.job import Job
from qslide.algorithms.sliding_f0 import FirstWindow, sliding_f0
from qslide.algorithms.sorting import quantum_sort
from qslide.engines.settings import EngineName, EngineSettings
from qslide.search.schedules import Search

Stat = Literal["f0", "f0-parity", "fk", "ed", "max", "min", "median", "order"]
Method = Literal["quantum", "classical", "unbounded"]

QUANTUM_STATS = ("f0", "f0-parity", "ed")


class Common(Reading, total=False):
    """What any run accepts. A method that has no use for one of these ignores it.

    `space`: the workspace, in the paper's words (default 8). `epsilon`: the chance that any output
    is wrong (0.01). `seed`: fixes the run; drawn and reported if not given. `engine`: where the
    searches run. `workers`: threads for the analytic engine (all cores); no count depends on it.
    `force`: go ahead with a run that is predicted to take more than ten minutes.
    """

    space: int | None
    epsilon: float
    seed: int | None
    engine: EngineName
    workers: int | None
    force: bool


class Noisy(Common, total=False):
    """`noise`: the depolarising probability after each decomposed gate, on Aer. `sampler`: any
    Qiskit SamplerV2, with the `pass_manager` that fits circuits to it."""

    noise: float | None
    sampler: Any
    pass_manager: Any


class Options(Noisy, total=False):
    """`method`: quantum by default for f0 and f0-parity, otherwise classical. The others belong
    to some statistics or methods only, and are refused elsewhere."""

    method: Method | None
    search: Search | None
    first_window: str | None
    algorithm: str | None
    k: int | None
    rank: int | None


def run(stat: Stat, x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """`stat` of every window of `x`, a list, array, Series or string.

    `window` is (len(x) + 1) // 2 by default; "all" gives one answer for the whole input.
    """
    choice("the statistic", stat, Stat)
    job, rest = make_job(x, window, options)
    method = rest.pop("method", "quantum" if stat.startswith("f0") else "classical")
    choice("method", method, Method)
    if method == "quantum" and stat not in QUANTUM_STATS:
        raise InputError(f"there is no quantum method for {stat}; use classical or unbounded")
    refuse_others(rest, own_options(stat, method), f"{method} {stat}")
    if method != "quantum":
        return run_classical(stat, method, job, **rest)
    return run_quantum(stat, job, rest.get("first_window", "klauck"))


def sort(x: Any, *, search: Search = "bbht", **options: Unpack[Noisy]) -> Result:
    """Klauck's quantum sort. `values` rise, and `details["positions"]` says where each came from;
    equal values keep their order."""
    job, rest = make_job(x, "all", {**options, "search": search})
    refuse_others(rest, own_options("sort", "quantum"), "sort")
    result, data = quantum_sort(job), job.problem.data
    return (
        _with_errors(result, data.levels[np.sort(data.ranks)]) if job.settings.by_shots else result
    )


def make_job(x: Any, window: Window, options: Any) -> tuple[Job, dict[str, Any]]:
    """Check the `Common` options. Also returns the others that were given."""
    given = {name: value for name, value in options.items() if value is not None}
    engine = {each.name: given[each.name] for each in fields(EngineSettings) if each.name in given}
    reading = {name: given[name] for name in Reading.__annotations__ if name in given}
    job = Job(
        settings=EngineSettings(**engine),
        search=given.get("search", "bbht"),
        epsilon=check_epsilon(given.get("epsilon", DEFAULT_EPSILON)),
        seed=settle_seed(given.get("seed")),
        problem=Problem.of(x, window, given.get("space"), **reading),
    )
    return job, {name: given[name] for name in given.keys() - Common.__annotations__.keys()}


def refuse_others(given: dict[str, Any], allowed: set[str], what: str) -> None:
    if extra := sorted(given.keys() - allowed):
        raise InputError(f"{what} takes no {extra[0].replace('_', ' ')} option")


def run_quantum(stat: str, job: Job, first_window: FirstWindow) -> Result:
    result = quantum_ed(job) if stat == "ed" else sliding_f0(job, first_window)
    result = parity(result) if stat == "f0-parity" else result
    if job.settings.by_shots:
        return _with_errors(result, run_classical(stat, "unbounded", job).values)
    return result


def run_classical(stat: str, method: str, job: Job, **own: Any) -> Result:
    problem = job.problem
    if stat == "order" and "rank" not in own:
        raise InputError(
            "order needs a rank: --rank T for the T-th smallest (rank= in the library)"
        )
    if not stat.startswith("f"):
        own["seed"] = job.seed
    if stat == "ed":
        own["epsilon"] = job.epsilon
    function = getattr(classical, stat.replace("-", "_"))
    common = {"space": problem.space, "method": method, "force": job.settings.force}
    result: Result = function(problem.data, problem.window, **common, **own)
    return replace(result, notes=problem.notes + result.notes) if result.space else result


def own_options(stat: str, method: str) -> set[str]:
    own = {"fk": {"k"}, "order": {"rank"}}.get(stat, set())
    if method == "quantum":
        own |= {"search", "noise", "sampler", "pass_manager"}
    if method != "unbounded" and stat.startswith("f"):
        own.add("first_window")
    if method == "classical" and stat == "ed":
        own.add("algorithm")
    return own


def count_wrong(values: Any, right: Any) -> int:
    """Outputs that differ from the right ones, or are absent."""
    return len(right) - int((values == right[: len(values)]).sum())


def _with_errors(result: Result, right: Any) -> Result:
    wrong = count_wrong(result.values, right)
    note = (
        "under noise the epsilon guarantee no longer holds"
        if "noise" in result.options
        else "the epsilon guarantee holds only if the sampler is free of noise"
    )
    return replace(
        result,
        details={**result.details, "wrong_outputs": wrong},
        notes=(*result.notes, f"{note}: {wrong:,} of {len(right):,} outputs were wrong"),
    )
