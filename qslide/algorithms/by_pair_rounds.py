"""Element distinctness by pair rounds: what the nested search and the walk share."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from classical.distinctness.pairs import NO_PAIR, Pair, outcome
from classical.distinctness.sliding import slide_distinctness
from classical.machine.memory import Memory
from classical.machine.tape import View, position, read
from classical.runs.plan import Outcome
from classical.runs.task import Task
from qslide.engines.pair_rounds import PairRound
from qslide.engines.runner import Runner

CONFIRMING = 2
"""The reads that make sure of a measured pair."""


def find_pairs(
    task: Task,
    memory: Memory,
    runner: Runner,
    rounds_for: Callable[[int, float], Sequence[PairRound]],
    *,
    one_pair: bool = False,
) -> Outcome:
    """Run the size reduction, over pair rounds that are tried until one shows a pair.

    The chance that all of `rounds_for(size, error)` miss a pair among `size` items is at most
    `error`. `one_pair` is the promise that the input has at most one.
    """
    random = np.random.default_rng([task.seed, 3])
    with runner.engine("windows") as engine:

        def routine(items: View, error: float) -> Pair:
            for pair in engine.measure_pairs(rounds_for(items.size, error), items, random):
                if pair != NO_PAIR:
                    one, other = position(items, pair[0]), position(items, pair[1])
                    if read(engine.tape, one) == read(engine.tape, other):
                        return one, other
            return NO_PAIR

        distinct, pair = slide_distinctness(task, routine, "one-sided", True, one_pair)
    qubits = sum(each.bits for name, each in memory["windows"].entries.items() if "qubits" in name)
    return replace(outcome(distinct, pair, runner.queries["windows"]), qubits=qubits)


def most_queries(rounds: Sequence[PairRound]) -> int:
    """Count the queries of the longest run on any input: all rounds, and a pair to confirm."""
    return sum(each.queries for each in rounds) + CONFIRMING
