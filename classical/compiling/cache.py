"""Compiled code, kept on disk. This file and `linking` lean on private names of Numba's."""

import inspect
import os
from contextlib import suppress
from types import FunctionType
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

from classical.compiling import METHODS


class _CheckedFile(IndexDataCacheFile):
    """These files keep each entry's key with its code, and load only code whose key matches.

    Numba writes its index before the code, and reuses file names. So after a failed write, or two
    at once, the index can point at code from another source.
    """

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        stored = super().load(key)
        return stored[1] if stored and stored[0] == key else None


class Cache(FunctionCache):
    """This is Numba's cache, made stale also by a change to a callee in another file.

    No trouble with it fails a run: what cannot be loaded is compiled and saved afresh, and what
    cannot be saved, as on a full disk, is compiled again next time.

    To load `quickly`, it does not first set up Numba's compiler and runtime, which our code never
    calls.
    """

    def __init__(self, function: Any, quickly: bool) -> None:
        super().__init__(function)
        self._load = self._load_overload if quickly else super().load_overload
        self._cache_file.__class__ = _CheckedFile

    def has_code(self) -> bool:
        return self._stamps() in (stamps for _, stamps in self._cache_file._load_index())

    def _stamps(self) -> tuple[int, ...]:
        files = {f.__code__.co_filename for f in _reachable(self._py_func, set())}
        return tuple(os.stat(file).st_mtime_ns for file in sorted(files))

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), self._stamps()

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(Exception):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, data)


def _reachable(function: FunctionType, seen: set[FunctionType]) -> set[FunctionType]:
    """Return the project's functions that `function` names, directly or through others."""
    seen.add(function)
    for name in function.__code__.co_names:
        named = function.__globals__.get(name)
        for callee in (getattr(named, "__wrapped__", named), *METHODS.get(name, ())):
            if (
                inspect.isfunction(callee)
                and callee.__module__.startswith(("classical.", "qslide."))
                and callee not in seen
            ):
                _reachable(callee, seen)
    return seen
