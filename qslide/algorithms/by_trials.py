"""Element distinctness from trials: what the nested search and the walk share."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from classical.distinctness.pairs import NO_PAIR, Pair, outcome
from classical.distinctness.sliding import slide_distinctness
from classical.machine.memory import Memory
from classical.machine.tape import View, position, read
from classical.runs.algorithm import Outcome
from classical.runs.task import Task
from qslide.algorithms.record import NO_GUARANTEE
from qslide.trials.base import Trial, TrialEngine

CONFIRMING = 2
"""The reads that make sure of a measured pair."""

OPTIONS = dict.fromkeys(("query_error", "noise", "sampler", "pass_manager", "max_jobs"), ())


def run_trials(
    task: Task,
    memory: Memory,
    engine: TrialEngine,
    trials_for: Callable[[int, float], Sequence[Trial]],
    **reduction: Any,
) -> Outcome:
    """`trials_for(size, error)` all miss a pair among `size` items with at most `error`."""

    def routine(items: View, error: float) -> Pair:
        for pair in engine.measure(trials_for(items.size, error), items):
            if pair != NO_PAIR:
                one, other = position(items, pair[0]), position(items, pair[1])
                if read(engine.tape, one) == read(engine.tape, other):
                    return one, other
        return NO_PAIR

    distinct, pair = slide_distinctness(task, routine, "one-sided", **reduction)
    qubits = sum(c.bits for name, c in memory["windows"].entries.items() if "qubits" in name)
    done = outcome(distinct, pair, engine.tape.reads)
    fields = {"epsilon": task.epsilon, "seed": task.seed, "engine": engine.name, "qubits": qubits}
    fields |= {"circuits": engine.circuits, **done.fields}
    return replace(
        done, fields=fields | {"notes": (NO_GUARANTEE,) * bool(task.options.get("query_error"))}
    )


def most_queries(trials: Sequence[Trial]) -> int:
    """On any input: all of them, and then a pair to confirm."""
    return sum(trial.queries for trial in trials) + CONFIRMING
