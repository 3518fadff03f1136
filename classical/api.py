"""The statistics, as users call them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from classical.catalogue import ALGORITHMS
from classical.checks.limits import DEFAULT_EPSILON
from classical.distinctness.foreign import over_routine
from classical.encoding import encode
from classical.encoding.encoded import As, Missing, Split
from classical.runs.choosing import choose
from classical.runs.result import Result
from classical.runs.signatures import for_statistic, names_mistakes
from classical.runs.task import Window, make_task


@names_mistakes
def _run(
    stat: str,
    x: Any,
    window: Window = None,
    *,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    method: Literal["classical", "unbounded"] = "classical",
    algorithm: str | None = None,
    first_window: str | None = None,
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    force: bool = False,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """`stat` of every window.

    x: a list, array, Series or string.
    window: its length. By default (len(x) + 1) // 2; "all" gives one answer for the whole input.
    k: the moment. By default 2.
    rank: which value to take, where 1 is the smallest.
    space: how many outputs the algorithm works on, or values it holds, at once. By default 8.
    memory: a limit in bits, in place of `space`. The cheapest algorithm that fits is then used.
    method: "unbounded" makes one pass, with no limit on memory.
    algorithm: one of those below. By default, the first that applies.
    first_window: how the paper's algorithm starts: "sort" or "grow". By default, the cheaper.
    epsilon: the chance that any output of a randomised algorithm is wrong.
    seed: fixes a randomised run. By default it is drawn, and reported.
    force: go ahead with a run that is predicted to take over ten minutes.
    missing: refuse a missing value ("error"), "drop" it, or "keep" all of them as one value.
    as_: compare values as "text" or as "number". By default this is guessed.
    split: cut a string into "chars" (the default), "words" or "lines".
    """
    if method == "unbounded":
        algorithm = first_window = None
    task = make_task(
        stat, x, window, k=k, rank=rank, space=space, memory=memory, first_window=first_window,
        epsilon=epsilon, seed=seed, force=force, missing=missing, as_=as_, split=split,
    )  # fmt: skip
    return choose(ALGORITHMS, task, method, algorithm).run()


f0 = for_statistic(_run, "f0", ALGORITHMS)
f0_parity = for_statistic(_run, "f0-parity", ALGORITHMS)
fk = for_statistic(_run, "fk", ALGORITHMS)
ed = for_statistic(_run, "ed", ALGORITHMS)
max = for_statistic(_run, "max", ALGORITHMS)
min = for_statistic(_run, "min", ALGORITHMS)
median = for_statistic(_run, "median", ALGORITHMS)
order = for_statistic(_run, "order", ALGORITHMS)


def sliding_ed(
    x: Any,
    window: Window,
    routine: Callable[[Sequence[int]], bool],
    *,
    error: float = 0,
    one_sided: bool = False,
    epsilon: float = DEFAULT_EPSILON,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """Sliding element distinctness by the paper's size reduction, over your own `routine`.

    `routine(items)` says whether a sequence of ranks is distinct; each access to it is counted.
    If it is randomised, `error` bounds its chance of being wrong, and `one_sided` says that its
    False is certain. It is repeated until the whole run is within `epsilon`. Its own memory is not
    in `peak_bits`.
    """
    task = make_task("ed", x, window, epsilon=epsilon, missing=missing, as_=as_, split=split)
    return over_routine(routine, error, one_sided).execute(task)


def sort_by_order(
    x: Any,
    *,
    space: int | None = None,
    force: bool = False,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """Sort t values by the paper's reduction to the sliding t-th order statistic.

    The values sit between a run of larger and a run of smaller ones, so each step of a window of
    n = 2t - 1 brings the next smaller value to rank t. `values` come out in decreasing order.
    """
    data = encode(x, missing=missing, as_=as_, split=split)
    data.check_ordered()
    count = len(data.ranks)
    padded = np.pad(data.ranks, count - 1, constant_values=(data.distinct, -1))
    result = order(padded, 2 * count - 1, rank=count, space=space, seed=0, force=force)
    return replace(result, stat="sort", values=data.levels[result.values])
