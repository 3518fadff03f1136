"""A long sweep on one core and on two."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import qslide
from benchmarks.measuring import side_by_side


def sweep(workers: int) -> None:
    with TemporaryDirectory() as folder:
        out = Path(folder, "runs.jsonl")
        qslide.sweep(window=[4096, 16384], space=[4, 8], seeds=5, out=out, workers=workers)


def main() -> None:
    one, two = side_by_side(partial(sweep, 1), partial(sweep, 2), repeats=1)
    print(f"100 runs: {one:.1f} s on one worker, {one / two:.2f} times faster on two")
