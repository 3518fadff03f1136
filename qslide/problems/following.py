"""One run of a problem under a recorder, for `explain` and `circuit`."""

from typing import NamedTuple

from classical.core.checks.errors import InputError
from classical.core.machine import events
from classical.core.runs.task import Request
from classical.moments.questions import BLOCKS
from qslide.comparisons.contest import Contest
from qslide.comparisons.entries import Entry
from qslide.explaining.explanation import Explanation
from qslide.explaining.following import chosen_block, first_of
from qslide.explaining.racing import straight_race
from qslide.explaining.recorder import Recorder
from qslide.problems.definition import (
    Definition,
    Instance,
    Solver,
    algorithm_in,
    check_functions,
    generated,
    run_once,
)
from qslide.problems.records import findings, parameters
from qslide.problems.result import Run


class Followed(NamedTuple):
    """This is a `run` on an `instance`, with the `recorder` that followed it."""

    run: Run
    instance: Instance
    recorder: Recorder


def followed(
    problem: Definition,
    algorithm: str | Solver | None,
    size: int,
    request: Request,
    blocks: range,
    keeps_oracles: bool = False,
) -> Followed:
    """Trace the `blocks` of an algorithm or, for None, of the first one that makes a search."""
    algorithms = problem.algorithms
    if algorithm is not None:
        algorithms = dict([algorithm_in(problem, algorithm)])
    check_functions(problem, algorithms)
    for name, function in algorithms.items():
        instance = generated(problem, size, request)
        ranks = instance.task.data.ranks
        recorder = Recorder(name, ranks, {BLOCKS: blocks}, BLOCKS, keeps_oracles)
        with events.tracing(recorder, detail=False):
            run = run_once(problem, name, function, instance)
        if run.engine:
            return Followed(run, instance, recorder)
    names = " and ".join(algorithms)
    raise InputError(f"there is no search to follow: {names} made none on this input")


def explanation(
    problem: Definition,
    algorithm: str | Solver | None,
    size: int,
    request: Request,
    block: int | range | None,
) -> Explanation:
    """Follow an algorithm, and set it beside the classical ones on the same input."""
    first = first_of(0 if block is None else block)
    wanted = block if isinstance(block, range) else range(first, 1 << 62)
    run, instance, recorder = followed(problem, algorithm, size, request, wanted)
    shown = chosen_block(recorder, BLOCKS, first)

    about = parameters(problem, run.algorithm, size, request)
    record = about | findings(run, instance)
    rows = [Entry.of(run.algorithm, [record], 1)]
    others = {name: each for name, each in problem.algorithms.items() if name != run.algorithm}
    check_functions(problem, others)
    for name, function in others.items():
        again = generated(problem, size, request)
        other = run_once(problem, name, function, again)
        if not other.engine:
            rows.append(Entry.of(name, [about | findings(other, again)], 1))
    contest = Contest.of(record, 1, rows)

    rival = min(rows[1:], key=lambda row: (row.wrong_runs, row.queries), default=None)
    reads = None if rival is None else round(rival.queries)
    ways, spans = straight_race(instance.task, recorder.blocks, run.queries, reads)
    blocks, notes = recorder.in_detail(shown)
    wrong = (f"the answer of {row.name} was wrong" for row in rows if row.wrong_runs)
    return Explanation(
        comparison=contest,
        algorithm=run.algorithm,
        row=run.algorithm,
        rival=None if rival is None else rival.name,
        data=instance.task.data,
        blocks=blocks,
        block=shown,
        race=ways,
        spans=spans,
        notes=(*wrong, *contest.notes, *notes),
        function=run.algorithm,
        settings=_settings(size, request),
        is_block_chosen=block is not None,
    )


def _settings(size: int, request: Request) -> dict[str, object]:
    """Return the keywords with which a comparison begins with the same run."""
    settings = {"size": size, "epsilon": request.epsilon, "engine": request.engine.name}
    return settings | {"seed": request.seed}
