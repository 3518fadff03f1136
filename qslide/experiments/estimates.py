"""Expected costs at sizes beyond simulation. Every figure here is modelled."""

from dataclasses import dataclass, replace
from functools import partial

from classical.checks.errors import one_of, refuse_options, whole
from classical.checks.limits import DEFAULT_EPSILON, MAX_MODELLED, check_epsilon
from classical.runs.algorithm import UnsuitedError
from classical.runs.statistics import STATISTICS
from classical.runs.task import Sizes, settle_room
from qslide.engines.settings import check_query_error
from qslide.experiments import models
from qslide.experiments.distinct_estimates import distinct_rows
from qslide.experiments.lineup import CLASSICAL, TUNED, Lineup
from qslide.experiments.models import EstimateRow, Model, at_window, cheapest
from qslide.experiments.tables import Table

_TRUSTED_FROM = 64


@dataclass(frozen=True, kw_only=True)
class Estimate(Table[EstimateRow]):
    """`largest_query_error` is the one up to which the tuned run wins, if it does at all."""

    stat: str
    length: int
    largest_query_error: float | None = None
    modelled: bool = True


def estimate(
    window: int,
    space: int | None = None,
    *,
    memory: int | None = None,
    epsilon: float = DEFAULT_EPSILON,
    query_error: float | None = None,
    stat: str = "f0",
    length: int | None = None,
) -> Estimate:
    """Expected costs of sliding F_0 on 2n - 1 uniform values, for any window n up to 2^40, with the
    rows of `qslide.compare`. For the `stat` "ed" it is on `length` distinct values (2n - 1)."""
    n, epsilon = whole("window", window, 1, MAX_MODELLED), check_epsilon(epsilon)
    space, memory, notes = settle_room(space, memory, n)
    one_of(
        "the statistic of an estimate", stat, [n for n, s in STATISTICS.items() if s.usual_input]
    )
    fault, asked = check_query_error(query_error or 0), STATISTICS[stat]
    length = 2 * n - 1 if length is None else whole("length", length, n, 2 * MAX_MODELLED)
    given = Sizes(stat=asked, length=length, alphabet=length, window=n, space=space, memory=memory)
    given = replace(given, epsilon=epsilon, options={"query_error": fault} if fault else {})
    table = partial(Estimate, stat=stat, window=n, length=length, epsilon=epsilon)
    table = partial(table, space=space if memory is None else None, query_error=fault)
    if asked.usual_input == "distinct":
        refuse_options(f"an estimate of {stat}", given.options)
        made, summary, more = distinct_rows(given)
        return table(memory=memory, rows=tuple(made), summary=summary, notes=notes + more)
    refuse_options(f"an estimate of {stat}", ["length"] * (length != 2 * n - 1))
    tuned = cheapest(TUNED, task := at_window(given, n))
    bits = memory or tuned.bits
    classical, rows = cheapest(CLASSICAL, replace(task, memory=bits)), {}
    for name, entry in Lineup.of(asked).entries.items():
        try:
            if fault and entry.method == "quantum" and name != TUNED:
                raise UnsuitedError("it has no guarantee under faults, and no model")
            model = {CLASSICAL: classical, TUNED: tuned}.get(name) or cheapest(name, task)
        except UnsuitedError as error:
            notes += (f"{name} is left out: {error}",)
            continue
        rows[name] = EstimateRow.of(name, model, classical.queries)
        if entry.method == "quantum":
            rows[name] = _with_crossings(rows[name], model, given)
    if n < _TRUSTED_FROM or n < 4 * tuned.task.options["held"]:
        notes += ("the model is rough for so small a search; `qslide compare` runs it exactly",)
    largest = models.largest_query_error(TUNED, task)
    return table(
        memory=bits,
        largest_query_error=largest,
        rows=tuple(rows.values()),
        summary=_summary(rows[TUNED], classical, bits, largest),
        notes=notes,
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
