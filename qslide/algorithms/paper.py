"""The paper's quantum algorithm for F_0 over sliding windows.

It is the classical block algorithm with one change: a multi-target Grover search, not a scan,
tells which boundary values occur in the common part.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from classical.compiling import portable
from classical.machine.memory import Memory
from classical.machine.randomness import Stream
from classical.moments.blocks import Boundary, boundary_ledger, common_part, load_boundary, slide
from classical.moments.questions import BLOCKS, FIRST_WINDOW, Answers, moments, no_answers, phases
from classical.runs.algorithm import Outcome
from classical.runs.task import Sizes, Task
from qslide.algorithms import klauck
from qslide.algorithms.record import QuantumAlgorithm
from qslide.cost.uniform import paper_phases
from qslide.engines.base import Engine
from qslide.engines.runner import Runner
from qslide.engines.settings import EngineSettings, Searches
from qslide.search.base import Schedule, find_all
from qslide.search.budget import f0_share
from qslide.search.schedules import SEARCHES, Schedules

_PATIENCE = 60.0  # seconds of Klauck's sort, in a comparison
_MODEL_NOTE = (
    "the first window was not executed: its queries are modelled, as the expected cost of "
    "Klauck's sort, and its value was computed directly"
)


@portable
def _search_blocks(
    engine: Engine,
    schedule: Schedule,
    boundary: Boundary,
    window: int,
    space: int,
    answers: Answers,
    start: int,
    pause: int,
    last: int,
) -> int:
    while start < pause:
        stop = min(start + space, last)
        distinct = load_boundary(engine.tape, boundary, window, start, stop)
        common = common_part(window, start, stop)
        find_all(engine, schedule, common, boundary.values, distinct, boundary.counts)
        slide(boundary, distinct, window, start, stop, answers)
        start = stop
    return start


def _run(task: Task, memory: Memory, runner: Runner) -> Outcome:
    answers, first_window, fields = no_answers(task), task.options["first_window"], {}
    if first_window == "klauck":
        klauck.count_by_sorting(task, memory[FIRST_WINDOW], runner, _share(task), answers)
    elif first_window == "klauck-model":
        runner.queries[FIRST_WINDOW] = modelled = klauck.count_by_model(task, _share(task), answers)
        fields = {"queries_modelled": modelled, "notes": (_MODEL_NOTE,)}
    for phase, (steps, schedules) in _searched_phases(task).items():

        def held(
            random: Stream, phase: str = phase, made: Schedules = schedules
        ) -> tuple[object, ...]:
            boundary = Boundary.of(memory[phase])
            return made.schedule(memory[phase], random), boundary, task.window, task.space, answers

        runner.in_blocks(phase, steps, 2 * task.space, _search_blocks, held)
    queries = {phase: runner.queries[phase] for phase in (FIRST_WINDOW, BLOCKS)}
    return Outcome(moments(task, answers), queries, fields)


def _share(task: Sizes) -> float:
    first_window = task.options.get("first_window", "klauck")
    return f0_share(task.epsilon, task.window, task.space, task.outputs, first_window)


def _searched_phases(task: Sizes) -> dict[str, tuple[range, Schedules]]:
    """The phases that go by blocks: their steps, and the schedules for their common parts."""
    window, space, searched = task.window, task.space, {}
    for phase, start, stop in phases(task):
        sizes: Sequence[int] = range(space, window, space)
        if phase == BLOCKS:
            sizes = sorted({window - space, window - ((stop - start) % space or space)} - {0})
        if start < stop and (phase == BLOCKS or task.options.get("first_window") == "grow"):
            schedules = Schedules.of(task, _share(task), sizes or [1], pad=True)
            searched[phase] = range(start, stop, space), schedules
    return searched


def _memory(task: Sizes) -> Memory:
    blocks = boundary_ledger(task, 2 * task.space + 1)
    memory = {phase: blocks | each.ledger for phase, (_, each) in _searched_phases(task).items()}
    if FIRST_WINDOW in memory:
        return memory
    return {FIRST_WINDOW: klauck.counting_ledger(task, _share(task)), **memory}


def _searches(task: Task) -> list[Searches]:
    window, space, textbook = task.window, task.space, task.options["search"] == "bbht"
    present, states = 1 - math.exp(-window / task.alphabet), max(1, window - space)

    def blocks(steps: int, targets: int) -> Searches:
        count, targets = -(-steps // space), min(targets, task.alphabet)
        finding, confirming = count * targets * present, count * (1 - present**targets)
        return Searches(states, finding, confirming, textbook, count)

    work = [blocks(task.outputs - 1, 2 * space)] if task.outputs > 1 else []
    if task.options["first_window"] == "grow":
        work.append(blocks((window - space) // 2, space))
    elif task.options["first_window"] == "klauck":
        work.append(klauck.sort_searches(task, by_value=True))
    return work


def _settle(task: Task) -> Task:
    return replace(task, options={"search": "bbht", "first_window": "klauck", **task.options})


def _shortened(task: Task) -> Task:
    seconds = EngineSettings.of(task).seconds([klauck.sort_searches(task, True)], task.alphabet)
    if task.options["first_window"] != "klauck" or task.force or seconds <= _PATIENCE:
        return task
    reason = "Klauck's sort would take very long to simulate here"
    return replace(task.with_options(first_window="klauck-model"), notes=(reason,))


PAPER = QuantumAlgorithm(
    name="paper",
    about="the paper's block algorithm, with Klauck's sort for the first window",
    answers=("f0",),
    options={"search": SEARCHES, "first_window": ("klauck", "klauck-model", "grow")},
    rows={"quantum-paper": {}},
    settle=_settle,
    memory=_memory,
    searches=_searches,
    shortened=_shortened,
    tolerates_faults=lambda task: False,  # faults could bias which item minimum finding gets
    run_on=_run,
    modelled=lambda task: (task, paper_phases(task)),
)
