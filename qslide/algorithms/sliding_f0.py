"""The paper's quantum algorithm for F_0 over sliding windows.

It is the classical block algorithm with one change: a multi-target Grover search, not a scan,
tells which boundary values occur in the common part.
"""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from classical.core import progress
from classical.core.compiling import portable
from classical.core.errors import choice
from classical.core.held import POSITION_BITS
from classical.core.randomness import stream
from classical.core.result import Result
from classical.core.workspace import Workspace
from classical.moments.blocks import Boundary, Changes, common_part, load_boundary, slide
from classical.moments.totals import (
    BATCH_STEPS,
    BLOCKS,
    FIRST_WINDOW,
    Moments,
    batches,
    no_changes,
    phases,
)
from qslide.algorithms.job import Job
from qslide.algorithms.klauck import modelled_sort, sort_searches, sorted_keys
from qslide.engines.base import Engine
from qslide.engines.runner import Runner
from qslide.engines.settings import Searches
from qslide.search.base import Schedule, find_all
from qslide.search.budget import f0_share
from qslide.search.schedules import SCHEDULE_WORDS, make_schedule

FirstWindow = Literal["klauck", "klauck-model", "grow"]

_LEAST_BLOCKS = 64  # in a batch: a certified schedule learns from the earlier ones
_MODEL_NOTE = (
    "the first window was not executed: its queries are modelled, as the expected cost of "
    "Klauck's sort, and its value was computed directly"
)


def sliding_f0(job: Job, first_window: FirstWindow) -> Result:
    choice("the quantum first window", first_window, FirstWindow)
    problem, work = job.problem, Workspace()
    runner = Runner(problem, job.settings, f0_searches(job, first_window), job.seed)
    share = f0_share(job.epsilon, problem.window, problem.space, problem.outputs, first_window)
    moments, modelled = Moments(problem, 0), 0
    work.hold(1)  # the running count
    for phase, start, stop in phases(problem):
        if start == stop:
            continue
        if phase == BLOCKS or first_window == "grow":
            _search_phase(job, runner, phase, start, stop, share, moments, work)
        elif first_window == "klauck":
            moments.values[0] = _count_by_sorting(job, runner, share, work)
        else:
            modelled = runner.queries[phase] = round(modelled_sort(job, share, work))
            moments.values[0] = len(np.unique(problem.data.ranks[:stop]))
    return job.result(
        runner,
        stat="f0",
        options={"first_window": first_window},
        values=moments.values,
        queries_by_phase={phase: runner.queries[phase] for phase in (FIRST_WINDOW, BLOCKS)},
        queries_modelled=modelled,
        peak_words=work.peak,
        notes=(_MODEL_NOTE,) if modelled else (),
    )


def f0_searches(job: Job, first_window: FirstWindow) -> list[Searches]:
    """About which searches the run will make, for choosing its engine."""
    problem, textbook = job.problem, job.search == "bbht"
    window, space, distinct = problem.window, problem.space, problem.data.distinct
    present = 1 - math.exp(-window / distinct)

    def blocks(states: int, steps: int, targets: int, found: float) -> Searches:
        count, targets = -(-steps // space), min(targets, distinct)
        return Searches(states, count * targets * found, count * (1 - found**targets), textbook)

    work = []
    if problem.outputs > 1:
        work.append(blocks(max(1, window - space), problem.outputs - 1, 2 * space, present))
    if first_window == "grow":
        work.append(blocks(max(1, window - space), (window - space) // 2, space, present))
    elif first_window == "klauck":
        work.append(sort_searches(job, by_value=True))
    return work


def _count_by_sorting(job: Job, runner: Runner, share: float, work: Workspace) -> int:
    count, last = 0, -1
    for keys in sorted_keys(job, runner, FIRST_WINDOW, share, True, work):
        values = keys >> POSITION_BITS
        count, last = count + int(np.count_nonzero(np.diff(values, prepend=last))), int(values[-1])
        progress.report("first window", last + 1, job.problem.data.distinct)
    return count


def _search_phase(
    job: Job,
    runner: Runner,
    phase: str,
    start: int,
    stop: int,
    share: float,
    moments: Moments,
    work: Workspace,
) -> None:
    """Blocks are independent, so batches of them run on any core, each with its own draws."""
    window, space = job.problem.window, job.problem.space
    sizes: Sequence[int] = range(space, window, space)
    if phase == BLOCKS:
        sizes = sorted({window - space, window - ((stop - start) % space or space)} - {0})
    kernel, random = runner.prepared(_search_blocks), stream(job.seed, 2)
    template = make_schedule(job.search, share, sizes or [1], random, pad=True)

    def batch(first: int, last: int) -> tuple[int, Changes, int]:
        changes, own = no_changes(last - first), Workspace()
        boundary, schedule = Boundary.of(space, own), template.fresh(stream(job.seed, 2, first))
        with runner.engine(phase, first) as engine:
            for piece, end in batches(first, last, space, last - first if runner.compiles else 1):
                kernel(engine, schedule, boundary, window, space, piece, end, changes, first)
                if not runner.compiles:
                    progress.report(phase.replace("_", " "), end - start, stop - start)
        return first, changes, own.peak

    steps = max(BATCH_STEPS, _LEAST_BLOCKS * space)
    for first, changes, words in runner.map(batch, batches(start, stop, space, steps)):
        moments.take(first, changes)
        with work.scope():
            work.hold(words + SCHEDULE_WORDS)


@portable
def _search_blocks(
    engine: Engine,
    schedule: Schedule,
    boundary: Boundary,
    window: int,
    space: int,
    first: int,
    last: int,
    changes: Changes,
    origin: int,
) -> None:
    for start in range(first, last, space):
        stop = min(start + space, last)
        distinct = load_boundary(engine.tape, boundary, window, start, stop)
        common = common_part(window, start, stop)
        find_all(engine, schedule, common, boundary.values, distinct, boundary.counts)
        slide(boundary, distinct, start < window, stop - start, changes, start - origin)
