"""Quantum element distinctness: hold `space` values, and search the rest for one of them."""

import math
from functools import lru_cache

from classical.core.compiling import portable
from classical.core.held import locate, position_of, value_of
from classical.core.randomness import stream
from classical.core.result import Result
from classical.core.tape import View, Words, subview
from classical.core.workspace import Workspace
from classical.distinctness.api import witness
from classical.distinctness.effort import reduction_effort
from classical.distinctness.pairs import NO_PAIR, Pair, hold_items
from classical.distinctness.sliding import slide_distinctness
from qslide.algorithms.job import Job
from qslide.engines.base import NOTHING, Engine
from qslide.engines.runner import Runner
from qslide.engines.settings import Searches
from qslide.search.base import Schedule, find_any
from qslide.search.schedules import SCHEDULE_WORDS, make_schedule


def ed_searches(job: Job) -> list[Searches]:
    problem = job.problem
    groups = -(-problem.outputs // (problem.window // 2 + 1))
    confirming = reduction_effort(problem)[0] * problem.window / problem.space
    # Each level of the reduction makes about as many searches again, over fewer states.
    deeper = confirming * math.log2(problem.window) if problem.outputs > 1 else 0
    return [
        Searches(max(1, problem.window - 1), groups, confirming, job.search == "bbht"),
        Searches(math.isqrt(problem.window), 0, deeper, job.search == "bbht"),
    ]


def quantum_ed(job: Job) -> Result:
    """One-sided: about n / space searches of sqrt(n) queries each, inside the size reduction."""
    problem, work, space = job.problem, Workspace(), job.problem.space
    runner = Runner(problem, job.settings, ed_searches(job), job.seed)
    kernel, random = runner.prepared(_hold_and_search), stream(job.seed, 2)
    work.hold(SCHEDULE_WORDS + 2)
    keys, values = work.array(space), work.array(space)

    @lru_cache(256)
    def schedule_for(largest: int, share: float) -> Schedule:
        return make_schedule(job.search, share, range(1, largest + 1), random, pad=True)

    with runner.engine("windows") as engine:

        def routine(items: View, error: float) -> Pair:
            # Any pair ends the run, so only one search has to succeed, and it gets all of `error`.
            # The share and the size are rounded, so that a few certified lists serve every call.
            rest = max(1, items.size - space)
            unit = 1 << max(0, rest.bit_length() - 3)
            schedule = schedule_for(-(-rest // unit) * unit, 4.0 ** math.floor(math.log(error, 4)))
            return kernel(engine, schedule, items, keys, values)

        distinct, pair = slide_distinctness(problem, routine, "one-sided", job.epsilon, work)
    return job.result(
        runner, stat="ed", values=distinct, details=witness(pair), peak_words=work.peak
    )


@portable
def _hold_and_search(
    engine: Engine, schedule: Schedule, items: View, keys: Words, values: Words
) -> Pair:
    for first in range(0, items.size, len(keys)):
        count = min(len(keys), items.size - first)
        pair = hold_items(engine.tape, items, first, count, keys, values)
        if pair != NO_PAIR:
            return pair
        key = find_any(engine, schedule, subview(items, first + count, items.size), values, count)
        if key != NOTHING:
            return position_of(keys[locate(values, count, value_of(key))]), position_of(key)
    return NO_PAIR
