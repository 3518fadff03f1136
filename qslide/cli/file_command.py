"""Commands that read a FILE get the same options for it, declared once."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

import qslide
from classical.core.checks.errors import InputError
from qslide.cli.options import option
from qslide.cli.terminal import say

_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_FILE = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        help="CSV, text, JSON, FASTA, .npy, Parquet, Feather or Excel; - is standard input. "
        "With none, input is generated.",
    ),
]
READING = {
    "column": (
        list[str],
        option(
            "NAME",
            "The column of FILE, by name or by number from 1. Repeat it for a key of several.",
        ),
    ),
    "split": (str, option("UNIT", "Cut FILE into words, chars or lines.")),
    "as_": (
        str,
        option(
            "TYPE",
            "Compare as text, number, or day-first or month-first dates. Default: guess.",
            "--as",
        ),
    ),
    "missing": (str, option("RULE", "drop or keep missing values. Default: an error.")),
    "encoding": (str, option("NAME", "The encoding of FILE. Default: detect.")),
    "delimiter": (str, option("CHAR", "One character, or tab. Default: detect.")),
    "decimal": (str, option("MARK", "point or comma. Default: detect.")),
    "sheet": (str, option("NAME", "The sheet of a workbook. Default: the first visible one.")),
    "header": (bool, option("", "Whether FILE names its columns.", "--header/--no-header")),
}


class Source(NamedTuple):
    """A source is a command's FILE, if it has one, and how to read it."""

    file: str | None
    reading: dict[str, Any]

    @property
    def name(self) -> str:
        return "standard input" if self.file == "-" else Path(self.file or "").name

    def load(self) -> Any:
        if self.file is None:
            if self.reading:
                flag = min(self.reading).rstrip("_")
                raise InputError(f"--{flag} applies to a FILE, and none was given")
            return None
        data = qslide.read(self.file, **self.reading)
        counts = f"{len(data.ranks):,} values, {data.distinct:,} distinct"
        say("; ".join([f"read {self.name} as {data.kind}: {counts}", *data.notes]))
        return replace(data, notes=())  # or a result would say them again


def file_command(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer a FILE and the reading options in place of the parameter `source`."""

    @functools.wraps(command)
    def with_source(file: str | None, **arguments: Any) -> None:
        reading = {name: arguments.pop(name) for name in READING}
        given = {name: value for name, value in reading.items() if value is not None}
        command(source=Source(file, given), **arguments)

    def parameter(name: str, annotation: Any) -> inspect.Parameter:
        return inspect.Parameter(name, _KEYWORD, default=None, annotation=annotation)

    parameters = [
        parameter("file", _FILE) if own.name == "source" else own.replace(kind=_KEYWORD)
        for own in inspect.signature(command).parameters.values()
    ]
    for name, (kind, declaration) in READING.items():
        parameters.append(parameter(name, Annotated[kind | None, declaration]))
    with_source.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_source.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_source
