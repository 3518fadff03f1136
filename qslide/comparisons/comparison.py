"""A finished comparison, and how it prints."""

from dataclasses import dataclass

from classical.core.runs.text import as_lines, as_table, as_words
from qslide.comparisons.report import conclusion, parameters, shown_bound, speedup_text
from qslide.comparisons.rows import Row
from qslide.comparisons.tables import Table

_MOST_QUERIES_WITH_PHASES = 10**8  # larger counts leave no room for the phases' columns


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Table[Row]):
    """A comparison is a table of runs on one input.

    `engine` lists each engine that a row used. `shuffled_speedup` is the speedup on a shuffle of
    the user's input, which is run if quantum is ahead on the input itself. `tolerance` is the share
    by which an output for a user's own problem may be off, if one was given.
    """

    stat: str
    length: int
    seed: int
    engine: str | None
    shuffled_speedup: float | None = None
    tolerance: float | None = None

    def __repr__(self) -> str:
        return f"{as_lines(_heading(self))}\n\n{_counts(self)}\n{conclusion(self)}"


def _heading(table: Comparison) -> str:
    heading = f"{table.stat} on {table.length:,} values: {parameters(table)}, seed {table.seed}"
    if not table.engine:
        return heading
    noun = "engines" if "," in table.engine else "engine"
    return f"{heading}, {noun} {table.engine}"


def _counts(table: Comparison) -> str:
    phases = list(table.rows[0].queries_by_phase)
    if len(phases) == 1 or max(row.queries for row in table.rows) >= _MOST_QUERIES_WITH_PHASES:
        phases = []
    columns = ["algorithm", *map(as_words, phases), "queries", "speedup", "bits", "outputs"]
    lines = [_cells(row, phases, table) for row in table.rows]
    name, reads = shown_bound(table)
    if reads:
        blanks = [""] * len(phases)
        lines.insert(1, [name, *blanks, f"{reads:,}", "", "", ""])
    text = as_table(columns, lines)
    if any(row.queries_modelled for row in table.rows):
        text += "\n* Modelled, in part or in whole: see the notes."
    return text


def _cells(row: Row, phases: list[str], table: Comparison) -> list[str]:
    by_phase = (row.queries_by_phase.get(phase) for phase in phases)
    queries = f"{row.queries:,}"
    speedup = speedup_text(row, row.speedup, table)
    if row.queries_modelled:
        queries += "*"
    if row.queries_modelled or table.rows[0].queries_modelled:
        speedup += "*"
    return [
        row.name,
        *("" if count is None else f"{count:,}" for count in by_phase),
        queries,
        speedup,
        "?" if row.peak_bits is None else f"{row.peak_bits:,}",
        _outputs(row),
    ]


def _outputs(row: Row) -> str:
    if row.wrong_outputs is None:
        return "not run"
    return f"{row.wrong_outputs} wrong" if row.wrong_outputs else "right"
