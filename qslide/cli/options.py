"""The arguments that commands share. The library checks their values."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from classical.checks.errors import InputError
from classical.runs.statistics import STATISTICS
from qslide.catalogue import ALGORITHMS
from qslide.experiments.lineup import Lineup


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} or {last}" if others else last


def choices(option: str) -> str:
    """What each method's algorithms take for `option`."""
    methods: dict[str, list[str]] = {}
    for each in ALGORITHMS:
        if given := each.options.get(option):
            methods.setdefault(each.method, []).extend(given)
    return " ".join(f"{method.title()}: {listed(names)}." for method, names in methods.items())


def catalogue() -> str:
    """For the help: each statistic and each algorithm."""
    lines = ["\b\nStatistics, of each window:"]
    lines += [_entry(stat.name, stat.meaning) for stat in STATISTICS.values()]
    for method in dict.fromkeys(each.method for each in ALGORITHMS if each.method != "unbounded"):
        lines.append(f"\n\b\n{method.title()} algorithms, and what they compute:")
        able = (each for each in ALGORITHMS if each.method == method)
        lines += [_entry(each.name, f"{', '.join(each.answers)}: {each.about}") for each in able]
    return "\n".join(lines)


def _entry(name: str, text: str) -> str:
    return textwrap.fill(text, 76, initial_indent=f"  {name:15}", subsequent_indent=" " * 17)


def names_in(text: str | None) -> list[str] | None:
    return [name.strip() for name in text.split(",")] if text else None


Window = Annotated[
    str | None,
    option("N|all", "Window length; all gives one answer. Default: half of FILE, or 32 with none."),
]
Space = Annotated[
    int | None,
    option(
        "S", "How many outputs an algorithm works on at once. More takes more memory. Default: 8."
    ),
]
Memory = Annotated[
    int | None,
    option("BITS", "A limit on memory, in place of --space. Each algorithm makes the most of it."),
]
Generate = Annotated[
    str | None, option("KIND", "uniform (default), distinct, planted, zipf or constant.")
]
STATS = listed(STATISTICS)
ROWS = listed(name for stat in STATISTICS.values() for name in Lineup.of(stat).entries)
Stat = Annotated[str, option("STAT", f"{STATS}. Default: f0.", "--stat")]
Algorithms = Annotated[str | None, option("A,A,...", f"Only these rows, of {ROWS}.")]
Engine = Annotated[str, option("E", "auto (default), aer, aer-diagonal or analytic.")]
Epsilon = Annotated[float, option("P", "The chance that any output is wrong. Default: 0.01.")]
Seed = Annotated[int | None, option("K", "Fixes the run. Default: drawn and reported.")]
K = Annotated[int | None, option("K", "The moment, for fk. Default: 2.", "--k")]
Rank = Annotated[int | None, option("T", "For order: the T-th smallest.")]
Noise = Annotated[float | None, option("P", "Depolarising noise after each decomposed gate.")]
QueryError = Annotated[
    float | None, option("P", "The chance that a query in superposition is faulty. Default: 0.")
]
Workers = Annotated[int | None, option("W", "Cores to use; no count depends on it. Default: all.")]
Force = Annotated[bool, typer.Option("--force", help="Run even if it would take very long.")]
Format = Annotated[
    Literal["table", "csv", "json"], typer.Option("--format", help="The form of the output.")
]


def window_of(text: str | None) -> Any:
    return text if text in (None, "all") else number("--window", str(text))


def number(name: str, text: str) -> int:
    """A whole number, which may be written as a power: 2^20."""
    base, power, exponent = text.strip().partition("^")
    try:
        if not power:
            return int(base)
        if 0 <= int(exponent) <= 64:
            return int(int(base) ** int(exponent))
    except ValueError:
        pass
    raise InputError(f"{name} must be a whole number such as 1024 or 2^10, not {text!r}")


def chance(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--query-error must be numbers such as 0.001, not {text!r}") from None


def refuse_overwriting(source: str | Path | None, *outputs: Path | None) -> None:
    for path in outputs:
        if source and path and path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(f"{path} is the input; write to another file")
