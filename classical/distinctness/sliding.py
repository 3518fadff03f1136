"""The paper's size reduction: sliding element distinctness from any routine for one window.

The windows of a group share a middle. If it is distinct, two binary searches find how far it can
be extended to each side. What is left to rule out is a pair with one item on each side: the same
problem on the two sides joined, with half the window. That is always a view of at most two
stretches of the input, so nothing is copied.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from classical.core import progress
from classical.core.problem import Problem
from classical.core.tape import View, Words, position, stretch, subview
from classical.core.workspace import Workspace
from classical.distinctness.pairs import NO_PAIR, Pair, Routine

Errs = Literal["never", "one-sided", "two-sided"]

_WORDS_IN_A_FRAME = 10


def slide_distinctness(
    problem: Problem, routine: Routine, errs: Errs, epsilon: float, work: Workspace
) -> tuple[Words, Pair]:
    """1 for each distinct window, all right but with probability `epsilon`; and a pair if found."""
    reduction = _Reduction(routine, errs, work, np.ones(problem.outputs, np.int64))
    reduction.solve(stretch(0, problem.length), problem.window, 0, epsilon, top=True)
    return reduction.distinct, reduction.pair


@dataclass
class _Reduction:
    routine: Routine
    errs: Errs
    work: Workspace
    distinct: Words
    pair: Pair = NO_PAIR

    def solve(self, items: View, window: int, out: int, error: float, top: bool = False) -> None:
        """Clear the outputs, from `out` on, of the windows of `items` that hold a pair."""
        outputs, group = items.size - window + 1, window // 2 + 1
        with self.work.scope():
            self.work.hold(_WORDS_IN_A_FRAME)
            for first in range(0, outputs if window > 1 else 0, group):
                count = min(group, outputs - first)
                part = subview(items, first, first + count + window - 1)
                self._group(part, window, out + first, error * count / outputs)
                if top:
                    progress.report("windows", first + count, outputs)

    def _group(self, items: View, window: int, out: int, error: float) -> None:
        """A quarter of `error` goes to each of the middle, the two sides and the recursion."""
        side = items.size - window
        outputs, share = self.distinct[out : out + side + 1], error / 4 if side else error
        if not self._test(subview(items, side, window), share):
            outputs[:] = 0
            return
        low = side - self._reach(lambda by: subview(items, side - by, window), side, share)
        high = self._reach(lambda by: subview(items, side, window + by), side, share)
        outputs[:low] = outputs[high + 1 :] = 0
        if side and low <= high:
            left, right = position(items, 0), position(items, window)
            sides = View(left, 2 * side, side, right - left - side)
            self.solve(subview(sides, low, high + side), side, out + low, share)

    def _reach(self, extended: Callable[[int], View], most: int, error: float) -> int:
        """The largest extension, up to `most`, that is still distinct.

        A one-sided routine is only ever wrong in saying "distinct". So the binary search runs on
        cheap tests, which all hold with probability 1/2, and only its answer is tested in full.
        On average at most three full tests then have a pair to miss.
        """
        steps = max(1, most.bit_length())
        full, cheap = error / 3, 1 / (2 * steps)
        if self.errs == "two-sided":
            full = cheap = error / (steps + 1)
        while most and not self._test(extended(most), full):
            low, most = 0, most - 1
            while low < most:
                middle = (low + most + 1) // 2
                if self._test(extended(middle), cheap):
                    low = middle
                else:
                    most = middle - 1
            if self.errs != "one-sided":
                break
        return most

    def _test(self, items: View, error: float) -> bool:
        pair = self.routine(items, error) if items.size > 1 else NO_PAIR
        if self.pair == NO_PAIR:
            self.pair = pair
        return pair == NO_PAIR
