"""Generated inputs. Each depends on its kind, its sizes and the seed alone."""

from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from classical.checks.errors import InputError, choice, whole
from classical.checks.limits import check_length
from classical.runs.task import Window

Kind = Literal["uniform", "distinct", "planted", "zipf", "constant"]

DEFAULT_WINDOW = 32


def generate(kind: Kind, window: int, seed: int, length: int | None = None) -> NDArray[np.int64]:
    """`length` values for a window of n; by default 2n - 1.

    "uniform" and "zipf" draw from [n], zipf with weight 1/r for the r-th value. "distinct" is a
    shuffle, and "planted" is one with a single duplicate pair in the first window.
    """
    choice("the generated input", kind, Kind)
    window = whole("window", window, 1)
    length = 2 * window - 1 if length is None else whole("length", length, 1)
    if length < window:
        raise InputError(f"window {window:,} is longer than the input, {length:,} values")
    check_length(length)
    random = np.random.default_rng([whole("seed", seed, 0), get_args(Kind).index(kind), window])
    if kind == "uniform":
        return random.integers(window, size=length)
    if kind == "zipf":
        weights = 1 / np.arange(1, window + 1)
        return random.choice(window, length, p=weights / weights.sum())
    if kind == "constant":
        return np.zeros(length, np.int64)
    values = random.permutation(length)
    if kind == "planted" and window > 1:
        source, copy = random.choice(window, 2, replace=False)
        values[copy] = values[source]
    return values


def given_or_generated(
    x: Any, kind: Kind | None, window: Window, seed: int, length: int | None = None
) -> Any:
    """`x`, or a generated input if it is None. The default window suits either."""
    if x is not None:
        if kind is not None or length is not None:
            raise InputError("give an input, or a kind and a length to generate, not both")
        return x
    if length is not None and window in (None, "all"):
        window = whole("length", length, 1) if window else (whole("length", length, 1) + 1) // 2
    if window == "all":
        raise InputError("window all needs an input, or the length of one to generate")
    return generate(kind or "uniform", DEFAULT_WINDOW if window is None else window, seed, length)
