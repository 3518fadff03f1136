"""Timing this checkout against the released commit, in turns, each in a process of its own."""

import os
import subprocess
import sys
import tarfile
from contextlib import ExitStack
from functools import cache
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import gettempdir

RELEASE = "25e83b7"
ROOT = Path(__file__).resolve().parents[1]

_TIMER = """
import sys, time, numpy as np, classical, qslide
{setup}
{warm_up}
print("ready", flush=True)
for _ in sys.stdin:
    began = time.perf_counter()
    {work}
    print(time.perf_counter() - began, flush=True)
"""


@cache
def released_tree() -> Path:
    """Kept between runs, with its compiled code."""
    tree = Path(gettempdir(), f"qslide-{RELEASE}-{os.getuid()}")
    if not (tree / "qslide").exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(tree, filter="data")
    return tree


def against_release(
    work: str, setup: str = "", repeats: int = 5, warm_up: str = ""
) -> tuple[float, float]:
    """The median seconds of the statement `work` here, and in the release, after a warm-up: by
    default, the same statement."""
    command = [sys.executable, "-c", _TIMER.format(setup=setup, warm_up=warm_up or work, work=work)]
    with ExitStack() as stack:
        timers = [
            stack.enter_context(
                subprocess.Popen(command, cwd=tree, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            )
            for tree in (ROOT, released_tree())
        ]
        for timer in timers:  # until both have warmed up
            assert timer.stdout and timer.stdout.readline()
        turns = [[_time(timer) for timer in timers] for _ in range(repeats)]
    ours, theirs = (median(times) for times in zip(*turns, strict=True))
    return ours, theirs


def _time(timer: "subprocess.Popen[bytes]") -> float:
    assert timer.stdin and timer.stdout
    timer.stdin.write(b"\n")
    timer.stdin.flush()
    return float(timer.stdout.readline())
