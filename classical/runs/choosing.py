"""Which algorithm of a catalogue does a task: the one named, the default, or the cheapest."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from classical.checks.errors import InputError, one_of
from classical.runs.algorithm import Algorithm, TooLittleMemoryError, UnsuitedError
from classical.runs.result import Result
from classical.runs.statistics import Statistic
from classical.runs.task import Task

PATIENCE = 20.0
"""The seconds that a classical run may be predicted to take, and still be run for comparison."""


class Choice(NamedTuple):
    """An algorithm with its settled task, and its result if choosing it meant running it."""

    algorithm: Algorithm
    task: Task
    result: Result | None = None
    notes: tuple[str, ...] | None = None  # of the search for the cheapest

    @property
    def queries(self) -> float:
        return self.task.reads if self.result is None else self.result.queries

    def run(self) -> Result:
        """One that was taken for being the cheapest says which it is."""
        result = self.result or self.algorithm.execute(self.task)
        if self.notes is None:
            return result
        options = {"algorithm": self.algorithm.name, **result.options}
        notes, memory = result.notes + self.notes, self.task.memory
        return replace(result, method="classical", memory=memory, options=options, notes=notes)


def able(catalogue: Sequence[Algorithm], stat: Statistic, method: str) -> list[Algorithm]:
    """The algorithms of `method` for `stat`. Those that go through another quantity come last."""
    listed = [each for each in catalogue if each.method == method and each.quantity_for(stat)]
    return sorted(listed, key=lambda each: stat.quantity not in each.answers)


def default(catalogue: Sequence[Algorithm], task: Task, method: str) -> Algorithm:
    one_of("method", method, dict.fromkeys(each.method for each in catalogue))
    if not (listed := able(catalogue, task.stat, method)):
        raise InputError(
            f"there is no {method} method for {task.stat.name}; use classical or unbounded"
        )
    return next(each for each in listed if each.is_default(task))


def choose(catalogue: Sequence[Algorithm], task: Task, method: str, name: str | None) -> Choice:
    """With a limit on memory and nothing else to go by, a classical run takes the cheapest."""
    algorithm = usual = default(catalogue, task, method)
    if name is not None:
        named = {each.name: each for each in able(catalogue, task.stat, method)[::-1]}
        one_of(f"the {method} algorithm for {task.stat.name}", name, [*named][::-1])
        algorithm = named[name]
    elif method == "classical" and task.memory is not None and not task.own_options:
        return cheapest(catalogue, task)
    if algorithm.needs_limit and task.memory is None:
        task = replace(task, memory=usual.bits(task))
    return Choice(algorithm, algorithm.settled(task))


def cheapest(catalogue: Sequence[Algorithm], task: Task, patience: float = PATIENCE) -> Choice:
    """The classical algorithm that makes the fewest reads on this input, within `task.memory`.

    An algorithm that has no forecast must be run to find out, unless that would take too long.
    Among equals the last listed is taken.
    """
    assert task.memory is not None
    choices, slow, least = [], [], math.inf
    unbounded = default(catalogue, task, "unbounded")
    if unbounded.bits(task) <= task.memory:
        choices.append(Choice(unbounded, task, unbounded.execute(unbounded.settled(task))))
    listed = able(catalogue, task.stat, "classical")
    for algorithm in sorted(listed, key=lambda each: -each.revision):  # the likely best go first
        best = min((each.queries for each in choices), default=math.inf)
        try:
            choice = Choice(algorithm, algorithm.settled(replace(task, to_beat=best)))
        except UnsuitedError as error:
            least = min(least, error.least if isinstance(error, TooLittleMemoryError) else least)
            continue
        if choice.task.forecast:
            choices.append(choice)
        elif task.force or algorithm.seconds(choice.task) <= patience:
            choices.append(choice._replace(result=choice.run()))
        else:
            slow.append(choice)
    if not choices and not slow:
        raise TooLittleMemoryError(f"classical {task.stat.name}", task.memory, int(least))
    if not choices:
        choices.append(slow.pop(0))
    notes = tuple(f"{each.algorithm.name} would take long and was not run" for each in slow)
    places = {each: -place for place, each in enumerate(listed)}
    chosen = min(choices, key=lambda each: (each.queries, places.get(each.algorithm, 0)))
    return chosen._replace(notes=notes)
