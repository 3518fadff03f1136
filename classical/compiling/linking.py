"""Optimising a compiled function once, together with all that it calls.

Numba would fully optimise each callee and make machine code of it, and do so again in every caller.
Here a callee stops at LLVM's intermediate form, and becomes private to the function that Python
calls. That compiles sooner, and lets LLVM drop the arguments that a callee does not use.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Whole(JITCodeLibrary):
    """This library holds a function that Python calls, with its callees."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _Callee(JITCodeLibrary):
    """This library has no machine code, so its function has no address and no environment."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class OnceOptimising(Compiler):
    """This is Numba's usual compiler, with the libraries above."""

    def compile_extra(self, function: Any) -> Any:
        kind = _Callee if self.state.flags.no_cpython_wrapper else _Whole
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)
