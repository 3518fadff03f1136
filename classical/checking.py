"""Checking a run's outputs against the right ones."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from typing import Any

from classical.catalogue import ALGORITHMS
from classical.core.checks.errors import name_of
from classical.core.runs.choosing import choose
from classical.core.runs.result import Result
from classical.core.runs.task import Task
from classical.own.algorithm import Function, OwnRun, own_algorithm
from classical.own.failures import reported_as
from classical.own.problem import plain


def right_answer(task: Task) -> Result:
    """Run the method that has no bound on memory, and never errs."""
    return choose(ALGORITHMS, task.without_options(), "unbounded", None).run()


def count_wrong(values: Any, right: Any, tolerance: float | None = None) -> int:
    """Count the outputs that are absent, or differ from the right ones by over the `tolerance`."""
    if tolerance is None and object not in (values.dtype, right.dtype):
        return len(right) - int((values == right[: len(values)]).sum())
    pairs = zip(values, right, strict=False)
    with reported_as("comparing an output with the right answer"):
        return len(right) - sum(_is_close(output, answer, tolerance) for output, answer in pairs)


def _is_close(output: Any, answer: Any, tolerance: float | None) -> bool:
    """Compare numbers to within a share of the `answer`, lists by entry, and all else exactly.

    A yes or a no is no number here.
    """
    output, answer = plain(output), plain(answer)
    if tolerance is None:
        return _is_equal(output, answer)
    if isinstance(output, list | tuple) and isinstance(answer, list | tuple):
        entries = map(_is_close, output, answer, repeat(tolerance))
        return len(output) == len(answer) and all(entries)
    if not all(map(_is_finite_number, (output, answer))):
        return _is_equal(output, answer)
    share = Fraction(str(tolerance))  # as it was written, so that 71 is within 0.29 of 100
    return abs(Fraction(output) - Fraction(answer)) <= share * abs(Fraction(answer))


def _is_equal(output: Any, answer: Any) -> bool:
    """Say whether two answers are equal. A Series or a DataFrame would answer for each entry."""
    if hasattr(answer, "equals"):
        return bool(answer.equals(output))
    return not hasattr(output, "equals") and bool(output == answer)


def _is_finite_number(value: Any) -> bool:
    is_number = isinstance(value, int | float | Fraction) and not isinstance(value, bool)
    return is_number and abs(value) < math.inf


def run_and_check(function: Function, task: Task, run_class: type[OwnRun] = OwnRun) -> Result:
    """Run a user's function on its own, and note wrong outputs or a memory over the limit."""
    algorithm = own_algorithm(name_of(function), function, task.stat, "algorithm", run_class)
    result = algorithm.execute(algorithm.plan_for(task))
    wrong = count_wrong(result.values, right_answer(task).values, task.tolerance)
    notes = list(result.notes)
    if wrong:
        notes.append(f"{wrong:,} of its {task.outputs:,} outputs are wrong")
    if task.memory is not None and (result.peak_bits or 0) > task.memory:
        notes.append(f"it held {result.peak_bits:,} bits, over the limit of {task.memory:,}")
    return replace(result, details={**result.details, "wrong_outputs": wrong}, notes=tuple(notes))
