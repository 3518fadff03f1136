"""`qslide sweep` and `qslide plot`."""

import logging
import re
import signal
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import qslide
from classical.core.checks.errors import InputError
from classical.core.checks.limits import DEFAULT_EPSILON, duration
from classical.core.runs.options import EngineName
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.numbers import decimal, number, numbers
from qslide.cli.problem_command import Named, problem_command, problem_in
from qslide.cli.reports import show_fits
from qslide.cli.terminal import say, showing_progress
from qslide.io.outputs import Output, check_outputs, refuse_the_input

if TYPE_CHECKING:
    from qslide.sweeps.completing import Sweep

_SIZES = "4..512"


@problem_command
@file_command
def sweep(
    source: Source,
    out: Annotated[Path, o.option("FILE", "Each finished run is appended here, as a JSON line.")],
    window: Annotated[
        str | None,
        o.option(
            "N,N,...",
            "The windows, parted by commas. A range such as 16..1024 or 1e3..1e6 goes by doubling.",
        ),
    ] = None,
    problem: Named = None,
    size: Annotated[
        str | None,
        o.option("N,N,...", f"With --problem: its sizes, as a list or a range. Default: {_SIZES}."),
    ] = None,
    memory: Annotated[
        str | None, o.option("BITS,...", "The limits on memory, as a list or a range.")
    ] = None,
    space: Annotated[
        str | None,
        o.option("ITEMS,...", f"In place of --memory, the spaces. Each is {o.SPACE} Default: 8."),
    ] = None,
    prefixes: Annotated[
        bool, typer.Option("--prefixes", help="For window N, use only FILE's first 2N - 1 values.")
    ] = False,
    seeds: Annotated[
        int | None,
        o.sized(
            "--seeds",
            "COUNT",
            "Runs for each point, each with its own seed. Default: 5; with --problem, 30.",
        ),
    ] = None,
    seed: Annotated[int, o.sized("--seed", "K", "The first seed. Default: 0.")] = 0,
    algorithms: o.Algorithms = None,
    rival: o.Rivals = None,
    stat: o.Stat = "f0",
    engine: Annotated[
        EngineName | None, o.named("E", "analytic (default), aer-diagonal, aer or auto.")
    ] = None,
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    tolerance: o.Tolerance = None,
    generate: o.Generate = None,
    length: Annotated[
        str | None,
        o.option(
            "L|window",
            "The generated inputs' length; window makes each a single window. Default: 2N - 1.",
        ),
    ] = None,
    k: o.K = None,
    rank: o.Rank = None,
    query_error: Annotated[
        str | None, o.option("P,P,...", "Chances that a query in superposition is faulty.")
    ] = None,
    noise: o.Noise = None,
    workers: o.Workers = None,
    scheduler: Annotated[str | None, o.option("ADDRESS", "Run on this Dask cluster.")] = None,
    force: o.Force = False,
    meter: o.Meter = True,
) -> None:
    """Run every algorithm on a grid of windows, memories and seeds, or of a problem's sizes.

    Each run is saved as it ends, and the same command resumes. `qslide plot` draws the file.

    \b
    Example:
      qslide sweep --window 64..4096 --memory 128,256 --out runs.jsonl
      qslide sweep --problem search --size 4..1024 --out search.jsonl
    """
    refuse_the_input(source.file, out)
    out = _own_name(out)
    settings: dict[str, Any] = {
        "out": out, "seed": seed, "epsilon": epsilon, "noise": noise, "workers": workers,
        "scheduler": scheduler, "force": force,
    }  # fmt: skip
    if seeds is not None:
        settings["seeds"] = seeds
    if engine is not None:
        settings["engine"] = engine
    if query_error:
        settings["query_error"] = [
            decimal("--query-error", each) for each in query_error.split(",")
        ]

    if problem is not None:
        from qslide.problems.sweeping import UnfinishedRuns

        sizes = numbers("--size", size or _SIZES)
        entered = problem_in(problem, rival, algorithms)
        say(_grid({"size": sizes}))
        with warnings.catch_warnings(action="ignore", category=UnfinishedRuns):
            _report(_done(partial(entered.sweep, sizes, **settings), out, scheduler), out)

    from qslide.sweeps.grid import refuse_window_all

    if window is None:
        raise InputError("a sweep needs --window, as in --window 64..4096; or --problem")
    refuse_window_all(window)
    windows = numbers("--window", window)
    spaces = None if space is None else numbers("--space", space)
    memories = None if memory is None else numbers("--memory", memory)
    lengths: Any = length if length in (None, "window") else number("--length", str(length))
    statistic = o.named_or_loaded(stat)
    rivals = o.rivals_in(rival)
    label = " ".join([source.name, *source.reading.get("column", [])]).strip()

    def announce(runs: int, seconds: float) -> None:
        grid = _grid({"window": windows, "memory": memories, "space": spaces})
        time = f", predicted to take about {duration(seconds)}" if seconds > 10 else ""
        say(f"{grid}: {runs:,} runs to do{time}")

    start = partial(
        qslide.sweep, source.load(), window=windows, space=spaces, memory=memories,
        prefixes=prefixes, algorithms=o.names_in(algorithms), stat=statistic, generate=generate,
        length=lengths, k=k, rank=rank, rivals=rivals, tolerance=tolerance, label=label,
        meter=meter, announce=announce, **settings,
    )  # fmt: skip
    done = _done(start, out, scheduler)
    if max(spaces or [0]) > min(windows):
        say("a space above a window was capped at that window")
    _report(done, out)


