"""The versions that made a number, so that it can be cited and made again."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache

__version__ = "0.5.0"


@cache
def versions() -> Mapping[str, str]:
    """Return the versions of qslide and of the packages that its counts rest on."""
    from importlib.metadata import PackageNotFoundError, version

    found = {"qslide": __version__}
    for name in ("qiskit", "qiskit-aer", "numpy", "numba"):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found
