"""Element distinctness by a quantum walk, in about n^(2/3) queries, for at most one equal pair.

With less space than n^(2/3), it takes about n / space^0.5. Over sliding windows, one walk on the
whole input finds the pair if there is one, and under the promise every output follows from that.
"""

from collections.abc import Mapping
from dataclasses import replace

from classical.machine.memory import Cells, Ledger, Memory, counter
from classical.runs.algorithm import Algorithm, Outcome, S, UnsuitedError
from classical.runs.task import Sizes, Task
from qslide.algorithms.by_trials import OPTIONS, most_queries, run_trials
from qslide.cost.uniform import Phase
from qslide.trials.base import TrialEngine, engine_for
from qslide.trials.walk import WalkTrial
from qslide.trials.walk_design import design_walk

PROMISE = "the walk's count and its epsilon rest on a promise: at most one pair of equal values"

_MOST_QUBITS = 20


def _run(task: Task, memory: Memory) -> Outcome:
    engine = TrialEngine(task, _trials(task)[0], _MOST_QUBITS)
    return run_trials(task, memory, engine, lambda *_: _trials(task), one_pair=True)


def _trials(task: Sizes) -> tuple[WalkTrial, ...]:
    return design_walk(max(2, task.length), task.space, task.epsilon)


def _memory(task: Sizes) -> Memory:
    """The set as a list of positions and values, of which the last is the chosen member."""
    trials = _trials(task)
    members = Cells(trials[0].held, task.position_bits + max(1, task.value_bits))
    return {"windows": Ledger(member_qubits=members, place=counter(most_queries(trials)))}


def _shown(task: S) -> S:
    trials = _trials(task)
    walk = {"held": trials[0].held, "steps": trials[0].steps, "stretches": trials[0].stretches}
    counts = {"repetitions": len(trials), "most_queries": most_queries(trials)}
    return task.with_options(algorithm="walk", promise="at most one equal pair", **walk, **counts)


def _settle(task: Task) -> Task:
    if (extra := task.length - task.alphabet) > 1:
        raise UnsuitedError(
            f"the walk needs the promise of at most one pair of equal values, and this input has "
            f"{extra:,} repeats; the algorithm nested takes any input"
        )
    engine_for(task, _trials(task)[0], _MOST_QUBITS)
    return replace(_shown(task), notes=(*task.notes, PROMISE))


def _on_distinct(task: Sizes) -> tuple[Sizes, Mapping[str, Phase]]:
    return _shown(task), {"windows": Phase(sum(each.queries for each in _trials(task)))}


WALK = Algorithm(
    name="walk",
    method="quantum",
    about="Ambainis's walk, about n^(2/3) queries if at most one pair of values is equal",
    answers=("ed",),
    options=OPTIONS,
    rows={"quantum-walk": {}},
    revision=2,
    settle=_settle,
    memory=_memory,
    run=_run,
    modelled=_on_distinct,
)
