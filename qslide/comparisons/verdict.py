"""The sentences that conclude a comparison. They are what gets quoted, so they carry the terms."""

import math
from collections.abc import Sequence

from classical.bounds import BOUNDS
from classical.runs.choosing import able
from qslide.algorithms.planning import NO_GUARANTEE
from qslide.catalogue import ALGORITHMS
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.rows import Row


def ratio(classical: int, own: int) -> float:
    return classical / own if own else 1.0


def verdict(runner: RowRunner, rows: Sequence[Row]) -> str:
    """Return the sentences that conclude a comparison.

    What is proved comes first on the inputs that it is about: those with at most one pair.
    """
    proved, task = _against_every_algorithm(runner, rows), runner.task
    if proved and task.length - task.alphabet <= 1:
        return proved
    return f"{_at_equal_memory(runner, rows)} {proved}".strip()


def _against_every_algorithm(runner: RowRunner, rows: Sequence[Row]) -> str:
    """Say that a quantum row beats every classical algorithm, or return "" if none is proved to.

    A lower bound is on the worst input, so it is set against a row's own worst case.
    """
    task, bound = runner.task, BOUNDS["ed-lower"]
    sure = [row for row in rows if row.correct and NO_GUARANTEE not in row.notes]
    bounded = [row for row in sure if "most_queries" in row.options]
    if not bounded or task.engine.by_shots:  # noise can show false pairs, and hide true ones
        return ""
    best, least = (
        min(bounded, key=lambda row: row.options["most_queries"]),
        bound(task.window, 0, task.epsilon),
    )
    if best.options["most_queries"] >= least:
        return ""
    inputs = (
        f"any input with {best.options['promise']}" if "promise" in best.options else "any input"
    )
    return (
        f"Quantum beats every classical algorithm here, whatever its memory: {best.name} needs at "
        f"most {best.options['most_queries']:,} queries on {inputs}, and every classical algorithm "
        f"needs at least {math.ceil(least):,} on some input with at most one equal pair. That "
        "still takes a query in superposition at unit cost (QRAM)."
    )


def _at_equal_memory(runner: RowRunner, rows: Sequence[Row]) -> str:
    classical, unbounded, memory = rows[0], rows[-1], runner.memory
    free = ""
    if unbounded.queries < classical.queries:
        free = f" With unbounded memory, {unbounded.queries:,} reads are enough."
    best_known = f"the best classical algorithm that we know, {classical.options['algorithm']}"
    quantum = [row for row in rows if row.name in runner.specs.quantum]
    within = [row for row in quantum if (row.peak_bits or 0) <= (memory or 0)]
    within = [row for row in within if NO_GUARANTEE not in row.notes]
    if not within:
        modelled = " (modelled)" if classical.queries_modelled else ""
        bits = classical.peak_bits if memory is None else memory
        none = " No quantum row keeps to that memory and to epsilon." if quantum else ""
        return (
            f"In {bits:,} bits of memory {best_known}, makes {classical.queries:,} "
            f"reads{modelled}.{none}{free}"
        )
    best = min(within, key=lambda row: (not row.correct, row.queries))
    if not best.correct:
        return f"Each quantum run within {memory:,} bits gave wrong outputs: no speedup.{free}"
    gain = ratio(classical.queries, best.queries)
    basis = " (partly modelled)" if best.queries_modelled or classical.queries_modelled else ""
    basis += f" (given {best.options['promise']})" if "promise" in best.options else ""
    at_equal = f"in {memory:,} bits of memory"
    task = runner.task
    if gain > 1 and task.stat.needs_many_values and task.alphabet < task.window:
        return (
            f"No speedup is claimed, though {best.name} made fewer queries. The input has only "
            f"{task.alphabet:,} different values, so no window of {task.window:,} can be distinct, "
            "and an algorithm that reasoned from that would need no query at all."
        )
    if gain > 1:
        return (
            f"Quantum wins here: {at_equal} {best_known}, needs {gain:,.2f} times the queries of "
            f"{best.name}{basis}. That takes a bound on memory, and a query in superposition at "
            f"unit cost (QRAM).{free}"
        )
    if gain == 1:
        return f"Neither wins here: {at_equal} {best_known}, ties with {best.name}.{free}"
    times = f"{1 / gain:,.2f} times the queries of" if gain else "more queries than"
    return (
        f"Classical wins here: {at_equal} {best.name} needs {times} {best_known}{basis}, even "
        f"if a query in superposition has unit cost (QRAM). {_remedy(runner, classical)}{free}"
    )


def _remedy(runner: RowRunner, classical: Row) -> str:
    listed = able(ALGORITHMS, runner.task.stat, "classical")
    name = classical.options["algorithm"]
    needs = next((each.beaten_by for each in listed if each.name == name), "less memory")
    return f"To win, quantum would need {needs}."
