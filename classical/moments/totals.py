"""From the stream of changes to exact moments."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.core import progress
from classical.core.problem import Problem
from classical.core.tape import Words
from classical.moments.blocks import Changes

FIRST_WINDOW, BLOCKS = "first_window", "blocks"
"""The two phases of a sliding run."""

BATCH_STEPS = 1 << 14


def batches(start: int, stop: int, space: int, steps: int = BATCH_STEPS) -> list[tuple[int, int]]:
    """Cut a range of positions into runs of whole blocks, of about `steps` positions each."""
    stride = space * max(1, steps // space)
    return [(first, min(first + stride, stop)) for first in range(start, stop, stride)]


def phases(problem: Problem) -> Iterator[tuple[str, int, int]]:
    """Each phase, with the range of the positions that enter the window in it."""
    yield FIRST_WINDOW, 0, problem.window
    yield BLOCKS, problem.window, problem.length


def no_changes(steps: int) -> Changes:
    return Changes(np.zeros(steps, np.int64), np.zeros(steps, np.int64))


class Moments:
    """F_k of every window, in Python integers where 64 bits might not do."""

    def __init__(self, problem: Problem, k: int) -> None:
        self._k, self._window, self._length = k, problem.window, problem.length
        self.values: NDArray[Any] = np.zeros(
            problem.outputs, np.int64 if problem.window**k < 1 << 63 else object
        )

    def take(self, start: int, changes: Changes) -> None:
        """Apply the changes of the steps from position `start` on. Batches come in order."""
        gains, steps = self._gain(changes.entered), len(changes.entered)
        if start < self._window:
            self.values[0] += gains.sum()
            progress.report("first window", start + steps, self._window)
        else:
            before = start - self._window
            gains = gains - self._gain(changes.left)
            self.values[before + 1 : before + 1 + steps] = self.values[before] + gains.cumsum()
            progress.report("blocks", before + steps, self._length - self._window)

    def _gain(self, frequency: Words) -> NDArray[Any]:
        """What F_k gains when a value's frequency rises to `frequency`."""
        if self._k == 0:
            return np.asarray(frequency == 1, np.int64)
        exact = frequency.astype(self.values.dtype)
        gain: NDArray[Any] = exact**self._k - (exact - 1) ** self._k
        return gain
