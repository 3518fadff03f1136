"""Quantum sliding-window algorithms beside the classical ones, with their query counts.

The public names are listed in ``__init__.pyi`` and load on first use, so that importing the
package costs neither Numba nor Qiskit.
"""

import os
import sys
from importlib.util import find_spec

import lazy_loader

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name in __all__:
        _refuse_another_classical()  # the path or the folder may have changed since the import
    return _load(name)


def _refuse_another_classical() -> None:
    """Name a user's module that hides the package `classical`, without running it."""
    if "classical" in sys.modules:
        found = getattr(sys.modules["classical"], "__file__", None)
    else:
        found = getattr(find_spec("classical"), "origin", None)
    if found is None:
        return
    if os.path.basename(found).startswith("__init__."):
        found = os.path.dirname(found)
    ours = os.path.join(os.path.dirname(os.path.dirname(__file__)), "classical")
    if os.path.realpath(found) == os.path.realpath(ours):
        return
    message = f"{found} is in the way of qslide's own package `classical`; rename it"
    if not _is_the_command():
        raise ImportError(message)
    print(f"qslide: error: {message}", file=sys.stderr)
    sys.exit(2)


def _is_the_command() -> bool:
    """Say whether this process is `qslide` or `python -m qslide`, whose `main` is yet to load."""
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":
        program = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    return os.path.basename(program) in ("qslide", "qslide.exe")


_refuse_another_classical()
