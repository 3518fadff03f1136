"""A user's function `(tape, window)` as an algorithm like any other, with its memory measured."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError, whole
from classical.core.machine import events
from classical.core.machine.memory import Ledger, Memory
from classical.core.runs.algorithm import Algorithm
from classical.core.runs.plan import Outcome, Plan
from classical.core.runs.statistics import Statistic
from classical.core.runs.task import Task
from classical.own.failures import reported_as
from classical.own.metering.meter import Meter, NoMeter
from classical.own.metering.tape import MeteredTape
from classical.own.problem import as_array

Function = Callable[[Any, int], Iterable[Any]]
"""From the tape and the window to one output for each window, returned or yielded."""

REVISION = 5
"""The revision of every user's function. It rises whenever a seed gives the tape other counts."""


class _AsWritten(partial[Any]):
    """This is a function that is run with no meter."""


def metered_if(meter: bool, given: Any) -> Any:
    """Return an algorithm, or a dict of rivals, as `meter` asks. A name is left as it is."""
    if isinstance(given, Mapping):
        return {name: metered_if(meter, each) for name, each in given.items()}
    return given if meter or not callable(given) else _AsWritten(given)


class OwnTape(MeteredTape):
    """This is the input as a user's function sees it: ranks, of which each read is a query."""

    def random(self, k: int) -> int:
        """Draw a whole number below `k`, from the run's seed."""
        return int(self._shared.searcher.draw(whole("the bound of tape.random", k, 1)))

    def find(self, *arguments: Any, **keywords: Any) -> Any:
        raise InputError("the package classical runs no search; give the function to qslide")

    grover = search = estimate = at_most = find


class OwnRun:
    """This is one run of a user's function. qslide extends it with searches."""

    tape_class = OwnTape
    meter_class = Meter

    def __init__(self, function: Function, task: Task) -> None:
        self.task = task
        meter_class = NoMeter if type(function) is _AsWritten else self.meter_class
        self.meter = meter_class(function)
        self._random: random.Random | None = None
        contents = self._shown(task.data.ranks)
        self.tape = self.tape_class(contents, task.alphabet, task.memory, self.meter)
        self.tape._shared.searcher = self
        if events.is_traced():
            self.tape._shared.on_read = lambda at: events.emit(events.Read(at))

    def _shown(self, ranks: NDArray[Any]) -> NDArray[Any]:
        """Return `ranks` as the function is shown them."""
        return ranks

    def draw(self, bound: int) -> int:
        self._random = self._random or random.Random(self.task.seed)
        return self._random.randrange(bound)

    def outputs(self) -> list[Any]:
        """Run the function, but stop it at the first output too many."""
        return self.meter.run(self.tape, self.task.window, most=self.task.outputs + 1)

    def outcome(self, values: NDArray[Any]) -> Outcome:
        """Return the finished run's counts, with its memory or the reason why there is none."""
        notes: tuple[str, ...] = ()
        measured = self.meter.memory() or {"reading": Ledger()}
        if self.meter.blind_spot:
            notes = (f"its memory was not measured: {self.meter.blind_spot}",)
            measured = {}
        elif self.meter.doubt:
            figure = "its memory is an upper figure, as if it kept all that it read"
            notes = (f"{figure}: {self.meter.doubt}",)
        return Outcome(
            values,
            {"windows": self.tape.reads},
            notes=notes,
            seed=self.task.seed if self._random else None,
            measured=measured,
        )


def own_algorithm(
    name: str, function: Function, stat: Statistic, kind: str, run_class: type[OwnRun] = OwnRun
) -> Algorithm:
    """Make the record of a user's function. Messages call it the `kind`, such as "rival"."""
    what = f"the {kind} {name!r}"

    def run(task: Task, memory: Memory) -> Outcome:
        own = run_class(function, task)
        with reported_as(what):
            outputs = own.outputs()
        return own.outcome(_checked(outputs, task, what))

    def plan(task: Task) -> Plan:
        allowed = {} if task.tolerance is None else {"tolerance": task.tolerance}
        return Plan(task, {}, run, {"algorithm": name, **task.engine.reported(), **allowed})

    return Algorithm(
        name=name,
        method="own",
        about="an algorithm of the user's",
        answers=(stat.quantity,),
        revision=REVISION,
        plan=plan,
    )


def _checked(outputs: Sequence[Any], task: Task, what: str) -> NDArray[Any]:
    if len(outputs) > task.outputs:
        more = f"more than {task.outputs:,} outputs for {task.outputs:,} windows"
        raise InputError(f"{what} gave {more}, and was stopped at the first too many")
    if len(outputs) < task.outputs:
        raise InputError(f"{what} gave {len(outputs):,} outputs for {task.outputs:,} windows")
    if not (task.stat.function or all(isinstance(each, Real | np.bool_) for each in outputs)):
        raise InputError(f"{what} must give one number for each window")
    if task.stat.ordered and not all(each in range(task.alphabet) for each in outputs):
        raise InputError(f"{what} must give ranks, as it reads them from the tape")
    with reported_as(f"reading the outputs of {what}"):
        return np.array(outputs, np.int64) if task.stat.ordered else as_array(outputs)
