"""Compiling on a second core, when a comparison of F_0 finds the compile cache empty.

Numba compiles one function at a time in a process. So a second process runs, on a tiny input,
the algorithms that the command comes to last. By then their code is on disk.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from classical.compiling import COMPILING


@contextmanager
def compiling_beside(wanted: bool) -> Iterator[None]:
    """Compile in a second process while the `with` block runs, if that is `wanted`.

    The second process starts only if something has to be compiled, and ends with the block.
    """
    helpers: list[subprocess.Popen[bytes]] = []

    def start(_: bool) -> None:
        if wanted and not helpers:
            nothing = subprocess.DEVNULL
            with suppress(OSError):  # the command compiles all that it lacks
                command = [sys.executable, "-P", "-m", __name__]  # -P: nothing from this folder
                helpers.append(
                    subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)
                )

    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).parents[1])
    if os.access(folder, os.W_OK) and not any(folder.rglob("*.nbi")):  # no need to wait for Numba
        start(True)
    COMPILING.append(start)
    try:
        yield
    finally:
        COMPILING.remove(start)
        for helper in helpers:
            helper.kill()
            helper.wait()


def _warm() -> None:
    import qslide

    x = qslide.generate("uniform", 256, 0)
    qslide.f0(x, engine="analytic", workers=1)
    qslide.f0(x, method="classical", algorithm="bitmap")
    qslide.f0(x, method="classical")


if __name__ == "__main__":
    _warm()
