"""Element distinctness, as users call it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from classical.core.errors import InputError, choice
from classical.core.limits import DEFAULT_EPSILON, check_epsilon, check_time
from classical.core.problem import Method, Problem, Window
from classical.core.randomness import settle_seed, stream
from classical.core.result import Result
from classical.core.workspace import Workspace
from classical.distinctness import average
from classical.distinctness.deterministic import by_comparisons, scan_reads
from classical.distinctness.effort import reduction_effort, suffix_reads
from classical.distinctness.foreign import amplified
from classical.distinctness.pairs import NO_PAIR, Pair
from classical.distinctness.randomised import by_collisions, rough_reads
from classical.distinctness.sliding import Errs, slide_distinctness
from classical.distinctness.unbounded import by_sorting_a_copy
from classical.encoding import Reading

Algorithm = Literal["collide", "deterministic", "average"]

_ADVICE = "more space, another algorithm, or method unbounded"


def ed(
    x: Any,
    window: Window = None,
    *,
    space: int | None = None,
    method: Method = "classical",
    algorithm: Algorithm = "collide",
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    force: bool = False,
    **reading: Unpack[Reading],
) -> Result:
    """1 for each window whose values are all distinct, and 0 for the others.

    "collide" is the paper's randomised algorithm, about n^1.5 / space^0.5 reads for a window. Its
    0 is certain, and all its 1s are right but with probability `epsilon`. "deterministic" compares,
    in O(n^2 / space) reads. "average" is errorless in O(1) words, and linear on uniform input.
    `details["duplicate"]` is two positions in one window that hold the same value, or None.
    """
    problem = Problem.of(x, window, space, **reading)
    choice("method", method, Method)
    choice("algorithm", algorithm, Algorithm)
    epsilon, seed = check_epsilon(epsilon), settle_seed(seed)
    tape, work, n = problem.tape(), Workspace(), problem.window
    fields: dict[str, Any] = {"options": {"algorithm": algorithm}}
    if method == "unbounded":
        (values, pair), fields = by_sorting_a_copy(tape, n, work), {}
    else:
        check_time(predicted_seconds(problem, algorithm, epsilon), force, _ADVICE)
        if algorithm == "average":
            work.hold(average.WORDS)
            values = np.zeros(problem.outputs, np.int64)
            pair = average.by_suffixes(tape, n, values)
        elif algorithm == "deterministic":
            routine = partial(by_comparisons, tape, problem.space, work)
            values, pair = slide_distinctness(problem, routine, "never", epsilon, work)
        else:
            routine = partial(by_collisions, tape, problem.space, work, stream(seed))
            values, pair = slide_distinctness(problem, routine, "one-sided", epsilon, work)
            fields |= {"epsilon": epsilon, "seed": seed}
    return problem.result(
        stat="ed",
        method=method,
        values=values,
        queries_by_phase={"windows": tape.reads},
        peak_words=work.peak,
        details=witness(pair),
        **fields,
    )


def sliding_ed(
    x: Any,
    window: Window,
    routine: Callable[[Sequence[int]], bool],
    *,
    error: float = 0,
    one_sided: bool = False,
    epsilon: float = DEFAULT_EPSILON,
    **reading: Unpack[Reading],
) -> Result:
    """Sliding element distinctness by the paper's size reduction, over your own `routine`.

    `routine(items)` says whether a sequence of ranks is distinct; each access to it is counted.
    If it is randomised, `error` bounds its chance of being wrong, and `one_sided` says that its
    False is certain. It is repeated until the whole run is within `epsilon`. Its own memory is not
    in `peak_words`.
    """
    problem = Problem.of(x, window, None, **reading)
    if not 0 <= error < (1 if one_sided else 0.5):
        raise InputError(f"error must be from 0 to below 1/2 (1 if one-sided), not {error!r}")
    tape, work, epsilon = problem.tape(), Workspace(), check_epsilon(epsilon)
    errs: Errs = "never" if error == 0 else "one-sided" if one_sided else "two-sided"
    fitted = partial(amplified, routine, error, one_sided, tape)
    return problem.result(
        stat="ed",
        method="classical",
        epsilon=epsilon if error else None,
        values=slide_distinctness(problem, fitted, errs, epsilon, work)[0],
        queries_by_phase={"windows": tape.reads},
        peak_words=work.peak,
    )


def witness(pair: Pair) -> dict[str, Any]:
    return {"duplicate": None if pair == NO_PAIR else tuple(map(int, pair))}


def predicted_seconds(problem: Problem, algorithm: Algorithm, epsilon: float) -> float:
    if algorithm == "average":
        return suffix_reads(problem) * 1e-9
    calls, between = reduction_effort(problem)
    if algorithm == "deterministic":
        return between + problem.seconds(calls * scan_reads(problem.window, problem.space))
    return between + calls * rough_reads(problem.window, problem.space, epsilon) * 2e-8
