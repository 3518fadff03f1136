"""`qslide explain`."""

from pathlib import Path
from typing import Annotated, Any

import qslide
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.runs.options import EngineName
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.numbers import number
from qslide.cli.problem_command import Named, Size, problem_command, problem_in, size_or_default
from qslide.cli.terminal import say, showing_progress
from qslide.io.outputs import Output, check_outputs


@problem_command
@file_command
def explain(
    source: Source,
    problem: Named = None,
    size: Size = None,
    window: o.Window = None,
    space: Annotated[int | None, o.space("2, or all that a walk can use")] = None,
    memory: o.Memory = None,
    algorithm: Annotated[str | None, o.followed("tuned")] = None,
    stat: o.FollowedStat = None,
    k: o.K = None,
    rank: o.Rank = None,
    phase: o.FollowedPhase = None,
    block: Annotated[
        str | None,
        o.option("B|A..B", "The block to show, from 0; or those for the page. Default: 0."),
    ] = None,
    html: Annotated[Path | None, o.option("OUT", "Write a page that plays the whole run.")] = None,
    engine: Annotated[
        EngineName, o.named("E", "analytic (default), aer-diagonal or aer.")
    ] = "analytic",
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    tolerance: o.Tolerance = None,
    seed: o.Seed = None,
    generate: o.Generate = None,
    length: o.Length = None,
    force: o.Force = False,
    meter: o.Meter = True,
) -> None:
    """Follow a quantum run step by step, and see where its queries go.

    \b
    Example:
      qslide explain --seed 1 --html run.html
      qslide explain --problem search
    """
    blocks = None if block is None else _blocks_in(block)
    page = Output(html, "html")
    check_outputs(source.file, page)
    own = algorithm and o.named_or_loaded(algorithm)
    settings: dict[str, Any] = {
        "block": blocks, "engine": engine, "epsilon": epsilon, "seed": seed, "force": force,
    }  # fmt: skip
    if problem is not None:
        entered = problem_in(problem)
        with showing_progress():
            story = entered.explain(own, size_or_default(size), **settings)
    else:
        n = o.window_of(window)
        statistic = stat and o.named_or_loaded(stat)
        x = source.load()
        with showing_progress(o.algorithms_for(stat or "f0")):
            story = qslide.explain(
                x, n, space=space, memory=memory, generate=generate, length=length, stat=statistic,
                algorithm=own, phase=phase, k=k, rank=rank, tolerance=tolerance, meter=meter,
                **settings,
            )  # fmt: skip
    print(story)
    if html:
        page.write(story.to_html().encode())
        say(f"wrote {html}; open it in a browser")


def _blocks_in(text: str) -> int | range:
    first, dots, last = text.partition("..")
    start = number("--block", first)
    return range(start, number("--block", last) + 1) if dots else start
