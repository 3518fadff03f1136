"""The one search for the window from which a modelled row overtakes another."""

import math
from collections.abc import Callable

from classical.runs.algorithm import UnsuitedError


def crossover(
    gain: Callable[[int], float], start: int, last: int, power: float | None = None
) -> int | None:
    """Find the window, from `start` on and to two digits, at which `gain` passes 1.

    If the gain grows about as the window to a known `power`, that gives the next window to try.
    Otherwise the window grows eightfold until it wins. A known bracket is halved on a log scale.
    There is no crossover if `last` still loses, or the window gets too long for the memory first.
    """
    low, high, window, wins = 4, last + 1, min(start, last), False
    while high - low > max(1, low // 50):
        try:
            ratio = gain(window)
        except UnsuitedError:
            ratio, high, wins = 1, window, False
        else:
            if power and abs(ratio - 1) < 0.01:
                return two_digits(window)
            low, high, wins = (low, window, True) if ratio > 1 else (window, high, wins)
        window = min(round(window / ratio ** (1 / power)) if power else 8 * window, last)
        if not low < window < high:
            window = round(math.sqrt(low * high) + 0.01)
    return two_digits(high) if wins else None


def two_digits(window: float) -> int:
    """Round a window to the two digits that the models support."""
    return round(round(window), 1 - int(math.log10(window)))
