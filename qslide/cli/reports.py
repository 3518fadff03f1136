"""Results in the format that the user asked for."""

import sys
from typing import TYPE_CHECKING, Any

from classical.core.runs.result import Result, queries_text
from classical.core.runs.text import as_table, as_words
from qslide.cli.run_text import run_text
from qslide.cli.terminal import print_text, say
from qslide.comparisons.means import FEW_SEEDS
from qslide.comparisons.report import count_text, ratio_text
from qslide.comparisons.tables import Table, flattened
from qslide.io.writing import write_csv, write_json, write_records

if TYPE_CHECKING:
    from qslide.comparisons.contest import Contest

_NOT_IN_CSV = ("rows", "summary", "notes", "engine")  # of the fields that the rows share
_LAST_IN_CSV = (  # so that the other columns keep their places
    "lower_bound",
    "tolerance",
    "lower_bound_in_order",
    "proved_in_order",
    "beats_lower_bound_in_order",
)

_Fit = dict[str, Any]


def show_result(result: Result, format_: str, details: bool) -> None:
    if format_ == "json":
        write_json(result.to_dict(), sys.stdout)
    elif format_ == "csv":
        write_csv(["start", result.stat], enumerate(result.to_dict()["values"]), sys.stdout)
        seed = "" if result.seed is None else f", seed {result.seed}"
        engine = f", engine {result.engine}" if result.engine else ""
        say(f"queries {queries_text(result)}{engine}{seed}")
    else:
        print(run_text(result, details))
    for note in result.notes:
        say(note)


def show_table(table: Table[Any], format_: str) -> None:
    if format_ == "table":
        print(table)
        return
    fields = table.to_dict()
    if format_ == "json":
        write_json(fields, sys.stdout)
    else:
        shared = {name: value for name, value in fields.items() if name not in _NOT_IN_CSV}
        records = [flattened(row) | flattened(shared) for row in fields["rows"]]
        write_records(records, sys.stdout, last=_LAST_IN_CSV)
    for note in table.notes:
        say(note)


def show_contest(contest: "Contest", format_: str) -> None:
    if format_ == "table":
        print(contest)
        return
    if format_ == "json":
        write_json(contest.to_dict(), sys.stdout)
    else:
        write_records(contest.flat_rows(), sys.stdout)
    for note in contest.notes:
        say(note)


def show_fits(frame: Any, format_: str) -> None:
    fits = frame.astype(object).where(frame.notna(), None).to_dict("records")
    if format_ == "json":
        write_json({"rows": fits}, sys.stdout)
    elif format_ == "csv":
        write_records(fits, sys.stdout)
    else:
        _print_fits(frame, fits)


def _print_fits(frame: Any, fits: list[_Fit]) -> None:
    """Print a table of exponents, and one of crossovers with a footnote for each basis."""
    axis = "size" if "sizes" in frame else "window"
    names = [name for name in ("algorithm", "space", "memory") if name in frame]
    if frame.query_error.any():
        names.append("query_error")
    _print_exponents(fits, names, axis)
    crossing = [fit for fit in fits if fit["crossover_basis"]]
    if crossing:
        _print_crossovers(crossing, names)
    if axis == "window" and frame.exponent.isna().all() and frame.windows.max() > 1:
        print_text(
            "There are no exponents, as the input does not grow with the window. For a FILE, "
            "`qslide sweep --prefixes` makes it."
        )
    if crossing:
        print_text(
            "The contest is close while neither side leads by 4/3. The claim is for the largest "
            f"{axis}. Both are {frame.attrs['terms']}."
        )
    elif frame.attrs["has_quantum"]:
        print_text("There is no crossover or claim, as no classical algorithm is there to beat.")
    if crossing and frame.attrs["needs_intervals"]:
        _print_intervals(crossing, names, axis)


def _print_intervals(fits: list[_Fit], names: list[str], axis: str) -> None:
    def line(fit: _Fit) -> list[str]:
        ratio, *ends = (
            "" if fit[column] is None else ratio_text(fit[column])
            for column in ("speedup", "speedup_low", "speedup_high")
        )
        return [*_cells(fit, names), ratio, " to ".join(filter(None, ends))]

    print("\n" + as_table([*map(as_words, names), "speedup", "95% interval"], map(line, fits)))
    print_text(
        f"That is at the largest {axis}. These costs vary a lot between seeds, so a win needs the "
        f"whole interval beyond 4/3. It takes {FEW_SEEDS} seeds to trust it, and more narrow it."
    )


def _print_exponents(fits: list[_Fit], names: list[str], axis: str) -> None:
    def line(fit: _Fit) -> list[str]:
        exponent = "" if fit["exponent"] is None else f"{fit['exponent']:.2f}"
        if fit["exponent_error"] is not None:
            exponent += f" ± {fit['exponent_error']:.2f}"
        star = "*" if fit.get("windows_modelled") else ""
        wrong = f"{fit['runs_wrong']:,} of {fit.get('runs_checked', fit['runs']):,}"
        if fit.get("runs_failed"):
            wrong += f", {fit['runs_failed']:,} more failed"
        return [*_cells(fit, names), exponent, f"{fit[axis + 's']}{star}", wrong]

    print(as_table([*map(as_words, names), "exponent", f"{axis}s", "wrong"], map(line, fits)))
    if any(fit.get("windows_modelled") for fit in fits):
        print("* Some of these are modelled.")
    if any(fit["exponent"] is not None for fit in fits):
        print_text(
            f'The queries grow as the {axis} to the power "exponent". "{axis}s" counts those to '
            'which that was fitted, and "wrong" the runs that had a wrong answer.'
        )
    for fit in fits:
        if barred := fit.get("sizes", 0) - fit.get("sizes_competing", 0):
            print_text(
                f"{fit['algorithm']} does not compete at {barred} of its sizes, as it does not "
                "keep within epsilon there."
            )


def _print_crossovers(fits: list[_Fit], names: list[str]) -> None:
    bases = list(dict.fromkeys(fit["crossover_basis"] for fit in fits))

    def line(fit: _Fit) -> list[str]:
        footnote = bases.index(fit["crossover_basis"]) + 1
        close = count_text(fit["close_from"])
        level = f"{count_text(fit['crossover'])} [{footnote}]"
        wins = count_text(fit["wins_from"])
        return [*_cells(fit, names), close, level, wins, fit["claim"] or ""]

    columns = [*map(as_words, names), "close from", "level at", "wins from", "claim"]
    print("\n" + as_table(columns, map(line, fits)))
    for number, basis in enumerate(bases, 1):
        print_text(f"[{number}] {basis}")


def _cells(fit: _Fit, names: list[str]) -> list[str]:
    forms = {"algorithm": "s", "query_error": "g"}
    return [format(fit[name], forms.get(name, ",")) for name in names]
