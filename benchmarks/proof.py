"""The runs that are below a lower bound: their counts with and without ranks, and their time."""

import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import classical
import qslide
from benchmarks.release import ROOT, released_tree
from classical.core.runs.task import Request
from qslide.api import run_task

RUNS = {  # for each bound: the window and the bits of the manual's command, and the smallest found
    "f0-lower-in-order": [(1 << 23, 448), (4_700_000, 395)],
    "fk-lower-finite": [(1 << 26, 448), (45_000_000, 409)],
}
_SEEDS_IN_ORDER = range(1, 6)


def on_ranks(window: int, bits: int, seed: int) -> int:
    x = qslide.generate("uniform", window, seed)
    return qslide.f0(x, algorithm="tuned", memory=bits, engine="analytic", seed=seed).queries


def on_raw_values(window: int, bits: int, seed: int) -> int:
    """Count the tuned run's queries on the values as they were drawn, from an alphabet of n."""
    x = qslide.generate("uniform", window, seed)
    task = Request(stat="f0", memory=bits, seed=seed).task(x)
    data = replace(task.data, ranks=x.astype(np.int32), levels=np.arange(window))
    result = run_task(replace(task, data=data, alphabet=window), "quantum", "tuned")
    assert result.peak_bits is not None and result.peak_bits <= bits
    assert np.array_equal(result.values, run_task(task, "unbounded", None).values)
    return result.queries


def seconds_and_gigabytes(window: int, tree: Path) -> tuple[float, float]:
    """Time the proof of the qslide in `tree`, and take its peak resident memory, on Linux."""
    command = f"compare --window {window} --memory 448 --seed 1 --algorithms quantum-tuned"
    words = [sys.executable, "-m", "qslide", *command.split()]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    began = time.perf_counter()
    with subprocess.Popen(words, cwd=tree, env=environment, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9


def main() -> None:
    for tree in (released_tree(), ROOT):  # which fills the compile cache
        seconds_and_gigabytes(1 << 22, tree)
    released, _ = seconds_and_gigabytes(1 << 26, released_tree())
    for power in (23, 26):
        seconds, gigabytes = seconds_and_gigabytes(1 << power, ROOT)
        share = f"{seconds / released:.2f} of the release's proof at 2^26"
        print(f"compare at 2^{power}: {seconds:.1f} s, {share}, {gigabytes:.2f} GB")

    for name, sizes in RUNS.items():
        for window, bits in sizes:
            bound = classical.BOUNDS[name](window, bits)
            print(f"{name} at {window:,} in {bits} bits: {bound:,}")
            for seed in _SEEDS_IN_ORDER if "in-order" in name else [1]:
                for has, count in (("ranks", on_ranks), ("raw values", on_raw_values)):
                    queries = count(window, bits, seed)
                    print(f"  seed {seed}, {has}: {queries:,}, {1 - queries / bound:.2%} below")
