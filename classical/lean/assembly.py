"""From a way to answer the blocks' questions to a whole algorithm.

The phases take turns with the memory, so each gets its own best way: the first window is counted by
passes over ranges of values, or by its own questions, whichever is cheaper.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any, NamedTuple

from classical.lean.frequency import highest_frequency
from classical.lean.passes import Passes
from classical.lean.tuning import FINE, ROUGH, sample, stretches, tune, tune_on_input
from classical.lean.way import Way
from classical.machine.memory import Memory
from classical.moments.questions import BLOCKS, FIRST_WINDOW, moments, no_answers
from classical.runs import progress
from classical.runs.algorithm import Algorithm, Outcome, S, UnsuitedError
from classical.runs.task import Forecast, Sizes, Task


class Stage(NamedTuple):
    phase: str
    way: Way


Start = Callable[[Any, int], Way]
"""From a task, and the highest frequency that it must count to, to a way to begin tuning from."""


def assembled(
    start: Start,
    *,
    grows: bool = True,
    on_uniform: bool = True,
    preface: Callable[[Task], Way] | None = None,
    **record: Any,
) -> Algorithm:
    """`grows` says that the way can answer the first window's questions, and `on_uniform` that it
    is of any use on uniform input. A `preface` runs first."""
    return Algorithm(
        uses_space=False,
        needs_limit=True,
        revision=2,
        settle=partial(_settle, start, grows, preface),
        memory=_memory,
        seconds=lambda task: task.reads * 5e-9,
        run=_run,
        modelled=partial(_on_uniform, start) if on_uniform else None,
        **record,
    )


def _run(task: Task, memory: Memory) -> Outcome:
    answers, reads = no_answers(task), Counter({FIRST_WINDOW: 0, BLOCKS: 0})
    for (phase, way), ledger in zip(task.chosen, memory.values(), strict=True):
        tape, worker = task.tape(), way.worker(task, ledger)
        pieces = stretches(way, task, phase, way.restarts_after)
        if way.restarts_after == 1:  # then shorter pieces change no count, and show more progress
            work = way.work(task, phase)
            pieces = range(
                work.start, work.stop, min(pieces.step, work.step * (len(work) // 64 + 1))
            )
        for first, last in progress.batches(phase, pieces.start, pieces.stop, pieces.step):
            worker(tape, first, last, answers)
        reads[phase] += tape.reads
    return Outcome(moments(task, answers), reads)


def _memory(task: Sizes) -> Memory:
    return {f"{phase} by {way.name}": way.ledger(task) for phase, way in task.chosen}


def _settle(start: Start, grows: bool, preface: Callable[[Task], Way] | None, task: Task) -> Task:
    if task.to_beat <= 2 * task.outputs - 1:
        raise UnsuitedError("it reads each question's value, which is too much already")
    highest, answers = highest_frequency(task) if task.k else 1, no_answers(task)
    stages = [Stage(FIRST_WINDOW, preface(task))] if preface else []

    def tuned(way: Way, phase: str, to_beat: float) -> tuple[Way, float]:
        return tune_on_input(way, task, phase, answers, to_beat)

    own = start(task, highest)
    first = [tuned(Passes(highest=highest), FIRST_WINDOW, math.inf)]
    blocks, rough = tuned(own, BLOCKS, task.to_beat) if task.outputs > 1 else (own, 0)
    if grows and first[0][1] > rough / 4:  # or its own questions, n of them, could gain nothing
        first.append(tuned(blocks, FIRST_WINDOW, first[0][1]))
    way, reads = min(first, key=lambda each: (each[1], each[0].ledger(task).bits))
    stages += [Stage(FIRST_WINDOW, way), Stage(BLOCKS, blocks)][: 1 + (task.outputs > 1)]
    task = _with_stages(task, stages)
    if rough + reads == math.inf:
        return task
    effort = FINE if rough + reads < 1.15 * task.to_beat else ROUGH
    counts, variance = Counter({FIRST_WINDOW: 0, BLOCKS: 0}), 0.0
    for phase, way in stages:
        sampled = sample(way, task, phase, effort, answers, task.to_beat)
        counts[phase] += round(sampled.reads)
        variance += sampled.error**2
    return replace(task, forecast=Forecast(dict(counts), math.sqrt(variance) / counts.total()))


def _on_uniform(start: Start, task: Sizes) -> tuple[Sizes, Mapping[str, float]]:
    ways = {FIRST_WINDOW: Passes(highest=1), BLOCKS: start(task, 1)}
    best = {
        phase: tune(way, task, lambda way, _: way.on_uniform(task), lambda _: 3)
        for phase, way in ways.items()
    }
    stages = [Stage(phase, way) for phase, (way, _) in best.items()]
    return _with_stages(task, stages), {phase: cost for phase, (_, cost) in best.items()}


def _with_stages(task: S, stages: Sequence[Stage]) -> S:
    """The options show how the first window is counted, and the parameters of the last stage."""
    first = [way.name for phase, way in stages if phase == FIRST_WINDOW][-1]
    shown = {name: value for name, value in asdict(stages[-1].way).items() if value is not None}
    return replace(task.with_options(k=task.k, first_window=first, **shown), chosen=tuple(stages))
