"""Loading the function or the problem that the command line names as FILE.py:NAME."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from classical.core.checks.errors import InputError
from classical.own.failures import reported_as


def names_a_file(text: str) -> bool:
    return ":" in text or text.endswith(".py")


def load_function(text: str) -> tuple[str, Callable[..., Any]]:
    return load(text, "function", callable)


def load(text: str, kind: str, is_one: Callable[[Any], bool]) -> tuple[str, Any]:
    """Return the NAME in FILE.py:NAME, and that thing of a `kind`. The file is run once."""
    file, colon, name = text.rpartition(":")
    if not (colon and file and name.isidentifier()):
        raise InputError(f"name a {kind} as FILE.py:NAME, not {text!r}")
    if not Path(file).is_file():
        raise InputError(f"there is no file {file}")
    module = _module(Path(file).resolve())
    found = getattr(module, name, None)
    if not is_one(found):
        own = [
            key for key, value in vars(module).items() if is_one(value) and _is_own(value, module)
        ]
        raise InputError(f"{file} has no {kind} {name!r}; it has {', '.join(own) or 'none'}")
    return name, found


def _is_own(value: Any, module: ModuleType) -> bool:
    """Say whether `value` is anything but a function or class that the module has imported."""
    return not callable(value) or getattr(value, "__module__", "") == module.__name__


@cache
def _module(path: Path) -> ModuleType:
    """Run a file, which may import its neighbours.

    It is left out of `sys.modules`, so that its functions reach a sweep's workers by value, and
    those need no copy of the file.
    """
    name = f"own_{path.stem}"
    module = ModuleType(name)
    module.__file__ = str(path)
    sys.modules[name] = module
    sys.path.append(str(path.parent))
    try:
        with reported_as(f"loading {path.name}"):
            exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    finally:
        del sys.modules[name]
    return module
