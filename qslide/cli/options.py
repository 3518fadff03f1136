"""The arguments that commands share. The library checks their values."""

import textwrap
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal

import typer

from classical.core.checks.errors import InputError, one_of
from classical.core.runs.options import EngineName
from classical.core.runs.statistics import STATISTICS
from classical.own.algorithm import Function
from classical.own.loading import load_function, names_a_file
from qslide.catalogue import ALGORITHMS
from qslide.cli.numbers import decimal, number
from qslide.cli.streams import printing_to_stderr
from qslide.comparisons.row_specs import RowSpecs
from qslide.generated import KINDS, Kind


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def listed(names: Iterable[str], word: str = "or") -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} {word} {last}" if others else last


def choices(option: str) -> str:
    """List what each method's algorithms take for `option`."""
    methods: dict[str, list[str]] = {}
    for each in ALGORITHMS:
        if given := each.options.get(option):
            methods.setdefault(each.method, []).extend(given)
    return " ".join(f"{method.title()}: {listed(names)}." for method, names in methods.items())


def catalogue() -> str:
    """Describe each statistic and each algorithm, for the help."""
    lines = ["\b\nStatistics, of each window:"]
    lines += [_entry(stat.name, stat.meaning) for stat in STATISTICS.values()]
    for method in dict.fromkeys(each.method for each in ALGORITHMS if each.method != "unbounded"):
        lines.append(f"\n\b\n{method.title()} algorithms, and what they compute:")
        able = (each for each in ALGORITHMS if each.method == method)
        lines += [_entry(each.name, f"{', '.join(each.answers)}: {each.about}") for each in able]
    return "\n".join(lines)


def _entry(name: str, text: str) -> str:
    return textwrap.fill(text, 76, initial_indent=f"  {name:15}", subsequent_indent=" " * 17)


def algorithms_for(stat: str) -> int:
    """Count the algorithms that a comparison of `stat` may try."""
    if stat not in STATISTICS:
        return 0
    return sum(1 for each in ALGORITHMS if each.quantity_for(STATISTICS[stat]))


def names_in(text: str | None) -> list[str] | None:
    return [name.strip() for name in text.split(",")] if text else None


def named(metavar: str, text: str) -> Any:
    """Declare an option that is one of a few names, which the library checks."""
    return typer.Option(metavar=metavar, help=text, show_default=False, parser=str)


def sized(name: str, metavar: str, text: str) -> Any:
    """Declare an option that is a whole number."""
    return _parsed(name, metavar, text, number)


def fractional(name: str, metavar: str, text: str) -> Any:
    """Declare an option that is a chance or a share."""
    return _parsed(name, metavar, text, decimal)


def format_(*forms: str) -> Any:
    """Declare --format, which is a table or one of the other `forms`."""
    choices = ("table", *forms)

    def check(name: str, text: str) -> str:
        one_of(name, text, choices)
        return text

    return _parsed("--format", "FORM", f"{listed(choices)}. Default: table.", check)


def _parsed(name: str, metavar: str, text: str, parse: Callable[[str, str], object]) -> Any:
    """Declare an option that `parse` reads.

    That happens in a callback, since Typer rewords the errors of a parser, and of its own types.
    """

    def read(value: Any) -> Any:
        return None if value is None else parse(name, str(value))

    return typer.Option(
        name, metavar=metavar, help=text, show_default=False, parser=str, callback=read
    )


SPACE = (
    "the number of items that an algorithm works on at once, such as steps of the window or held "
    "values. It is not a number of bits, and is capped at the window."
)


def space(default: str) -> Any:
    return sized("--space", "ITEMS", f"In place of --memory: {SPACE} Default: {default}.")


def followed(default: str) -> Any:
    """Declare the algorithm that `explain` or `circuit` shows."""
    names = listed(each.name for each in ALGORITHMS if each.method == "quantum")
    return option(
        "NAME",
        f"{names}; or your function, FILE.py:NAME. Default: {default}. With --problem, one of its "
        "own; by default the first that makes a search.",
    )


