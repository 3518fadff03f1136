"""The table of prices against real runs: for each, the predicted time over the measured one."""

from functools import partial
from typing import Any

import numpy as np

import qslide
from benchmarks.measuring import seconds
from classical.core.runs import timing
from classical.core.runs.choosing import choose
from classical.core.runs.options import EngineSettings
from classical.core.runs.task import Request
from classical.core.runs.timing import SECONDS, Searches, Work
from qslide.catalogue import ALGORITHMS
from qslide.engines.workloads import GroverWorkload

# The statistic, the method and algorithm, the kind of input, the window, and the engine's settings.
RUNS: list[tuple[Any, str, Any, int, dict[str, Any]]] = [
    ("f0", "classical paper", "uniform", 2**15, {}),
    ("f0", "classical set", "uniform", 2**16, {}),
    (max, "unbounded copy", "uniform", 2**12, {}),
    ("median", "classical bands", "uniform", 2**15, {}),
    ("ed", "classical collide", "distinct", 2**11, {}),
    ("ed", "classical deterministic", "distinct", 2**14, {}),
    ("ed", "classical first-pair", "distinct", 2**14, {}),
    ("ed", "classical first-repeat", "distinct", 2**12, {}),
    ("ed", "classical average", "distinct", 2**10, {}),
    ("f0", "quantum tuned", "uniform", 2**20, {"name": "analytic"}),
    ("f0", "quantum tuned", "uniform", 2**16, {"name": "analytic", "query_error": 0.03}),
    ("f0", "quantum paper", "uniform", 2**16, {"name": "analytic"}),
    ("ed", "quantum hold", "distinct", 2**14, {"name": "analytic"}),
    ("ed", "quantum nested", "planted", 2**18, {"name": "analytic"}),
    ("f0", "quantum tuned", "uniform", 512, {"name": "aer-diagonal"}),
    ("f0", "quantum tuned", "uniform", 128, {"name": "aer-diagonal", "query_error": 0.1}),
    ("f0", "quantum paper", "uniform", 256, {"name": "aer-diagonal"}),
    ("f0", "quantum tuned", "uniform", 64, {"name": "aer"}),
    ("f0", "quantum paper", "uniform", 48, {"name": "aer"}),
    ("ed", "quantum nested", "distinct", 40, {"name": "aer-diagonal"}),
    ("ed", "quantum nested", "distinct", 3, {"name": "aer"}),
    ("ed", "quantum walk", "distinct", 4, {"name": "aer-diagonal"}),
    ("f0", "quantum tuned", "uniform", 12, {"noise": 1e-4}),
    ("ed", "quantum nested", "distinct", 3, {"noise": 1e-4}),
]


def search_over_candidates() -> tuple[Work, float]:
    """Return the work of one `tape.search` that finds nothing, and its measured seconds."""

    def fixed_point(tape: qslide.Tape, window: int) -> list[bool]:
        tape.at_most(finds=1)
        return [tape.search(window, lambda at: [at], lambda at, rank: rank == at) is not None]

    size = 512
    x = [*range(1, size), 0]
    run = partial(qslide.run, any, x, "all", algorithm=fixed_point, engine="aer-diagonal", seed=0)
    searches = [Searches(size, finding=0, confirming=1, textbook=False)]
    workload = GroverWorkload(Request(stat="f0").task(x), searches, truth_table=size * size)
    return workload.work("aer-diagonal"), min(seconds(run) for _ in range(2))


def scan_of_a_problem() -> tuple[Work, float]:
    size = 1 << 18
    ready = qslide.PROBLEMS["minimum"]
    problem = qslide.Problem(ready.inputs, ready.check, [ready.algorithms["scan"]])
    run = partial(problem.compare, size, seeds=1, seed=0, workers=1)
    return {"value of a problem": size}, min(seconds(run) for _ in range(2))


def nested_search() -> tuple[Work, float]:
    rows = 256
    problem = qslide.PROBLEMS["and-or"]
    x = problem.inputs(rows, np.random.default_rng(0))
    run = partial(problem.run, "nested_search", x, engine="analytic", seed=0)
    return {"pair of candidates": rows * rows}, min(seconds(run) for _ in range(2))


def main() -> None:
    print("seconds on one core at space 8, and the predicted time over that")
    ratios, priced = [], {"value tuned on"}  # which only a sweep's announcement uses
    for stat, name, kind, window, engine in RUNS:
        request = Request(
            stat=stat, window=window, seed=0, engine=EngineSettings(workers=1, **engine)
        )
        method, _, named = name.partition(" ")
        task = request.task(qslide.generate(kind, window, 0))
        algorithm, plan, *_ = choice = choose(ALGORITHMS, task, method, named)
        measured = min(seconds(choice.run) for _ in range(2))
        ratios.append(algorithm.seconds(plan) / measured)
        assert algorithm.work
        priced |= {operation for operation, count in algorithm.work(plan.task).items() if count}
        print(
            f"  {stat} {name}, window {window:,} {engine or ''}: {measured:.2f}, {ratios[-1]:.2f}"
        )
    for what, measure in {
        "a search over candidates on aer-diagonal": search_over_candidates,
        "a scan of a problem": scan_of_a_problem,
        "a nested search on analytic": nested_search,
    }.items():
        work, measured = measure()
        ratios.append(timing.seconds(work) / measured)
        priced |= work.keys()
        print(f"  {what}: {measured:.2f}, {ratios[-1]:.2f}")
    print(f"predicted over measured: {min(ratios):.2f} to {max(ratios):.2f}")
    assert priced == SECONDS.keys(), f"no run checks the price of {SECONDS.keys() - priced}"
