"""Order statistics, as users call them."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from classical.core import progress
from classical.core.errors import choice, whole
from classical.core.held import value_of
from classical.core.limits import check_time
from classical.core.problem import Method, Problem, Window
from classical.core.randomness import settle_seed, stream
from classical.core.result import Result
from classical.core.tape import Words, read_all
from classical.core.workspace import Workspace
from classical.encoding import Reading, encode
from classical.moments.totals import BLOCKS, FIRST_WINDOW, batches
from classical.selection import extremes
from classical.selection.bands import Band, select, slide_order


def order(
    x: Any,
    window: Window = None,
    *,
    rank: int,
    space: int | None = None,
    method: Method = "classical",
    seed: int | None = None,
    force: bool = False,
    **reading: Unpack[Reading],
) -> Result:
    """The `rank`-th smallest value of every window, counting from 1.

    The smallest and the largest take O(n log n) reads and O(1) words; the others O(n^2 / space)
    reads. The outputs are always right: `seed` only affects the cost of the first window.
    """
    problem = Problem.of(x, window, space, **reading)
    problem.data.check_ordered()
    choice("method", method, Method)
    rank = whole("rank", rank, 1, problem.window)
    work, ranks = Workspace(), np.zeros(problem.outputs, np.int64)
    if method == "unbounded":
        reads, seed = _by_rank_filter(problem, rank, ranks, work), None
    elif rank in (1, problem.window):
        work.hold(extremes.WORDS)
        extremes.slide_extreme(
            tape := problem.tape(), problem.window, -1 if rank == 1 else 1, ranks
        )
        reads, seed = {"windows": tape.reads}, None
    else:
        scans = problem.outputs / problem.space
        check_time(scans * problem.window * 2e-9, force, "more space, or method unbounded")
        reads = _by_bands(problem, rank, ranks, work, seed := settle_seed(seed))
    return problem.result(
        stat="order",
        method=method,
        seed=seed,
        options={"rank": rank},
        values=problem.data.levels[ranks],
        queries_by_phase=reads,
        peak_words=work.peak,
    )


def min(x: Any, window: Window = None, **options: Any) -> Result:
    """The smallest value of every window. Takes the arguments of `order`, but for `rank`."""
    return replace(order(x, window, rank=1, **options), stat="min")


def max(x: Any, window: Window = None, **options: Any) -> Result:
    """The largest value of every window. Takes the arguments of `order`, but for `rank`."""
    return _at_share("max", 1, x, window, options)


def median(x: Any, window: Window = None, **options: Any) -> Result:
    """The ceil(n / 2)-th smallest value of every window. Takes the arguments of `order`."""
    return _at_share("median", 2, x, window, options)


def sort_by_order(x: Any, *, space: int | None = None, **reading: Unpack[Reading]) -> Result:
    """Sort t values by the paper's reduction to the sliding t-th order statistic.

    The values sit between a run of larger and a run of smaller ones, so each step of a window of
    n = 2t - 1 brings the next smaller value to rank t. `values` come out in decreasing order.
    """
    data = encode(x, **reading)
    data.check_ordered()
    count = len(data.ranks)
    padded = np.pad(data.ranks, count - 1, constant_values=(data.distinct, -1))
    result = order(padded, 2 * count - 1, rank=count, space=space, seed=0)
    values: NDArray[Any] = data.levels[result.values]
    return replace(result, stat="sort", values=values)


def _at_share(stat: str, divisor: int, x: Any, window: Window, options: dict[str, Any]) -> Result:
    reading: Any = {name: options.pop(name) for name in Reading.__annotations__ if name in options}
    problem = Problem.of(x, window, None, **reading)
    rank = -(-problem.window // divisor)
    return replace(order(problem.data, problem.window, rank=rank, **options), stat=stat)


def _by_bands(
    problem: Problem, rank: int, ranks: Words, work: Workspace, seed: int
) -> dict[str, int]:
    first_tape, tape, window = problem.tape(), problem.tape(), problem.window
    work.hold(9)
    answer = select(first_tape, window, rank, stream(seed))
    ranks[0] = value_of(answer)
    if problem.outputs > 1:
        band = Band.of(problem.space, work)
        for first, last in batches(1, problem.outputs, problem.space):
            answer = slide_order(tape, band, window, rank, answer, first - 1, ranks[first:last])
            progress.report("blocks", last, problem.outputs)
    return {FIRST_WINDOW: first_tape.reads, BLOCKS: tape.reads}


def _by_rank_filter(problem: Problem, rank: int, ranks: Words, work: Workspace) -> dict[str, int]:
    from scipy.ndimage import rank_filter

    tape, copy, window = problem.tape(), work.array(problem.length), problem.window
    work.hold(problem.length + 3 * window)  # SciPy's result and its two heaps
    read_all(tape, copy)
    ranks[:] = rank_filter(copy, rank - 1, window)[window // 2 :][: len(ranks)]
    return {"windows": tape.reads}
