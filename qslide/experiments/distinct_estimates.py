"""`estimate` for element distinctness, on distinct values: the input that costs the most."""

import math
from collections.abc import Callable
from dataclasses import replace

from classical.bounds import BOUNDS
from classical.runs.algorithm import UnsuitedError
from classical.runs.task import Sizes
from qslide.experiments.lineup import CLASSICAL, UNBOUNDED, Lineup
from qslide.experiments.models import EstimateRow, Model, cheapest, two_digits


def distinct_rows(given: Sizes) -> tuple[list[EstimateRow], str, tuple[str, ...]]:
    """The rows, the summary and the notes. The classical side gets unbounded memory, which no bound
    on it could improve on. Crossovers keep the ratio of the length to the window."""
    entries, rows, notes = Lineup.of(given.stat).entries, [], []
    bound, single = BOUNDS["ed-lower"], given.outputs == 1

    def task_at(n: int) -> Sizes:
        length = round(n * given.length / given.window)
        return replace(given, window=n, length=length, alphabet=length, space=min(given.space, n))

    def row(name: str, model: Model) -> EstimateRow:
        return EstimateRow.of(name, model, given.length, gates=False)

    for name, entry in entries.items():
        if entry.method == "quantum" and entry.routes[0].algorithm.modelled:
            try:
                made = row(name, cheapest(name, task_at(given.window)))
            except UnsuitedError as error:
                notes.append(f"{name} is left out: {error}")
                continue

            def queries(n: int, name: str = name) -> int:
                return cheapest(name, task_at(n)).queries + 2  # with a pair to confirm

            rows.append(
                replace(
                    made,
                    crossover=_first(lambda n: queries(n) < task_at(n).length),
                    beats_lower_bound=_first(lambda n: queries(n) < bound(n, 0, given.epsilon)),
                )
            )
            notes += [f"{name} needs {each}" for each in [made.options.get("promise")] if each]
    reading = row(UNBOUNDED, cheapest(UNBOUNDED, task_at(given.window)))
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


def _first(wins: Callable[[int], bool]) -> int | None:
    """The window from which it `wins`, to two digits. With too little space, none is."""
    low, high = 4, 16
    while True:
        try:
            if wins(high):
                break
        except UnsuitedError:
            return None
        if high >= 1 << 16:  # by then only the space matters
            return None
        low, high = high, 8 * high
    while high - low > max(1, low // 50):
        middle = round(math.sqrt(low * high) + 0.01)
        low, high = (low, middle) if wins(middle) else (middle, high)
    return two_digits(high)
