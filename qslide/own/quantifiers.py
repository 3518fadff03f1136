"""`some` and `every`, which make a search the test of another."""

from dataclasses import dataclass
from functools import partial
from typing import NoReturn

from classical.core.checks.errors import InputError, whole
from classical.core.machine.tape import View
from qslide.nesting.tree import Tree
from qslide.own.arguments import (
    Reads,
    Shown,
    Test,
    answers_for,
    check_callable,
    positions_for,
    takes,
)
from qslide.own.guard import Guard

MOST_PAIRS = 1 << 24  # of an outer and an inner candidate; the simulator runs the test on each


@dataclass(frozen=True)
class Quantifier:
    """This is what `some` and `every` return, to be given to `tape.search` as its test."""

    is_every: bool
    count: int
    reads: Reads
    test: Test

    def __post_init__(self) -> None:
        if isinstance(self.test, Quantifier):
            raise InputError(
                "searches nest only two deep, so the test of `some` or `every` must be a plain "
                "function. For a third level, let that function loop over all that it reads"
            )
        check_callable(reads=self.reads, test=self.test)

    def __bool__(self) -> NoReturn:
        raise InputError(
            "`some` and `every` have no truth value: give one to tape.search as its test. Searches "
            "nest only two deep"
        )


def some(count: int, reads: Reads, test: Test) -> Quantifier:
    """Make a test for `tape.search`, which a candidate passes if some inner candidate does.

    Args:
        count: The inner candidates of each outer one are the numbers 0 to `count` - 1.
        reads: `reads(c, d)` gives the positions that inner candidate d of candidate c looks at.
        test: `test(c, d, *outer_values, *inner_values)` says whether d passes.

    Returns:
        A test for `tape.search`. The whole call counts as one search for `epsilon`.

    Example:
        >>> import qslide
        >>> def row_with_a_one(tape):
        ...     has_one = qslide.some(3, lambda c, d: [3 * c + d], lambda c, d, bit: bit == 1)
        ...     return tape.search(2, lambda c: [], has_one)
        >>> problem = qslide.Problem(lambda size, random: [], lambda x, row: True, [row_with_a_one])
        >>> problem.run(row_with_a_one, [0, 0, 0, 0, 1, 0], seed=1).answer
        1
    """
    return Quantifier(False, whole("the number of inner candidates", count, 0), reads, test)


def every(count: int, reads: Reads, test: Test) -> Quantifier:
    """Make a test for `tape.search`, which a candidate passes if every inner candidate does.

    Args:
        count, reads, test: As for `some`.

    Returns:
        A test for `tape.search`. The whole call counts as one search for `epsilon`, which here also
        bounds the chance that a false candidate is returned.

    Example:
        >>> import qslide
        >>> def row_of_ones(tape):
        ...     all_ones = qslide.every(3, lambda c, d: [3 * c + d], lambda c, d, bit: bit == 1)
        ...     return tape.search(2, lambda c: [], all_ones)
        >>> problem = qslide.Problem(lambda size, random: [], lambda x, row: True, [row_of_ones])
        >>> problem.run(row_of_ones, [1, 0, 1, 1, 1, 1], seed=1).answer
        1
    """
    return Quantifier(True, whole("the number of inner candidates", count, 0), reads, test)


def check_pairs(count: int, inner: Quantifier) -> None:
    if count * inner.count > MOST_PAIRS:
        raise InputError(
            f"a search of {count:,} candidates, each with {inner.count:,} inner ones, has too many "
            f"pairs to simulate; the limit is {MOST_PAIRS:,}"
        )


def tree_of(
    count: int, reads: Reads, inner: Quantifier, items: View, guard: Guard, shown: Shown
) -> Tree:
    """Make the candidates 0 to `count` - 1 and their inner ones, which look at the `items`."""
    check_callable(reads=reads)
    if not takes(inner.reads, 2):
        raise InputError(
            "an inner `reads` must take 2 arguments: the outer and the inner candidate"
        )
    outer_positions = positions_for((count,), reads, items, guard, may_be_none=True)
    inner_positions = positions_for((count, inner.count), inner.reads, items, guard)
    arguments = 2 + outer_positions.shape[-1] + inner_positions.shape[-1]
    if not takes(inner.test, arguments):
        raise InputError(
            f"an inner `test` must take {arguments} arguments: the outer and the inner candidate, "
            "and then one value for each position that the outer and the inner `reads` give"
        )
    passes = partial(answers_for, inner.test, guard, shown)
    return Tree(inner.is_every, outer_positions, inner_positions, passes)
