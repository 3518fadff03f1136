"""The read counts of `scanning`, derived from the input without doing the reads.

They pick the cheaper first window, predict a run's time, and stand in, labelled as modelled, for
runs too long to execute. They equal the executed counts exactly.
"""

import numpy as np

from classical.core.compiling import compiled
from classical.core.intrinsics import allow_interrupt
from classical.core.occurrences import Occurrences, first_from
from classical.core.pile import bucket_count, leaf_of, quantile_of, quantile_range
from classical.core.problem import Problem
from classical.core.tape import Ranks, Words
from classical.moments.blocks import common_part


def derived_reads(problem: Problem, k: int) -> dict[str, int]:
    """The reads of the first window by "sort" and by "grow", and of the "blocks"."""
    ranks, window, space = problem.data.ranks, problem.window, problem.space
    table = Occurrences.of(ranks)
    in_order = table.positions[table.positions < window]
    buckets = bucket_count(window, space)
    return {
        "sort": _sort_reads(in_order, buckets, np.zeros(2 * buckets, np.int64)),
        "grow": _block_reads(ranks, table, window, space, 0, window, k == 0),
        "blocks": _block_reads(ranks, table, window, space, window, len(ranks), k == 0),
    }


@compiled
def _block_reads(
    ranks: Ranks,
    table: Occurrences,
    window: int,
    space: int,
    first: int,
    last: int,
    stop_early: bool,
) -> int:
    reads, sides = 0, 2 if first >= window else 1
    for start in range(first, last, space):
        allow_interrupt()
        stop = min(start + space, last)
        common = common_part(window, start, stop)
        scanned = 0 if stop_early else common.size
        for item in range(sides * (stop - start)):
            if scanned >= common.size:
                break
            value = ranks[start + item // sides - item % sides * window]
            entry = first_from(table, value, common.start)
            found = table.positions[entry] if entry < table.starts[value + 1] else len(ranks)
            scanned = max(scanned, found - common.start + 1)
        reads += sides * (stop - start) + min(scanned, common.size)
    return reads


@compiled
def _sort_reads(in_order: Ranks, buckets: int, scan: Words) -> int:
    """Undo the pops from last to first. `scan[node]` is the length of that node's quantile."""
    size = len(in_order)
    for node in range(1, 2 * buckets):
        leaf = node
        while leaf < buckets:  # an empty node points to the first quantile of its leftmost bucket
            leaf *= 2
        start, stop = quantile_range(size, buckets, node, leaf, 0)
        scan[node] = stop - start
    reads = 0
    for popped in range(size - 1, -1, -1):
        allow_interrupt()
        index = np.int64(in_order[popped])
        node = leaf = leaf_of(size, buckets, int(index))
        pop = scan[leaf]
        while node > 1:
            pop += scan[node ^ 1]
            quantile = quantile_of(size, buckets, node, int(index))
            start, stop = quantile_range(size, buckets, node, leaf, quantile)
            scan[node] = stop - start
            node >>= 1
        reads += pop if popped < size - 1 else 0
    return reads + (scan[2:].sum() if buckets > 1 else size)
