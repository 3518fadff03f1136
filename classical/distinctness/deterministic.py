"""Deterministic, comparison-based element distinctness: O(n^2 / space) reads."""

from classical.core.compiling import compiled
from classical.core.held import locate, position_of, value_of
from classical.core.pile import Pile, expected_sort_reads, first_key, next_key
from classical.core.tape import Tape, View, Words, position, read
from classical.core.workspace import Workspace
from classical.distinctness.pairs import NO_PAIR, Pair, hold_items


def scan_reads(size: int, space: int) -> float:
    """The reads of `_by_scanning` on a distinct input."""
    return size * (size + space) / (2 * space)


def by_comparisons(tape: Tape, space: int, work: Workspace, items: View, error: float) -> Pair:
    """Hold `space` values and scan the rest, or sort: whichever is cheaper on distinct values."""
    space = min(space, items.size)
    with work.scope():
        if expected_sort_reads(items.size, space) < scan_reads(items.size, space):
            return _by_sorting(tape, Pile.over(items, space, work))
        work.hold(3)
        return _by_scanning(tape, items, work.array(space), work.array(space))


@compiled
def _by_scanning(tape: Tape, items: View, keys: Words, values: Words) -> Pair:
    for first in range(0, items.size, len(keys)):
        count = min(len(keys), items.size - first)
        pair = hold_items(tape, items, first, count, keys, values)
        if pair != NO_PAIR:
            return pair
        for index in range(first + count, items.size):
            slot = locate(values, count, read(tape, position(items, index)))
            if slot >= 0:
                return position_of(keys[slot]), position(items, index)
    return NO_PAIR


@compiled
def _by_sorting(tape: Tape, pile: Pile) -> Pair:
    key = first_key(tape, pile)
    for _ in range(1, pile.items.size):
        last, key = key, next_key(tape, pile, key)
        if value_of(last) == value_of(key):
            return position(pile.items, position_of(last)), position(pile.items, position_of(key))
    return NO_PAIR
