"""Reporting an error in a user's code with the user's own file and line."""

import inspect
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from classical.core.checks.errors import InputError

_PACKAGES = Path(__file__).parents[2]
_NOT_THE_USERS = (
    *(str(_PACKAGES / name) + "/" for name in ("classical", "qslide")),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
    "<frozen ",
)


@contextmanager
def reported_as(what: str) -> Iterator[None]:
    """Turn any error inside the block into an `InputError` that says where `what` failed."""
    try:
        yield
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        places = [(each.filename, each.lineno) for each in frames]
        if isinstance(error, SyntaxError):
            places.append((str(error.filename), error.lineno))
        own = [each for each in places if not each[0].startswith(_NOT_THE_USERS)]
        where = f" at {_shortened(own[-1][0])} line {own[-1][1]}" if own else ""
        if isinstance(error, InputError):
            raise InputError(f"{what} failed{where}: {error}") from error
        text = error.msg if isinstance(error, SyntaxError) else str(error)
        cause = f"{type(error).__name__} ({text})" if text else type(error).__name__
        raise InputError(f"{what} failed with {cause}{where}") from error


def defined_at(function: object) -> str:
    """Say where a function begins, as in " at FILE line 3", or nothing if Python does not show."""
    while isinstance(function, partial):
        function = function.func
    candidates = inspect.unwrap(function), type(function).__call__  # type: ignore[arg-type]
    for code in (getattr(each, "__code__", None) for each in candidates):
        if code is not None:
            return f" at {_shortened(code.co_filename)} line {code.co_firstlineno}"
    return ""


def _shortened(file: str) -> str:
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
