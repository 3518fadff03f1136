"""`estimate` for element distinctness, on distinct values: the input that costs the most."""

import math
from collections.abc import Callable
from dataclasses import replace

from classical.bounds import BOUNDS
from classical.runs.algorithm import UnsuitedError
from classical.runs.task import Sizes
from qslide.algorithms.by_pair_rounds import CONFIRMING
from qslide.comparisons.row_specs import CLASSICAL, UNBOUNDED, RowSpecs
from qslide.estimates.crossover import crossover
from qslide.estimates.models import EstimateRow, model_row


def distinct_rows(given: Sizes) -> tuple[list[EstimateRow], str, tuple[str, ...]]:
    """Return the rows, the summary and the notes of an estimate of element distinctness.

    The classical side gets unbounded memory, which no bound on it could improve on. Crossovers keep
    the ratio of the length to the window.
    """
    specs, rows, notes = RowSpecs.of(given.stat), [], []
    bound, single = BOUNDS["ed-lower"], given.outputs == 1

    def at_window(n: int) -> Sizes:
        length = round(n * given.length / given.window)
        return replace(given, window=n, length=length, alphabet=length, space=min(given.space, n))

    def row(name: str) -> EstimateRow:
        return EstimateRow.of(name, model_row(name, given), given.length, gates=False)

    def first_below(name: str, reads: Callable[[int], float]) -> int | None:
        def gain(n: int) -> float:
            return reads(n) / (model_row(name, at_window(n)).queries + CONFIRMING)

        return crossover(gain, 16, 1 << 16)  # by then only the space matters

    for name in (name for name in specs.quantum if specs[name].candidates[0].algorithm.model):
        try:
            made = row(name)
        except UnsuitedError as error:
            notes.append(f"{name} is left out: {error}")
            continue
        sublinear = first_below(name, lambda n: at_window(n).length)
        proved = first_below(name, lambda n: bound(n, 0, given.epsilon))
        rows.append(replace(made, crossover=sublinear, beats_lower_bound=proved))
        notes += [f"{name} needs {each}" for each in [made.options.get("promise")] if each]
    reading = row(UNBOUNDED)
    classical = replace(reading, name=CLASSICAL)
    least = math.ceil(bound(given.window, 0, given.epsilon))
    summary = (
        "All figures are modelled, for distinct values, and take a query as one QRAM access. The "
        f"classical row has unbounded memory, and reads all {given.length:,} values. With any "
        f"memory, a classical algorithm needs {least:,} reads on some input with at most one equal "
        "pair. A row below that beats every classical algorithm"
    )
    scope = "." if single else " on such inputs; over sliding windows, more pairs can cost it more."
    return [classical, *rows, reading], summary + scope, tuple(notes)
