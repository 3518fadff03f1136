"""The analytic engine and the unbounded algorithm, against pandas' rolling distinct count."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import classical
import qslide
from benchmarks.measuring import TUNED, memory, side_by_side
from benchmarks.release import ROOT, against_release, released_tree
from qslide.search.design import design

N = 2**20


def tuned(x: Any, workers: int | None = None) -> classical.Result:
    return qslide.f0(x, space=8, seed=0, workers=workers, **TUNED)


def main() -> None:
    x = qslide.generate("uniform", N, 0)
    series, small = pd.Series(x), qslide.generate("uniform", 2**16, 0)
    right = series.rolling(N).nunique().to_numpy()[N - 1 :]
    print("all 2^20 tuned outputs equal pandas':", np.array_equal(tuned(x).values, right))

    def with_designs() -> None:
        design.cache_clear()
        tuned(x)

    works: dict[str, Callable[[], object]] = {
        "unbounded, 2^20, relabelling included": partial(classical.f0, x, method="unbounded"),
        "paper, 2^16, space 8": partial(qslide.f0, small, space=8, engine="analytic", seed=0),
        "tuned, 2^20, space 8, designing its lists too": with_designs,
        "tuned, 2^20, space 8": partial(tuned, x),
        "tuned, 2^20, space 8, one core": partial(tuned, x, workers=1),
    }
    yardstick, *times = side_by_side(series.rolling(N).nunique, *works.values())
    print(f"yardstick: {yardstick:.3f} s")
    for name, time in zip(works, times, strict=True):
        print(f"  {name}: {time / yardstick:.3f} yardsticks ({yardstick / time:.1f} times faster)")

    ours, theirs = against_release(f"qslide.compare(window={N}, seed=0)", repeats=1)
    print(f"compare at 2^20: {ours:.1f} s, {ours / theirs:.2f} of the release's time")

    def footprint(window: int, tree: Path | None = None) -> tuple[float, float]:
        run = f"qslide.f0(qslide.generate('uniform', {{}}, 0), space=8, seed=0, **{TUNED})"
        setup = run.replace("{}", "999", 1)
        return memory(setup, run.replace("{}", str(window), 1), tree)

    for _ in range(2):  # the first turn fills the compile caches
        ours, theirs = (footprint(N, tree)[0] for tree in (ROOT, released_tree()))
    print(f"peak memory at 2^20: {ours:.0f} MiB, {ours / theirs:.2f} of the release's")
    for window in (N // 10, N):
        pair = (partial(tuned, qslide.generate("uniform", n, 0)) for n in (window, 10 * window))
        short, long = side_by_side(*pair, repeats=3)
        ratio = footprint(10 * window)[1] / footprint(window)[1]
        print(f"10 x window {window:,}: {long / short:.1f} times the time, {ratio:.1f} the memory")
