"""What an element distinctness routine is, and the check that several of them share."""

from collections.abc import Callable

from classical.core.compiling import compiled
from classical.core.held import key_of, position_of, sort_held, value_of
from classical.core.tape import Tape, View, Words, position, read

Pair = tuple[int, int]
"""Two input positions that hold the same value."""

NO_PAIR = (-1, -1)

Routine = Callable[[View, float], Pair]
"""Given items and an error bound, returns a pair among them, or `NO_PAIR` for "all distinct"."""


@compiled
def pair_among(tape: Tape, items: View, held: Words, count: int) -> Pair:
    """Read the items whose indices are `held[:count]`, and leave their keys there, sorted."""
    for slot in range(count):
        at = position(items, held[slot])
        held[slot] = key_of(read(tape, at), at)
    sort_held(held, count)
    for slot in range(1, count):
        if value_of(held[slot - 1]) == value_of(held[slot]):
            return position_of(held[slot - 1]), position_of(held[slot])
    return NO_PAIR


@compiled
def hold_items(tape: Tape, items: View, first: int, count: int, keys: Words, values: Words) -> Pair:
    """Take `count` items from index `first` into the workspace, sorted, and look for a pair."""
    for slot in range(count):
        keys[slot] = first + slot
    pair = pair_among(tape, items, keys, count)
    for slot in range(count):
        values[slot] = value_of(keys[slot])
    return pair
