"""The paper's bounds and three more, as functions of the window n and the space S in bits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from classical import in_order_bound, lower_bound
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.runs.result import FrozenDict


@dataclass(frozen=True)
class Bound:
    """A bound is an upper or lower limit on time, and is called with (n, S).

    Where `constant_known` is false only its shape means anything, and the constant is taken as 1.
    `applies` says whether (n, S) is in the theorem's range, and `method` whose algorithms it speaks
    of.
    """

    kind: Literal["upper", "lower"]
    formula: str
    constant_known: bool
    time: Callable[[float, float], float]
    applies: Callable[[float, float], bool]
    method: str = "classical"
    for_error: Callable[[float], float] = lambda epsilon: 1

    def __call__(self, n: float, bits: float, epsilon: float = DEFAULT_EPSILON) -> float:
        return self.time(n, bits) * self.for_error(epsilon)


def _log(n: float) -> float:
    return math.log2(max(n, 2))


def _from_log_to_n(n: float, bits: float) -> bool:
    return _log(n) <= bits <= n


def _from_log(n: float, bits: float) -> bool:
    return _log(n) <= bits


def _unless_it_may_always_err(epsilon: float) -> float:
    return 1 if epsilon < 1 - lower_bound.SHARE else 0


BOUNDS: dict[str, Bound] = FrozenDict(
    {
        # Theorem 3.5. Its proof shows that T S <= n^2 / 4800 fails, for large enough n.
        "fk-lower": Bound(
            "lower", "n^2 / (4800 S)", True, lambda n, s: n**2 / (4800 * s), _from_log
        ),
        # Not in the paper: its argument with sharper weights, which holds at every size.
        "fk-lower-finite": Bound(
            "lower",
            "T(n, S) < 0.117 n^2 / S",
            True,
            lower_bound.least_reads,
            lambda n, s: lower_bound.least_reads(n, s) > 0,
            for_error=_unless_it_may_always_err,
        ),
        # Not in the paper: a shorter argument, for algorithms that write their outputs in order.
        "f0-lower-in-order": Bound(
            "lower",
            "T(n, S) < 0.33 n^2 / S",
            True,
            in_order_bound.least_reads,
            lambda n, s: in_order_bound.least_reads(n, s) > 0,
            for_error=_unless_it_may_always_err,
        ),
        # Theorem 3.10.
        "fk-upper": Bound(
            "upper", "n^2 log^2 n / S", False, lambda n, s: (n * _log(n)) ** 2 / s, _from_log_to_n
        ),
        # Theorem 3.11.
        "f0-quantum-upper": Bound(
            "upper",
            "n^1.5 log^1.5 n / S^0.5",
            False,
            lambda n, s: (n * _log(n)) ** 1.5 / s**0.5,
            lambda n, s: _log(n) ** 3 <= s <= n / _log(n),
            "quantum",
        ),
        # Theorem 2.4.
        "ed-upper": Bound(
            "upper",
            "n^1.5 log^2.5 n / S^0.5",
            False,
            lambda n, s: n**1.5 * _log(n) ** 2.5 / s**0.5,
            lambda n, s: _log(n) <= s <= n / 32,
        ),
        # Theorem 3.3.
        "ed-sliding-upper": Bound(
            "upper",
            "n^1.5 log^3.5 n / S^0.5",
            False,
            lambda n, s: n**1.5 * _log(n) ** 3.5 / s**0.5,
            _from_log_to_n,
        ),
        # Theorem 2.4, for logarithmic space.
        "ed-log-space-upper": Bound("upper", "n^1.5", False, lambda n, s: n**1.5, _from_log),
        # Theorem 3.3, for logarithmic space.
        "ed-sliding-log-space-upper": Bound(
            "upper", "n^1.5 log n", False, lambda n, s: n**1.5 * _log(n), _from_log
        ),
        # Not in the paper. Take distinct values, and half the time copy one to a random place.
        # Until q reads cover both places, which they do with chance q (q - 1) / (n (n - 1)), the
        # cases look alike. To err with at most epsilon on each, that must reach 1 - 2 epsilon.
        "ed-lower": Bound(
            "lower",
            "n (1 - 2 epsilon)^0.5",
            True,
            lambda n, s: n,
            lambda n, s: n >= 2,
            for_error=lambda epsilon: math.sqrt(max(0, 1 - 2 * epsilon)),
        ),
        # Theorem 3.4.
        "ed-average-upper": Bound("upper", "n", False, lambda n, s: n, _from_log),
        # Theorem 4.1.
        "max-upper": Bound("upper", "n log n", False, lambda n, s: n * _log(n), _from_log),
        # Theorem 4.2, at the median's rank and then at any.
        "median-lower": Bound(
            "lower", "(n/2)^2 / S", False, lambda n, s: math.ceil(n / 2) ** 2 / s, _from_log
        ),
        "order-lower": Bound("lower", "t^2 / S", False, lambda t, s: t**2 / s, _from_log),
    }
)
"""The bounds on time, by name. Each is called with the window n and the bits S.

"fk-lower" holds for F_0, F_0 mod 2 and F_k with k >= 2, on uniform input and for
large n. "fk-lower-finite" is a sharper one for every n, and is 0 where it says nothing.
"f0-lower-in-order" is the same for F_0 and F_0 mod 2, if the outputs are written in order.
"ed-lower" is on an algorithm's longest run, with any memory, even if at most one pair is equal.
It takes `epsilon` as a third argument. "order-lower" takes the rank t in place of n."""
