"""Setting a way's parameters for an input, by trying them on samples of its work.

That is free for the classical side: a speedup has to hold against the best parameters.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from classical.lean.way import Way
from classical.moments.questions import Answers
from classical.runs.task import Sizes, Task

_STRETCH_READS = 1 << 16  # enough to hide the time of a call
_GOLDEN = (math.sqrt(5) - 1) / 2


class Effort(NamedTuple):
    """Sampling ends at a relative standard `error`, once it has `fewest` samples and `least` reads;
    or else at `most` reads."""

    error: float
    fewest: int
    least: int
    most: int


ROUGH = Effort(error=0.02, fewest=3, least=1 << 19, most=1 << 24)
FINE = Effort(error=0.003, fewest=6, least=1 << 24, most=1 << 33)


class Sampled(NamedTuple):
    reads: float
    error: float  # its standard error; 0 if all of the work was done


def stretches(way: Way, task: Sizes, phase: str, restarts_after: int) -> range:
    """The way's work, in pieces that are worth a call."""
    work = way.work(task, phase)
    steps = restarts_after * max(1, _STRETCH_READS // (task.window + work.step))
    return range(work.start, work.stop, work.step * steps)


def sample(
    way: Way, task: Task, phase: str, effort: Effort, answers: Answers, to_beat: float = math.inf
) -> Sampled:
    """The reads of a phase, from stretches that are spread evenly over it. Stops early once they
    are plainly above `to_beat`. `answers` is overwritten."""
    if (rough := way.too_long_to_sample(task)) is not None:
        return Sampled(rough, rough / 10)
    pieces = stretches(way, task, phase, way.restarts_after if effort is FINE else 1)
    worker, whole = way.worker(task, way.ledger(task)), (pieces.stop - pieces.start) // pieces.step

    def reads(first: int) -> int:
        worker(tape := task.tape(), first, min(first + pieces.step, pieces.stop), answers)
        return tape.reads

    stride = next(s for s in range(int(whole * _GOLDEN), whole + 2) if math.gcd(s, whole) == 1)
    tail = sum(map(reads, pieces[whole:]))
    total = squares = 0
    for count in range(1, whole + 1):
        one = reads(pieces[(count * stride + whole // 3) % whole])
        total, squares = total + one, squares + one * one
        if effort.fewest <= count < whole:
            variance = (squares * count - total * total) / (count * count * (count - 1))
            error = whole * math.sqrt(variance * (1 - count / whole))
            mean = tail + whole * total / count
            spent = total + count * (_STRETCH_READS >> 4)  # a call takes as long as so many reads
            sure = error <= effort.error * mean and spent >= effort.least
            if sure or spent >= effort.most or mean - 4 * error > 1.2 * to_beat:
                return Sampled(mean, max(error, 1))
    return Sampled(tail + total, 0)


def tune(way: Way, task: Sizes, cost: Callable[[Way, float], float]) -> tuple[Way, float]:
    """Turn one knob at a time for as long as `cost(way, best so far)` falls. A knob with few values
    tries them all. Too little memory costs infinity, and leaves the way that needs the least."""
    assert task.memory is not None
    memory, best, knobs = task.memory, math.inf, way.knobs(task)

    @cache
    def badness(way: Way) -> tuple[int, float]:
        lacking = max(0, way.ledger(task).bits - memory)
        return lacking, math.inf if lacking else cost(way, best)

    way, before = way.filling(task), None
    while way != before:
        before = way
        for name, values in knobs.items():
            best, at = badness(way)[1], values.index(getattr(way, name))
            near = (
                values if len(values) <= 3 or best == math.inf else values[max(0, at - 1) : at + 2]
            )
            way = min([way, *(replace(way, **{name: v}).filling(task) for v in near)], key=badness)
    return way, badness(way)[1]
