"""What can be asked of each window.

An algorithm computes one of four *quantities*: "f0", "fk", "ed" or "order". A statistic is one of
those, perhaps with a parameter filled in, and some also follow from another.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from classical.core.checks.errors import name_of, one_of

Conversion = Callable[[NDArray[Any], int], NDArray[Any]]
"""From a quantity's outputs and the window to a statistic's outputs."""

OwnStatistic = Callable[[list[int]], Any]
"""A user's own problem: from one window's ranks to the right answer."""

OWN = "own"
"""The quantity of every such problem."""


@dataclass(frozen=True)
class Statistic:
    """A statistic says what each output is, and from which quantity it comes.

    `takes` names the parameter that the user sets. `rank` gives the rank that the statistic itself
    sets, for a window. `modulus`, if any, is all of the quantity that matters.
    """

    name: str
    meaning: str
    quantity: str
    method: str = "classical"  # that `qslide.run` uses if none is named
    takes: str | None = None
    rank: Callable[[int], int] = lambda window: 0
    modulus: int | None = None
    ordered: bool = False  # its outputs are values of the input, chosen by their order
    follows_from: Mapping[str, Conversion] = field(default_factory=dict)
    bounds: tuple[str, ...] = ()  # names in `BOUNDS`
    usual_input: str | None = None  # the generated kind that `qslide estimate` models
    example: tuple[int, ...] = ()  # the outputs on 3, 1, 4, 1, 5 at window 3, for its docstring
    quantum_example: str | None = None  # how to get the quantum algorithm that qslide lacks
    function: OwnStatistic | None = None  # of the user's, if that defines it

    def __reduce__(self) -> tuple[Any, ...]:
        return statistic, (self.function or self.name,)


_DISTINCT = ("fk-upper", "fk-lower-finite", "f0-lower-in-order", "f0-quantum-upper")
_DURR_HOYER = (
    "give Durr and Hoyer's minimum finding as a function of your own: it is "
    "examples/minimum.py:durr_hoyer in qslide's repository"
)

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
            example=(3, 2, 3),
        ),
        Statistic(
            "f0-parity",
            "the number of distinct values, mod 2",
            "f0",
            "quantum",
            modulus=2,
            bounds=_DISTINCT,
            example=(1, 0, 1),
        ),
        Statistic(
            "fk",
            "the sum of each value's frequency to the power k",
            "fk",
            takes="k",
            bounds=("fk-upper", "fk-lower-finite"),
            example=(3, 5, 3),
        ),
        Statistic(
            "ed",
            "1 if all values are distinct, and 0 if not",
            "ed",
            follows_from={"f0": lambda counts, window: (counts == window).astype(counts.dtype)},
            bounds=("ed-sliding-upper", "ed-lower"),
            usual_input="distinct",
            example=(1, 0, 1),
        ),
        Statistic(
            "max",
            "the largest value",
            "order",
            rank=lambda window: window,
            example=(4, 4, 5),
            quantum_example=f"{_DURR_HOYER}, with its comparison turned round",
            ordered=True,
            bounds=("max-upper",),
        ),
        Statistic(
            "min",
            "the smallest value",
            "order",
            rank=lambda window: 1,
            example=(1, 1, 1),
            quantum_example=_DURR_HOYER,
            ordered=True,
            bounds=("max-upper",),
        ),
        Statistic(
            "median",
            "the ceil(n / 2)-th smallest of the n values",
            "order",
            rank=lambda window: (window + 1) // 2,
            example=(3, 1, 4),
            ordered=True,
            bounds=("median-lower",),
        ),
        Statistic(
            "order",
            "the rank-th smallest value, counting from 1",
            "order",
            takes="rank",
            example=(3, 1, 4),
            ordered=True,
        ),
    )
}


def statistic(name: str | OwnStatistic) -> Statistic:
    """Return the statistic of that name, or the one that a user's function defines."""
    if callable(name):
        meaning = "the answer of the user's function"
        return Statistic(name_of(name), meaning, OWN, "unbounded", function=name)
    one_of("the statistic", name, STATISTICS)
    return STATISTICS[name]
