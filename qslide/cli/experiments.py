"""`qslide sweep`, `qslide plot` and `qslide estimate`."""

import signal
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import qslide
from classical.checks.limits import DEFAULT_EPSILON
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.reports import show_estimate, show_fits
from qslide.cli.terminal import say, showing_progress


@file_command
def sweep(
    source: Source,
    window: Annotated[str, o.option("N,N,...", "The windows.")],
    out: Annotated[Path, o.option("FILE", "Each finished run is appended here, as a JSON line.")],
    space: Annotated[str | None, o.option("S,S,...", "The spaces. Default: 8.")] = None,
    memory: Annotated[
        str | None, o.option("BITS,...", "Limits on memory, in place of --space.")
    ] = None,
    seeds: Annotated[int, o.option("COUNT", "How many seeds. Default: 5.")] = 5,
    seed: Annotated[int, o.option("K", "The first seed. Default: 0.")] = 0,
    algorithms: o.Algorithms = None,
    stat: o.Stat = "f0",
    engine: Annotated[
        str, o.option("E", "analytic (default), aer-diagonal, aer or auto.")
    ] = "analytic",
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    generate: o.Generate = None,
    k: o.K = None,
    rank: o.Rank = None,
    query_error: Annotated[
        str | None, o.option("P,P,...", "Chances that a query in superposition is faulty.")
    ] = None,
    noise: o.Noise = None,
    workers: o.Workers = None,
    scheduler: Annotated[str | None, o.option("ADDRESS", "Run on this Dask cluster.")] = None,
    force: o.Force = False,
) -> None:
    """Run a grid of windows, spaces and seeds. Run it again to resume.

    \b
    Example:
      qslide sweep --window 64,256,1024 --memory 128,256 --seeds 10 --out runs.jsonl
    """
    given: dict[str, Any] = dict(locals())
    del given["source"]
    for name in ("window", "space", "memory"):
        if given[name] is not None:
            given[name] = [o.number(f"--{name}", each) for each in given[name].split(",")]
    given["query_error"] = query_error and [o.chance(each) for each in query_error.split(",")]
    given["algorithms"] = o.names_in(algorithms)
    label = " ".join([source.name, source.reading.get("column", "")]).strip()
    x, start = source.load(), qslide.sweep
    if signal.getsignal(signal.SIGINT) == signal.SIG_DFL:  # a sweep has workers to stop
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with showing_progress():
            done = start(x, label=label, **given)
    except KeyboardInterrupt:
        say(f"interrupted; the finished runs are in {out}, and the same command resumes")
        sys.exit(130)
    if max(given["space"] or [0]) > min(given["window"]):
        say("a space above a window was capped at that window")
    if done.left_out:
        say(f"left out {len(done.left_out):,} runs that cannot be, such as {done.left_out[0]}")
    for failure in done.failures:
        say(f"failed: {failure}")
    new, failed = len(done.records) - done.resumed, len(done.failures)
    say(f"{out}: {new:,} runs added, {done.resumed:,} were there already, {failed:,} failed")
    sys.exit(1 if failed else 0)


def plot(
    runs: Annotated[Path, typer.Argument(metavar="RUNS", help="The file of a sweep.")],
    out: Annotated[Path | None, o.option("FILE", "The figure: .png, .svg or .pdf.")] = None,
    table: Annotated[Path | None, o.option("FILE", "Write the table here, as CSV.")] = None,
    space: Annotated[int | None, o.option("S", "Of the first panel. Default: the least.")] = None,
    memory: Annotated[int | None, o.option("BITS", "The same, in a sweep by memory.")] = None,
    select: Annotated[str | None, o.option("TEXT", "Part of one experiment's title.")] = None,
    format_: o.Format = "table",
) -> None:
    """Draw a sweep, and print its exponents and crossovers.

    \b
    Example:
      qslide plot runs.jsonl --out crossover.png
    """
    o.refuse_overwriting(runs, out, table)
    if out is not None:
        qslide.plot(runs, out, space=space, memory=memory, select=select)
    show_fits(qslide.fits(runs, select=select), format_, table)


def estimate(
    window: Annotated[str, o.option("N", "The window, up to 2^40.")],
    space: o.Space = None,
    memory: o.Memory = None,
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    query_error: o.QueryError = None,
    format_: o.Format = "table",
) -> None:
    """Model the cost of F_0 at any size, on uniform input.

    \b
    Example:
      qslide estimate --window 2^30 --space 64
    """
    made = qslide.estimate(
        o.number("--window", window), space, memory=memory, epsilon=epsilon, query_error=query_error
    )
    show_estimate(made, format_)
