"""The arguments that commands share. The library checks their values."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from classical.core.errors import InputError


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Window = Annotated[
    str | None,
    option("N|all", "Window length; all gives one answer. Default: half of FILE, or 32 with none."),
]
Space = Annotated[int | None, option("S", "Workspace, in the paper's words. Default: 8.")]
Generate = Annotated[
    str | None, option("KIND", "uniform (default), distinct, planted, zipf or constant.")
]
STATS = "f0, f0-parity, fk, ed, max, min, median or order"
Stat = Annotated[str, option("STAT", f"{STATS}. Default: f0.", "--stat")]
Engine = Annotated[str, option("E", "auto (default), aer, aer-diagonal or analytic.")]
Epsilon = Annotated[float, option("P", "The chance that any output is wrong. Default: 0.01.")]
Seed = Annotated[int | None, option("K", "Fixes the run. Default: drawn and reported.")]
K = Annotated[int | None, option("K", "The moment, for fk. Default: 2.", "--k")]
Rank = Annotated[int | None, option("T", "For order: the T-th smallest.")]
Noise = Annotated[float | None, option("P", "Depolarising noise after each decomposed gate.")]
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


def refuse_overwriting(source: str | Path | None, *outputs: Path | None) -> None:
    for path in outputs:
        if source and path and path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(f"{path} is the input; write to another file")
