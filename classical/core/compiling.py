"""The one way in which hot loops are compiled."""

import contextlib
import inspect
import os
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import overload_method, register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Without Numba's runtime a loop counts no references, and it cannot allocate: all the memory
# that it uses is handed to it, so none escapes the workspace meter.
OPTIONS = {"_nrt": False, "error_model": "numpy"}

_METHODS: dict[str, list[Callable[..., Any]]] = {}


def compiled(function: F) -> F:
    """Compile on first call, release the GIL, and cache on disk where that is possible."""
    dispatcher = numba.njit(nogil=True, **OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # no writable cache folder: compile in each process
        dispatcher._cache = _Cache(function)
    return cast(F, dispatcher)


def portable(function: F) -> F:
    """Leave `function` as Python for Python callers, and compile it into compiled callers."""
    return cast(F, register_jitable(**OPTIONS)(function))


def method(function: F) -> F:
    """Make a method of a NamedTuple callable from compiled code.

    A `portable` algorithm can then take either such a tuple, and run compiled, or any Python
    object with the same methods, and run as Python.
    """
    name = function.__name__
    if name not in _METHODS:

        @overload_method(numba.types.BaseNamedTuple, name, jit_options=OPTIONS)  # type: ignore
        def dispatch(self: Any, *arguments: Any) -> Any:
            target = getattr(self.instance_class, name)

            def call(self: Any, *arguments: Any) -> Any:
                return target(self, *arguments)

            return call

    _METHODS.setdefault(name, []).append(function)
    return portable(function)


class _Cache(FunctionCache):
    """Numba's cache, made stale also by a change to a callee that lives in another file."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        files = {f.__code__.co_filename for f in _reachable(self._py_func, set())}
        stamps = tuple(os.stat(file).st_mtime_ns for file in sorted(files))
        return super()._index_key(signature, codegen), stamps

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk must not fail the run
            super().save_overload(signature, data)


def _reachable(function: FunctionType, seen: set[FunctionType]) -> set[FunctionType]:
    """The project's functions that `function` names, directly or through others."""
    seen.add(function)
    for name in function.__code__.co_names:
        named = function.__globals__.get(name)
        for callee in (getattr(named, "py_func", named), *_METHODS.get(name, ())):
            if (
                inspect.isfunction(callee)
                and callee.__module__.startswith(("classical.", "qslide."))
                and callee not in seen
            ):
                _reachable(callee, seen)
    return seen
