"""Element distinctness on any input in about n / space^0.5 queries, by nested search.

An attempt succeeds with a chance of at least about space / n, and at most 1. So the trials' numbers
of outer iterations are a list that is certified for every chance in between.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from classical.distinctness.effort import reduction_effort
from classical.distinctness.sliding import least_error, reduction_ledger
from classical.machine.memory import Cells, Ledger, Memory, counter
from classical.runs.algorithm import Algorithm, Outcome, S
from classical.runs.task import Sizes, Task
from qslide.algorithms.by_trials import OPTIONS, most_queries, run_trials
from qslide.cost.uniform import Phase
from qslide.search.design import design_from
from qslide.trials.base import TrialEngine, engine_for
from qslide.trials.nested import NestedTrial

_MOST_QUBITS = 18


@lru_cache(4096)
def design_nested(size: int, space: int, error: float, digits: int) -> tuple[NestedTrial, ...]:
    """The attempt is the one with the least queries / sqrt(chance), which the cost follows. Past
    about sqrt(n) items a block costs more to load than it saves."""
    largest = max(1, min(space, size // 2, 2 * math.isqrt(size)))
    attempts = (
        NestedTrial(size, held, round(fortieths / 40 * math.sqrt(size - held)))
        for held in {math.ceil(largest * 0.85**each) for each in range(12)}
        for fortieths in range(4, 21)
    )
    ranked = sorted(
        set(attempts), key=lambda a: ((a.attempt + 1) ** 2 / a.least_chance, a.held, a.inner)
    )
    # Whole numbers make a list's cost uneven, so a few are tried where they are quick to design.
    tried = ranked[: 8 if digits > 2 and ranked[0].blocks <= 1 << 13 else 1]
    lists = [
        tuple(replace(a, outer=j) for j in design_from(a.least_chance, error, digits))
        for a in tried
    ]
    return min(lists, key=most_queries)


def _trials(task: Sizes, size: int, error: float) -> tuple[NestedTrial, ...]:
    """Inside the reduction, chances and errors are rounded down, so that a few lists serve all."""
    if size == task.length:
        return design_nested(size, task.space, error, 7)
    return design_nested(size, task.space, 8.0 ** math.floor(math.log(error, 8)), 2)


def _first_call(task: Sizes) -> tuple[NestedTrial, ...]:
    """On the whole input. If that is distinct, there is no other."""
    return _trials(task, max(2, task.length), task.epsilon / (1 if task.outputs == 1 else 2))


def _run(task: Task, memory: Memory) -> Outcome:
    engine = TrialEngine(task, _first_call(task)[0], _MOST_QUBITS)
    return run_trials(task, memory, engine, lambda *call: _trials(task, *call), screening=True)


def _memory(task: Sizes) -> Memory:
    """The flags of a comparison are back at 0 before the next query. A smaller call, with a smaller
    error, makes fewer queries than the first would with that error."""
    first, width = _first_call(task), max(1, task.value_bits)
    longer = math.log(least_error(task, screening=True)) / math.log(task.epsilon)
    held = first[0].held if task.outputs == 1 else min(task.space, 2 * math.isqrt(task.length))
    own = Ledger(
        address_qubits=first[0].measured,
        value_qubits=Cells(held + 1, width),
        place=counter(math.ceil(most_queries(first) * longer)),
    )
    return {"windows": own | reduction_ledger(task)}


def _shown(task: S) -> S:
    first = _first_call(task)
    shown = {"algorithm": "nested", "held": first[0].held, "inner_iterations": first[0].inner}
    worst = {"most_queries": most_queries(first)} if task.outputs == 1 else {}
    return task.with_options(**shown, **worst)


def _settle(task: Task) -> Task:
    engine_for(task, _first_call(task)[0], _MOST_QUBITS)
    return _shown(task)


def _seconds(task: Task) -> float:
    """Between its calls the reduction is as slow as for the others, and screening cuts it short
    wherever no pair is left."""
    calls, between = reduction_effort(task)
    pairs = task.length - task.alphabet
    return calls * task.window * 1e-7 + min(30 * between, pairs * counter(task.window) ** 2 * 2e-3)


def _on_distinct(task: Sizes) -> tuple[Sizes, Mapping[str, Phase]]:
    return _shown(task), {"windows": Phase(sum(each.queries for each in _first_call(task)))}


NESTED = Algorithm(
    name="nested",
    method="quantum",
    about="a search nested in an amplification, about n / space^0.5 queries on any input",
    answers=("ed",),
    options=OPTIONS,
    rows={"quantum-nested": {}},
    revision=2,
    settle=_settle,
    memory=_memory,
    seconds=_seconds,
    run=_run,
    modelled=_on_distinct,
)
