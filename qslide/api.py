"""Every statistic by every method, as users call them."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from classical.checks.errors import InputError as InputError
from classical.checks.limits import DEFAULT_EPSILON
from classical.encoding.encoded import As, Missing, Split
from classical.runs.choosing import choose
from classical.runs.result import Result as Result
from classical.runs.signatures import for_statistic, names_mistakes
from classical.runs.task import Task, Window, make_task
from qslide.algorithms.sorting import SORT, SORTING
from qslide.catalogue import ALGORITHMS
from qslide.engines.settings import EngineName, EngineSettings
from qslide.search.schedules import Search


@names_mistakes
def run(
    stat: str,
    x: Any,
    window: Window = None,
    *,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    method: Literal["quantum", "classical", "unbounded"] | None = None,
    algorithm: str | None = None,
    search: Search | None = None,
    first_window: str | None = None,
    engine: EngineName = "auto",
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    query_error: float | None = None,
    noise: Any = None,
    sampler: Any = None,
    pass_manager: Any = None,
    max_jobs: int | None = None,
    workers: int | None = None,
    force: bool = False,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """The statistic named `stat`, for every window of `x`.

    x: a list, array, Series or string.
    window: its length. By default (len(x) + 1) // 2; "all" gives one answer for the whole input.
    k: the moment, for fk. By default 2.
    rank: which value to take, for order. 1 is the smallest.
    space: how many outputs the algorithm works on, or values it holds, at once. By default 8.
    memory: a limit in bits, in place of `space`. The algorithm takes the best parameters that fit.
    method: by default quantum for f0 and f0-parity, and classical for the others.
    algorithm: by default the first that applies; with `memory`, the cheapest classical one.
    search: "bbht" (the default), "certified", or a function(size, share) giving iteration counts.
    first_window: "klauck" (the default), "klauck-model" or "grow"; if classical, "sort" or "grow".
    engine: where searches run: "aer", "aer-diagonal", "analytic", or the first that is prompt.
    epsilon: the chance that any output is wrong.
    seed: fixes the run. By default it is drawn, and reported.
    query_error: the chance that a query in superposition is faulty. Certified lists allow for it.
    noise: on Aer, the chance of a depolarising error after each gate, or a NoiseModel.
    sampler: any Qiskit SamplerV2, on which to run the circuits.
    pass_manager: fits the circuits to the sampler's device.
    max_jobs: the most jobs to send to it. A run that is predicted to need more is refused.
    workers: threads for the analytic engine. By default all cores; no count depends on it.
    force: go ahead with a run that is predicted to take over ten minutes.
    missing: refuse a missing value ("error"), "drop" it, or "keep" all of them as one value.
    as_: compare as "text", "number", or "day-first" or "month-first" dates. By default, a guess.
    split: cut a string into "chars" (the default), "words" or "lines".
    """
    given: dict[str, Any] = dict(locals())
    del given["stat"], given["method"], given["algorithm"]
    task = make_task(stat, **given)
    settings = EngineSettings.of(task)
    result = choose(ALGORITHMS, task, method or task.stat.method, algorithm).run()
    return with_errors(result, right_answer(task).values) if settings.by_shots else result


f0 = for_statistic(run, "f0", ALGORITHMS)
f0_parity = for_statistic(run, "f0-parity", ALGORITHMS)
fk = for_statistic(run, "fk", ALGORITHMS)
ed = for_statistic(run, "ed", ALGORITHMS)
max = for_statistic(run, "max", ALGORITHMS)
min = for_statistic(run, "min", ALGORITHMS)
median = for_statistic(run, "median", ALGORITHMS)
order = for_statistic(run, "order", ALGORITHMS)


@names_mistakes
def sort(
    x: Any,
    *,
    space: int | None = None,
    memory: int | None = None,
    search: Search = "bbht",
    engine: EngineName = "auto",
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    query_error: float | None = None,
    noise: Any = None,
    sampler: Any = None,
    pass_manager: Any = None,
    max_jobs: int | None = None,
    workers: int | None = None,
    force: bool = False,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """Klauck's quantum sort, with the keywords of `run`. `values` rise, and `details["positions"]`
    says where each came from; equal values keep their order."""
    task = replace(make_task("min", window="all", **locals()), stat=SORTING)
    result, data = SORT.execute(SORT.settled(task)), task.data
    by_shots = EngineSettings.of(task).by_shots
    return with_errors(result, data.levels[np.sort(data.ranks)]) if by_shots else result


def right_answer(task: Task) -> Result:
    """By the method that has no bound on memory, and never errs."""
    return choose(ALGORITHMS, replace(task, options={}), "unbounded", None).run()


def count_wrong(values: Any, right: Any) -> int:
    """Outputs that differ from the right ones, or are absent."""
    return len(right) - int((values == right[: len(values)]).sum())


def with_errors(result: Result, right: Any) -> Result:
    """A run that went shot by shot, with the number of its outputs that are wrong."""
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
