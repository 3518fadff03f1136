"""Sliding maximum and minimum in O(n log n) reads and O(1) words."""

from classical.core.compiling import compiled
from classical.core.tape import Tape, Words, read

WORDS = 7


@compiled
def slide_extreme(tape: Tape, window: int, sign: int, extremes: Words) -> None:
    """`sign` is 1 for the maximum and -1 for the minimum. Outputs are written out of order.

    Of at most `window` consecutive windows, scan the middle one. Its extreme lies in all the
    windows to one side, so sliding that way only ever adds candidates. That settles half of them.
    """
    for first in range(0, len(extremes), window):
        low, high = first, min(first + window, len(extremes))
        while low < high:
            middle = (low + high) // 2
            best, best_at = sign * read(tape, middle), middle
            for at in range(middle + 1, middle + window):
                value = sign * read(tape, at)
                if value > best:
                    best, best_at = value, at
            extremes[middle] = sign * best
            if best_at < low + window:
                for start in range(middle - 1, low - 1, -1):
                    best = max(best, sign * read(tape, start))
                    extremes[start] = sign * best
                low = middle + 1
            else:
                for start in range(middle + 1, high):
                    best = max(best, sign * read(tape, start + window - 1))
                    extremes[start] = sign * best
                high = middle
