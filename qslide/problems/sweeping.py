"""Every algorithm of a problem at several sizes, kept in a sweep's file."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from classical.core.checks.errors import InputError
from classical.core.runs.task import Request
from classical.own.algorithm import REVISION
from classical.own.identity import digest_of
from qslide.problems.definition import Definition
from qslide.problems.limits import sample
from qslide.problems.records import Shared, parameters, parcels_for, perform
from qslide.sweeps import pools
from qslide.sweeps.completing import Sweep, complete
from qslide.sweeps.store import Record, identity, read_records


def planned_runs(
    problem: Definition,
    sizes: Sequence[int],
    faults: Sequence[float],
    request: Request,
    seeds: range,
) -> list[Record]:
    """List a sweep's runs, the largest first. Each says which code it is for."""
    of_the_problem = digest_of((problem.inputs, problem.check))
    revisions = {name: digest_of(function) for name, function in problem.algorithms.items()}
    runs = []
    for size, fault, seed, name in product(sizes[::-1], faults, seeds, revisions):
        own = replace(request, seed=seed, engine=request.engine.with_fault(fault))
        code = {"problem_revision": of_the_problem, "revision": f"{REVISION}-{revisions[name]}"}
        runs.append(parameters(problem, name, size, own) | code)
    return runs


def swept(
    runs: list[Record], shared: Shared, out: Path | None, workers: int, scheduler: str | None
) -> Sweep:
    """Do the `runs` that `out` lacks. Failures are reported, or raised if nothing else came."""
    planned = {identity(run): run for run in runs}
    if out is not None and out.exists():
        stored = [record for record in read_records(out) if identity(record) in planned]
        _check_same_inputs(shared.problem, stored, out)

    def do(tasks: list[Record]) -> pools.Finished:
        return pools.finished(perform, tasks, parcels_for(shared), workers, scheduler)

    done = complete(planned, out, do)
    if missing := (*done.failures, *done.left_out):
        if not done.records:
            raise InputError(f"no run of the sweep finished, such as {missing[0]}")
        message = f"{len(missing):,} of {len(runs):,} runs did not finish, such as {missing[0]}"
        warnings.warn(UnfinishedRuns(message), stacklevel=4)
    return done


class UnfinishedRuns(UserWarning):
    """Some runs of a problem's sweep failed, or were past a limit."""


def _check_same_inputs(problem: Definition, stored: list[Record], out: Path) -> None:
    """Make a stored input again. A digest of the code does not see the data that it reads."""
    if not stored:
        return
    run = sorted(stored, key=lambda record: record["size"])[len(stored) // 2]
    if sample(problem, run["size"], run["seed"]) != run["input"]:
        raise InputError(
            f"{out} has runs of {problem.name} on other inputs than its `inputs` gives now; the "
            "file was left as it is, so use another"
        )
