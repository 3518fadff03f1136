"""A classical rival for F_0: hold a few bits of many values, and read again where those match.

qslide compare --window 128 --memory 256 --rival examples/fingerprints.py:fingerprints
"""

from collections.abc import Iterator

from qslide import Tape

STEPS, MODULUS = 8, 63
SEEN = MODULUS  # in place of a fingerprint


def fingerprints(tape: Tape, window: int) -> Iterator[int]:
    """The count changes only if the value that enters, or leaves, is absent from its window."""
    count = 0
    for start in range(0, len(tape), STEPS):
        entering = unseen(tape, window, start, 0)
        leaving = unseen(tape, window, start, window)
        for step in range(min(STEPS, len(tape) - start)):
            count += entering[step] - leaving[step]
            if start + step + 1 >= window:
                yield count


def unseen(tape: Tape, window: int, start: int, lag: int) -> list[bool]:
    """Say for each step whether the value `lag` positions behind it is absent from the rest."""
    stop = min(start + STEPS, len(tape))
    prints = [tape[at - lag] % MODULUS if at >= lag else SEEN for at in range(start, stop)]
    for at in range(max(0, start - window + 1), stop):
        if min(prints) == SEEN:
            break
        rank = tape[at]
        for step in range(stop - start):
            in_the_rest = start + step - window < at < start + step
            if in_the_rest and prints[step] == rank % MODULUS and tape[start + step - lag] == rank:
                prints[step] = SEEN
    return [each != SEEN for each in prints]
