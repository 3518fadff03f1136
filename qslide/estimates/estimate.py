"""Expected costs at sizes beyond simulation. Every figure here is modelled."""

import math
from dataclasses import dataclass, replace
from functools import cache

from classical.bounds import BOUNDS
from classical.core.checks.errors import one_of, refuse_options, whole
from classical.core.checks.limits import DEFAULT_EPSILON, MAX_MODELLED, check_epsilon
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.options import EngineSettings, check_query_error
from classical.core.runs.statistics import STATISTICS
from classical.core.runs.task import Request, Sizes, check_space_or_memory
from qslide.comparisons import proofs, sentences
from qslide.comparisons.claims import MARGIN, Claim, claim_for, margin_for, passes_at
from qslide.comparisons.comparing import DEMO_MEMORY, DEMO_WINDOW
from qslide.comparisons.modelled import ModelledRow, model_row
from qslide.comparisons.proofs import LowerBounds, Proved
from qslide.comparisons.row_specs import CLASSICAL, TUNED, RowSpecs
from qslide.comparisons.tables import Table
from qslide.estimates import models
from qslide.estimates.crossover import bracket, two_digits
from qslide.estimates.distinctness import distinct_rows, distinct_verdict
from qslide.estimates.models import EstimateRow, at_window
from qslide.estimates.report import estimate_text

# Below these two limits the model is called rough. They are judgements, and not fits.
# tests/qslide/estimates/test_models.py holds the model to simulated means above them.
_TRUSTED_FROM = 64
_TRUSTED_WINDOW_PER_HELD = 4

_DOUBLING = [1 << power for power in range(2, 41)]
_GAIN_POWER = 0.5  # in one memory, the paper's classical n^2 over its quantum n^1.5
_OPENINGS = {
    "quantum": "Quantum wins on uniform random input of this size",
    "classical": "Classical wins on uniform random input of this size",
    "close": "It is too close to call, as neither leads by 4/3",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Table[EstimateRow]):
    """An estimate is a table of modelled costs.

    `largest_query_error` is the query error up to which the tuned run is ahead, if it is at all.
    """

    stat: str
    length: int
    largest_query_error: float | None = None
    modelled: bool = True

    def __repr__(self) -> str:
        return estimate_text(self, self.stat, self.length)


def estimate(
    window: int | None = None,
    space: int | None = None,
    *,
    memory: int | None = None,
    epsilon: float = DEFAULT_EPSILON,
    query_error: float | None = None,
    stat: str = "f0",
    length: int | None = None,
) -> Estimate:
    """Model the rows of `qslide.compare` at any size, without running them.

    The arguments that are not listed are those of `qslide.run`.

    Args:
        window: n, up to 2^40. By default 1,024, or half of `length`. With no sizes at all, "f0" is
            modelled in 128 bits, as `qslide.compare` runs it.
        stat: "f0" is modelled on 2n - 1 uniform values, and "ed" on distinct ones.
        length: For "ed", the number of values. By default 2n - 1.

    Returns:
        A table with `rows`, a `claim` and a `summary`. Every figure in it is modelled.

    Example:
        >>> import qslide
        >>> table = qslide.estimate(64, 64, stat="ed", length=64)
        >>> table.claim, table.proved
        ('quantum', True)
    """
    if stat == "f0" and all(each is None for each in (window, length, space, memory)):
        memory = DEMO_MEMORY
    if window is None and length is not None:
        window = (whole("length", length, 1, 2 * MAX_MODELLED) + 1) // 2
    elif window is None:
        window = DEMO_WINDOW
    window = whole("window", window, 1, MAX_MODELLED)
    epsilon = check_epsilon(epsilon)
    space, memory, notes = check_space_or_memory(space, memory, window)
    modelled_stats = [name for name, each in STATISTICS.items() if each.usual_input]
    one_of("the statistic of an estimate", stat, modelled_stats)
    fault = check_query_error(query_error or 0)
    usual_length = 2 * window - 1
    length = usual_length if length is None else whole("length", length, window, 2 * MAX_MODELLED)
    request = Request(
        stat=stat,
        window=window,
        k=None,
        rank=None,
        space=space if memory is None else None,
        memory=memory,
        epsilon=epsilon,
        engine=EngineSettings(query_error=fault or None),
    )
    given = replace(request.sizes(length, length), modelled=True)
    if STATISTICS[stat].usual_input == "distinct":
        refuse_options(f"an estimate of {stat}", request.engine.given())
        findings = _on_distinct_input(given)
    else:
        if length != usual_length:
            refuse_options(f"an estimate of {stat}", ["length"])
        findings = _on_uniform_input(given)
    return Estimate(
        stat=stat,
        window=window,
        length=length,
        space=request.space,
        memory=findings.memory,
        epsilon=epsilon,
        query_error=fault,
        largest_query_error=findings.largest_query_error,
        rows=findings.rows,
        claim=findings.claim,
        proved=findings.proved.any_order,
        proved_in_order=findings.proved.in_order,
        summary=findings.summary,
        lower_bound=findings.bounds.any_order,
        lower_bound_in_order=findings.bounds.in_order,
        notes=notes + findings.notes,
    )


@dataclass(frozen=True, kw_only=True)
class _Findings:
    """These are the fields of an `Estimate` that come from the models."""

    rows: tuple[EstimateRow, ...]
    memory: int | None
    claim: Claim
    summary: str
    notes: tuple[str, ...]
    proved: Proved
    bounds: LowerBounds
    largest_query_error: float | None = None


