"""Query counts of sliding F_0, which do not depend on the machine."""

import math

import numpy as np

import classical
import qslide
from benchmarks.measuring import TUNED
from qslide.search.budget import f0_share

SEEDS = range(20)


def speedup(window: int, space: int) -> float:
    inputs = [qslide.generate("uniform", window, seed) for seed in SEEDS]
    tuned = sum(qslide.f0(x, space=space, seed=s, **TUNED).queries for s, x in enumerate(inputs))
    return sum(classical.f0(x, space=space).queries for x in inputs) / tuned


def main() -> None:
    print("mean queries over 20 seeds, uniform input, epsilon 0.01")
    for window, space in ((256, 1), (1024, 8), (16384, 8)):
        runs = [
            qslide.compare(window=window, space=space, engine="analytic", seed=s) for s in SEEDS
        ]
        means = {row.name: np.mean([run[row.name].queries for run in runs]) for row in runs[0].rows}
        wrong = sum(not row.correct for run in runs for row in run.rows)
        print(
            f"  {window}, {space}:", *(f"{k} {v:,.0f};" for k, v in means.items()), wrong, "wrong"
        )

    runs = [qslide.compare(window=256, space=2, engine="analytic", seed=s) for s in SEEDS]
    mean, words = np.mean([r["classical"].queries for r in runs]), runs[0]["classical"].peak_words
    print(f"  256, 2: classical {mean:,.0f} in {words} words")

    for space in (1, 8):
        ahead = {n: speedup(n, space) > 1 for n in range(2 * space, 100 + 25 * space)}
        first = min(n for n in ahead if ahead[n])
        print(f"space {space}: tuned first wins at window {first},", end=" ")
        print(f"and at each from {max(n for n in ahead if not ahead[n]) + 1} to {max(ahead)}")

    print("queries to confirm that nothing is left: certified list, and fixed-point search")
    for window, space in ((256, 1), (1024, 8), (16384, 8), (2**20, 8)):
        size, share = window - space, f0_share(0.01, window, space, window, "grow")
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

    errors = []
    for search in ("bbht", "certified"):
        for n, space in ((n, space) for n in (256, 1024, 4096, 16384) for space in (1, 8, 64)):
            x = np.random.default_rng(n).permutation(n)
            sorts = [
                qslide.sort(x, space=space, search=search, engine="analytic", seed=s)
                for s in range(3)
            ]
            mean = np.mean([run.queries for run in sorts])
            errors.append(abs(qslide.sort_cost(n, space, search=search).queries / mean - 1))
    print(f"Klauck's cost model, n 256 to 16,384, space 1 to 64: off by at most {max(errors):.1%}")

    errors = []
    for n in (64, 256, 1024, 4096, 2**15, 2**17):
        for space in {1, 8, n // 16, n // 4}:
            seeds = range(max(1, 4096 // n))
            runs = [qslide.compare(window=n, space=space, engine="analytic", seed=s) for s in seeds]
            for row in qslide.estimate(n, space).rows:
                errors.append(abs(row.queries / np.mean([r[row.name].queries for r in runs]) - 1))
    print(f"estimate, n 64 to 2^17, space 1 to n/4: off by at most {max(errors):.1%}")
