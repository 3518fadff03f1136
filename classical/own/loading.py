"""Loading the function or the problem that the command line names as FILE.py:NAME."""

import ast
import sys
import warnings
from collections.abc import Callable
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from classical.core.checks.errors import InputError
from classical.own.failures import reported_as

_PACKAGES = Path(__file__).resolve().parents[2]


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
    module = module_from_spec(ModuleSpec(name, SourceFileLoader(name, str(path))))
    module.__file__ = str(path)
    sys.modules[name] = module
    sys.path.append(str(path.parent))
    neighbours = in_the_way([str(path.parent)])
    try:
        with reported_as(f"loading {path.name}"):
            source = path.read_bytes()
            exec(compile(source, str(path), "exec"), vars(module))
    except InputError as error:
        for package, message in neighbours.items():
            if _is_about(error.__cause__, package):
                raise InputError(f"{error}. {message}") from error
        raise
    finally:
        del sys.modules[name]
    for package, message in neighbours.items():
        if package != path.stem and package in _imported_by(source):
            warnings.warn(f"{path.name} imports `{package}`, and {message}", stacklevel=1)
    return module


def in_the_way(folders: list[str]) -> dict[str, str]:
    """Say, for each of our packages, what else of its name an import from `folders` would find."""
    messages = {}
    for package in ("classical", "qslide"):
        spec = PathFinder.find_spec(package, folders)
        if spec is None or spec.origin is None:
            continue
        found = Path(spec.origin)
        if spec.submodule_search_locations:
            found = found.parent
        if found.resolve() != _PACKAGES / package:
            messages[package] = (
                f"{found} is in the way of qslide's own package `{package}`; rename it"
            )
    return messages


def _is_about(error: BaseException | None, package: str) -> bool:
    """Say whether `error` may come from finding our `package` in place of the user's module."""
    return isinstance(error, ImportError | AttributeError) and package in str(error)


def _imported_by(source: bytes) -> set[str]:
    """List the top-level modules that a file imports, inside its functions too."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}
