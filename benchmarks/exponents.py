"""How each algorithm's queries grow with the window, at space 8."""

from typing import Any

import numpy as np

import qslide
from benchmarks.measuring import TUNED
from qslide.plots.fitting import exponent

WINDOWS = [2**9, 2**10, 2**11, 2**12, 2**13]
QUANTUM_ED = {"method": "quantum", "engine": "analytic", "search": "certified"}
RUNS: dict[str, tuple[Any, Any, dict[str, Any]]] = {
    "f0 classical": ("f0", "uniform", {"method": "classical"}),
    "f0 classical, 256 bits": ("f0", "uniform", {"method": "classical", "memory": 256}),
    "fk classical": ("fk", "uniform", {}),
    "f0 quantum-paper": ("f0", "uniform", {"engine": "analytic"}),
    "f0 quantum-tuned": ("f0", "uniform", TUNED),
    "sliding ed, collide": ("ed", "distinct", {}),
    "sliding ed, deterministic": ("ed", "distinct", {"algorithm": "deterministic"}),
    "sliding ed, quantum": ("ed", "distinct", QUANTUM_ED),
    "sliding ed, average": ("ed", "uniform", {"algorithm": "average"}),
    "max": ("max", "uniform", {}),
    "median": ("median", "uniform", {}),
}


def main() -> None:
    print("exponent over windows 2^9 to 2^13, and the peak bits at both ends")
    for name, (stat, kind, options) in RUNS.items():
        seeds = range(1 if kind != "uniform" else 20 if "average" in name else 5)
        runs = [
            [qslide.run(stat, qslide.generate(kind, n, s), seed=s, **options) for s in seeds]
            for n in WINDOWS
        ]
        slope = exponent(WINDOWS, [np.mean([run.queries for run in each]) for each in runs])[0]
        print(f"  {name} ({kind}): {slope:.2f}; {runs[0][0].peak_bits}, {runs[-1][0].peak_bits}")
