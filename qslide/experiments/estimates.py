"""Expected costs at sizes beyond simulation. Every figure here is modelled."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from classical.checks.errors import whole
from classical.checks.limits import DEFAULT_EPSILON, MAX_MODELLED, check_epsilon
from classical.runs.algorithm import UnsuitedError
from classical.runs.result import FrozenDict
from classical.runs.statistics import statistic
from classical.runs.task import Sizes, settle_room
from qslide.circuits.sizes import best_lookups, iteration_toffolis, logical_qubits, value_bits
from qslide.engines.settings import check_query_error
from qslide.experiments import models
from qslide.experiments.lineup import CLASSICAL, TUNED, Lineup
from qslide.experiments.models import Model, at_window, cheapest
from qslide.experiments.tables import Table

_TRUSTED_FROM = 64


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
    """`speedup` reads a query as one QRAM access. `speedup_gate_level` reads it as gates:
    classical reads over this row's `toffolis` and single reads. Those are for the best known lookup
    that needs no further memory but its address qubits, and `qubits` includes what it borrows.

    `crossover` is the window from which the row needs fewer queries than the best classical
    algorithm in as many bits, at this space or memory; None past 2^40. `beats_lower_bound` is the
    one from which it needs fewer than the paper proves that any classical algorithm does.
    """

    name: str
    queries: int
    queries_modelled: int
    queries_by_phase: Mapping[str, int]
    speedup: float
    speedup_gate_level: float
    peak_bits: int
    options: Mapping[str, Any] = field(default_factory=FrozenDict)
    crossover: int | None = None
    beats_lower_bound: int | None = None
    qubits: int = 0
    toffolis: int = 0
    toffolis_unary: int = 0


@dataclass(frozen=True, kw_only=True)
class Estimate(Table[EstimateRow]):
    """`largest_query_error` is the one up to which the tuned run wins, if it does at all."""

    largest_query_error: float | None = None
    modelled: bool = True


def estimate(
    window: int,
    space: int | None = None,
    *,
    memory: int | None = None,
    epsilon: float = DEFAULT_EPSILON,
    query_error: float | None = None,
) -> Estimate:
    """Expected costs of sliding F_0 on 2n - 1 uniform values, for any window n up to 2^40, with the
    rows of `qslide.compare`."""
    n, epsilon = whole("window", window, 1, MAX_MODELLED), check_epsilon(epsilon)
    space, memory, notes = settle_room(space, memory, n)
    stat, fault = statistic("f0"), check_query_error(query_error or 0)
    given = Sizes(stat=stat, length=1, alphabet=1, window=1, space=space, memory=memory)
    given = replace(given, epsilon=epsilon, options={"query_error": fault} if fault else {})
    tuned = cheapest(TUNED, task := at_window(given, n))
    bits = memory or tuned.bits
    classical, rows = cheapest(CLASSICAL, replace(task, memory=bits)), {}
    for name, entry in Lineup.of(stat).entries.items():
        try:
            if fault and entry.method == "quantum" and name != TUNED:
                raise UnsuitedError("it has no guarantee under faults, and no model")
            model = {CLASSICAL: classical, TUNED: tuned}.get(name) or cheapest(name, task)
        except UnsuitedError as error:
            notes += (f"{name} is left out: {error}",)
            continue
        rows[name] = _row(name, model, classical.queries)
        if entry.method == "quantum":
            rows[name] = _with_crossings(rows[name], model, given)
    if n < _TRUSTED_FROM or n < 4 * tuned.task.options["held"]:
        notes += ("the model is rough for so small a search; `qslide compare` runs it exactly",)
    largest = models.largest_query_error(TUNED, task)
    return Estimate(
        window=n,
        space=space if memory is None else None,
        memory=bits,
        epsilon=epsilon,
        query_error=fault,
        largest_query_error=largest,
        rows=tuple(rows.values()),
        summary=_summary(rows[TUNED], classical, bits, largest),
        notes=notes,
    )


def _row(name: str, model: Model, classical: int) -> EstimateRow:
    """A lookup may borrow every bit that the run keeps beside its search, if qubits hold them."""
    phases, alphabet = model.phases.values(), model.task.alphabet
    states, searching = max(each.states for each in phases), model.algorithm.method == "quantum"
    spare = max(0, model.bits - logical_qubits(states, alphabet))
    best, unary = (
        sum(p.iterations * iteration_toffolis(p.states, alphabet, p.patterns, lent) for p in phases)
        for lent in (spare, None)
    )
    single_reads = sum(each.queries - 2 * each.iterations for each in phases)
    borrowed = best_lookups(states, value_bits(alphabet), spare).borrowed
    return EstimateRow(
        name=name,
        queries=model.queries,
        queries_modelled=model.queries,
        queries_by_phase=FrozenDict({p: round(each.queries) for p, each in model.phases.items()}),
        speedup=classical / model.queries,
        speedup_gate_level=classical / (best + single_reads),
        peak_bits=model.bits,
        options=FrozenDict(algorithm=model.algorithm.name, **model.algorithm.reported(model.task)),
        qubits=logical_qubits(states, alphabet, unary=True) + borrowed if searching else 0,
        toffolis=round(best),
        toffolis_unary=round(unary),
    )


def _with_crossings(row: EstimateRow, model: Model, given: Sizes) -> EstimateRow:
    """Under faults the queries grow as n^2 in the end, and never pass under the lower bound."""
    bits = given.memory or 16 * given.space
    return replace(
        row,
        crossover=models.crossover(lambda n: models.speedup(row.name, at_window(given, n)), bits),
        beats_lower_bound=None if given.options else models.below_the_bound(model),
    )


def _summary(tuned: EstimateRow, classical: Model, bits: int, largest: float | None) -> str:
    text = (
        f"All figures are modelled. In {bits:,} bits of memory, against the best classical "
        f"algorithm that we know, {classical.algorithm.name}, the speedup of {TUNED} is "
        f"{tuned.speedup:,.2f} if a query is one QRAM access. If it is a gate-level lookup, whose "
        f"Toffoli count grows with the window, it is {tuned.speedup_gate_level:.2g}. Below 1, "
        "classical wins."
    )
    if largest:
        text += f" With QRAM, quantum wins up to a query error of about {largest:.2g}."
    if tuned.beats_lower_bound:
        text += (
            f" From a window of about {tuned.beats_lower_bound:.2g}, holding as many values, it "
            f"needs fewer queries than the paper's lower bound, {models.LOWER_BOUND.formula} in S "
            "bits, and so beats every classical algorithm. That theorem is for large n and uniform "
            "input, and bounds the longest run of an algorithm that is right with a constant "
            "probability."
        )
    return text
