"""The crossovers of the ready-made problems and of the examples, and a first run's time."""

from statistics import mean, median

import numpy as np

import qslide
from benchmarks.commands import seconds
from benchmarks.release import ROOT
from examples import all_matches, approximate_median, string_matching, triangle

READY = {  # the least size, the largest, and the seeds
    "search": (4, 1024, 300),
    "minimum": (4, 1024, 300),
    "collision": (4, 16384, 300),
    "counting": (8, 4096, 300),
    "and-or": (4, 128, 100),
    "claw": (16, 4096, 100),
}
EXAMPLE_SEEDS = 100
EXAMPLE_SIZES = {
    all_matches.problem: (32, 1024),
    string_matching.problem: (512, 32768),
    triangle.problem: (12, 192),
    approximate_median.problem: (8192, 262144),
}


def main() -> None:
    for name, grid in READY.items():
        _print_crossover(qslide.PROBLEMS[name], *grid)
    for problem, (least, most) in EXAMPLE_SIZES.items():
        _print_crossover(problem, least, most, EXAMPLE_SEEDS)

    x = np.minimum(np.random.default_rng(0).permutation(2304) // 2, 47)
    queries = [
        qslide.run(len, x, "all", algorithm=_find_twins, engine="analytic", seed=seed).queries
        for seed in range(30)
    ]
    spread = max(queries) / median(queries)
    print(f"47 searches: mean {mean(queries):.0f}, the dearest {spread:.2f} times the median")

    _print_nested()
    commands = "compare --problem search --size 256 --engine aer", "compare --seed 1"
    turns = [[seconds(command, ROOT, cold=True) for command in commands] for _ in range(3)]
    ours, plain = map(median, zip(*turns, strict=True))
    print(f"{commands[0]}, empty cache: {ours:.1f} s, {ours / plain:.2f} of a plain compare")


def _print_crossover(problem: qslide.Problem, least: int, most: int, seeds: int) -> None:
    sizes = [least << step for step in range((most // least).bit_length())]
    fits = qslide.fits(problem.sweep(sizes, seeds, force=True))
    print(f"{problem.name}, sizes {least:,} to {most:,}, {seeds} seeds")
    columns = ["algorithm", "exponent", "exponent_error", "runs_wrong", "runs"]
    print(fits[[*columns, "crossover", "wins_from"]].round(2).to_string(index=False), flush=True)


def _print_nested() -> None:
    x = (1 - np.eye(256, dtype=int)).ravel()
    problem = qslide.PROBLEMS["and-or"]
    runs = [problem.run("nested_search", x, engine="analytic", seed=seed) for seed in range(30)]
    print(f"256 rows with one 0 each: {mean(run.queries for run in runs):,.0f} queries")


def _find_twins(tape: qslide.Tape, window: int) -> list[int]:
    """Find 47 values that each occur twice, by searching 47 times for any that is new."""
    tape.at_most(finds=47)
    left = set(range(47))
    for _ in range(47):
        at = tape.search(window, lambda at: [at], lambda at, rank: rank in left)
        if at is not None:
            left.remove(tape[at])
    return [window]
