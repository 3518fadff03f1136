"""Generated inputs. Each depends on its kind, its sizes and the seed alone."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError, one_of, whole
from classical.core.checks.footprint import check_footprint
from classical.core.checks.limits import check_length, check_time
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.task import Request, Sizes, Window
from classical.moments.uniform import distinct_values

Kind = str
"""The name of one of the `KINDS`."""

_Values = NDArray[np.int64]

DEFAULT_WINDOW = 32
_SLOW_TO_GENERATE = 1 << 23  # values
_EULER_GAMMA = 0.58  # to two digits


class Recipe(NamedTuple):
    """A recipe is all that qslide knows of one kind of generated input.

    `stream` keeps its draws apart from those of the other kinds. It is part of every seeded input,
    so it must never change. `make` takes a generator, the length and the window. `alphabet` takes
    the last two, and returns the mean number of different values. Only an input that `is_random`
    can show a quantum win, and `may_repeat` says whether two of its values can be equal.
    """

    meaning: str
    stream: int
    make: Callable[[np.random.Generator, int, int], _Values]
    alphabet: Callable[[int, int], float]
    is_random: bool
    may_repeat: bool


def _zipf(random: np.random.Generator, length: int, window: int) -> _Values:
    weights = 1 / np.arange(1, window + 1)
    return random.choice(window, length, p=weights / weights.sum())


def _zipf_alphabet(length: int, window: int) -> float:
    """Estimate how many of n = `window` values occur in `length` draws with weights 1/r.

    The weights add up to about ln n + gamma, so the r-th value is drawn about a/r times, with
    a = length / (ln n + gamma). Summing 1 - exp(-a/r) over r gives about a (1 - gamma + ln(n/a))
    for large n/a. The 1 added in the logarithm keeps that positive for small n. Nothing is fitted.
    """
    draws_of_first = length / (math.log(window) + _EULER_GAMMA)
    return min(window, draws_of_first * (1 - _EULER_GAMMA + math.log(1 + window / draws_of_first)))


def _planted(random: np.random.Generator, length: int, window: int) -> _Values:
    values = random.permutation(length)
    if window > 1:
        source, copy = random.choice(window, 2, replace=False)
        values[copy] = values[source]
    return values


KINDS = {
    "uniform": Recipe(
        "equally likely draws",
        stream=0,
        make=lambda random, length, window: random.integers(window, size=length),
        alphabet=distinct_values,
        is_random=True,
        may_repeat=True,
    ),
    "distinct": Recipe(
        "a shuffle of different values",
        stream=1,
        make=lambda random, length, window: random.permutation(length),
        alphabet=lambda length, window: length,
        is_random=True,
        may_repeat=False,
    ),
    "planted": Recipe(
        "a shuffle with one equal pair",
        stream=2,
        make=_planted,
        alphabet=lambda length, window: length - 1,
        is_random=True,
        may_repeat=True,
    ),
    "zipf": Recipe(
        "draws that favour a few values",
        stream=3,
        make=_zipf,
        alphabet=_zipf_alphabet,
        is_random=True,
        may_repeat=True,
    ),
    "constant": Recipe(
        "one value",
        stream=4,
        make=lambda random, length, window: np.zeros(length, np.int64),
        alphabet=lambda length, window: 1,
        is_random=False,
        may_repeat=True,
    ),
}


def generate(kind: Kind, window: int, seed: int, length: int | None = None) -> NDArray[np.int64]:
    """Generate an input for a window of n.

    Args:
        kind: "uniform" and "zipf" draw from n values, zipf with weight 1/r for the r-th. "distinct"
            is a shuffle, "planted" is one with a single equal pair in the first window, and
            "constant" repeats one value.
        window: The length of a window, n.
        seed: Fixes the input.
        length: The number of values. By default 2n - 1.

    Returns:
        An array of whole numbers.

    Example:
        >>> import qslide
        >>> sorted(qslide.generate("distinct", 3, seed=1).tolist())
        [0, 1, 2, 3, 4]
    """
    window, length = _checked(kind, window, length)
    seed = whole("seed", seed, 0)
    recipe = KINDS[kind]
    return recipe.make(np.random.default_rng([seed, recipe.stream, window]), length, window)


def given_or_generated(
    x: Any, kind: Kind | None, window: Window, seed: int, length: int | None = None
) -> Any:
    """Return `x`, or a generated input if it is None. The default window suits either."""
    if x is None:
        return generate(kind or "uniform", _window_for(window, length), seed, length)
    if kind is not None or length is not None:
        raise InputError("give an input, or a kind and a length to generate, not both")
    return x


def expected_sizes(request: Request, kind: Kind | None, length: int | None) -> Sizes:
    """Work out the sizes of a generated input without generating it. The alphabet is a mean."""
    kind = kind or "uniform"
    window, length = _checked(kind, _window_for(request.window, length), length)
    alphabet = min(length, round(KINDS[kind].alphabet(length, window)))
    return request.sizes(length, max(1, alphabet))


def refuse_before_generating(
    request: Request,
    kind: Kind | None,
    length: int | None,
    seconds: Callable[[Sizes], float],
    bytes_each: int,
) -> None:
    """Refuse a run that is too slow or too large, before its input is generated."""
    sizes = expected_sizes(request, kind, length)
    if sizes.length > _SLOW_TO_GENERATE and not sizes.force:
        with suppress(UnsuitedError):  # the run itself will say why
            advice = "more space or memory, a smaller window, or `qslide estimate`"
            check_time(seconds(sizes), False, advice)
        check_footprint(sizes.length, bytes_each, False)


def _window_for(window: Window, length: int | None) -> int:
    if length is not None and window in (None, "all"):
        length = whole("length", length, 1)
        return length if window == "all" else (length + 1) // 2
    if window == "all":
        raise InputError("window all needs an input, or the length of one to generate")
    return DEFAULT_WINDOW if window is None else window


def _checked(kind: Kind, window: int, length: int | None) -> tuple[int, int]:
    one_of("the generated input", kind, KINDS)
    window = whole("window", window, 1)
    length = 2 * window - 1 if length is None else whole("length", length, 1)
    if length < window:
        raise InputError(f"window {window:,} is longer than the input, {length:,} values")
    check_length(length)
    return window, length
