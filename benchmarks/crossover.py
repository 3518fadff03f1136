"""The window from which the tuned quantum run beats the best classical one, at equal memory."""

import numpy as np
from numpy.typing import NDArray

import qslide

SEEDS, RESAMPLES = 10, 2000


def speedups(window: int, memory: int) -> NDArray[np.float64]:
    runs = (
        qslide.compare(
            window=window, memory=memory, engine="analytic", seed=s, algorithms="quantum-tuned"
        )
        for s in range(SEEDS)
    )
    return np.array([run["quantum-tuned"].speedup for run in runs])


def main() -> None:
    print("where a line through the log speedups passes 1, with a 95% bootstrap interval over")
    print("windows and seeds; 15 windows from 0.7 to 1.4 times the modelled crossover")
    random = np.random.default_rng(0)
    for memory in (96, 128, 256, 512):
        guess = qslide.estimate(1024, memory=memory)["quantum-tuned"].crossover or 0
        windows = np.geomspace(0.7 * guess, 1.4 * guess, 15).round().astype(int)
        logs = np.log([speedups(window, memory) for window in windows.tolist()])

        def crossing(chosen: NDArray[np.int64], gains: NDArray[np.float64]) -> float:
            slope, offset = np.polyfit(np.log(chosen), gains.mean(axis=1), 1)
            return float(np.exp(-offset / slope))

        again = [
            crossing(windows[rows], logs[rows][:, random.integers(SEEDS, size=SEEDS)])
            for rows in random.integers(len(windows), size=(RESAMPLES, len(windows)))
        ]
        low, high = np.percentile(again, [2.5, 97.5])
        print(f"  {memory} bits: {crossing(windows, logs):.0f} ({low:.0f} to {high:.0f})")
