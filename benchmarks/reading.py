"""Reading a CSV column: how it scales, and how it compares with pandas."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import qslide
from benchmarks.measuring import memory, side_by_side


def main() -> None:
    costs = []
    with TemporaryDirectory() as folder:
        for rows in (200_000, 2_000_000):
            path, values = (
                Path(folder, f"{rows}.csv"),
                np.random.default_rng(0).integers(rows, size=rows),
            )
            pd.DataFrame({"id": np.arange(rows), "price": values / 100}).to_csv(path, index=False)
            works = partial(qslide.read, path, "price"), partial(pd.read_csv, path, dtype=str)
            ours, theirs = side_by_side(*works, repeats=3)
            costs.append((ours, memory("qslide.read", f"qslide.read({str(path)!r}, 'price')")[1]))
            print(f"{rows:,}: {ours:.2f} s, {ours / theirs:.0f} x pandas; {costs[-1][1]:.0f} MiB")
    time, size = np.divide(costs[1], costs[0])
    print(f"ten times the rows: {time:.1f} times the time, {size:.1f} times the memory")
