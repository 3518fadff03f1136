"""Klauck's sort on its own. It is not a statistic of windows, so it is not in the catalogue."""

from dataclasses import replace

import numpy as np

from classical.machine.memory import Memory, output
from classical.runs import progress
from classical.runs.algorithm import Outcome
from classical.runs.statistics import Statistic
from classical.runs.task import Sizes, Task
from classical.structures.held import POSITION_BITS
from qslide.algorithms.klauck import sort_ledger, sort_searches, sorted_keys
from qslide.algorithms.record import QuantumAlgorithm
from qslide.engines.runner import Runner
from qslide.search.budget import sort_risks
from qslide.search.schedules import SEARCHES


def _run(task: Task, memory: Memory, runner: Runner) -> Outcome:
    keys, done = output(task.length), 0
    for batch in sorted_keys(task, memory["sort"], runner, "sort", _share(task), False):
        keys[done : done + len(batch)] = batch
        done += len(batch)
        progress.report("sort", done, task.length)
    ranks, positions = np.divmod(keys[:done], 1 << POSITION_BITS)
    lost = f"a search missed, and {task.length - done:,} values are left out of the output"
    details, notes = {"positions": tuple(positions.tolist())}, (lost,) * (done < task.length)
    return Outcome(ranks, runner.queries, {"details": details, "notes": notes})


def _share(task: Sizes) -> float:
    return task.epsilon / sort_risks(task.window, task.space)


SORTING = Statistic("sort", "the values in rising order", "sort", ordered=True)

SORT = QuantumAlgorithm(
    name="klauck",
    about="a heap of segment minima, refilled by minimum finding",
    answers=("sort",),
    options={"search": SEARCHES},
    settle=lambda task: replace(task, options={"search": "bbht", **task.options}),
    memory=lambda task: {"sort": sort_ledger(task, _share(task))},
    searches=lambda task: [sort_searches(task, by_value=False)],
    tolerates_faults=lambda task: False,
    run_on=_run,
)
