"""Klauck's sort (quant-ph/0211174): a heap of segment minima, refilled by minimum finding."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from classical.core.compiling import portable
from classical.core.held import LAST_KEY, key_of, make_heap, position_of, sift_down, value_of
from classical.core.randomness import stream
from classical.core.tape import Words
from classical.core.workspace import Workspace
from qslide.algorithms.job import Job
from qslide.cost.klauck import expected_sort_cost
from qslide.engines.base import NOTHING, Engine
from qslide.engines.runner import Runner
from qslide.engines.settings import Searches
from qslide.search.base import Schedule, find_minimum
from qslide.search.schedules import SCHEDULE_WORDS, make_schedule

_WORDS = SCHEDULE_WORDS + 4  # and the bounds of the range, a segment, the best so far
_EXHAUSTED = -LAST_KEY
_POPS_IN_A_BATCH = 4096


def sort_searches(job: Job, by_value: bool) -> Searches:
    size, space = job.problem.window, job.problem.space
    length = -(-size // space)
    kinds = min(length, job.problem.data.distinct) if by_value else length
    pops = space * kinds * (0.8 if by_value else 1)
    return Searches(length, pops * max(1, math.log(kinds)), pops + space, job.search == "bbht")


def modelled_sort(job: Job, share: float, work: Workspace) -> float:
    """The expected queries of `sorted_keys` by value, given how many values the segments hold."""
    size, space, data = job.problem.window, job.problem.space, job.problem.data
    segments = _segment_of(np.arange(size), space, size)
    pops = len(np.unique(segments * data.distinct + data.ranks[:size]))
    with work.scope():
        work.hold(_WORDS + space)
    return expected_sort_cost(size, space, share, job.search, pops / size).queries


def sorted_keys(
    job: Job, runner: Runner, phase: str, share: float, by_value: bool, work: Workspace
) -> Iterator[Words]:
    """The keys of the first window in rising order, a batch at a time.

    With `by_value` a segment skips to its next larger value, so it gives each value only once.
    """
    size, space = job.problem.window, job.problem.space
    lengths = [size // space, -(-size // space)]
    schedule = make_schedule(job.search, share, lengths, stream(job.seed, 2), pad=False)
    with work.scope(), runner.engine(phase, ranged=size) as engine:
        work.hold(_WORDS)
        heap = work.array(space)
        runner.prepared(_fill)(engine, schedule, heap, size, by_value)
        while heap[0] != _EXHAUSTED:
            keys = np.zeros(_POPS_IN_A_BATCH if runner.compiles else 1, np.int64)
            yield keys[: runner.prepared(_pop)(engine, schedule, heap, size, by_value, keys)]


@portable
def _segment_of(at: Any, space: int, size: int) -> Any:
    """The segment that holds a position, or each of an array of them."""
    return ((at + 1) * space - 1) // size


@portable
def _next_in_segment(
    engine: Engine,
    schedule: Schedule,
    segment: int,
    space: int,
    size: int,
    low: int,
    by_value: bool,
) -> int:
    """The heap's entry for `segment`: its least key from `low` up, negated for a max-heap."""
    start, stop = segment * size // space, (segment + 1) * size // space
    key = find_minimum(engine, schedule, start, stop, low, by_value)
    return _EXHAUSTED if key == NOTHING else -key


@portable
def _fill(engine: Engine, schedule: Schedule, heap: Words, size: int, by_value: bool) -> None:
    for segment in range(len(heap)):
        heap[segment] = _next_in_segment(engine, schedule, segment, len(heap), size, 0, by_value)
    make_heap(heap, len(heap))


@portable
def _pop(
    engine: Engine, schedule: Schedule, heap: Words, size: int, by_value: bool, keys: Words
) -> int:
    """Pop into `keys` until it is full or the heap is empty, and return the number popped."""
    space, popped = len(heap), 0
    while popped < len(keys) and heap[0] != _EXHAUSTED:
        key = keys[popped] = -heap[0]
        popped += 1
        segment = _segment_of(position_of(key), space, size)
        low = key_of(value_of(key) + 1, 0) if by_value else key + 1
        heap[0] = _next_in_segment(engine, schedule, segment, space, size, low, by_value)
        sift_down(heap, space, 0)
    return popped
