"""The frequency moments, as users call them."""

from dataclasses import replace
from typing import Any, Literal, Unpack

from classical.core.errors import choice, whole
from classical.core.limits import MAX_K, check_time
from classical.core.pile import Pile
from classical.core.problem import Method, Problem, Window
from classical.core.result import Result
from classical.core.tape import stretch
from classical.core.workspace import Workspace
from classical.encoding import Reading
from classical.moments.blocks import Boundary
from classical.moments.derived import plan
from classical.moments.scanning import scan_moments
from classical.moments.totals import Moments
from classical.moments.unbounded import one_pass

FirstWindow = Literal["sort", "grow"]


def fk(
    x: Any,
    window: Window = None,
    *,
    k: int = 2,
    space: int | None = None,
    method: Method = "classical",
    first_window: FirstWindow | None = None,
    force: bool = False,
    **reading: Unpack[Reading],
) -> Result:
    """The k-th frequency moment of every window, exactly: the sum of each frequency to the k.

    Blocks of `space` outputs share one scan of the positions common to their windows, which
    makes O(n^2 / space) reads for n outputs. The first window comes from a Pagter-Rauhe "sort" or
    is built up a block at a time ("grow"); by default, whichever is cheaper on this input.
    """
    problem = Problem.of(x, window, space, **reading)
    k = whole("k", k, 0, MAX_K)
    choice("method", method, Method)
    moments, work = Moments(problem, k), Workspace()
    work.hold(max(k, 1))  # the running total
    options: dict[str, Any] = {"k": k}
    if method == "unbounded":
        reads = one_pass(problem, moments, work)
    else:
        if first_window is not None:
            choice("the classical first window", first_window, FirstWindow)
        chosen = plan(problem, k, first_window)
        seconds = problem.seconds(sum(chosen.reads.values()))
        check_time(seconds, force, "more space, or method unbounded")
        options["first_window"] = chosen.first_window
        reads = scan_moments(problem, k, chosen, moments, work)
    return problem.result(
        stat="fk",
        method=method,
        options=options,
        values=moments.values,
        queries_by_phase=reads,
        peak_words=work.peak,
    )


def f0(x: Any, window: Window = None, **options: Any) -> Result:
    """The number of distinct values in every window. Takes the arguments of `fk`, but for `k`.
    Its scans stop as soon as every boundary value has been seen."""
    return replace(fk(x, window, k=0, **options), stat="f0")


def f0_parity(x: Any, window: Window = None, **options: Any) -> Result:
    """F_0 mod 2 of every window. Takes the arguments of `f0`."""
    return parity(f0(x, window, **options))


def parity(result: Result) -> Result:
    return replace(result, stat="f0-parity", values=result.values % 2)


def planned_words(problem: Problem, k: int, first_window: str) -> int:
    """The peak workspace of a run that is not executed: the same requests, with nothing done."""
    work = Workspace()
    work.hold(max(k, 1))
    if first_window == "sort":
        with work.scope():
            Pile.over(stretch(0, problem.window), problem.space, work)
    if first_window == "grow" or problem.outputs > 1:
        Boundary.of(problem.space, work)
    return work.peak
