"""An estimate as text."""

from dataclasses import replace

from classical.core.runs.statistics import statistic
from classical.core.runs.text import as_lines, as_table, as_words
from qslide.comparisons.report import conclusion, count_text, parameters, shown_bound, speedup_text
from qslide.comparisons.tables import Table
from qslide.estimates.legend import legend
from qslide.estimates.models import EstimateRow


def estimate_text(estimate: Table[EstimateRow], stat: str, length: int) -> str:
    """Return the text of an estimate of `stat` on `length` values.

    Each row is a column of the table, but for the last, the unbounded one, which gets a sentence.
    A legend follows, for the columns and the lines that are shown.
    """
    *bounded, unbounded = estimate.rows
    table = replace(estimate, rows=tuple(bounded))
    kind = statistic(stat).usual_input
    assert kind
    heading = as_lines(f"{stat} on {length:,} {kind} values: {parameters(table)}")
    filled = [[name, *cells] for name, cells in _lines(table).items() if any(cells)]
    columns = [row.name for row in table.rows]
    counts = as_table(["modelled", *columns], filled)
    meanings = legend(kind, [*columns, *(name.strip() for name, *_ in filled)])
    enough = f"With unbounded memory, {count_text(unbounded.queries)} reads are enough."
    return f"{heading}\n\n{counts}\n{enough}\n{conclusion(table, meanings)}"


def _lines(table: Table[EstimateRow]) -> dict[str, list[str]]:
    """Return the name of each line, with its cell for each row."""
    rows = table.rows
    phases = rows[0].queries_by_phase
    by_phase = {}
    if len(phases) > 1:
        for phase in phases:
            by_phase[as_words(phase)] = [count_text(row.queries_by_phase[phase]) for row in rows]
    bound_name, bound = shown_bound(table)
    return {
        **by_phase,
        "queries": [count_text(row.queries) for row in rows],
        bound_name: [count_text(bound), *[""] * (len(rows) - 1)],
        "bits": [count_text(row.peak_bits) for row in rows],
        "speedup, QRAM": [speedup_text(row, row.speedup, table) for row in rows],
        "close from window": [count_text(row.close_from) for row in rows],
        "level at window": [count_text(row.crossover) for row in rows],
        "wins from window": [count_text(row.wins_from) for row in rows],
        "proved in order from": [count_text(row.beats_lower_bound_in_order) for row in rows],
        "proved from window": [count_text(row.beats_lower_bound) for row in rows],
        "logical qubits": [count_text(row.qubits) for row in rows],
        "Toffolis": [count_text(row.toffolis) for row in rows],
        "  by unary lookup": [count_text(row.toffolis_unary) for row in rows],
        "speedup, gates": [speedup_text(row, row.speedup_gate_level, table) for row in rows],
    }
