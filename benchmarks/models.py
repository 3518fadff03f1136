"""The cost models against simulated runs."""

from typing import Any

import numpy as np

import qslide


def main() -> None:
    errors = []
    for search in ("bbht", "certified"):
        for n, space in ((n, space) for n in (256, 1024, 4096, 16384) for space in (1, 8, 64)):
            x = np.random.default_rng(n).permutation(n)
            options: dict[str, Any] = {"space": space, "search": search}
            sorts = [qslide.sort(x, engine="analytic", seed=s, **options) for s in range(3)]
            mean = np.mean([run.queries for run in sorts])
            errors.append(abs(qslide.sort_cost(n, **options).queries / mean - 1))
    print(f"Klauck's cost model, n 256 to 16,384, space 1 to 64: off by at most {max(errors):.1%}")

    worst = (0.0, "")
    for n, epsilon in ((64, 0.01), (256, 0.5), (777, 0.4), (4096, 0.01), (2**15, 0.1)):
        for space in {1, 8, n // 8}:
            options = {"window": n, "space": space, "epsilon": epsilon}
            seeds = range(max(1, 2048 // n) if space <= 8 else max(4, 2**16 // n // 2))
            runs = [qslide.compare(engine="analytic", seed=s, **options) for s in seeds]
            for row in qslide.estimate(**options).rows:
                error = abs(row.queries / np.mean([run[row.name].queries for run in runs]) - 1)
                worst = max(worst, (float(error), f"{row.name}, {options}"))
    print(f"estimate, n 64 to 2^15, space 1 to n/8: off by at most {worst[0]:.1%} ({worst[1]})")
