"""The one way in which hot loops are compiled.

Numba is imported by the first call of a compiled function, and no sooner. So every algorithm can be
imported, and listed by `--help`, without it. Work on a short input runs as Python at first, which
finishes sooner than the compiler. With `NUMBA_DISABLE_JIT=1` all of it runs as Python. The counts
are the same either way.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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

_SHORT_INPUT = 128  # values; on these, no one call takes Python much over a second
_mode: ContextVar[str] = ContextVar("mode", default="compiled")


class _Allowance:
    """A process runs short inputs as Python for so many `seconds`, and then compiles after all."""

    seconds = 2.0


@contextmanager
def sized_for(length: int) -> Iterator[None]:
    """Say that the work inside the block is on an input of `length` values."""
    token = _mode.set("either" if length <= _SHORT_INPUT else "compiled")
    try:
        yield
    finally:
        _mode.reset(token)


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
        if (mode := _mode.get()) == "python" or (self._traceable and INTERPRETING.get()):
            return self.interpret(*arguments)
        if mode == "compiled" or _Allowance.seconds <= 0:
            return self.machine_code(*arguments)
        token, began = _mode.set("python"), time.perf_counter()
        try:
            return self.interpret(*arguments)
        finally:
            _Allowance.seconds -= time.perf_counter() - began
            _mode.reset(token)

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
