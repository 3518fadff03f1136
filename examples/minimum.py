"""Durr and Hoyer's minimum finding (quant-ph/9607014): search for ever smaller values.

qslide compare --stat min --window all --length 16384 --generate distinct \\
    --rival examples/minimum.py:durr_hoyer
"""

from collections.abc import Iterator

from qslide import Tape


def durr_hoyer(tape: Tape, window: int) -> Iterator[int]:
    """Each find is a random one of the smaller values, so about ln n finds reach the least."""
    tape.at_most(finds=(len(tape) - window + 1) * window)
    for start in range(len(tape) - window + 1):
        yield least(tape[start : start + window])


def least(items: Tape) -> int:
    best: int = items[0]

    def is_smaller(rank: int) -> bool:
        return rank < best

    while match := items.find(is_smaller):
        best = match[1]
    return best
