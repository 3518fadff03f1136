"""Klauck's sort on its own."""

import numpy as np

from classical.core import progress
from classical.core.held import POSITION_BITS
from classical.core.result import Result
from classical.core.workspace import Workspace
from qslide.algorithms.job import Job
from qslide.algorithms.klauck import sort_searches, sorted_keys
from qslide.engines.runner import Runner
from qslide.search.budget import sort_risks


def quantum_sort(job: Job) -> Result:
    problem, work = job.problem, Workspace()
    problem.data.check_ordered()
    runner = Runner(problem, job.settings, [sort_searches(job, by_value=False)], job.seed)
    share = job.epsilon / sort_risks(problem.window, problem.space)
    keys, done = np.zeros(problem.length, np.int64), 0
    for batch in sorted_keys(job, runner, "sort", share, False, work):
        keys[done : done + len(batch)] = batch
        done += len(batch)
        progress.report("sort", done, problem.length)
    ranks, positions = np.divmod(keys[:done], 1 << POSITION_BITS)
    lost = f"a search missed, and {problem.length - done:,} values are left out of the output"
    return job.result(
        runner,
        stat="sort",
        values=problem.data.levels[ranks],
        details={"positions": tuple(positions.tolist())},
        peak_words=work.peak,
        notes=(lost,) if done < problem.length else (),
    )
