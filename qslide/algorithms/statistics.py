"""One function for each statistic. Each is `run` with its name filled in."""

from typing import Any, Unpack

from classical.core.problem import Window
from classical.core.result import Result
from qslide.algorithms.api import Options, run


def f0(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """The number of distinct values in every window; by default, by the quantum algorithm."""
    return run("f0", x, window, **options)


def f0_parity(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """F_0 mod 2 of every window; by default, by the quantum algorithm."""
    return run("f0-parity", x, window, **options)


def fk(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """The `k`-th frequency moment of every window, exactly. `k` is 2 by default."""
    return run("fk", x, window, **options)


def ed(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """1 for each window whose values are all distinct, and 0 for the others."""
    return run("ed", x, window, **options)


def max(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """The largest value of every window."""
    return run("max", x, window, **options)


def min(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """The smallest value of every window."""
    return run("min", x, window, **options)


def median(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """The ceil(n / 2)-th smallest value of every window."""
    return run("median", x, window, **options)


def order(x: Any, window: Window = None, **options: Unpack[Options]) -> Result:
    """The `rank`-th smallest value of every window, counting from 1."""
    return run("order", x, window, **options)
