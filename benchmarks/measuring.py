"""Timing and memory, shared by the benchmarks."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

TUNED: dict[str, Any] = {"engine": "analytic", "search": "certified", "first_window": "grow"}


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def side_by_side(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The median time of each, taken in turns after one warm-up."""
    turns = [[seconds(work) for work in works] for _ in range(repeats + 1)]
    return [median(times) for times in zip(*turns[1:], strict=True)]


def memory(setup: str, work: str, tree: Path | None = None) -> tuple[float, float]:
    """In a new process, on Linux: the peak resident MiB, and how far `work` raised it.

    The packages are those in `tree`, if it is given.
    """
    code = f"""
import ctypes, re, numpy as np, classical, qslide
def status(field):
    return int(re.search(field + r":\\s+(\\d+)", open("/proc/self/status").read())[1]) / 1024
{setup}
ctypes.CDLL(None).malloc_trim(0)  # or memory freed by the setup would hide the rise
open("/proc/self/clear_refs", "w").write("5")
before = status("VmRSS")
{work}
print(status("VmHWM"), status("VmHWM") - before)
"""
    peak, rise = subprocess.check_output([sys.executable, "-c", code], cwd=tree, text=True).split()
    return float(peak), float(rise)
