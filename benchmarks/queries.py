"""Query counts of sliding F_0, which do not depend on the machine."""

import math
from collections import Counter

import numpy as np

import classical
import qslide
from benchmarks.measuring import TUNED

SEEDS = range(20)
SIZES = ((256, 96), (512, 96), (1024, 128), (1024, 512), (4096, 128), (16384, 320))


def main() -> None:
    print("mean queries over 20 seeds, uniform input, epsilon 0.01")
    for window, memory in SIZES:
        runs = [
            qslide.compare(window=window, memory=memory, engine="analytic", seed=s) for s in SEEDS
        ]
        means = {row.name: np.mean([run[row.name].queries for run in runs]) for row in runs[0].rows}
        wrong = sum(not row.correct for run in runs for row in run.rows)
        best = {run["classical"].options["algorithm"] for run in runs}
        print(f"  {window}, {memory}:", *(f"{k} {v:,.0f};" for k, v in means.items()), best, end="")
        print(f", {wrong} wrong", dict(Counter(run.claim for run in runs)), flush=True)

    print("queries to confirm that nothing is left: certified list, and fixed-point search")
    for size in (256, 1024, 16384, 2**20):
        share = 0.01 / (3 * size - 2)
        # Yoder, Low and Chuang: l iterations suffice once cosh(arccosh(1/d) / (2l + 1)) is at most
        # 1 / cos(a), where d^2 is the share. With the check, that is 2l + 1 queries.
        fixed_point = math.acosh(share**-0.5) / math.atanh(size**-0.5)
        listed = qslide.schedule(size, share)
        print(f"  N {size}, share {share:.1e}: {listed.queries}, {math.ceil(fixed_point) | 1}")

    print("share of wrong runs at epsilon 0.5, window 64, space 1, 2,000 seeds, x[i] = i mod p")
    for period in (33, 22, 13, 8, 5):
        x = np.arange(127) % period
        right = classical.f0(x, method="unbounded").values
        results = (qslide.f0(x, space=1, epsilon=0.5, seed=s, **TUNED) for s in range(2000))
        print(f"  p {period}: {np.mean([(run.values != right).any() for run in results]):.3f}")
