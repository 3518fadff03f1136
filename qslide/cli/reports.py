"""Results in the format that the user asked for."""

import sys
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from classical.runs.result import ledger_text
from classical.runs.statistics import statistic
from qslide.cli.terminal import print_table, print_text, say, wrapped
from qslide.comparisons.tables import Table, flattened
from qslide.io.writing import printable, write_csv, write_json, write_records

if TYPE_CHECKING:
    from classical.runs.result import Result
    from qslide.comparisons.comparison import Comparison
    from qslide.estimates.estimate import Estimate

_VALUES_SHOWN = 20


def show_result(result: "Result", format_: str) -> None:
    if format_ == "json":
        write_json(result.to_dict(), sys.stdout)
    elif format_ == "csv":
        write_csv(["start", result.stat], enumerate(result.to_dict()["values"]), sys.stdout)
        seed = "" if result.seed is None else f", seed {result.seed}"
        engine = f", engine {result.engine}" if result.engine else ""
        say(f"queries {_queries(result)}{engine}{seed}")
    else:
        outputs, half = len(result.values), _VALUES_SHOWN // 2
        shown = [*range(half), *range(-half, 0)] if outputs > _VALUES_SHOWN else [*range(outputs)]
        fields = replace(result, values=result.values[shown]).to_dict()
        values, phases = fields.pop("values"), result.queries_by_phase.items()
        fields["queries"] = _queries(result)
        fields["queries_by_phase"] = ", ".join(f"{_words(p)} {count:,}" for p, count in phases)
        fields["ledger"] = ledger_text(result.ledger)
        del fields["queries_modelled"], fields["notes"]
        if outputs > _VALUES_SHOWN:
            fields["outputs"] = f"{outputs:,} (--format csv lists them all)"
            values.insert(half, "...")
        fields["values"] = ", ".join(map(str, values))
        for name, value in fields.items():
            if value is not None and (
                value != 0 or name not in ("grover_iterations", "circuits", "qubits")
            ):
                counted = type(value) is int and name != "seed"
                text = printable(f"{value:,}" if counted else str(value))
                lines = _folded(text) if name == "ledger" else wrapped(text, width=62).split("\n")
                print(f"{_words(name):17} " + f"\n{'':18}".join(lines))
    for note in result.notes:
        say(note)


def show_comparison(comparison: "Comparison", format_: str) -> None:
    if format_ != "table":
        return _export(comparison, format_)
    c, phases = comparison, list(comparison.rows[0].queries_by_phase)
    print_text(
        f"{c.stat} on {c.length:,} values: window {c.window:,}, {_limit(c)}"
        f"epsilon {c.epsilon:g}{_faults(c)}, seed {c.seed}"
        + f", engine{'s' * (',' in str(c.engine))} {c.engine}" * bool(c.engine)
        + "\n"
    )
    phases = phases if len(phases) > 1 and max(row.queries for row in c.rows) < 10**8 else []
    print_table(
        ["algorithm", *map(_words, phases), "queries", "speedup", "bits", "outputs"],
        (
            [
                row.name,
                *(_phase(row, phase) for phase in phases),
                f"{row.queries:,}" + "*" * bool(row.queries_modelled),
                _speedup(row, row.speedup, c)
                + "*" * bool(row.queries_modelled + c.rows[0].queries_modelled),
                "?" if row.peak_bits is None else f"{row.peak_bits:,}",
                {None: "not run", 0: "right"}.get(row.wrong_outputs, f"{row.wrong_outputs} wrong"),
            ]
            for row in c.rows
        ),
    )
    if any(row.queries_modelled for row in c.rows):
        print("* Modelled, in part or in whole: see the notes.")
    _conclude(comparison)


def _unequal(row: Any, table: Table[Any]) -> bool:
    return table.memory is not None and (row.peak_bits is None or row.peak_bits > table.memory)


def _speedup(row: Any, ratio: float | None, table: Table[Any]) -> str:
    return f"({_ratio(ratio)})" if ratio and _unequal(row, table) else _ratio(ratio)


def _faults(table: Table[Any]) -> str:
    return f", query error {table.query_error:g}" if table.query_error else ""


def _limit(table: Table[Any]) -> str:
    if table.space is not None:
        return f"space {table.space:,}, "
    return "" if table.memory is None else f"memory {table.memory:,} bits, "


def _folded(entries: str) -> list[str]:
    """Wrap a ledger's text into lines that break only between phases, and between entries."""
    whole = entries.replace(" ", "\0").replace(",\0", ", ")
    lines = (line for phase in whole.split(";\0") for line in textwrap.wrap(phase, 60))
    return [line.replace("\0", " ") for line in lines]


