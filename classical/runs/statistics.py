"""What can be asked of each window.

An algorithm computes one of four *quantities*: "f0", "fk", "ed" or "order". A statistic is one of
those, perhaps with a parameter filled in, and some also follow from another.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from classical.checks.errors import one_of

Conversion = Callable[[NDArray[Any], int], NDArray[Any]]
"""From a quantity's outputs and the window to a statistic's outputs."""


@dataclass(frozen=True)
class Statistic:
    """`takes` names the parameter that the user sets. `fixed` gives those that the statistic sets,
    for a window. `modulus`, if any, is all of the quantity that matters."""

    name: str
    meaning: str
    quantity: str
    method: str = "classical"  # that `qslide.run` uses if none is named
    takes: str | None = None
    fixed: Callable[[int], Mapping[str, int]] = lambda window: {}
    modulus: int | None = None
    ordered: bool = False  # its outputs are values of the input, chosen by their order
    follows_from: Mapping[str, Conversion] = field(default_factory=dict)
    bounds: tuple[str, ...] = ()  # names in `BOUNDS`
    usual_input: str | None = None  # the generated kind that `qslide estimate` models
    needs_many_values: bool = False  # with fewer than a window has positions, its outputs are known

    def __reduce__(self) -> tuple[Any, ...]:
        return statistic, (self.name,)


_DISTINCT = ("fk-upper", "fk-lower", "f0-quantum-upper")

STATISTICS = {
    each.name: each
    for each in (
        Statistic(
            "f0",
            "the number of distinct values",
            "f0",
            "quantum",
            bounds=_DISTINCT,
            usual_input="uniform",
        ),
        Statistic(
            "f0-parity",
            "the number of distinct values, mod 2",
            "f0",
            "quantum",
            modulus=2,
            bounds=_DISTINCT,
        ),
        Statistic(
            "fk",
            "the sum of each value's frequency to the power k",
            "fk",
            takes="k",
            bounds=("fk-upper", "fk-lower"),
        ),
        Statistic(
            "ed",
            "1 if all values are distinct, and 0 if not",
            "ed",
            follows_from={"f0": lambda counts, window: (counts == window).astype(counts.dtype)},
            bounds=("ed-sliding-upper", "ed-lower"),
            usual_input="distinct",
            needs_many_values=True,
        ),
        Statistic(
            "max",
            "the largest value",
            "order",
            fixed=lambda window: {"rank": window},
            ordered=True,
            bounds=("max-upper",),
        ),
        Statistic(
            "min",
            "the smallest value",
            "order",
            fixed=lambda window: {"rank": 1},
            ordered=True,
            bounds=("max-upper",),
        ),
        Statistic(
            "median",
            "the ceil(n / 2)-th smallest of the n values",
            "order",
            fixed=lambda window: {"rank": (window + 1) // 2},
            ordered=True,
            bounds=("median-lower",),
        ),
        Statistic(
            "order",
            "the rank-th smallest value, counting from 1",
            "order",
            takes="rank",
            ordered=True,
        ),
    )
}


def statistic(name: str) -> Statistic:
    one_of("the statistic", name, STATISTICS)
    return STATISTICS[name]
