"""Refusing a run that would take too long, before its large input is generated."""

import math
from collections.abc import Callable
from typing import Any

from classical.checks.errors import InputError
from classical.checks.limits import MAX_LENGTH, check_time
from classical.runs.task import Task, make_task
from qslide.experiments.inputs import given_or_generated

_LARGE, _SMALL = 1 << 23, 1 << 18  # values


def rehearse(
    stat: str,
    kind: Any,
    length: int | None,
    given: dict[str, Any],
    seconds: Callable[[Task], float],
) -> None:
    """Predict the time at two small scales, and extend that power law. `given` are the options of
    the task. Whatever is unclear is left to the run's own check."""
    window, rank = given["window"], given.get("rank")
    size = length or (2 * window - 1 if isinstance(window, int) else 0)
    if given["force"] or not _LARGE < size <= MAX_LENGTH or (given["space"] or 0) > _SMALL // 16:
        return
    times = []
    for small in (_SMALL, 2 * _SMALL):
        scaled = dict(given, rank=rank and max(1, rank * small // size))
        if isinstance(window, int):
            scaled["window"] = window * small // size
        try:
            scaled["x"] = given_or_generated(None, kind, scaled["window"], given["seed"], small)
            times.append(seconds(make_task(stat, **scaled)))
        except InputError:
            return
    if min(times) > 0:
        predicted = times[0] * (size / _SMALL) ** min(2, math.log2(times[1] / times[0]))
        advice = "more space or memory, a smaller window, or `qslide estimate`"
        check_time(predicted, False, advice)
