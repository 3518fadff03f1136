"""Tells Numba of the functions that the decorators have listed, and of the primitives."""

import contextlib
import gc
import inspect
from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils, event
from numba.extending import intrinsic, overload, overload_method, register_jitable, typeof_impl

from classical.compiling import (
    COMPILING,
    METHODS,
    PORTABLE,
    TRACE_POINTS,
    Compiled,
    allow_interrupt,
    hashed,
    pick,
    prefetch,
)

# Without Numba's runtime a loop counts no references, and it cannot allocate: all the memory
# that it uses is handed to it, so none escapes the ledger.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# The shortcuts through Numba's insides are taken only in versions that they were tested with.
_IS_TESTED = numba.version_info.short <= (0, 68)
if _IS_TESTED:
    from classical.compiling.linking import OnceOptimising

    _OPTIONS["pipeline_class"] = OnceOptimising
_INNER = _OPTIONS | {"no_cpython_wrapper": True}

_lock = Lock()


class _Announcer(event.Listener):
    """This listener announces when compiling starts and ends.

    Compiling one function compiles those that it calls. Only the outermost is announced.

    The garbage collector rests meanwhile, since it would walk Numba's many objects again and again.
    """

    depth, collecting = 0, False

    def on_start(self, _: Any) -> None:
        self._move(1)

    def on_end(self, _: Any) -> None:
        self._move(-1)

    def _move(self, step: int) -> None:
        self.depth += step
        if self.depth == max(0, step):
            if step > 0:
                self.collecting = gc.isenabled()
                gc.disable()
            elif self.collecting:
                gc.enable()
            for listener in COMPILING:
                listener(step > 0)


event.register("numba:compile", _Announcer())


def dispatcher(function: Callable[..., Any], inner: bool = False) -> Any:
    """Wrap `function` to be compiled on its first call, or return None if compiling is off."""
    if numba.config.DISABLE_JIT:
        return None
    with _lock:
        for each in list(PORTABLE):
            _register_function(each)
        for each in list(TRACE_POINTS):
            _leave_out(each)
        for name in list(METHODS):
            _register_method(name)
    if inner:
        return _once_for_all_constants(numba.njit(**_INNER)(function))
    made = numba.njit(nogil=True, **_OPTIONS)(function)
    # With no writable folder, or a Numba whose cache has changed, each process compiles anew.
    with contextlib.suppress(Exception):
        from classical.compiling.cache import Cache

        made._cache = Cache(function, quickly=_IS_TESTED)
    return made


def is_stored(machine_code: Any) -> bool:
    """Say whether a dispatcher has code in memory or on disk, and so need not compile."""
    with contextlib.suppress(Exception):
        return bool(machine_code.signatures or machine_code._cache.has_code())
    return False


def _once_for_all_constants(callee: Any) -> Any:
    """Stop Numba from compiling `callee` again for each constant that a caller passes."""
    if usual := getattr(callee, "get_call_template", None):
        callee.get_call_template = lambda args, kws: usual(tuple(map(types.unliteral, args)), kws)
    return callee


@cache
def _register_function(function: Callable[..., Any]) -> None:
    register_jitable(**_INNER)(function)


@cache
def _leave_out(function: Callable[..., None]) -> None:
    overload(function, jit_options=_INNER, strict=False)(lambda *_: lambda *_: None)


@cache
def _register_method(name: str) -> None:
    """Let compiled code call the NamedTuple methods that have this `name`.

    Methods of one name take as many arguments, so the first one's signature serves for all.
    """

    def dispatch(self: Any, *_: Any) -> Any:
        return getattr(self.instance_class, name)

    dispatch.__signature__ = inspect.signature(METHODS[name][0])  # type: ignore[attr-defined]
    overload_method(types.BaseNamedTuple, name, jit_options=_INNER, strict=False)(dispatch)


def _check_signals(_: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        python = context.get_python_api(builder)
        signature = ir.FunctionType(ir.IntType(32), [])
        check = cgutils.get_or_insert_function(builder.module, signature, "PyErr_CheckSignals")
        gil = python.gil_ensure()
        raised = cgutils.is_not_null(builder, builder.call(check, []))
        python.gil_release(gil)
        with builder.if_then(raised, likely=False):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.none(), generate


def _select(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        picked = builder.select(*arguments)
        picked.set_metadata("unpredictable", builder.module.add_metadata([]))
        return picked

    return types.int64(types.boolean, types.int64, types.int64), generate


def _fetch(_: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(table)(context, builder, arguments[0]).data
        address, word = builder.gep(data, [arguments[1]]), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        fetch = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(fetch, [builder.bitcast(address, cgutils.voidptr_t), *map(word, (0, 3, 1))])
        return context.get_dummy_value()

    return types.none(table, types.int64), generate


def _prefetch(table: Any, indices: Any, at: Any) -> Any:
    def call(table: Any, indices: Any, at: Any) -> Any:
        if at < len(indices):
            _fetched(table, indices[numba.uint64(at)])

    return call


_interrupt, _picked, _fetched = map(intrinsic, (_check_signals, _select, _fetch))

typeof_impl.register(Compiled)(lambda function, _: numba.typeof(function.callee))
overload(allow_interrupt, jit_options=_INNER)(lambda: lambda: _interrupt())
overload(prefetch, jit_options=_INNER)(_prefetch)
overload(hashed, jit_options=_INNER)(lambda item: lambda item: item)
# Inlined by Numba, since LLVM would drop the hint on the way and make it a branch again.
overload(pick, jit_options=_INNER, inline="always")(
    lambda condition, yes, no: lambda condition, yes, no: _picked(condition, yes, no)
)
