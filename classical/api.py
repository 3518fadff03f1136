"""The statistics, as users call them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from classical.catalogue import ALGORITHMS
from classical.checking import run_and_check
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.encoding import encode
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.runs.choosing import choose
from classical.core.runs.naming import meanings
from classical.core.runs.options import Options
from classical.core.runs.result import Result
from classical.core.runs.signatures import for_statistic, refuses_unknown_keywords
from classical.core.runs.statistics import statistic
from classical.core.runs.task import Request, Window
from classical.distinctness.own_routine import over_routine
from classical.own.algorithm import Function, metered_if


@refuses_unknown_keywords
def _run(
    stat: str,
    x: Any,
    window: Window = None,
    *,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    method: Literal["classical", "unbounded"] | None = None,
    algorithm: str | Function | None = None,
    first_window: str | None = None,
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    force: bool = False,
    meter: bool = True,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Result:
    """Compute the statistic `stat` for every window of `x`.

    Args:
        x: A list, array, Series or string.
        window: Its length. By default (len(x) + 1) // 2; "all" gives one answer for all of `x`.
        k: The moment. By default 2.
        rank: Which value to take, where 1 is the smallest.
        space: How many items the algorithm works on at once, at most the window. An item is a step
            of the window for the moments, a segment in a sort, a starting point in Collide, and a
            held value for the rest. It is not a number of bits. By default 8.
        memory: A limit in bits, in place of `space`. The cheapest algorithm that fits is then used.
        method: By default "classical". "unbounded" makes one pass, with no limit on memory.
        algorithm: One of those below, or your own function(tape, window). By default, the first
            that applies.
        first_window: How the paper's algorithm starts: "sort" or "grow". By default, the cheaper.
        epsilon: The chance that any output of a randomised algorithm is wrong.
        seed: Fixes a randomised run. By default it is drawn, and reported.
        force: Go ahead with a run that is predicted to take over ten minutes.
        meter: With False, your own function runs as it is written, and gets no figure for memory.
        missing: Refuse a missing value ("error"), "drop" it, or "keep" all of them as one value.
        as_: Compare values as "text" or as "number". By default this is guessed.
        split: Cut a string into "chars" (the default), "words" or "lines".

    Returns:
        A `Result` with one of its `values` for each window, and the queries and bits that it took.
    """
    if method == "unbounded":
        # What would choose among the classical algorithms has no bearing on it, and is ignored.
        first_window = None
        if callable(algorithm) or meanings(ALGORITHMS, statistic(stat), algorithm, "classical"):
            algorithm = None
    options = Options(first_window=first_window)
    request = Request(
        stat=stat,
        window=window,
        k=k,
        rank=rank,
        space=space,
        memory=memory,
        epsilon=epsilon,
        seed=seed,
        force=force,
        options=options,
    )
    task = request.task(x, missing, as_, split)
    if callable(algorithm):
        return run_and_check(metered_if(meter, algorithm), task)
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
    """Decide element distinctness for every window, by the size reduction over your own routine.

    Args:
        x: A list, array, Series or string.
        window: Its length, as for `classical.ed`.
        routine: Says whether a sequence of ranks is distinct. Each access to it is counted, but its
            own memory is not in `peak_bits`.
        error: If `routine` is randomised, a bound on its chance of being wrong.
        one_sided: Says that its False is certain.
        epsilon: The chance that any output is wrong. `routine` is repeated until that holds.
        missing, as_, split: How to read `x`, as for `classical.ed`.

    Returns:
        A `Result` whose `values` are 1 for each distinct window.

    Example:
        >>> import classical
        >>> classical.sliding_ed("abcb", 3, lambda w: len(set(w)) == len(w)).values.tolist()
        [1, 0]
    """
    task = Request(stat="ed", window=window, epsilon=epsilon).task(x, missing, as_, split)
    algorithm = over_routine(routine, error, one_sided)
    return algorithm.execute(algorithm.plan_for(task))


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
    n = 2t - 1 brings the next smaller value to rank t.

    Args:
        x: A list, array, Series or string.
        space, force, missing, as_, split: As for `classical.order`.

    Returns:
        A `Result` whose `values` are in decreasing order.

    Example:
        >>> import classical
        >>> classical.sort_by_order([3, 1, 4, 1]).values.tolist()
        [4, 3, 1, 1]
    """
    data = encode(x, missing=missing, as_=as_, split=split)
    data.check_ordered()
    count = len(data.ranks)
    padded = np.pad(data.ranks, count - 1, constant_values=(data.distinct, -1))
    result = order(padded, 2 * count - 1, rank=count, space=space, seed=0, force=force)
    in_words = result.meanings._replace(statistic="the values in decreasing order")
    values = data.levels[result.values]
    notes = (*data.notes_for_results, *result.notes)
    return replace(result, stat="sort", values=values, meanings=in_words, notes=notes)
