"""One of a problem's runs as a record of a sweep, in any process."""

import time
from collections.abc import Mapping
from typing import NamedTuple

from classical.core.runs.options import EngineSettings
from classical.core.runs.task import Request
from classical.core.runs.versions import versions
from classical.own.algorithm import REVISION
from classical.own.sending import Parcel
from qslide.problems.definition import Definition, Instance, generated, run_once
from qslide.problems.result import Run
from qslide.sweeps.single_run import fingerprint, with_planned_digest
from qslide.sweeps.store import Record


class Shared(NamedTuple):
    """This is what every run needs beside its parameters. Each size has so many `seeds`."""

    problem: Definition
    settings: EngineSettings
    seeds: int
    force: bool


def request_for(
    settings: EngineSettings, epsilon: float, seed: int, force: bool = False
) -> Request:
    """Return the request for a problem's run. To the engines it is one window of any statistic."""
    return Request(
        stat="f0", window="all", epsilon=epsilon, seed=seed, force=force, engine=settings
    )


def parameters(problem: Definition, algorithm: str, size: int, request: Request) -> Record:
    """Return the fields of a record that are known before its run."""
    return {
        "problem": problem.name,
        "algorithm": algorithm,
        "size": size,
        "seed": request.seed,
        "epsilon": request.epsilon,
        "engine_requested": request.engine.name,
        "noise": request.engine.reported().get("noise"),
        "query_error": request.engine.fault,
    }


def parcels_for(shared: Shared) -> dict[str, Parcel[Shared]]:
    """Pack each algorithm apart from the others, so that none of them can make it fail.

    It stays with `inputs` and `check`, with which it may share variables.
    """
    problem = shared.problem
    parcels = {}
    for name, algorithm in problem.algorithms.items():
        alone = Definition(problem.inputs, problem.check, {name: algorithm}, problem.name)
        what = f"the algorithm {name!r} with the problem's `inputs` and `check`"
        parcels[name] = Parcel(shared._replace(problem=alone), what)
    return parcels


def perform(planned: Record, parcels: Mapping[str, Parcel[Shared]]) -> Record:
    """Do one run, and return its record. Its `revision` is that of the qslide which did it."""
    began = time.perf_counter()
    name = planned["algorithm"]
    problem, settings, seeds, force = parcels[name].contents
    settings = settings.with_fault(planned["query_error"])
    request = request_for(settings, planned["epsilon"], planned["seed"], force)
    instance = generated(problem, planned["size"], request)
    run = run_once(problem, name, problem.algorithms[name], instance, seeds)
    about = {
        "revision": with_planned_digest(REVISION, planned),
        "seconds": round(time.perf_counter() - began, 4),
        "versions": dict(versions()),
    }
    return planned | findings(run, instance) | about


def findings(run: Run, instance: Instance) -> Record:
    """Return the fields of a record that come from its run. The answer may not fit a file."""
    return {
        "queries": run.queries,
        "correct": run.correct,
        "engine": run.engine,
        "grover_iterations": run.grover_iterations,
        "circuits": run.circuits,
        "qubits": run.qubits,
        "jobs": run.details.get("jobs", 0),
        "keeps_epsilon": run.facts.keeps_epsilon,
        "shot_by_shot": run.facts.ran_shot_by_shot,
        "notes": list(run.notes),
        "input": fingerprint(instance.task.data),
    }
