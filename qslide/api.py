"""Every statistic by every method, as users call them."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from classical.checking import count_wrong, right_answer, run_and_check
from classical.core.checks.errors import InputError as InputError
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.runs.choosing import choose
from classical.core.runs.naming import able
from classical.core.runs.options import (
    EngineName,
    EngineSettings,
    Options,
    Search,
)
from classical.core.runs.result import Result as Result
from classical.core.runs.signatures import for_statistic, refuses_unknown_keywords
from classical.core.runs.statistics import OwnStatistic
from classical.core.runs.task import Request, Task, Window
from classical.core.runs.versions import __version__ as __version__
from classical.own.algorithm import Function, metered_if
from qslide.algorithms.sorting import SORT, SORTING
from qslide.catalogue import ALGORITHMS
from qslide.own.run import SearchingRun


@refuses_unknown_keywords
def run(
    stat: str | OwnStatistic,
    x: Any,
    window: Window = None,
    *,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    method: Literal["quantum", "classical", "unbounded"] | None = None,
    algorithm: str | Function | None = None,
    search: Search | None = None,
    first_window: str | None = None,
    engine: EngineName = "auto",
    epsilon: float = DEFAULT_EPSILON,
    tolerance: float | None = None,
    seed: int | None = None,
    query_error: float | None = None,
    noise: Any = None,
    sampler: Any = None,
    pass_manager: Any = None,
    max_jobs: int | None = None,
    workers: int | None = None,
    force: bool = False,
    meter: bool = True,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """Compute the statistic named `stat` for every window of `x`.

    Args:
        stat: "f0", "f0-parity", "fk", "ed", "max", "min", "median" or "order"; or your own
            function from one window's ranks, as a list, to the right answer.
        x: A list, array, Series or string.
        window: Its length. By default (len(x) + 1) // 2; "all" gives one answer for all of `x`.
        k: The moment, for fk. By default 2.
        rank: Which value to take, for order. 1 is the smallest.
        space: How many items the algorithm works on at once, at most the window. An item is a step
            of the window for the moments, a segment in a sort, a starting point in Collide, and a
            held value for the rest. It is not a number of bits. By default 8.
        memory: A limit in bits, in place of `space`. The algorithm takes the best parameters that
            fit.
        method: By default quantum for f0 and f0-parity, and classical for the others.
        algorithm: A name, or your own function(tape, window). By default the first that applies;
            with `memory`, the cheapest classical one.
        search: "bbht" (the default), "certified", or a function(size, share) that returns
            iteration counts.
        first_window: "klauck" (the default), "klauck-model" or "grow"; if classical, "sort" or
            "grow".
        engine: Where searches run: "aer", "aer-diagonal", "analytic", or the first that is prompt.
        epsilon: The chance that any output is wrong.
        tolerance: For your own statistic, the share of the right answer by which an output may be
            off, and still be right.
        seed: Fixes the run. By default it is drawn, and reported.
        query_error: The chance that a query in superposition is faulty.
        noise: On Aer, the chance of a depolarising error after each gate, or a NoiseModel.
        sampler: Any Qiskit SamplerV2, on which to run the circuits.
        pass_manager: Fits the circuits to the sampler's device.
        max_jobs: The most jobs to send to it. A run that is predicted to need more is refused.
        workers: Threads for the analytic engine. By default all cores; no count depends on it.
        force: Go ahead with a run that is predicted to take over ten minutes.
        meter: With False, your own function runs as it is written, and gets no figure for memory.
        missing: Refuse a missing value ("error"), "drop" it, or "keep" all of them as one value.
        as_: Compare as "text", "number", or "day-first" or "month-first" dates. By default, a
            guess.
        split: Cut a string into "chars" (the default), "words" or "lines".

    Returns:
        A `Result` with one of its `values` for each window, and the queries and bits that it took.

    Example:
        >>> import qslide
        >>> qslide.run("f0", "abracadabra", 4, space=1, seed=1).values.tolist()
        [3, 4, 3, 3, 3, 3, 4, 3]
    """
    options = Options(search=search, first_window=first_window)
    settings = EngineSettings(
        name=engine,
        query_error=query_error,
        noise=noise,
        sampler=sampler,
        pass_manager=pass_manager,
        max_jobs=max_jobs,
        workers=workers,
    )
    request = Request(
        stat=stat,
        window=window,
        k=k,
        rank=rank,
        space=space,
        memory=memory,
        epsilon=epsilon,
        tolerance=tolerance,
        seed=seed,
        force=force,
        options=options,
        engine=settings,
    )
    return run_task(request.task(x, missing, as_, split), method, metered_if(meter, algorithm))


def run_task(task: Task, method: str | None, algorithm: str | Function | None) -> Result:
    """Choose an algorithm for `task`, plan its run, and carry that out."""
    if callable(algorithm):
        result = run_and_check(algorithm, task, SearchingRun)
    else:
        result = choose(ALGORITHMS, task, method, algorithm).run()
    if method is None and algorithm is None and task.engine.name != "auto" and not result.engine:
        result = replace(result, notes=(*result.notes, _engine_is_unused(task)))
    if result.facts.ran_shot_by_shot:
        return with_errors(result, right_answer(task).values, task.tolerance)
    return result


def _engine_is_unused(task: Task) -> str:
    """Tell a user who chose an engine, but no method, that the default method needs none."""
    stat = task.stat
    note = f"engine {task.engine.name} was not used, as this run of {stat.name} is classical"
    if able(ALGORITHMS, stat, "quantum"):
        return f'{note}; for a quantum one, give --method quantum (method="quantum")'
    if stat.quantum_example:
        return f"{note}; for a quantum one, {stat.quantum_example}"
    return f"{note}, and qslide has no quantum algorithm for it"


f0 = for_statistic(run, "f0", ALGORITHMS)
f0_parity = for_statistic(run, "f0-parity", ALGORITHMS)
fk = for_statistic(run, "fk", ALGORITHMS)
ed = for_statistic(run, "ed", ALGORITHMS)
max = for_statistic(run, "max", ALGORITHMS)
min = for_statistic(run, "min", ALGORITHMS)
median = for_statistic(run, "median", ALGORITHMS)
order = for_statistic(run, "order", ALGORITHMS)


@refuses_unknown_keywords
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
    """Sort `x` by Klauck's quantum algorithm.

    The keywords that are not listed are those of `run`.

    Args:
        x: A list, array, Series or string.
        space: How many items it works on at once. Here an item is a segment, whose minimum it
            keeps.

    Returns:
        A `Result` whose `values` rise. `details["positions"]` says where each came from; equal
        values keep their order.

    Example:
        >>> import qslide
        >>> qslide.sort("cab", engine="analytic", seed=1).details["positions"]
        (1, 2, 0)
    """
    settings = EngineSettings(
        name=engine,
        query_error=query_error,
        noise=noise,
        sampler=sampler,
        pass_manager=pass_manager,
        max_jobs=max_jobs,
        workers=workers,
    )
    options = Options(search=search)
    request = Request(
        stat="min",
        window="all",
        space=space,
        memory=memory,
        epsilon=epsilon,
        seed=seed,
        force=force,
        options=options,
        engine=settings,
    )
    task = replace(request.task(x, missing, as_, split), stat=SORTING)
    result = SORT.execute(SORT.plan_for(task))
    if result.facts.ran_shot_by_shot:
        return with_errors(result, task.data.levels[np.sort(task.data.ranks)])
    return result


def with_errors(result: Result, right: Any, tolerance: float | None = None) -> Result:
    """Add the number of wrong outputs to a run that went shot by shot."""
    wrong = count_wrong(result.values, right, tolerance)
    note = result.facts.noise_note(wrong, len(right))
    details = {**result.details, "wrong_outputs": wrong}
    return replace(result, details=details, notes=(*result.notes, note))
