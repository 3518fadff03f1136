"""Sliding element distinctness with no bound on memory: L reads."""

import numpy as np

from classical.core.tape import Ranks, Tape, Words, read_all
from classical.core.workspace import Workspace
from classical.distinctness.pairs import NO_PAIR, Pair


def earlier_twins(values: Words | Ranks) -> Words:
    """For each position, the last earlier one with the same value, or -1."""
    order = np.argsort(values, kind="stable")
    twins = np.full(len(values), -1)
    same = values[order[1:]] == values[order[:-1]]
    twins[order[1:][same]] = order[:-1][same]
    return twins


def distinct_suffixes(twins: Words, window: int) -> Words:
    """For each window, the length of its longest suffix that has no duplicate."""
    lengths = np.arange(len(twins)) - np.maximum.accumulate(twins)
    return np.minimum(lengths[window - 1 :], window)


def by_sorting_a_copy(tape: Tape, window: int, work: Workspace) -> tuple[Words, Pair]:
    values = work.array(len(tape.ranks))
    read_all(tape, values)
    work.hold(2 * len(values))  # the sorted order and the twins
    twins = earlier_twins(values)
    close = np.flatnonzero((twins >= 0) & (np.arange(len(twins)) - twins < window))
    pair = (int(twins[close[0]]), int(close[0])) if len(close) else NO_PAIR
    return (distinct_suffixes(twins, window) == window).astype(np.int64), pair
