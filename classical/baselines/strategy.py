"""The base class of the strategies from which the baselines are assembled."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from classical.machine.memory import Ledger, bits_for
from classical.machine.tape import Tape
from classical.moments.questions import Answers, questions
from classical.runs.task import Sizes, Task

Worker = Callable[[Tape, int, int, Answers], None]
"""Does a strategy's work from one point of its `blocks` up to another, leaving its arrays empty."""


@dataclass(frozen=True, kw_only=True)
class Strategy(ABC):
    """A strategy is a method of answering one phase's questions, with all its parameters set.

    `capacity` is the parameter that takes up whatever memory the others leave.
    """

    name: ClassVar[str]
    capacity: int = 1

    @property
    def restarts_after(self) -> int:
        """Return the fewest steps of `blocks` to do in one go, where stopping has a cost."""
        return 1

    @abstractmethod
    def ledger(self, task: Sizes) -> Ledger: ...

    @abstractmethod
    def worker(self, task: Sizes, ledger: Ledger) -> Worker: ...

    def on_uniform(self, task: Sizes) -> float:
        """Return the expected reads on uniform input.

        A strategy that can do either phase gives those of the blocks.
        """
        return math.inf

    def tunable(self, task: Sizes) -> dict[str, Sequence[Any]]:
        """Return the parameters to tune besides `capacity`, each with its values in order."""
        return {}

    def largest_capacity(self, task: Sizes) -> int:
        """Return the largest useful `capacity`."""
        return 2 * task.window

    def blocks(self, task: Sizes, phase: str) -> range:
        """Split the phase's work into steps that are independent of each other."""
        asked = questions(task)[phase]
        return range(asked.start, asked.stop, self.capacity)

    def too_long_to_sample(self, task: Task) -> float | None:
        """Return a rough count of the reads if one step would take too long to try, else None."""
        return None

    def fitted(self, task: Sizes) -> Self:
        """Take the largest `capacity` that fits the task's memory, or 1 if none does."""
        assert task.memory is not None
        more = range(2, min(self.largest_capacity(task), task.memory) + 1)
        fits = bisect_right(
            more, task.memory, key=lambda n: replace(self, capacity=n).ledger(task).bits
        )
        return replace(self, capacity=1 + fits)


def place(task: Sizes, block: int, states: int) -> Ledger:
    """Declare the variables with which a strategy keeps its place.

    They are the running total, which block of `block` questions is under way, and which of `states`
    states its loops are in.
    """
    blocks = sum(-(-len(each) // block) for each in questions(task).values())
    return Ledger(total=task.total_bits, block=bits_for(blocks), cursor=bits_for(states))
