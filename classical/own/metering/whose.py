"""This module tells the user's code from code that is known to keep nothing for the user."""

import sys
import sysconfig
from functools import partial
from pathlib import PurePath
from types import FunctionType, MethodType
from typing import Any

STAND_INS = f"{__package__}.stand_ins"
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
# pytest rewrites the user's `assert` to call its own modules.
_HARMLESS = {"numpy", "scipy", "pandas", "numba", "qiskit", "qiskit_aer", "_pytest"}


def is_ours(module: object) -> bool:
    """Say whether a module's name belongs to this project."""
    return _package(module) in ("classical", "qslide")


def _package(module: object) -> str:
    return str(module).partition(".")[0]


class Owner:
    """This knows which modules are the user's: all that are not known, and the function's own."""

    def __init__(self, function: Any) -> None:
        while issubclass(type(function), partial):
            function = function.func
        written = function if type(function) in (FunctionType, MethodType) else type(function)
        self._home = _package(written.__module__)

    def owns(self, module: object) -> bool:
        package = _package(module)
        if is_ours(module) or (package in _HARMLESS and package != self._home):
            return False
        if package not in sys.stdlib_module_names:
            return True
        file = getattr(sys.modules.get(str(module)), "__file__", None)  # a user's may be so named
        return bool(file) and not PurePath(str(file)).is_relative_to(_STANDARD_LIBRARY)

    def is_followed(self, namespace: dict[str, object]) -> bool:
        """Say whether the functions that have these globals are rewritten."""
        module = namespace.get("__name__")
        return module == STAND_INS or self.owns(module)
