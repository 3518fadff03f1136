"""The paper's bounds, as functions of the window n and the space S in bits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from classical.runs.result import FrozenDict


@dataclass(frozen=True)
class Bound:
    """Call it with (n, S). Where `constant_known` is false only its shape means anything, and the
    constant is taken as 1. `applies` says whether (n, S) is in the theorem's range, and `method`
    whose algorithms it speaks of."""

    kind: Literal["upper", "lower"]
    formula: str
    constant_known: bool
    time: Callable[[float, float], float]
    applies: Callable[[float, float], bool]
    method: str = "classical"

    def __call__(self, n: float, bits: float) -> float:
        return self.time(n, bits)


def _log(n: float) -> float:
    return math.log2(max(n, 2))


def _from_log_to_n(n: float, bits: float) -> bool:
    return _log(n) <= bits <= n


def _from_log(n: float, bits: float) -> bool:
    return _log(n) <= bits


BOUNDS: dict[str, Bound] = FrozenDict(
    {
        # The proof shows that T S <= n^2 / 4800 fails, for large enough n.
        "fk-lower": Bound(
            "lower", "n^2 / (4800 S)", True, lambda n, s: n**2 / (4800 * s), _from_log
        ),
        "fk-upper": Bound(
            "upper", "n^2 log^2 n / S", False, lambda n, s: (n * _log(n)) ** 2 / s, _from_log_to_n
        ),
        "f0-quantum-upper": Bound(
            "upper",
            "n^1.5 log^1.5 n / S^0.5",
            False,
            lambda n, s: (n * _log(n)) ** 1.5 / s**0.5,
            lambda n, s: _log(n) ** 3 <= s <= n / _log(n),
            "quantum",
        ),
        "ed-upper": Bound(
            "upper",
            "n^1.5 log^2.5 n / S^0.5",
            False,
            lambda n, s: n**1.5 * _log(n) ** 2.5 / s**0.5,
            lambda n, s: _log(n) <= s <= n / 32,
        ),
        "ed-sliding-upper": Bound(
            "upper",
            "n^1.5 log^3.5 n / S^0.5",
            False,
            lambda n, s: n**1.5 * _log(n) ** 3.5 / s**0.5,
            _from_log_to_n,
        ),
        "ed-average-upper": Bound("upper", "n", False, lambda n, s: n, _from_log),
        "max-upper": Bound("upper", "n log n", False, lambda n, s: n * _log(n), _from_log),
        "median-lower": Bound(
            "lower", "(n/2)^2 / S", False, lambda n, s: math.ceil(n / 2) ** 2 / s, _from_log
        ),
    }
)
"""By name. "fk-lower" holds for F_0, F_0 mod 2 and F_k with k >= 2, on uniform input."""
