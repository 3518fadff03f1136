"""The pieces of text that a comparison and an estimate share."""

from typing import Any

from classical.core.runs.text import as_lines
from qslide.comparisons.proofs import LowerBounds
from qslide.comparisons.tables import Table, may_exceed_memory, meaning_of_brackets


def shown_bound(table: Table[Any]) -> tuple[str, int | None]:
    """Return the name and the reads of the one lower bound that a table prints."""
    bounds = LowerBounds(table.lower_bound, table.lower_bound_in_order)
    reads, in_order = bounds.to_show(table.proved)
    return "lower bound in order" if in_order else "lower bound", reads


def parameters(table: Table[Any]) -> str:
    parts = [f"window {table.window:,}"]
    if table.space is not None:
        parts.append(f"space {table.space:,}")
    elif table.memory is not None:
        parts.append(f"memory {table.memory:,} bits")
    parts.append(f"epsilon {table.epsilon:g}")
    if table.query_error:
        parts.append(f"query error {table.query_error:g}")
    return ", ".join(parts)


def conclusion(table: Table[Any], legend: str = "") -> str:
    """Return what stands under a table: what brackets mean, a `legend`, the summary and notes."""
    lines = []
    if brackets := meaning_of_brackets(table):
        lines.append(brackets)
    if legend:
        lines += ["", legend]
    lines.append("")
    lines.append(table.summary.replace("\n", "\n\n"))
    lines += [f"Note: {note}." for note in table.notes]
    return as_lines("\n".join(lines))


def speedup_text(row: Any, ratio: float | None, table: Table[Any]) -> str:
    """Write a speedup, in brackets if its row may hold more than the table's memory."""
    if ratio is None:
        return ""
    text = ratio_text(ratio)
    return f"({text})" if ratio and may_exceed_memory(row, table) else text


def ratio_text(ratio: float) -> str:
    if ratio >= 1e9:
        return f"{ratio:.3g}"
    if ratio >= 100:
        return f"{ratio:,.0f}"
    return f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}"


def count_text(count: int | None) -> str:
    if not count:
        return ""
    return f"{count:,}" if count < 10**9 else f"{count:.3g}"
