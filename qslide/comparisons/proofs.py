"""What is proved about every classical algorithm. Comparisons, plots and estimates all ask here."""

import math
from dataclasses import replace
from typing import NamedTuple

from classical import in_order_bound, lower_bound
from classical.bounds import BOUNDS
from classical.core.runs.algorithm import TooLittleMemoryError, UnsuitedError
from classical.core.runs.statistics import Statistic
from classical.core.runs.task import Sizes
from qslide.comparisons.modelled import model_row
from qslide.comparisons.row_specs import RowSpecs

HEADROOM = 0.05
"""A quantum count for a moment must be this share below the bound. The bound is about raw values,
and a run has them as ranks. docs/lower-bound.md says what ranks were measured to be worth."""


class Proved(NamedTuple):
    """A row may beat the classical algorithms that write `in_order`, or those of `any_order`."""

    in_order: bool = False
    any_order: bool = False


class LowerBounds(NamedTuple):
    """These are the reads that classical algorithms need, by the order in which they may write.

    In `any_order`, each output carries its number. `in_order` needs no numbers, so it is not always
    the larger. A bound that does not apply, or says nothing, is None.
    """

    any_order: int | None = None
    in_order: int | None = None

    def proved(self, name: str, queries: float, sizes: Sizes, bits: int | None) -> Proved:
        """Say which algorithms a row for a moment beats. To beat all, it must be below both."""
        in_order = is_below(self.in_order, name, queries, sizes, bits)
        return Proved(in_order, in_order and is_below(self.any_order, name, queries, sizes, bits))

    def of_its_own(self, stat: Statistic) -> "LowerBounds":
        """Leave out the bound in order, if `stat` has only the one that follows from the other."""
        return self if "f0-lower-in-order" in stat.bounds else self._replace(in_order=None)

    def to_show(self, is_proved: bool) -> tuple[int | None, bool]:
        """Return the one bound that tells the story, and whether that is the one in order."""
        if not is_proved and (self.in_order or 0) > (self.any_order or 0):
            return self.in_order, True
        return self.any_order, False


def bounds_on_uniform(sizes: Sizes, bits: int | None) -> LowerBounds:
    """Return the reads that classical algorithms in so many `bits` need on uniform input.

    F_1 is the window's length, which takes no read.
    """
    name = "fk-lower-finite"
    applies = name in sizes.stat.bounds and sizes.k != 1 and BOUNDS[name].for_error(sizes.epsilon)
    if bits is None or not applies:
        return LowerBounds()
    has_its_own = "f0-lower-in-order" in sizes.stat.bounds
    in_order = in_order_bound.least_reads if has_its_own else in_order_bound.by_numbering
    return LowerBounds(
        lower_bound.least_reads(sizes.window, bits, sizes.length) or None,
        in_order(sizes.window, bits, sizes.length) or None,
    )


def share_of_the_mean(epsilon: float) -> float:
    """Return the share of a bound that a classical algorithm's mean reads are known to reach.

    It passes the bound on all inputs but 1%, and those on which it errs.
    """
    return max(0, 1 - lower_bound.SHARE - epsilon)


def allowed_share(epsilon: float) -> float:
    """Return the share of a bound up to which a quantum count on ranks proves a speedup."""
    return min(1 - HEADROOM, share_of_the_mean(epsilon))


def is_below(bound: int | None, name: str, queries: float, sizes: Sizes, bits: int | None) -> bool:
    """Say whether the `queries` of the quantum row `name` on uniform input prove a speedup.

    They must have the headroom below the `bound` for so many `bits`. Where ranks let one more value
    fit in memory they can be worth more than that, so the count on raw values is checked too.
    """
    if bound is None or queries > allowed_share(sizes.epsilon) * bound:
        return False
    on_raw_values = queries * cost_of_raw_values(name, sizes, bits)
    return on_raw_values <= share_of_the_mean(sizes.epsilon) * bound


def cost_of_raw_values(name: str, sizes: Sizes, bits: int | None) -> float:
    """Model the factor by which a row's queries grow on raw values, from an alphabet of n.

    It is 1 for a row that has no model, such as a user's function.
    """
    if name not in RowSpecs.of(sizes.stat):
        return 1
    on_ranks = replace(sizes, modelled=True)
    raw = replace(on_ranks, alphabet=sizes.window, memory=bits)
    try:
        return model_row(name, raw).queries / model_row(name, on_ranks).queries
    except TooLittleMemoryError:
        return math.inf
    except UnsuitedError:
        return 1


def bound_on_distinct(window: int, epsilon: float) -> int | None:
    """Return the reads that a classical test of distinctness needs at worst, in any memory."""
    return math.ceil(BOUNDS["ed-lower"](window, 0, epsilon)) or None


def is_worst_case_below(most_queries: float | None, window: int, epsilon: float) -> bool:
    """Say whether a quantum test of distinctness needs fewer queries than that, on any input."""
    return most_queries is not None and most_queries < BOUNDS["ed-lower"](window, 0, epsilon)