def _grid(lists: dict[str, list[int] | None]) -> str:
    """Repeat the grid as it was understood, because 16,384 is read as two numbers."""
    given = (f"{name} {o.listed(map(str, each), 'and')}" for name, each in lists.items() if each)
    return "; ".join(given)


def _done(start: Callable[[], "Sweep"], out: Path, scheduler: str | None) -> "Sweep":
    """Run a sweep whose slow imports are over. Until now, Ctrl-C has ended the process at once."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_DFL:  # a sweep has workers to stop
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    if scheduler is not None:  # Dask logs a traceback for each try to reach a lost scheduler
        logging.disable(logging.CRITICAL)
    try:
        with showing_progress():
            return start()
    except KeyboardInterrupt:
        say(f"interrupted; the finished runs are in {out}, and the same command resumes")
        sys.exit(130)


def _report(done: "Sweep", out: Path) -> NoReturn:
    if done.left_out:
        say(f"left out {len(done.left_out):,} runs that cannot be, such as {done.left_out[0]}")
    by_cause: dict[str, list[str]] = {}
    for failure in done.failures:
        by_cause.setdefault(failure.partition(": ")[2], []).append(failure)
    for first, *others in by_cause.values():
        say(f"failed: {first}" + (f"; {len(others):,} more failed alike" if others else ""))
    new = len(done.records) - done.resumed
    failed = len(done.failures)
    say(f"{out}: {new:,} runs added, {done.resumed:,} were there already, {failed:,} failed")
    sys.exit(1 if failed else 0)


def _own_name(path: Path) -> Path:
    """Follow a link such as /dev/stdout now. During the sweep, that leads to standard error."""
    if not (path.is_symlink() and path.exists()):
        return path
    if not path.is_file():
        raise InputError(f"{path} is not a regular file")
    return path.resolve()


def plot(
    runs: Annotated[
        Path, typer.Argument(metavar="RUNS", help="The file that `qslide sweep` wrote.")
    ],
    out: Annotated[Path | None, o.option("FILE", "The figure: .png, .svg or .pdf.")] = None,
    table: Annotated[
        Path | None,
        o.option("FILE", "Write fits, means, intervals and speedups: CSV, or LaTeX for .tex."),
    ] = None,
    space: Annotated[
        int | None,
        o.sized(
            "--space",
            "ITEMS",
            "Which of the sweep's spaces the first panel shows. Default: the least.",
        ),
    ] = None,
    memory: Annotated[
        int | None,
        o.sized(
            "--memory", "BITS", "Which of its memories the first panel shows. Default: the least."
        ),
    ] = None,
    select: Annotated[
        str | None,
        o.option(
            "TEXT", "If RUNS has several experiments, a part of the title of the one to draw."
        ),
    ] = None,
    panel: Annotated[
        str | None,
        o.option("NAME", "Draw only this panel: window, size, memory, space or speedup."),
    ] = None,
    size: Annotated[
        str | None, o.option("WxH", "The figure's size in inches, such as 5x4.")
    ] = None,
    title: Annotated[str | None, o.option("TEXT", "In place of the figure's own title.")] = None,
    format_: o.Format = "table",
) -> None:
    """Draw a sweep, and print its exponents and crossovers.

    An exponent of 1.5 says that the queries grow as the window, or a problem's size, to the power
    1.5. A crossover is the window or size from which the quantum algorithm makes fewer queries than
    the classical one.

    \b
    Example:
      qslide plot runs.jsonl --out crossover.png
    """
    from qslide.plots.fitting import fits_of
    from qslide.plots.selecting import experiment_in
    from qslide.plots.tabulating import as_csv, as_latex

    latex = table is not None and table.suffix.lower() == ".tex"
    table_file = Output(table, "tex" if latex else "csv")
    check_outputs(runs, Output.image(out), table_file)
    drawing: dict[str, Any] = {"space": space, "memory": memory, "panel": panel, "title": title}
    given = [name for name, value in (drawing | {"size": size}).items() if value is not None]
    if out is not None:
        qslide.plot(runs, out, select=select, size=_inches(size) if size else None, **drawing)
    elif given:
        say(f"--{given[0]} is for the figure, and there is none without --out")
    experiment = experiment_in(runs, select)
    if table is not None:
        text = as_latex(experiment) if latex else as_csv(experiment)
        table_file.write(text.encode())
    show_fits(fits_of(experiment), format_)


def _inches(text: str) -> tuple[float, float]:
    try:
        width, height = map(float, re.split("[x,]", text.lower()))
    except ValueError:
        raise InputError(f"--size must be a width and a height such as 5x4, not {text!r}") from None
    return width, height
