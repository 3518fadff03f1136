"""Whole commands and runs, as a share of the released commit's time in the same run."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.release import ROOT, against_release, released_tree

SKY = "day,sky\n1,sun\n2,rain\n3,sun\n4,fog\n5,fog\n6,sun\n7,snow\n"
COMMANDS = {  # each with whether it starts from an empty compile cache
    "compare {sky} --column sky --window 4 --space 1": True,
    "compare --seed 1": True,
    "estimate --stat ed --window 4096 --length 4096 --memory 200": False,
    "run f0 --window 16 --space 2 --algorithm tuned --noise 0.0001 --seed 1": False,
    "run f0 --window 1024 --memory 128 --algorithm tuned --engine aer-diagonal --seed 1": False,
}
RUNS = {"aer-diagonal": (1024, "memory=128"), "analytic": (2**20, "space=8")}


def seconds(command: str, tree: Path, cold: bool) -> float:
    with TemporaryDirectory() as folder:
        (sky := Path(folder, "sky.csv")).write_text(SKY)
        words = [sys.executable, "-m", "qslide", *command.format(sky=sky).split()]
        began, cache = time.perf_counter(), {"NUMBA_CACHE_DIR": folder} if cold else {}
        own = {"PYTHONPATH": str(tree)}  # for the processes that the command starts
        subprocess.run(
            words, cwd=tree, env=os.environ | cache | own, check=True, capture_output=True
        )
        return time.perf_counter() - began


def main() -> None:
    trees = ROOT, released_tree()
    for command, cold in COMMANDS.items():
        turns = [[seconds(command, tree, cold) for tree in trees] for _ in range(3 + (not cold))]
        ours, theirs = map(median, zip(*turns[-3:], strict=True))
        cache = "empty" if cold else "full"
        print(f"{command}, {cache} cache: {ours:.1f} s, {ours / theirs:.2f}", flush=True)
    for engine, (window, room) in RUNS.items():
        run = f"qslide.f0(x, {room}, algorithm='tuned', engine={engine!r}, seed=1)"
        ours, theirs = against_release(run, f"x = qslide.generate('uniform', {window}, 1)")
        print(f"tuned on {engine}, window {window:,}, {room}: {ours:.2f} s, {ours / theirs:.2f}")
