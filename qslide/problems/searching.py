"""The tape of a problem, and the searches on it. They differ from a window's in what they know.

A function over windows may know its ranks, and how many there are. A problem's algorithm learns
nothing from which values occur, and nor does the order of its rounds.
"""

from contextlib import AbstractContextManager
from typing import Any, NoReturn

from numpy.typing import NDArray

from classical.core.checks.errors import InputError
from classical.core.checks.limits import check_time
from classical.core.compiling import in_python
from classical.core.machine.tape import View, Words
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.task import Task
from classical.core.runs.timing import Searches, seconds
from classical.own.metering.meter import NoMeter
from classical.own.metering.tape import MeteredTape
from qslide.engines.runner import Runner
from qslide.engines.selection import predicted_work
from qslide.engines.workloads import GroverWorkload
from qslide.own.arguments import Where
from qslide.own.run import SearchingRun, rounded_size, rounded_up
from qslide.own.tape import Tape
from qslide.problems.values import matching_labels
from qslide.search.lists import padded_list

_NO_PROMISE = 1 << 62  # finds, which no run reaches


class ValueTape(Tape):
    """This tape holds the input's own values."""

    @property
    def alphabet(self) -> NoReturn:
        raise AttributeError(
            "a problem's tape has no alphabet, since an algorithm may not know which values occur"
        )


class _ForOneAnswer(NoMeter):
    def run(self, tape: MeteredTape, window: int, most: int | None = None) -> list[Any]:
        algorithm: Any = self.function
        return [algorithm(tape)]


class ProblemRun(SearchingRun):
    """This is one run of a function of the tape alone. It is one of so many like `runs`.

    With no promise of their number, its k-th search is wrong with at most `epsilon` / (k (k + 1)).
    As that is `epsilon` (1 / k - 1 / (k + 1)), all of them add up to less than `epsilon`.
    """

    tape_class = ValueTape
    meter_class = _ForOneAnswer
    stage = "searching"

    def __init__(self, algorithm: Any, task: Task, runs: int) -> None:
        super().__init__(algorithm, task)
        self._runs = runs

    def ended(self) -> AbstractContextManager[None]:
        """Close the tape, since a query from now on would not be counted."""
        return self._guard.tape_closed(
            "the tape was read after the algorithm had returned; its answer must hold values, and "
            "no part of the tape"
        )

    def _shown(self, ranks: NDArray[Any]) -> NDArray[Any]:
        values: NDArray[Any] = self.task.data.levels[ranks]
        return values

    def _matching(self, where: Where) -> Words | None:
        return matching_labels(where, self.task.data, self._guard)

    def _find(self, ranks: Words, items: View) -> int:
        fault = self.task.engine.fault
        states, rounds = padded_list(rounded_size(items.size), self._share, fault)
        engine = self._marking(ranks, items, self._workload(states))
        return in_python(self._guide.find)(engine, states, rounds, fault)

    @property
    def _most_finds(self) -> int:
        return _NO_PROMISE if self._promised_finds is None else self._promised_finds

    @property
    def _share(self) -> float:
        if self._promised_finds is not None:
            return super()._share
        k = _rounded_finds(self._finds)
        return self.task.epsilon / (k * (k + 1))

    @property
    def _expected_finds(self) -> int:
        """Take each of the runs to make about as many searches as this one has so far."""
        return self._runs * _rounded_finds(max(1, self._finds))

    def _workload(self, states: int) -> GroverWorkload:
        half = self._expected_finds / 2
        return GroverWorkload(self.task, (Searches(states, half, half, textbook=False),))

    def _ready_for(self, search: GroverWorkload) -> Runner:
        """Refuse what is past a limit as unsuited, which tells it from a mistake in the code."""
        advice = "engine analytic, a smaller size or fewer seeds"
        try:
            check_time(seconds(predicted_work(search)), self.task.force, advice)
            return super()._ready_for(search)
        except InputError as error:
            raise UnsuitedError(str(error)) from None


def _rounded_finds(number: int) -> int:
    """Round up to 1, 2, 3, 4, 6, 8, 12 and so on, so that many searches share a list of rounds."""
    return rounded_up(number, digits=2)
