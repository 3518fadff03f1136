"""`qslide compare` and `qslide run`."""

from dataclasses import replace
from typing import Annotated, Any

import typer

import qslide
from classical.checks.limits import DEFAULT_EPSILON
from classical.machine.randomness import settle_seed
from classical.runs.choosing import choose
from classical.runs.statistics import STATISTICS
from classical.runs.task import Task
from qslide.catalogue import ALGORITHMS
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.reports import show_comparison, show_result
from qslide.cli.terminal import showing_progress
from qslide.cli.warming import compiling_beside
from qslide.engines.runner import cores
from qslide.experiments.inputs import given_or_generated
from qslide.experiments.rehearsing import rehearse

_QUANTUM = " and ".join(name for name, stat in STATISTICS.items() if stat.method == "quantum")


@file_command
def compare(
    source: Source,
    window: o.Window = None,
    space: o.Space = None,
    memory: o.Memory = None,
    stat: o.Stat = "f0",
    algorithms: o.Algorithms = None,
    engine: o.Engine = "auto",
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    seed: o.Seed = None,
    generate: o.Generate = None,
    length: o.Length = None,
    k: o.K = None,
    rank: o.Rank = None,
    query_error: o.QueryError = None,
    noise: o.Noise = None,
    workers: o.Workers = None,
    force: o.Force = False,
    format_: o.Format = "table",
) -> None:
    """Count the queries of quantum and classical algorithms on one input.

    A query is one look at the input. With no arguments, it is a generated input on which quantum
    wins.

    \b
    Example:
      qslide compare --window 2^10 --memory 128
    """
    given: dict[str, Any] = dict(locals(), window=o.window_of(window))
    del given["source"], given["format_"]
    given["algorithms"] = o.names_in(algorithms)
    x = source.load()
    beside = stat == "f0" and (workers or cores()) > 1
    with showing_progress(), compiling_beside(beside):
        comparison = qslide.compare(x, **given)
    show_comparison(comparison, format_)


@file_command
def run(
    stat: Annotated[str, typer.Argument(metavar="STAT", help=f"{o.STATS}.")],
    source: Source,
    window: o.Window = None,
    space: o.Space = None,
    memory: o.Memory = None,
    method: Annotated[
        str | None, o.option("M", f"quantum (default for {_QUANTUM}), classical or unbounded.")
    ] = None,
    algorithm: Annotated[
        str | None,
        o.option("NAME", "See below. Default: the first; with --memory, the cheapest classical."),
    ] = None,
    search: Annotated[str | None, o.option("NAME", f"{o.choices('search')} Default: bbht.")] = None,
    first_window: Annotated[
        str | None,
        o.option("NAME", f"{o.choices('first_window')} Default: klauck, or the cheaper classical."),
    ] = None,
    engine: o.Engine = "auto",
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    seed: o.Seed = None,
    generate: o.Generate = None,
    length: o.Length = None,
    k: o.K = None,
    rank: o.Rank = None,
    query_error: o.QueryError = None,
    noise: o.Noise = None,
    workers: o.Workers = None,
    force: o.Force = False,
    format_: o.Format = "table",
) -> None:
    """Compute one statistic of every window, by one method.

    \b
    Example:
      qslide run f0 --window 12 --space 2 --engine aer --seed 1
    """
    given: dict[str, Any] = dict(locals(), window=o.window_of(window))
    del given["source"], given["format_"], given["generate"], given["length"]
    given["seed"] = seed = settle_seed(seed)

    def seconds(task: Task) -> float:
        chosen = choose(ALGORITHMS, task, method or task.stat.method, algorithm)
        return chosen.algorithm.seconds(chosen.task)

    if source.file is None:
        options = {k: v for k, v in given.items() if k not in ("stat", "method", "algorithm")}
        rehearse(stat, generate, length, options, seconds)
    x = given_or_generated(source.load(), generate, given["window"], seed, length)  # type: ignore[arg-type]
    with showing_progress():
        result = qslide.run(x=x, **given)
    # A method that draws nothing has no seed, but a generated input has.
    show_result(result if source.file else replace(result, seed=seed), format_)
