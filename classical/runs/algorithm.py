"""The record by which an algorithm enters the catalogue, and the one way to run it."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from numpy.typing import NDArray

from classical.checks.errors import InputError, one_of, refuse_options
from classical.checks.limits import check_time
from classical.machine.memory import Cells, Ledger, Memory, peak
from classical.runs import progress
from classical.runs.result import Result, metered
from classical.runs.statistics import Statistic
from classical.runs.task import Sizes, Task

S = TypeVar("S", bound=Sizes)


class UnsuitedError(InputError):
    """An algorithm cannot do this task, though others may."""


class TooLittleMemoryError(UnsuitedError):
    def __init__(self, what: str, memory: int, least: int) -> None:
        super().__init__(
            f"a memory of {memory:,} bits is too little for {what} on this input; "
            f"the least that works is {least:,}"
        )
        self.what, self.memory, self.least = what, memory, least

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.what, self.memory, self.least)


@dataclass(frozen=True)
class Outcome:
    """The outputs of an algorithm, its queries in each phase, and any other fields of `Result`."""

    values: NDArray[Any]
    queries: Mapping[str, int]
    fields: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Algorithm:
    """All that commands, comparisons, sweeps and plots know of an algorithm.

    `answers` are the quantities that it computes. `options` gives the choices for each option of
    its own, or none where any value will do. `rows` are the rows of a comparison that it may fill,
    each with its options. `revision` is set above all others in the catalogue when the algorithm is
    added, or its counts change. `beaten_by` is what a quantum run that loses to it lacks. A run
    that names no algorithm gets the first in the catalogue that `is_default` for its task.

    `settle` fills in what the user left open, and raises `UnsuitedError` where it cannot. On the
    settled task, `memory` declares the ledgers, `seconds` predicts the time, and `run` does the
    work, with arrays from those ledgers. `modelled` serves `qslide estimate`: it settles a task
    that has no input, and gives each phase's expected cost on the statistic's `usual_input`.
    """

    name: str
    method: str = "classical"
    about: str
    answers: tuple[str, ...]
    options: Mapping[str, Sequence[str]] = field(default_factory=dict)
    rows: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    revision: int = 1
    beaten_by: str = "a longer window, on an input with many different values, or less memory"
    uses_space: bool = True  # given a memory, it takes the most `space` that fits
    needs_limit: bool = False  # its parameters follow from a memory in bits, never from `space`
    is_default: Callable[[Sizes], bool] = lambda task: True
    settle: Callable[[Task], Task] = lambda task: task
    memory: Callable[[Sizes], Memory]
    seconds: Callable[[Task], float] = lambda task: 0
    run: Callable[[Task, Memory], Outcome]
    modelled: Callable[[Sizes], tuple[Sizes, Mapping[str, Any]]] | None = None

    def quantity_for(self, stat: Statistic) -> str | None:
        """The quantity through which it answers `stat`, if it does."""
        return next((q for q in (stat.quantity, *stat.follows_from) if q in self.answers), None)

    def check_options(self, task: Sizes) -> None:
        given = task.own_options.keys()
        refuse_options(f"{self.method} {task.stat.name}", given - self.options.keys())
        for name in given:
            if self.options[name] and not callable(task.options[name]):
                what = f"the {self.method} {name.replace('_', ' ')}"
                one_of(what, task.options[name], self.options[name])

    def bits(self, task: Sizes) -> int:
        return peak(self.memory(task)).bits

    def fitted(self, task: S) -> S:
        """`task` with the most space that fits its memory, if it has a limit."""
        if task.memory is None or not self.uses_space:
            return task
        spaces = range(2, min(task.window, task.memory) + 1)
        more = bisect_right(spaces, task.memory, key=lambda s: self.bits(replace(task, space=s)))
        return replace(task, space=1 + more)

    def settled(self, task: Task) -> Task:
        self.check_options(task)
        with progress.of(f"{self.method} {self.name}", "choosing parameters"):
            return self._within_memory(self.settle(self.fitted(task)))

    def expected(self, task: Sizes) -> tuple[Sizes, Mapping[str, Any]]:
        if self.modelled is None:
            raise UnsuitedError(f"{self.name} has no model")
        task, costs = self.modelled(self.fitted(task))
        return self._within_memory(task), costs

    def _within_memory(self, task: S) -> S:
        limit = task.memory if self.method in ("classical", "quantum") else None
        if limit is not None and (bits := self.bits(task)) > limit:
            raise TooLittleMemoryError(f"the {self.method} algorithm {self.name}", limit, bits)
        return task

    def execute(self, task: Task) -> Result:
        """Run it on a task that is `settled`."""
        self.check_time(task)
        memory, stat = self.memory(task), task.stat
        with progress.of(f"{self.method} {self.name}", "running"):
            outcome = self.run(task, memory)
        values, fields = outcome.values, dict(outcome.fields)
        if convert := stat.follows_from.get(self.quantity_for(stat) or ""):
            values = convert(values, task.window)
        if stat.modulus and self.method != "rival":
            values = values % stat.modulus
        bounded = self.method in ("classical", "quantum")
        spaced = bounded and (task.memory is None or self.uses_space)
        return Result(
            stat=stat.name,
            method=self.method,
            length=task.length,
            window=task.window,
            space=task.space if spaced else None,
            memory=task.memory if bounded else None,
            values=task.data.levels[values] if stat.ordered else values,
            queries_by_phase=self.phases(stat, outcome.queries),
            notes=(*task.warnings, *(task.notes if bounded else ()), *fields.pop("notes", ())),
            options=self.reported(task) | fields.pop("options", {}),
            **metered(memory),
            **fields,
        )

    def reported(self, task: Sizes) -> dict[str, Any]:
        """The options of a settled task that a result shows."""
        return {k: v for k, v in task.own_options.items() if isinstance(v, str | int | float)}

    def phases(self, stat: Statistic, queries: Mapping[str, int]) -> Mapping[str, int]:
        """Another quantity's phases mean nothing to `stat`, so they are reported as one."""
        direct = stat.quantity in self.answers
        return queries if direct else {"windows": sum(queries.values())}

    def check_time(self, task: Task) -> None:
        room = "space" if task.memory is None else "memory"
        advice = f"more {room}, another algorithm, or method unbounded"
        check_time(self.seconds(task), task.force, advice)


def whole_copy(task: Sizes) -> Memory:
    """The memory of an algorithm that reads all of the input first, and then makes no query."""
    return {"windows": Ledger(at=task.position_bits, copy=Cells(task.length, task.value_bits))}
