"""Results in the format that the user asked for."""

import sys
from typing import Any

from classical.runs.result import Result, queries_text, result_text
from classical.runs.text import as_table
from qslide.cli.terminal import print_text, say
from qslide.comparisons.report import count_text
from qslide.comparisons.tables import Table, flattened
from qslide.io.writing import write_csv, write_json, write_records


def show_result(result: Result, format_: str) -> None:
    if format_ == "json":
        write_json(result.to_dict(), sys.stdout)
    elif format_ == "csv":
        write_csv(["start", result.stat], enumerate(result.to_dict()["values"]), sys.stdout)
        seed = "" if result.seed is None else f", seed {result.seed}"
        engine = f", engine {result.engine}" if result.engine else ""
        say(f"queries {queries_text(result)}{engine}{seed}")
    else:
        print(result_text(result))
    for note in result.notes:
        say(note)


def show_table(table: Table[Any], format_: str) -> None:
    if format_ == "table":
        return print(table)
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
            count_text(fit["close_from"]),
            f"{count_text(window)} [{bases.index(basis) + 1}]" if basis else "",
            count_text(fit["wins_from"]),
            fit["claim"] or "",
        ]

    table = as_table(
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
    print(table)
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
