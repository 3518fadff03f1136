"""The paper's size reduction: sliding element distinctness from any routine for one window.

The windows of a group share a middle. If it is distinct, two binary searches find how far it can
be extended to each side. What is left to rule out is a pair with one item on each side: the same
problem on the two sides joined, with half the window. That is always a view of at most two
stretches of the input, so nothing is copied.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from classical.distinctness.pairs import NO_PAIR, Pair, Routine
from classical.machine.memory import Cells, Ledger, counter, output
from classical.machine.tape import View, Words, position, stretch, subview
from classical.runs import progress
from classical.runs.task import Sizes

Errs = Literal["never", "one-sided", "two-sided"]


def slide_distinctness(task: Sizes, routine: Routine, errs: Errs) -> tuple[Words, Pair]:
    """1 for each distinct window, all right but with probability `epsilon`; and a pair if found."""
    reduction = _Reduction(routine, errs, output(task.outputs))
    reduction.distinct[:] = 1
    reduction.solve(stretch(0, task.length), task.window, 0, task.epsilon, top=True)
    return reduction.distinct, reduction.pair


@dataclass
class _Reduction:
    routine: Routine
    errs: Errs
    distinct: Words
    pair: Pair = NO_PAIR

    def solve(self, items: View, window: int, out: int, error: float, top: bool = False) -> None:
        """Clear the outputs, from `out` on, of the windows of `items` that hold a pair."""
        outputs, group = items.size - window + 1, window // 2 + 1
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
        """The largest extension, up to `most`, that is still distinct. Extension 0 is known to be.

        Throughout, every extension above `most` has been reported to hold a pair.
        """
        steps = max(1, most.bit_length())
        if self.errs != "one-sided":  # any test may mislead, so all get an equal share
            share = error / (steps + 1)
            if most == 0 or self._test(extended(most), share):
                return most
            return self._bisect(extended, most - 1, share)
        # A one-sided routine is only ever wrong in saying "distinct", so `most` never falls too
        # far. The binary search can then run on cheap tests, which all hold with probability 1/2,
        # if its answer is tested in full. On average at most three full tests have a pair to miss.
        full, cheap = error / 3, 1 / (2 * steps)
        while most and not self._test(extended(most), full):
            most = self._bisect(extended, most - 1, cheap)
        return most

    def _bisect(self, extended: Callable[[int], View], most: int, error: float) -> int:
        """Binary search: `least` has been reported distinct, and all above `most` have not."""
        least = 0
        while least < most:
            middle = (least + most + 1) // 2
            if self._test(extended(middle), error):
                least = middle
            else:
                most = middle - 1
        return most

    def _test(self, items: View, error: float) -> bool:
        pair = self.routine(items, error) if items.size > 1 else NO_PAIR
        if self.pair == NO_PAIR:
            self.pair = pair
        return pair == NO_PAIR


def _levels(task: Sizes) -> int:
    """How deep the recursion can go. A single window needs none."""
    return min(task.window // 2, task.outputs - 1).bit_length() + (task.outputs > 1)


def reduction_ledger(task: Sizes) -> Ledger:
    """Each level keeps its group and the outputs that its sides leave open, from which its view
    follows. The deepest also keeps its binary search, and which of its four tests is running."""
    levels, width = _levels(task), counter(min(task.window // 2, task.outputs - 1))
    if not levels:
        return Ledger()
    sides = Cells(levels, width, sum(range(width + 1)) + 1)  # each level's are half as long
    return Ledger(
        first=task.position_bits,
        in_second_half=Cells(levels, 1),
        lows=sides,
        highs=sides,
        least=width,
        most=width,
        stage=3,
    )


def least_error(task: Sizes) -> float:
    """No call of the routine is asked for a smaller error: a group's share falls with its number
    of outputs, and by four at each level."""
    if task.outputs == 1:
        return task.epsilon
    return task.epsilon / task.outputs / 4.0 ** (_levels(task) + 1)