def _on_distinct_input(given: Sizes) -> _Findings:
    rows, notes = distinct_rows(given)
    verdict = distinct_verdict(given, rows)
    return _Findings(
        rows=tuple(rows),
        memory=given.memory,
        claim=verdict.claim,
        summary=verdict.summary,
        notes=notes,
        proved=verdict.proved,
        bounds=LowerBounds(proofs.bound_on_distinct(given.window, given.epsilon)),
    )


def _on_uniform_input(given: Sizes) -> _Findings:
    """Model each row. With no limit on memory, the classical one gets the tuned run's bits."""
    task = at_window(given, given.window)
    tuned = model_row(TUNED, task)
    bits = given.memory or tuned.model.bits
    classical = model_row(CLASSICAL, replace(task, memory=bits))
    known = {CLASSICAL: classical, TUNED: tuned}

    rows = {}
    notes = []
    for name, spec in RowSpecs.of(given.stat).items():
        is_quantum = spec.method == "quantum"
        try:
            if given.engine.fault and is_quantum and name != TUNED:
                raise UnsuitedError("it has no guarantee under faults, and no model")
            model = known.get(name) or model_row(name, task)
        except UnsuitedError as error:
            notes.append(f"{name} is left out: {error}")
            continue
        row = EstimateRow.of(name, model, classical.queries)
        rows[name] = _with_crossings(row, model, given) if is_quantum else row

    held = int(tuned.model.parameters["held"])
    if given.window < max(_TRUSTED_FROM, _TRUSTED_WINDOW_PER_HELD * held):
        notes.append("the model is rough for so small a search; `qslide compare` runs it exactly")
    if given.engine.fault:
        notes.append("with faulty queries a win may end again, at a far longer window")
    largest = models.largest_query_error(TUNED, task)
    claim = claim_for(rows[TUNED].speedup, "uniform", epsilon=given.epsilon)
    bounds = proofs.bounds_on_uniform(task, bits)
    proved = bounds.proved(TUNED, tuned.queries, task, bits)
    paragraphs = [
        _summary(claim, rows[TUNED], classical, bits, largest),
        _on_the_bound(rows[TUNED], bounds, proved, bits, task.window),
    ]
    return _Findings(
        rows=tuple(rows.values()),
        memory=bits,
        claim=claim,
        summary="\n".join(filter(None, paragraphs)),
        proved=proved,
        bounds=bounds,
        notes=tuple(notes),
        largest_query_error=largest,
    )


def _with_crossings(row: EstimateRow, model: ModelledRow, given: Sizes) -> EstimateRow:
    """Add the windows at which a row's speedup passes 3/4, 1 and a win's margin, and the bound.

    They are read off windows that double, as those of a sweep are. Under faults the queries grow as
    n^2 in the end, and never pass under the lower bound.
    """
    speedup = cache(lambda n: models.speedup(row.name, at_window(given, n)))
    start = _first_guess(given)

    def passing(level: float) -> int | None:
        windows = bracket(lambda n: speedup(n) / level, _DOUBLING, start, power=_GAIN_POWER)
        if windows is None:
            return None
        window = passes_at({n: speedup(n) for n in windows}, level)
        return two_digits(window or windows[0])

    def below(bound: str) -> int | None:
        return None if given.engine.fault else models.below_the_bound(model, BOUNDS[bound])

    margin = margin_for(given.epsilon)
    return replace(
        row,
        close_from=passing(1 / MARGIN),
        crossover=passing(1),
        wins_from=passing(margin) if margin < math.inf else None,
        beats_lower_bound=below("fk-lower-finite"),
        beats_lower_bound_in_order=below("f0-lower-in-order"),
    )


def _first_guess(given: Sizes) -> int:
    """Return the window at which the search for a crossover begins.

    It is a rule of thumb, and not a fit: four values for each bit, at 16 bits for a unit of space.
    """
    bits = given.memory or 16 * given.space
    return 4 * bits + 256


def _summary(
    claim: Claim, tuned: EstimateRow, classical: ModelledRow, bits: int, largest: float | None
) -> str:
    reason = sentences.why_epsilon_forbids_a_win(classical.model.sizes.epsilon)
    opening = _OPENINGS.get(claim, f"No speedup is claimed, as {reason}")
    text = (
        f"All figures are modelled. {opening}. In {bits:,} bits of memory, the best classical "
        f'algorithm that we know ("{classical.algorithm.name}") makes {tuned.speedup:,.2f} times '
        f"the queries of {TUNED}, if a query is one QRAM access. If it is a lookup built from "
        "gates, whose Toffoli count grows with the window, that ratio is "
        f"{tuned.speedup_gate_level:.2g}."
    )
    if largest:
        text += f" With QRAM, quantum is ahead up to a query error of about {largest:.2g}."
    return text


def _on_the_bound(
    tuned: EstimateRow, bounds: LowerBounds, proved: Proved, bits: int, window: int
) -> str:
    """Say what is proved at this size, and from which windows more is."""
    reads, in_order = bounds.to_show(proved.any_order)
    parts = [sentences.bound_sentence(reads, in_order, bits, window)] if reads else []
    if reads and proved.in_order:
        saved = 1 - tuned.queries / reads
        parts.append(
            f"By the model {TUNED} makes {saved:.0%} fewer queries, so with QRAM a speedup over "
            f"{sentences.beaten(in_order)} is proved."
        )
    further = tuned.beats_lower_bound if proved.in_order else tuned.beats_lower_bound_in_order
    if further and not proved.any_order:
        whom = "those that write in any order" if proved.in_order else sentences.beaten(True)
        parts.append(
            f"From a window of about {further:.2g}, holding as many values, {TUNED} is below the "
            f"lower bound on {whom}."
        )
    if parts:
        parts.append(sentences.WHOSE_BOUND)
    return " ".join(parts)
