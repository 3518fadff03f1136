"""A first command, with an empty compile cache, against the release."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.release import ROOT, released_tree

COMMAND = [sys.executable, "-m", "qslide", "compare", "--window", "1024", "--engine", "analytic"]


def cold_and_warm(tree: Path) -> list[float]:
    times = []
    with TemporaryDirectory() as cache:
        for _ in range(2):
            began, environment = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run(COMMAND, cwd=tree, env=environment, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
    return times


def main() -> None:
    turns = [[cold_and_warm(tree) for tree in (ROOT, released_tree())] for _ in range(2)]
    for at, name in enumerate(("empty cache", "full cache")):
        ours, theirs = (median(turn[side][at] for turn in turns) for side in (0, 1))
        print(f"{name}: {ours:.1f} s, {ours / theirs:.2f} of the release's time")
