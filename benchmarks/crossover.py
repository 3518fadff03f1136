"""The windows at which the contest is close, read off a sweep as `qslide plot` reads them."""

import tempfile
from pathlib import Path

import qslide

WINDOWS, MEMORIES = [2**power for power in range(6, 14)], [96, 128, 256, 512]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "runs.jsonl")
        rows = ["classical", "quantum-tuned"]
        fits = qslide.fits(qslide.sweep(window=WINDOWS, memory=MEMORIES, algorithms=rows, out=out))
    print("close from, level at, wins from: by the sweep, and by the models of `estimate`")
    for fit in fits[fits.algorithm == "quantum-tuned"].itertuples():
        model = qslide.estimate(1024, memory=fit.memory)["quantum-tuned"]
        found = [f"{each.close_from}, {each.crossover}, {each.wins_from};" for each in (fit, model)]
        print(f"  {fit.memory} bits:", *found)
