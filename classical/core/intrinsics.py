"""Two operations that compiled loops need and Numba lacks. They exist in compiled code only."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _allow_interrupt(_: Any) -> Any:
    """Run Python's signal handlers, and leave the compiled code with whatever they raise."""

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


def _pick(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, kept free of a branch: a binary search runs four times faster."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        picked = builder.select(*arguments)
        picked.set_metadata("unpredictable", builder.module.add_metadata([]))
        return picked

    return types.int64(types.boolean, types.int64, types.int64), generate


allow_interrupt = intrinsic(_allow_interrupt)
pick = intrinsic(_pick)
