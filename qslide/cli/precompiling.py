"""Compiling on a second core, when a comparison of F_0 finds the compile cache empty.

Numba compiles one function at a time in a process. So while the command compiles the quantum
algorithms, a second process runs the classical ones on a small input, which puts their code on
disk.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, PIPE
from threading import Thread

from classical.compiling import COMPILING


@contextmanager
def compiling_beside(wanted: bool) -> Iterator[None]:
    """Compile in a second process while the `with` block runs, if that is `wanted`.

    The second process starts only if something has to be compiled, and ends with the block.
    """
    helpers: list[subprocess.Popen[bytes]] = []

    def start(_: bool) -> None:
        if wanted and not helpers:
            command = [sys.executable, "-P", "-m", __name__]  # -P: nothing from this folder
            with suppress(OSError):  # the command compiles all that it lacks
                helpers.append(
                    subprocess.Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL)
                )

    COMPILING.append(start)
    try:
        yield
    finally:
        COMPILING.remove(start)
        for helper in helpers:
            helper.kill()
            helper.communicate()


def _end_with_the_command() -> None:
    """Wait for the pipe from the command to close, as it does even if the command is killed."""
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    Thread(target=_end_with_the_command, daemon=True).start()

    import qslide

    x = qslide.generate("uniform", 512, 0)
    qslide.f0(x, method="classical", memory=128)
    qslide.f0(x, method="classical")
