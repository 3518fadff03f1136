"""What defines a problem, the checks on those functions, and one run of one algorithm."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from classical.core.checks.errors import InputError, name_of
from classical.core.compiling import sized_for
from classical.core.encoding import Encoded
from classical.core.machine import events
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.task import Request, Task
from classical.own.failures import defined_at, reported_as
from qslide.own.arguments import takes
from qslide.own.tape import Tape
from qslide.problems.result import Run
from qslide.problems.searching import ProblemRun
from qslide.problems.values import labelled

Inputs = Callable[[int, np.random.Generator], Any]
Check = Callable[[Any, Any], Any]
Solver = Callable[[Tape], Any]
"""A problem's algorithm: from the tape to the answer."""

_INPUT_STREAM = 5  # which keeps the input apart from the other draws of the same seed


class Instance(NamedTuple):
    """An instance is an input `x` as the user made it, and the `task` of a run on it."""

    x: Any
    task: Task

    @classmethod
    def of(cls, x: Any, request: Request) -> "Instance":
        notes: tuple[str, ...] = ()
        if isinstance(x, Encoded):  # from `qslide.read`
            notes = x.notes_for_results
            x = x.levels[x.ranks].tolist()
        return cls(x, replace(request.task(labelled(x)), warnings=notes))


class Definition:
    """A definition holds a problem's `inputs`, its `check`, and its `algorithms` by name."""

    def __init__(
        self,
        inputs: Inputs,
        check: Check,
        algorithms: Iterable[Solver] | Mapping[str, Solver],
        name: str | None = None,
    ) -> None:
        for part, function in (("inputs", inputs), ("check", check)):
            if not callable(function):
                raise InputError(f"a problem's `{part}` must be a function, not {function!r:.40}")
        if name is not None and not _is_a_name(name):
            raise InputError(f"a problem's name must be some text, not {name!r:.40}")
        self.inputs = inputs
        self.check = check
        self.algorithms = _by_name(algorithms)
        self.name = name or name_of(inputs).replace("lambda", "problem")


def _by_name(algorithms: Any) -> dict[str, Solver]:
    usage = "a problem's algorithms must be a list of functions, or a dict of them by name"
    if callable(algorithms):
        algorithms = [algorithms]
    if not isinstance(algorithms, Iterable) or isinstance(algorithms, str):
        raise InputError(f"{usage}, not {algorithms!r:.40}")
    pairs = algorithms.items() if isinstance(algorithms, Mapping) else _with_names(algorithms)
    named: dict[str, Solver] = {}
    for name, function in pairs:
        if not (callable(function) and _is_a_name(name)):
            raise InputError(f"{usage}, and one is {name!r:.40}: {function!r:.40}")
        if named.setdefault(name, function) is not function:
            raise InputError(f"two algorithms are called {name}; name them in a dict")
    if not named:
        raise InputError(f"{usage}, and there is none")
    return named


def _with_names(functions: Iterable[Any]) -> Iterator[tuple[str, Any]]:
    return ((name_of(function), function) for function in functions)


def _is_a_name(name: object) -> bool:
    return isinstance(name, str) and bool(name.strip())


def algorithm_in(problem: Definition, algorithm: str | Solver) -> tuple[str, Solver]:
    """Return the name and the function of one of the problem's algorithms, or of a further one."""
    if callable(algorithm):
        names = (name for name, each in problem.algorithms.items() if each is algorithm)
        return next(names, name_of(algorithm)), algorithm
    if not isinstance(algorithm, str) or algorithm not in problem.algorithms:
        raise InputError(
            f"{problem.name} has no algorithm {algorithm!r:.40}; it has "
            + ", ".join(problem.algorithms)
        )
    return algorithm, problem.algorithms[algorithm]


def check_functions(problem: Definition, algorithms: Mapping[str, Solver]) -> None:
    """Refuse a function that could never work, before anything is run."""
    _check_function("the problem's `inputs`", problem.inputs, "size", "random")
    _check_function("the problem's `check`", problem.check, "x", "answer")
    for name, function in algorithms.items():
        _check_function(f"the algorithm {name!r}", function, "tape")


def _check_function(what: str, function: Callable[..., Any], *arguments: str) -> None:
    what += defined_at(function)
    if not takes(function, len(arguments)):
        raise InputError(f"{what} must take the arguments ({', '.join(arguments)})")
    if inspect.isgeneratorfunction(function):
        raise InputError(f"{what} has a `yield`; it must `return` its result")
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        raise InputError(f"{what} is `async`; it must be a plain function")


def generated(problem: Definition, size: int, request: Request) -> Instance:
    """Make the input of a `size`, which depends on that and on the request's seed alone.

    So do the run's own draws, or one seed would have the same luck at every size.
    """
    what = "the problem's `inputs`"
    random = np.random.default_rng([request.seed or 0, _INPUT_STREAM, size])
    request = replace(request, seed=int(random.integers(1 << 62)))
    try:
        with reported_as(what):
            x = problem.inputs(size, random)
    except MemoryError:
        raise UnsuitedError(f"{what} ran out of memory at size {size:,}") from None
    try:
        return Instance.of(x, request)
    except InputError as error:
        raise InputError(f"{what}{defined_at(problem.inputs)} gave a bad input: {error}") from None


def run_once(
    problem: Definition, name: str, algorithm: Solver, instance: Instance, runs: int = 1
) -> Run:
    """Run an algorithm and check its answer. The limits are those for so many like `runs`."""
    task = instance.task
    what = f"the algorithm {name!r}"
    running = ProblemRun(algorithm, task, runs)
    try:
        with reported_as(what), events.about(name, "running"), sized_for(task.length):
            (answer,) = running.outputs()
    except InputError as error:
        if isinstance(error.__cause__, UnsuitedError):
            raise UnsuitedError(f"{what} is past a limit: {error.__cause__}") from None
        raise
    if isinstance(answer, Iterator):
        raise InputError(
            f"{what}{defined_at(algorithm)} returned an iterator; it must `return` its answer "
            "whole, as list(...) makes it"
        )
    outcome = running.outcome(np.empty(0))
    facts = outcome.facts
    notes = (*task.warnings, *outcome.notes, *facts.epsilon_notes(), *facts.noise_notes())
    try:
        with running.ended():
            correct = _is_right(problem.check, instance.x, answer)
    except InputError as error:
        if answer is not None or not outcome.engine or error.__cause__ is None:
            raise
        # A search may miss. To drop that run would hide a wrong answer, and a costly one.
        correct = False
        notes += (f"{error}; such a run counts as wrong",)
    return Run(
        algorithm=name,
        answer=answer,
        correct=correct,
        queries=sum(outcome.queries.values()),
        engine=outcome.engine,
        grover_iterations=outcome.grover_iterations,
        circuits=outcome.circuits,
        qubits=outcome.qubits,
        epsilon=task.epsilon,
        seed=task.seed,
        details=outcome.details,
        notes=notes,
        facts=facts,
    )


def _is_right(check: Check, x: Any, answer: Any) -> bool:
    what = "the problem's `check`"
    with reported_as(f"on the answer {answer!r:.40}, {what}"):
        verdict = check(x, answer)
    if not isinstance(verdict, bool | np.bool_):
        raise InputError(
            f"{what}{defined_at(check)} must return True or False, and on the answer "
            f"{answer!r:.40} it gave {verdict!r:.40}"
        )
    return bool(verdict)
