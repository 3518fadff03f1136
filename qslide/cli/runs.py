"""`qslide compare` and `qslide run`."""

import os
import sys
from dataclasses import replace
from typing import Annotated, Any

import typer

import qslide
from classical.core.checks.errors import InputError
from classical.core.checks.footprint import RUN_BYTES
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.machine.randomness import given_or_drawn_seed
from classical.core.runs.choosing import eligible
from classical.core.runs.options import EngineSettings, Options, SearchName
from classical.core.runs.statistics import STATISTICS
from classical.core.runs.task import Request, Sizes
from classical.own.algorithm import metered_if
from qslide.api import run_task
from qslide.catalogue import ALGORITHMS
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.problem_command import Named, Size, problem_command, problem_in, size_or_default
from qslide.cli.reports import show_contest, show_result, show_table
from qslide.cli.terminal import say, showing_progress
from qslide.generated import given_or_generated, refuse_before_generating

_QUANTUM = " and ".join(name for name, stat in STATISTICS.items() if stat.method == "quantum")


@problem_command
@file_command
def compare(
    source: Source,
    problem: Named = None,
    size: Size = None,
    seeds: Annotated[
        int | None,
        o.sized("--seeds", "COUNT", "With --problem: the inputs to average over. Default: 30."),
    ] = None,
    window: o.Window = None,
    space: o.Space = None,
    memory: o.Memory = None,
    stat: o.Stat = "f0",
    algorithms: o.Algorithms = None,
    rival: o.Rivals = None,
    engine: o.Engine = None,
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    tolerance: o.Tolerance = None,
    seed: o.Seed = None,
    generate: o.Generate = None,
    length: o.Length = None,
    k: o.K = None,
    rank: o.Rank = None,
    query_error: o.QueryError = None,
    noise: o.Noise = None,
    workers: o.Workers = None,
    force: o.Force = False,
    meter: o.Meter = True,
    format_: o.Format = "table",
) -> None:
    """Count the queries of quantum and classical algorithms on one input.

    A query is one look at the input. Each algorithm gets a row with its queries, its speedup (the
    queries of the row "classical" over its own), the most bits that it held, and whether its
    outputs were right. With no arguments, the input is generated for window 1,024 in 128 bits,
    where quantum wins. With --problem, a row has the mean queries on many inputs.

    \b
    Example:
      qslide compare --window 2^10 --memory 128
      qslide compare --problem search --size 256 --engine aer
    """
    settings: dict[str, Any] = {
        "epsilon": epsilon, "seed": seed, "query_error": query_error, "noise": noise,
        "workers": workers, "force": force,
    }  # fmt: skip
    if seeds is not None:
        settings["seeds"] = seeds
    if problem is not None:
        entered = problem_in(problem, rival, algorithms)
        with showing_progress():
            contest = entered.compare(size_or_default(size), engine=engine, **settings)
        show_contest(contest, format_)
        sys.exit(1 if any(row.failed_runs for row in contest.rows) else 0)
    if seeds is not None:
        raise InputError("--seeds goes with --problem")

    statistic = o.named_or_loaded(stat)
    rivals = o.rivals_in(rival)
    x = source.load()
    with showing_progress(o.algorithms_for(stat)):
        comparison = qslide.compare(
            x, o.window_of(window), stat=statistic, rivals=rivals, space=space, memory=memory,
            generate=generate, length=length, algorithms=o.names_in(algorithms), k=k, rank=rank,
            engine=engine or "auto", tolerance=tolerance, meter=meter, **settings,
        )  # fmt: skip
    show_table(comparison, format_)


@file_command
def run(
    stat: Annotated[
        str,
        typer.Argument(
            metavar="STAT", help=f"What to compute: {o.STATS}, as listed below; or FILE.py:NAME."
        ),
    ],
    source: Source,
    window: o.Window = None,
    space: o.Space = None,
    memory: o.Memory = None,
    method: Annotated[
        str | None, o.option("M", f"quantum (default for {_QUANTUM}), classical or unbounded.")
    ] = None,
    algorithm: Annotated[
        str | None,
        o.option(
            "NAME",
            "See below; or FILE.py:NAME. Default: the first; with --memory, the cheapest "
            "classical.",
        ),
    ] = None,
    search: Annotated[
        SearchName | None, o.named("NAME", f"{o.choices('search')} Default: bbht.")
    ] = None,
    first_window: Annotated[
        str | None,
        o.option("NAME", f"{o.choices('first_window')} Default: klauck, or the cheaper classical."),
    ] = None,
    engine: o.Engine = None,
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    tolerance: o.Tolerance = None,
    seed: o.Seed = None,
    generate: o.Generate = None,
    length: o.Length = None,
    k: o.K = None,
    rank: o.Rank = None,
    query_error: o.QueryError = None,
    noise: o.Noise = None,
    workers: o.Workers = None,
    force: o.Force = False,
    meter: o.Meter = True,
    format_: o.Format = "table",
    details: Annotated[
        bool,
        typer.Option(
            "--details", help="Add every other field to the table, and say what the memory holds."
        ),
    ] = False,
) -> None:
    """Compute one statistic of every window, by one method.

    It prints the answer for each window, and the queries that this took. A query is one look at
    the input.

    \b
    Example:
      qslide run f0 --window 12 --space 2 --engine aer --seed 1
      qslide run median prices.csv --column close --window 30
    """
    if source.file is None and stat not in STATISTICS and (stat == "-" or os.path.isfile(stat)):
        raise InputError(f"name the statistic before the file, as in: qslide run f0 {stat}")
    seed = given_or_drawn_seed(seed)
    size = o.window_of(window)
    statistic = o.named_or_loaded(stat)
    own = o.named_or_loaded(algorithm) if algorithm else algorithm
    options = Options(search=search, first_window=first_window)
    settings = EngineSettings(
        name=engine or "auto", query_error=query_error, noise=noise, workers=workers
    )
    request = Request(
        stat=statistic,
        window=size,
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

    def seconds(sizes: Sizes) -> float:
        sizes, able = eligible(ALGORITHMS, sizes, method, algorithm)
        return min((each.seconds_unplanned(sizes) for each in able if each.work), default=0)

    if source.file is None and not callable(own):
        refuse_before_generating(request, generate, length, seconds, RUN_BYTES)
    task = request.task(given_or_generated(source.load(), generate, size, seed, length))
    with showing_progress():
        result = run_task(task, method, metered_if(meter, own))
    # A method that draws nothing has no seed, but a generated input has.
    show_result(result if source.file else replace(result, seed=seed), format_, details)
    if (result.method, result.algorithm) == ("quantum", "paper") and not algorithm:
        say("--algorithm tuned makes far fewer queries than the paper's algorithm")
