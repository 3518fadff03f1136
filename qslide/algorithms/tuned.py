"""The leanest quantum algorithm for F_0 that we have.

Like the paper's, it holds a few values and searches for them in the part that their windows have
in common. Much of the cost is the last search, which confirms that no held value is there. So a
value that is found gives its place to the next question's at once, and each confirmation serves a
whole memory of absent values. The first window is counted a range of values at a time.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from classical.compiling import compiled, portable
from classical.machine.memory import Memory
from classical.machine.randomness import Stream
from classical.machine.tape import Words, read, stretch
from classical.moments.questions import (
    BLOCKS,
    FIRST_WINDOW,
    Answers,
    asker,
    moments,
    no_answers,
    questions,
    rest,
)
from classical.moments.uniform import PRESENT
from classical.runs.algorithm import Outcome, S
from classical.runs.task import Sizes, Task
from classical.structures.held import position_of, value_of
from classical.structures.slots import Slots, clear, empty, holding, put
from qslide.algorithms.record import QuantumAlgorithm
from qslide.algorithms.tuned_model import on_a_proxy
from qslide.algorithms.tuned_shape import Shape, shape_for
from qslide.cost.uniform import Phase
from qslide.engines.base import NOTHING, Engine
from qslide.engines.runner import Runner
from qslide.engines.settings import Searches
from qslide.search.base import Schedule


@portable
def _answer_by_searches(
    engine: Engine,
    schedule: Schedule,
    slots: Slots,
    window: int,
    capacity: int,
    answers: Answers,
    first: int,
    pause: int,
    last: int,
) -> int:
    """A block takes questions from `first` on, and question `first + s` has slot s. At most
    `capacity` slots hold a value; the engine marks just those values. Each of the others is known
    to occur in the common part."""
    while first < pause:
        span = min(len(slots.contents), last - first)
        common = stretch(rest(window, first + span - 1)[0], rest(window, first)[1])
        engine.mark_none(common, schedule.prepare(common.size), span)
        taken = held = 0
        while True:
            while held < capacity and taken < span:
                value = read(engine.tape, asker(window, first + taken))
                if holding(slots, value, -1) < 0:
                    engine.mark(taken, value)
                put(slots, taken, value)
                taken, held = taken + 1, held + 1
            if held == 0 or common.size == 0:
                break
            key = schedule.find(engine, max(0.0, taken - (taken - held) / PRESENT))
            if key == NOTHING:
                break
            held -= _strike(engine, slots, value_of(key))
        # The block may have ended short of its span. Then its windows have a little more in common.
        for at in range(rest(window, first + taken - 1)[0], common.start):
            _strike(engine, slots, read(engine.tape, at))
        _answer_those_left(slots, window, first, taken, answers)
        first += taken
    return first


@portable
def _strike(engine: Engine, slots: Slots, value: int) -> int:
    """Empty the slots that hold `value`, and return how many there were."""
    struck, slot = 0, holding(slots, value, -1)
    while slot >= 0:
        engine.unmark(slot)
        empty(slots, slot)
        struck, slot = struck + 1, holding(slots, value, slot)
    return struck


@compiled
def _answer_those_left(slots: Slots, window: int, first: int, taken: int, answers: Answers) -> None:
    """Their values are absent from the common part. All else in their windows belongs to other
    questions of the block, and those with the same value are still held too."""
    for slot in range(taken):
        if slots.contents[slot]:
            (low, high), value = rest(window, first + slot), slots.contents[slot] - 1
            other = holding(slots, value, -1)
            while other >= 0 and not low <= asker(window, first + other) < high:
                other = holding(slots, value, other)
            answers[first + slot] = 1 if other < 0 else 2
    clear(slots)


@portable
def _count_by_ranges(
    engine: Engine,
    schedule: Schedule,
    found: Words,
    window: int,
    density: float,
    answers: Answers,
    low: int,
    pause: int,
    last: int,
) -> int:
    """The first window: find the values of a range one by one, with a flag for each. A value is
    expected to occur `density` times."""
    while low < pause:
        count = left = min(len(found), last - low)
        engine.mark_none(stretch(0, window), schedule.prepare(window), count)
        for slot in range(count):
            engine.mark(slot, low + slot)
        while left:
            key = schedule.find(engine, max(0.0, density * count - (count - left) / PRESENT))
            if key == NOTHING:
                break
            answers[position_of(key)] = found[value_of(key) - low] = 1
            engine.unmark(value_of(key) - low)
            left -= 1
        found.fill(0)
        low += count
    return low


def _work(task: Sizes, phase: str, answers: Answers) -> tuple[range, int, Any, Any]:
    """The arguments of `Runner.in_blocks` for a phase."""
    shape: Shape = task.chosen
    ledger, schedules, window = shape.memory[phase], shape.schedules[phase], task.window

    def ranges(random: Stream) -> tuple[Any, ...]:
        held = schedules.schedule(ledger, random), ledger.array("found")
        return *held, window, window / task.alphabet, answers

    def blocks(random: Stream) -> tuple[Any, ...]:
        slots = Slots.over(ledger.array("values", spread_over=shape.span), shape.held)
        return schedules.schedule(ledger, random), slots, window, shape.held, answers

    if phase == FIRST_WINDOW and shape.in_range:
        return range(0, task.alphabet, shape.in_range), shape.in_range, _count_by_ranges, ranges
    asked = questions(task)[phase]
    return range(asked.start, asked.stop, shape.span), shape.span, _answer_by_searches, blocks


def _run(task: Task, memory: Memory, runner: Runner) -> Outcome:
    answers = no_answers(task)
    for phase in memory:
        runner.in_blocks(phase, *_work(task, phase, answers))
    queries = {phase: runner.queries[phase] for phase in (FIRST_WINDOW, BLOCKS)}
    return Outcome(moments(task, answers), queries)


def _settle(task: S) -> S:
    task = replace(task, options={"search": "certified", "first_window": "grow", **task.options})
    shape = shape_for(task)
    return replace(task.with_options(held=shape.held, span=shape.span), chosen=shape)


def _searches(task: Task) -> list[Searches]:
    shape: Shape = task.chosen
    window, present = task.window, -math.expm1(-task.window / task.alphabet)

    def by_questions(asked: int, present: float) -> Searches:
        confirming = asked * max((1 - present) / shape.held, 1 / shape.span)
        return Searches(window, asked * present, confirming, False, asked / shape.span)

    distinct, ranges = task.alphabet * present, -(-task.alphabet // max(1, shape.in_range))
    by_ranges = Searches(window, distinct, ranges, False, ranges)
    first = by_ranges if shape.in_range else by_questions(window, 1 - distinct / window)
    return [first, by_questions(2 * task.outputs - 2, present)]


def _on_uniform(task: Sizes) -> tuple[Sizes, Mapping[str, Phase]]:
    task = _settle(task)
    costs = dict.fromkeys((FIRST_WINDOW, BLOCKS), Phase(0))
    return task, costs | {phase: on_a_proxy(task, phase, _work) for phase in task.chosen.memory}


TUNED = QuantumAlgorithm(
    name="tuned",
    about="certified searches for a few values, each replaced as soon as it is found",
    answers=("f0",),
    options={"search": ("certified",), "first_window": ("grow",)},
    rows={"quantum-tuned": {}},
    revision=2,
    is_default=lambda task: (
        task.options.get("first_window") == "grow" and task.options.get("search", "bbht") != "bbht"
    ),
    uses_space=False,
    settle=_settle,
    memory=lambda task: task.chosen.memory,
    searches=_searches,
    run_on=_run,
    modelled=_on_uniform,
)
