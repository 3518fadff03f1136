"""`estimate` for element distinctness, on distinct values.

Rows are set against two classical figures: the reads with unbounded memory, and the lower bound
"ed-lower", n (1 - 2 epsilon)^0.5 reads for any memory, whose proof is in `classical.bounds`.
"""

from collections.abc import Callable
from dataclasses import replace

from classical.bounds import BOUNDS
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.plan import Model
from classical.core.runs.task import Sizes
from qslide.comparisons import proofs, sentences
from qslide.comparisons.claims import claim_for
from qslide.comparisons.modelled import model_row
from qslide.comparisons.proofs import Proved
from qslide.comparisons.row_specs import CLASSICAL, UNBOUNDED, RowSpecs
from qslide.comparisons.verdict import Verdict
from qslide.estimates.crossover import bracket, two_digits
from qslide.estimates.models import EstimateRow

_BOUND = BOUNDS["ed-lower"]

# None of these is a fit. They set how finely and how far crossovers are sought, and from where.
_STEP = 1.02  # between neighbouring windows, as a crossover is given to two digits
_WINDOWS = sorted({round(_STEP**power) for power in range(70, 1402)})  # from 4 to 2^40
_SOUGHT_UP_TO = 1 << 16  # or up to the user's window, if that is larger
_FIRST_GUESS = 4096
_GAIN_POWER = 1 / 3  # n reads over the n^(2/3) queries of Ambainis's walk


def distinct_rows(given: Sizes) -> tuple[list[EstimateRow], tuple[str, ...]]:
    """Return the rows and the notes of an estimate of element distinctness.

    The classical side gets unbounded memory, which no bound on it could improve on. Crossovers keep
    the ratio of the length to the window.
    """
    specs = RowSpecs.of(given.stat)
    modelled = [name for name in specs.quantum if specs[name].candidates[0].algorithm.model]
    rows = []
    notes = []
    for name in modelled:
        try:
            row = _row(name, given)
        except UnsuitedError as error:
            notes.append(f"{name} is left out: {error}")
            continue
        crossover = _first_win(name, given, _gain_over_reading, min(given.window, _FIRST_GUESS))
        row = replace(row, crossover=crossover)
        if "most_queries" not in row.options:  # only a true worst case may face a lower bound
            notes.append(f"{name} can cost far more over sliding windows if values repeat")
        elif crossover and proofs.bound_on_distinct(given.window, given.epsilon):
            # The bound is below the length, so a row must pass that first.
            window = _first_win(name, given, _gain_over_the_bound, crossover)
            row = replace(row, beats_lower_bound=window)
        if promise := row.options.get("promise"):
            notes.append(f"{name} needs {promise}")
        rows.append(row)
    reading = _row(UNBOUNDED, given)
    return [replace(reading, name=CLASSICAL), *rows, reading], tuple(notes)


def _row(name: str, given: Sizes) -> EstimateRow:
    return EstimateRow.of(name, model_row(name, given), given.length, gates=False)


def _gain_over_reading(model: Model) -> float:
    return model.sizes.length / model.queries


def _gain_over_the_bound(model: Model) -> float:
    least_reads = _BOUND(model.sizes.window, 0, model.sizes.epsilon)
    return least_reads / int(model.parameters["most_queries"])


def _first_win(name: str, given: Sizes, gain: Callable[[Model], float], near: int) -> int | None:
    """Find the window from which the `gain` of a row's model is above 1, starting `near` it."""

    def gain_at(window: int) -> float:
        length = round(window * given.length / given.window)
        space = min(given.space, window)
        sizes = replace(given, window=window, length=length, alphabet=length, space=space)
        return gain(model_row(name, sizes).model)

    farthest = _STEP * max(_SOUGHT_UP_TO, given.window)
    windows = [window for window in _WINDOWS if window <= farthest]
    found = bracket(gain_at, windows, near, power=_GAIN_POWER)
    if found is None:
        return None
    _, winning = found
    return two_digits(winning)


def distinct_verdict(given: Sizes, rows: list[EstimateRow]) -> Verdict:
    """Claim a win over unbounded memory, and say what is proved. A loss to it says nothing."""
    quantum = rows[1:-1]  # between the classical row and the unbounded one
    proved = [
        row.name
        for row in quantum
        if proofs.is_worst_case_below(row.options.get("most_queries"), given.window, given.epsilon)
    ]

    unpromised = [row for row in quantum if "promise" not in row.options]

    def wins(row: EstimateRow, epsilon: float) -> bool:
        at_the_bound = row.name in proved
        return claim_for(row.speedup, "distinct", None, at_the_bound, epsilon=epsilon) == "quantum"

    won = [row.name for row in unpromised if wins(row, given.epsilon)]
    if won:
        here = f"Quantum wins on such input, by these rows: {', '.join(won)}."
    elif any(wins(row, epsilon=0) for row in unpromised):
        here = f"No speedup is claimed, as {sentences.why_epsilon_forbids_a_win(given.epsilon)}."
    else:
        here = "No speedup over that is claimed; `qslide compare` sets both sides at equal memory."
    summary = (
        "All figures are modelled, for distinct values in random order, and take a query as one "
        f"QRAM access. The classical row has unbounded memory, and reads all {given.length:,} "
        f"values. {here}\n{_worst_case(given, proved)}"
    )
    return Verdict("quantum" if won else "none", summary, Proved(bool(proved), bool(proved)))


def _worst_case(given: Sizes, proved: list[str]) -> str:
    opening = "In the worst case, which is a separate question,"
    least = proofs.bound_on_distinct(given.window, given.epsilon)
    if least is None:
        return f"{opening} nothing is proved, since at this epsilon a guess is good enough."
    bound = f"every classical algorithm needs at least {least:,} reads, whatever its memory."
    finding = "No row's worst case is known to be below that."
    if proved:
        finding = f"A speedup is proved for the rows that need less: {', '.join(proved)}."
    return f"{opening} {bound} {finding}"
