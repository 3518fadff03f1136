"""Every algorithm of a problem on the same inputs of one size."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, product

from classical.core.checks.errors import InputError
from classical.core.machine import events
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.task import Request
from qslide.comparisons.contest import Contest
from qslide.comparisons.entries import Entry
from qslide.problems.definition import Definition
from qslide.problems.records import Shared, parameters, parcels_for, perform
from qslide.sweeps import pools
from qslide.sweeps.store import Record

_FAILURES_OF_A_MISTAKE = 8  # with so many and no finished run, it is not worth going on


def contest(problem: Definition, size: int, request: Request, seeds: range) -> Contest:
    """Run each algorithm on the input of each seed.

    A run that fails is counted against its algorithm. If all of them do, the first error is raised.
    """
    planned = [
        parameters(problem, name, size, replace(request, seed=seed))
        for seed, name in product(seeds, problem.algorithms)
    ]
    shared = Shared(problem, request.engine, len(seeds), request.force)
    records: dict[str, list[Record]] = {name: [] for name in problem.algorithms}
    errors: dict[str, dict[int, BaseException]] = {name: {} for name in problem.algorithms}
    with closing(_finished(planned, shared)) as finished:
        for done, (run, outcome) in enumerate(finished, 1):
            events.report("runs", done, len(planned))
            name = run["algorithm"]
            if not isinstance(outcome, BaseException):
                records[name].append(outcome)
                continue
            errors[name][run["seed"]] = outcome
            is_hopeless = len(errors[name]) >= min(len(seeds), _FAILURES_OF_A_MISTAKE)
            if not records[name] and (is_hopeless or isinstance(outcome, UnsuitedError)):
                raise errors[name][min(errors[name])]

    rows = [
        Entry.of(name, sorted(own, key=lambda record: record["seed"]), len(seeds))
        for name, own in records.items()
    ]
    earliest = min(chain(*records.values()), key=lambda record: record["seed"])
    return Contest.of(earliest | planned[0], len(seeds), rows, list(_notes_on(errors)))


def _notes_on(errors: dict[str, dict[int, BaseException]]) -> Iterator[str]:
    for name, by_seed in errors.items():
        if by_seed:
            first = min(by_seed)
            why = str(by_seed[first]) or type(by_seed[first]).__name__
            yield f"{len(by_seed):,} of {name}'s runs failed, the first with seed {first}: {why}"


def _finished(planned: list[Record], shared: Shared) -> pools.Finished:
    settings = shared.settings
    if settings.sampler is not None or settings.max_jobs is not None:
        return _on_one_budget(planned, shared)
    in_a_worker = shared._replace(settings=replace(settings, workers=1))
    return pools.finished(perform, planned, parcels_for(in_a_worker), settings.workers or 1)


def _on_one_budget(planned: list[Record], shared: Shared) -> pools.Finished:
    """Do the runs in this process, with `max_jobs` for all of them together.

    What a failed run has spent is not known here, so it uses up the budget.
    """
    left = shared.settings.max_jobs
    for run in planned:
        seeds_left = planned[-1]["seed"] - run["seed"] + 1
        settings = replace(shared.settings, max_jobs=left)
        parcels = parcels_for(shared._replace(settings=settings, seeds=seeds_left))
        ((_, outcome),) = pools.in_this_process(perform, [run], parcels)
        if left is not None:
            left = 0 if isinstance(outcome, InputError) else left - outcome["jobs"]
        yield run, outcome
