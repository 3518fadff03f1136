"""Which classical algorithm makes the fewest reads, by shape of input, window and memory.

The columns of the CSV files in the folder that QSLIDE_DATA names are tried too.
"""

import csv
import math
import os
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import qslide
from classical.catalogue import ALGORITHMS
from classical.core.runs.algorithm import TooLittleMemoryError
from classical.core.runs.choosing import choose
from classical.core.runs.task import Request
from qslide.generated import KINDS

WINDOWS = 16, 256, 2048
LONG_WINDOW = 32768
MEMORIES = 64, 128, 512, 2048, 8192, 65536


def shapes(window: int) -> dict[str, Any]:
    """Return seeded inputs of 2n - 1 values, each by the name of its shape."""
    length = 2 * window - 1
    random = np.random.default_rng(0)
    rising = np.arange(length)
    generated = {kind: qslide.generate(kind, window, 0) for kind in KINDS}
    return generated | {
        "4 values": random.integers(4, size=length),
        "30 values": random.integers(30, size=length),
        "n / 4 values": random.integers(window // 4, size=length),
        "8n values": random.integers(8 * window, size=length),
        "sorted": rising // 3,
        "short moves": rising + random.integers(10, size=length),
        "far moves": np.where(random.random(length) < 0.01, rising[::-1], rising),
        "one common value": np.where(random.random(length) < 0.02, rising, -1),
        "bursts": random.integers(window, size=length)[rising // 4],
        "periodic": rising % (window // 2 + 1),
    }


def inputs() -> Iterator[tuple[str, Any]]:
    for window in WINDOWS:
        for shape, x in shapes(window).items():
            yield f"{shape}, window {window}", x
    for kind in "uniform", "zipf":
        yield f"{kind}, window {LONG_WINDOW}", qslide.generate(kind, LONG_WINDOW, 0)
    if "QSLIDE_DATA" in os.environ:
        for path in sorted(Path(os.environ["QSLIDE_DATA"]).glob("*.csv")):
            with path.open(newline="", encoding="utf-8") as file:
                columns = next(csv.reader(file))
            for column in columns:
                yield f"{path.stem}, {column}", qslide.read(path, column, missing="drop")


def contest(x: Any, k: int, memory: int) -> tuple[str, float]:
    """Return the algorithm that is chosen, and the reads of the best other one over its own."""
    request = Request(stat="fk", k=k, memory=memory) if k else Request(stat="f0", memory=memory)
    task = request.task(x)
    try:
        best = choose(ALGORITHMS, task, "classical", None)
    except TooLittleMemoryError:
        return "none fits", math.nan
    others = [each for each in ALGORITHMS if each is not best.algorithm]
    try:
        second = choose(others, task, "classical", None)
    except TooLittleMemoryError:
        return best.algorithm.name, math.inf
    return best.algorithm.name, second.run().queries / best.run().queries


def main() -> None:
    print("the algorithm that is chosen, and its lead, at these bits:", *MEMORIES)
    wins: dict[int, Counter[str]] = {0: Counter(), 2: Counter()}
    for (name, x), k in product(inputs(), wins):
        contests = [contest(x, k, memory) for memory in MEMORIES]
        wins[k].update(winner for winner, _ in contests)
        cells = (f"{winner} {lead:.2f}" for winner, lead in contests)
        print(f"  F_{k}, {name}:", ", ".join(cells), flush=True)
    for k, counts in wins.items():
        print(f"F_{k}, wins of {counts.total()}:", dict(counts.most_common()))