Window = Annotated[
    str | None,
    option(
        "N|all",
        "How many neighbouring values each output is about, such as 1024, 2^10 or 1e6; all gives "
        "one answer for the whole input. Default: half of FILE, or a small window with no FILE.",
    ),
]
Memory = Annotated[
    int | None,
    sized(
        "--memory",
        "BITS",
        "The most bits that an algorithm may keep between two queries, qubits included. Each makes "
        "the most of them.",
    ),
]
Space = Annotated[int | None, space("8")]
FollowedStat = Annotated[
    str | None,
    option(
        "STAT",
        "f0 or ed; with a function of yours, any statistic or FILE.py:NAME. Default: f0, if the "
        "algorithm computes it.",
        "--stat",
    ),
]
FollowedPhase = Annotated[
    Literal["blocks", "first-window"] | None,
    named("NAME", "For f0: blocks (default), in which the window slides, or first-window."),
]
_KINDS = listed(f"{name} ({recipe.meaning})" for name, recipe in KINDS.items())
Generate = Annotated[
    Kind | None,
    named(
        "KIND",
        f"With no FILE, the input to make: {_KINDS}. Default: uniform.",
    ),
]
Length = Annotated[
    int | None,
    sized("--length", "L", "The generated input's length. Default: twice the window, less 1."),
]
STATS = listed(STATISTICS)
ROWS = listed(name for stat in STATISTICS.values() for name in RowSpecs.of(stat))
Stat = Annotated[
    str,
    option(
        "STAT",
        f"What to compute: {STATS}; or FILE.py:NAME, your function of one window. Default: f0, the "
        "distinct values.",
        "--stat",
    ),
]
Rivals = Annotated[
    list[str] | None,
    option("FILE.py:NAME", "A function of your own, as a row called NAME. Repeatable.", "--rival"),
]
Algorithms = Annotated[
    str | None, option("A,A,...", f"Only these rows or algorithms. The rows are {ROWS}.")
]
Engine = Annotated[
    EngineName | None,
    named(
        "E",
        "What runs the quantum circuits: aer (every gate), aer-diagonal (Aer, faster), analytic "
        "(their exact law), or auto (default), the first of those that is prompt. A problem's "
        "default is analytic.",
    ),
]
Epsilon = Annotated[
    float,
    fractional("--epsilon", "P", "A bound on the chance that any output is wrong. Default: 0.01."),
]
Tolerance = Annotated[
    float | None,
    fractional(
        "--tolerance",
        "SHARE",
        "For your own statistic: an output within this share of the answer is right.",
    ),
]
Seed = Annotated[
    int | None,
    sized("--seed", "K", "The same seed gives the same run. Default: drawn, and reported."),
]
K = Annotated[int | None, sized("--k", "K", "For fk: the power of each frequency. Default: 2.")]
Rank = Annotated[int | None, sized("--rank", "T", "For order: take the T-th smallest value.")]
Noise = Annotated[
    float | None,
    fractional("--noise", "P", "The chance of a random error after each gate, for tiny windows."),
]
QueryError = Annotated[
    float | None,
    fractional(
        "--query-error", "P", "The chance that a query in superposition is faulty. Default: 0."
    ),
]
Workers = Annotated[
    int | None, sized("--workers", "W", "Cores to use; no count depends on it. Default: all.")
]
Force = Annotated[
    bool,
    typer.Option(
        "--force", help="Run even if it is predicted to take over ten minutes, or too much memory."
    ),
]
Meter = Annotated[
    bool,
    typer.Option(
        "--meter/--no-meter",
        help="With --no-meter, your functions run as written, and get no figure for memory.",
        show_default=False,
    ),
]
Format = Annotated[str, format_("csv", "json")]


def named_or_loaded(text: str) -> Any:
    """Return `text`, or the function that it names as FILE.py:NAME."""
    return _loaded(text)[1] if names_a_file(text) else text


def _loaded(text: str) -> tuple[str, Function]:
    with printing_to_stderr():
        return load_function(text)


def rivals_in(texts: list[str] | None) -> dict[str, Function] | None:
    rivals: dict[str, Function] = {}
    for name, function in map(_loaded, texts or ()):
        if name in rivals and rivals[name] is not function:
            raise InputError(f"two rivals are called {name}; give one of them another name")
        rivals[name] = function
    return rivals or None


def window_of(text: str | None) -> Any:
    return text if text in (None, "all") else number("--window", str(text))
