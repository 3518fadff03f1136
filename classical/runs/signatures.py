"""One function for each statistic, made from a general one, with its keywords shown by name."""

import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from classical.checks.errors import refuse_options
from classical.runs.algorithm import Algorithm
from classical.runs.result import Result
from classical.runs.statistics import STATISTICS

P = ParamSpec("P")
T = TypeVar("T")


def names_mistakes(function: Callable[P, T]) -> Callable[P, T]:
    """An unknown keyword is an `InputError`. If its value is None, it counts as not given."""
    known = inspect.signature(function).parameters

    @wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> T:
        unknown = {name: keywords.pop(name) for name in keywords.keys() - known.keys()}
        refuse_options(function.__name__, (name for name in unknown if unknown[name] is not None))
        return function(*arguments, **keywords)

    return checked


def for_statistic(
    run: Callable[Concatenate[Any, P], Result], name: str, catalogue: Iterable[Algorithm]
) -> Callable[P, Result]:
    """`run` with its statistic filled in. `help` leaves out the keywords that it would refuse."""
    stat = STATISTICS[name]
    able = [each for each in catalogue if stat.quantity in each.answers]
    others = {"k", "rank"}.union(*(each.options for each in catalogue))
    others -= {stat.takes}.union(*(each.options for each in able))

    def function(*arguments: P.args, **keywords: P.kwargs) -> Result:
        return run(name, *arguments, **keywords)

    signature = inspect.signature(run)
    shown = [each for each in signature.parameters.values() if each.name not in others][1:]
    function.__signature__ = signature.replace(parameters=shown)  # type: ignore[attr-defined]
    function.__name__ = function.__qualname__ = name.replace("-", "_")
    function.__module__ = run.__module__
    explained = inspect.cleandoc(run.__doc__ or "").splitlines()[1:]
    function.__doc__ = "\n".join(
        [
            f"For every window of `x`: {stat.meaning}.",
            *(line for line in explained if line.partition(":")[0] not in others),
            "\nThe algorithms, by method:\n",
            *(f"{each.method} {each.name}: {each.about}." for each in able),
        ]
    )
    return function
