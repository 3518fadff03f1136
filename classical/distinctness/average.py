"""The appendix's errorless sliding element distinctness: O(1) words, linear on uniform input."""

from classical.core.compiling import compiled
from classical.core.tape import Tape, Words, read
from classical.distinctness.pairs import NO_PAIR, Pair

WORDS = 6


@compiled
def by_suffixes(tape: Tape, window: int, distinct: Words) -> Pair:
    """Set the distinct windows to 1. A window's rightmost duplicate rules out every window up to
    the one that starts at it. Returns the first pair found."""
    start, first = 0, NO_PAIR
    while start < len(distinct):
        pair = _last_pair(tape, start, start + window)
        if pair == NO_PAIR:
            distinct[start] = 1
        first = pair if first == NO_PAIR else first
        start = max(start, pair[0]) + 1
    return first


@compiled
def _last_pair(tape: Tape, start: int, stop: int) -> Pair:
    for left in range(stop - 2, start - 1, -1):
        value = read(tape, left)
        for right in range(left + 1, stop):
            if read(tape, right) == value:
                return left, right
    return NO_PAIR
