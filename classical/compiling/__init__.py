"""The one way in which hot loops are compiled.

Numba is imported by the first call of a compiled function, and no sooner. So every algorithm can be
imported, and listed by `--help`, without it. With `NUMBA_DISABLE_JIT=1` all of it runs as Python.
"""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cached_property, update_wrapper, wraps
from typing import Any, TypeVar, cast

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

PORTABLE: list[Callable[..., Any]] = []
TRACE_POINTS: list[Callable[..., None]] = []
METHODS: dict[str, list[Callable[..., Any]]] = {}
COMPILING: list[Callable[[bool], None]] = []
"""Told whenever compiling starts, with True, and ends."""

INTERPRETING: ContextVar[bool] = ContextVar("interpreting", default=False)
"""While it is set, algorithms run as Python, so that a trace can follow them."""


class Compiled:
    """This wrapper compiles a function on first use, and caches the machine code on disk.

    The compiled function releases the GIL.
    """

    def __init__(self, function: Callable[..., Any], traceable: bool = True) -> None:
        self.function, self._traceable = function, traceable
        update_wrapper(self, function)

    @cached_property
    def machine_code(self) -> Any:
        from classical.compiling.bridge import dispatcher

        return dispatcher(self.function) or self.interpret

    @cached_property
    def callee(self) -> Any:
        """Return the version of the function that compiled code calls.

        It has no entry point for Python, since that takes long to compile.
        """
        from classical.compiling.bridge import dispatcher

        return dispatcher(self.function, inner=True)

    def __call__(self, *arguments: Any) -> Any:
        if self._traceable and INTERPRETING.get():
            return self.interpret(*arguments)
        return self.machine_code(*arguments)

    def interpret(self, *arguments: Any) -> Any:
        """Run the function as Python.

        As in compiled code, words wrap around, and come back as plain ints.
        """
        with np.errstate(over="ignore"):
            result = self.function(*arguments)
        return int(result) if isinstance(result, np.signedinteger) else result


def compiled(function: F) -> F:
    return cast(F, Compiled(function))


def always_compiled(function: F) -> F:
    """Compile `function` even during a trace: it makes no query, and would be slow as Python."""
    return cast(F, Compiled(function, traceable=False))


def trace_point(function: F) -> F:
    """Call `function` only while a trace follows the run in detail. Compiled code leaves it out."""

    @wraps(function)
    def if_traced(*arguments: Any) -> None:
        if INTERPRETING.get():
            function(*arguments)

    TRACE_POINTS.append(if_traced)
    return cast(F, if_traced)


def portable(function: F) -> F:
    """Leave `function` as Python for Python callers, and compile it into compiled callers."""
    PORTABLE.append(function)
    return function


def method(function: F) -> F:
    """Make a method of a NamedTuple callable from compiled code.

    A `portable` algorithm can then take either such a tuple, and run compiled, or any Python
    object with the same methods, and run as Python.
    """
    METHODS.setdefault(function.__name__, []).append(function)
    return portable(function)


def pick(condition: Any, yes: int, no: int) -> int:
    """Return `yes` if `condition` holds, and otherwise `no`.

    It is compiled with no branch, which makes a binary search four times faster.
    """
    return yes if condition else no


def allow_interrupt() -> None:
    """In compiled code, run Python's signal handlers and leave with whatever they raise."""


def prefetch(table: Any, indices: Any, at: int) -> None:
    """In compiled code, start fetching `table[indices[at]]`, if there is one.

    It returns nothing, so the caller learns nothing.
    """


def hashed(item: Any) -> int:
    """Return Python's hash of `item`.

    Compiled code has only integers, and takes each as its own hash.
    """
    return hash(item)
