"""Expected costs at sizes beyond simulation. Every figure here is modelled."""

from dataclasses import dataclass, replace
from functools import partial

from classical.checks.errors import one_of, refuse_options, whole
from classical.checks.limits import DEFAULT_EPSILON, MAX_MODELLED, check_epsilon
from classical.runs.algorithm import UnsuitedError
from classical.runs.options import (
    EngineSettings,
    check_query_error,
)
from classical.runs.statistics import STATISTICS
from classical.runs.task import Request, Sizes, check_space_or_memory
from qslide.comparisons.row_specs import CLASSICAL, TUNED, RowSpecs
from qslide.comparisons.tables import Table
from qslide.estimates import models
from qslide.estimates.crossover import crossover
from qslide.estimates.distinctness import distinct_rows
from qslide.estimates.models import EstimateRow, ModelledRow, at_window, model_row

_TRUSTED_FROM = 64


@dataclass(frozen=True, kw_only=True)
class Estimate(Table[EstimateRow]):
    """An estimate is a table of modelled costs.

    `largest_query_error` is the query error up to which the tuned run wins, if it does at all.
    """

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
    """Model the rows of `qslide.compare` at any size, without running them.

    Args:
        window: n, up to 2^40.
        stat: "f0" is modelled on 2n - 1 uniform values, and "ed" on distinct ones.
        length: For "ed", the number of values. By default 2n - 1. The other arguments are those of
            `qslide.run`.

    Returns:
        A table with `rows` and a `summary`. Every figure in it is modelled.

    Example:
        >>> import qslide
        >>> qslide.estimate(4096, 256, stat="ed", length=4096)["quantum-walk"].queries
        681
    """
    n, epsilon = whole("window", window, 1, MAX_MODELLED), check_epsilon(epsilon)
    space, memory, notes = check_space_or_memory(space, memory, n)
    one_of(
        "the statistic of an estimate", stat, [n for n, s in STATISTICS.items() if s.usual_input]
    )
    fault, asked = check_query_error(query_error or 0), STATISTICS[stat]
    length = 2 * n - 1 if length is None else whole("length", length, n, 2 * MAX_MODELLED)
    settings = EngineSettings(query_error=fault or None)
    request = Request(
        stat, n, None, None, space if memory is None else None, memory, epsilon, engine=settings
    )
    given = replace(request.sizes(length, length), modelled=True)
    table = partial(Estimate, stat=stat, window=n, length=length, epsilon=epsilon)
    table = partial(table, space=space if memory is None else None, query_error=fault)
    if asked.usual_input == "distinct":
        refuse_options(f"an estimate of {stat}", settings.given())
        made, summary, more = distinct_rows(given)
        return table(memory=memory, rows=tuple(made), summary=summary, notes=notes + more)
    refuse_options(f"an estimate of {stat}", ["length"] * (length != 2 * n - 1))
    tuned = model_row(TUNED, task := at_window(given, n))
    bits = memory or tuned.model.bits
    classical, rows = model_row(CLASSICAL, replace(task, memory=bits)), {}
    for name, spec in RowSpecs.of(asked).items():
        try:
            if fault and spec.method == "quantum" and name != TUNED:
                raise UnsuitedError("it has no guarantee under faults, and no model")
            model = {CLASSICAL: classical, TUNED: tuned}.get(name) or model_row(name, task)
        except UnsuitedError as error:
            notes += (f"{name} is left out: {error}",)
            continue
        rows[name] = EstimateRow.of(name, model, classical.queries)
        if spec.method == "quantum":
            rows[name] = _with_crossings(rows[name], model, given)
    if n < _TRUSTED_FROM or n < 4 * int(tuned.model.parameters["held"]):
        notes += ("the model is rough for so small a search; `qslide compare` runs it exactly",)
    largest = models.largest_query_error(TUNED, task)
    return table(
        memory=bits,
        largest_query_error=largest,
        rows=tuple(rows.values()),
        summary=_summary(rows[TUNED], classical, bits, largest),
        notes=notes,
    )


def _with_crossings(row: EstimateRow, model: ModelledRow, given: Sizes) -> EstimateRow:
    """Add the windows from which a row beats the classical one, and the lower bound.

    Under faults the queries grow as n^2 in the end, and never pass under the lower bound.
    """
    start = 4 * (given.memory or 16 * given.space) + 256

    def gain(n: int) -> float:
        return models.speedup(row.name, at_window(given, n))

    return replace(
        row,
        crossover=crossover(gain, start, MAX_MODELLED, power=0.5),
        beats_lower_bound=None if given.engine.fault else models.below_the_bound(model),
    )


def _summary(tuned: EstimateRow, classical: ModelledRow, bits: int, largest: float | None) -> str:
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
