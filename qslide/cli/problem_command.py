"""What the commands that take --problem share: finding it, and refusing options for windows."""

import functools
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import qslide
from classical.core.checks.errors import InputError, one_of
from classical.own.loading import load, names_a_file
from qslide.cli import options as o
from qslide.cli.file_command import READING
from qslide.cli.streams import printing_to_stderr

if TYPE_CHECKING:
    from qslide.problems.problem import Problem

DEFAULT_SIZE = 256

Named = Annotated[
    str | None,
    o.option(
        "NAME",
        "In place of windows, a query problem: search, minimum, collision, counting, and-or or "
        "claw; or your qslide.Problem, as FILE.py:NAME. It takes no FILE, and no option about "
        "windows, memory or generated input.",
        "--problem",
    ),
]
Size = Annotated[
    int | None, o.sized("--size", "N", f"With --problem: its size. Default: {DEFAULT_SIZE}.")
]

_FOR_WINDOWS = (
    "window", "space", "memory", "stat", "k", "rank", "tolerance", "generate", "length", "prefixes",
    "phase", "find", *READING,
)  # fmt: skip


def problem_command(command: Callable[..., None]) -> Callable[..., None]:
    """Refuse the options that have no meaning with --problem, or none without it."""
    parameters = inspect.signature(command).parameters

    @functools.wraps(command)
    def checked(**arguments: Any) -> None:
        given = {name for name, value in arguments.items() if value != parameters[name].default}
        if "problem" not in given:
            if "size" in given:
                raise InputError("--size goes with --problem; for windows, use --window")
        elif "file" in given:
            raise InputError("a problem makes its own inputs, so --problem takes no FILE")
        elif extra := [name.rstrip("_") for name in _FOR_WINDOWS if name in given]:
            raise InputError(f"--{extra[0]} has no meaning with --problem, which takes --size")
        command(**arguments)

    return checked


def problem_in(
    text: str, rivals: list[str] | None = None, algorithms: str | None = None
) -> "Problem":
    """Return the problem that `text` names, with further `rivals`, or only some `algorithms`."""
    problem = _named(text)
    entered = dict(problem.algorithms)
    further: dict[str, Any] = o.rivals_in(rivals) or {}
    for name, function in further.items():
        if entered.setdefault(name, function) is not function:
            raise InputError(f"{problem.name} has an algorithm {name}; give yours another name")
    if wanted := o.names_in(algorithms):
        for name in wanted:
            one_of("algorithm", name, entered)
        entered = {name: entered[name] for name in (*wanted, *further)}
    return qslide.Problem(problem.inputs, problem.check, entered, problem.name)


def _named(text: str) -> "Problem":
    if not names_a_file(text):
        one_of("--problem", text, [*qslide.PROBLEMS, "FILE.py:NAME"])
        return qslide.PROBLEMS[text]
    with printing_to_stderr():
        problem: Problem = load(text, "problem", lambda each: isinstance(each, qslide.Problem))[1]
    return problem


def size_or_default(size: int | None) -> int:
    return DEFAULT_SIZE if size is None else size
