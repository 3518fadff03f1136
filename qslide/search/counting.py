"""Quantum counting by Grover rounds alone, with no phase estimation.

Like the iterative estimator of Grinko, Gacon, Zoufal and Woerner (arXiv:1912.05559), it narrows a
range of counts with ever longer rounds. Unlike it, every outcome keeps counting to the end.

The constants here are judgements, tried with `python -m benchmarks counting`. They choose the
rounds, so they bear on the cost and never on the error, for which `count_range.py` answers.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from classical.core.checks.errors import InputError
from classical.core.compiling import in_python
from classical.core.machine import events
from classical.core.machine.memory import Ledger, bits_for, counter, entry
from classical.core.machine.tape import View, Words
from qslide.engines.base import Engine
from qslide.search.count_range import Batch, CountRange, Floats

_LONGEST_SWEEP = math.pi  # the angle through which the longest round tried spreads the range
_SHORTEST_SHARE = 1 / 4  # of that round's length, for the shortest but a plain sample
_LENGTHS_TRIED = 24
_TEMPERING = 0.2  # below 1, it keeps the unlikely counts in view until they are ruled out
_NATS_IN_A_BATCH = 0.5  # less would save a few queries, and take more jobs on a device
_MOST_BATCHES = 2000  # ten times as many as exact counting among 2^30 takes


class Counted(NamedTuple):
    """The `items` with one of the `values` were counted, to `within` so many.

    `ranges` has the lowest and the highest count that was still possible after each of the
    `batches`.
    """

    items: View
    values: tuple[int, ...]
    within: int
    batches: tuple[Batch, ...]
    ranges: tuple[tuple[int, int], ...]

    @property
    def matches(self) -> int:
        low, high = self.ranges[-1]
        return (low + high) // 2


def count_matches(engine: Engine, items: View, values: Words, within: int, share: float) -> Counted:
    """Count the `items` with one of the `values`, which the engine has marked with no padding.

    The count is wrong by more than `within` with a chance of at most `share`. There must be more
    than 2 `within` items.
    """
    possible = CountRange(items.size, within, share, engine.fault)
    batches: list[Batch] = []
    ranges = []
    while not possible.is_narrow:
        if len(batches) == _MOST_BATCHES:
            raise InputError(
                "the outcomes of tape.estimate fit no number of matches, as happens under heavy "
                "noise; allow a larger `within`, which takes shorter circuits"
            )
        iterations, rounds = _next_batch(possible)
        batch = Batch(iterations, rounds, in_python(engine.hits)(iterations, rounds))
        possible.learn(batch)
        batches.append(batch)
        ranges.append((possible.low, possible.high))
    counted = Counted(items, tuple(values.tolist()), within, tuple(batches), tuple(ranges))
    events.emit(counted)
    return counted


def _next_batch(possible: CountRange) -> tuple[int, int]:
    """Choose the iterations that tell most about the count for each query, and how many rounds."""
    cells = possible.cells
    most_queries = _LONGEST_SWEEP / cells.spread
    if possible.fault:  # a longer round would hardly ever be clean
        most_queries = min(most_queries, 2 / possible.fault)
    queries = np.linspace(_SHORTEST_SHARE * most_queries, most_queries, _LENGTHS_TRIED)
    iterations = np.union1d([0], np.round(queries / 2).astype(np.int64))

    unscaled = cells.sizes * np.exp(_TEMPERING * (possible.fit - possible.fit.max()))
    weights = unscaled / unscaled.sum()
    low, high = cells.hit_chances(iterations, possible.fault)
    chances = (low + high) / 2
    information = _entropy(chances @ weights) - _entropy(chances) @ weights
    best = (information / (2 * iterations + 1)).argmax()
    rounds = round(_NATS_IN_A_BATCH / max(information[best], 1e-12))
    return int(iterations[best]), max(1, rounds)


def _entropy(chance: Floats) -> Floats:
    return np.asarray(-chance * np.log(chance) - (1 - chance) * np.log1p(-chance))


def counting_ledger(batches: Sequence[Batch]) -> Ledger:
    """Declare the memory of a count that ran these `batches`.

    The hits of the earlier batches settle the range and the next batch, so they are all that it
    keeps. `hits` is one number, with a digit for each batch. `place` counts the queries of the
    current batch from 1.
    """
    return Ledger(
        batch=entry(
            bits_for(len(batches)), "which batch of Grover rounds a count of matches has reached"
        ),
        hits=entry(
            bits_for(math.prod(each.rounds + 1 for each in batches)),
            "how many rounds of each batch measured a match",
        ),
        place=entry(
            counter(max(each.queries for each in batches)),
            "how many of its queries the current batch has made",
        ),
    )