def show_estimate(estimate: "Estimate", format_: str) -> None:
    if format_ != "table":
        return _export(estimate, format_)
    e, kind = replace(estimate, rows=estimate.rows[:-1]), statistic(estimate.stat).usual_input
    print_text(
        f"{e.stat} on {e.length:,} {kind} values: window {e.window:,}, {_limit(e)}"
        f"epsilon {e.epsilon:g}{_faults(e)}\n"
    )
    phases = phases if len(phases := e.rows[0].queries_by_phase) > 1 else {}
    lines = {
        **{_words(p): [_large(row.queries_by_phase[p]) for row in e.rows] for p in phases},
        "queries": [_large(row.queries) for row in e.rows],
        "bits": [_large(row.peak_bits) for row in e.rows],
        "speedup, QRAM": [_speedup(row, row.speedup, e) for row in e.rows],
        "close from window": [_large(row.close_from) for row in e.rows],
        "level at window": [_large(row.crossover) for row in e.rows],
        "wins from window": [_large(row.wins_from) for row in e.rows],
        "proved from window": [_large(row.beats_lower_bound) for row in e.rows],
        "logical qubits": [_large(row.qubits) for row in e.rows],
        "Toffolis": [_large(row.toffolis) for row in e.rows],
        "  by unary lookup": [_large(row.toffolis_unary) for row in e.rows],
        "speedup, gates": [_speedup(row, row.speedup_gate_level, e) for row in e.rows],
    }
    filled = ([name, *cells] for name, cells in lines.items() if any(cells))
    print_table(["modelled", *(row.name for row in e.rows)], filled)
    print(f"With unbounded memory, {_large(estimate.rows[-1].queries)} reads are enough.")
    _conclude(e)


def show_fits(frame: Any, format_: str) -> None:
    fits = frame.astype(object).where(frame.notna(), None).to_dict("records")
    if format_ == "json":
        return write_json({"rows": fits}, sys.stdout)
    if format_ == "csv":
        return write_records(fits, sys.stdout)

    room, faulty = frame.columns[0], frame.query_error.any()

    bases = [each for each in dict.fromkeys(frame.crossover_basis) if each]

    def line(fit: dict[str, Any]) -> list[str]:
        slope, error, modelled = fit["exponent"], fit["exponent_error"], fit["windows_modelled"]
        window, basis = fit["crossover"], fit["crossover_basis"]
        return [
            fit["algorithm"],
            f"{fit[room]:,}",
            *([f"{fit['query_error']:g}"] if faulty else []),
            ("" if slope is None else f"{slope:.2f}")
            + ("" if error is None else f" ± {error:.2f}"),
            f"{fit['windows']}" + "*" * bool(modelled),
            f"{fit['runs_wrong']:,} of {fit['runs_checked']:,}",
            _large(fit["close_from"]),
            f"{_large(window)} [{bases.index(basis) + 1}]" if basis else "",
            _large(fit["wins_from"]),
            fit["claim"] or "",
        ]

    print_table(
        [
            "algorithm",
            room,
            *["query error"] * bool(faulty),
            "exponent",
            "windows",
            "wrong",
            "close from",
            "level at",
            "wins from",
            "claim",
        ],
        map(line, fits),
    )
    if frame.windows_modelled.any():
        print("* Some of these are modelled.")
    for number, basis in enumerate(bases, 1):
        print_text(f"[{number}] {basis}")
    if frame.exponent.isna().all() and frame.windows.max() > 1:
        print_text(
            "There are no exponents, as the input does not grow with the window. For a FILE, "
            "`qslide sweep --prefixes` makes it."
        )
    if bases:
        print_text(
            "The contest is close while neither side leads by 4/3, and the claim is for the "
            f"largest window. Both are {frame.attrs['terms']}."
        )


def _export(table: Table[Any], format_: str) -> None:
    fields = table.to_dict()
    if format_ == "json":
        write_json(fields, sys.stdout)
    else:
        shared = {
            k: v for k, v in fields.items() if k not in ("rows", "summary", "notes", "engine")
        }
        write_records([flattened(row) | shared for row in fields["rows"]], sys.stdout)
    for note in table.notes:
        say(note)


def _conclude(table: Table[Any]) -> None:
    if any(_unequal(row, table) for row in table.rows):
        unknown = ", or may" * any(row.peak_bits is None for row in table.rows)
        print_text(
            f"A ratio in brackets is no speedup: that row holds more bits than is allowed{unknown}."
        )
    print()
    print_text(table.summary.replace("\n", "\n\n"))
    for note in table.notes:
        print_text(f"Note: {note}.")


def _words(name: str) -> str:
    return name.replace("_", " ")


def _queries(run: Any) -> str:
    if not run.queries_modelled:
        return f"{run.queries:,}"
    part = "" if run.queries_modelled == run.queries else f"{run.queries_modelled:,} "
    return f"{run.queries:,} ({part}modelled)"


def _phase(row: Any, phase: str) -> str:
    count = row.queries_by_phase.get(phase)
    return "" if count is None else f"{count:,}"


def _ratio(ratio: float | None) -> str:
    if ratio is None or ratio >= 1e9:
        return "" if ratio is None else f"{ratio:.3g}"
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}"


def _large(count: int | None) -> str:
    return "" if not count else f"{count:,}" if count < 10**9 else f"{count:.3g}"
