"""The paper's quantum algorithm for F_0 over sliding windows, with blocks of a few steps.

qslide compare --window 256 --memory 400 --rival examples/paper_block.py:by_blocks
"""

from collections.abc import Iterator

from qslide import Tape

STEPS = 4


def by_blocks(tape: Tape, window: int) -> Iterator[int]:
    """Move the window's end on, a block at a time. It starts empty, and grows to full length."""
    tape.at_most(finds=3 * len(tape))
    count, start = 0, 0
    while start < len(tape):
        stop = min(start + min(STEPS, window), window if start < window else len(tape))
        leaving = [tape[at - window] for at in range(start, stop) if at >= window]
        entering = [tape[at] for at in range(start, stop)]
        # Strike off those of these values that occur in the part that the block's windows share.
        absent = set(leaving + entering)
        while absent and (match := tape.find(absent, max(0, stop - window), start)):
            absent.remove(match[1])
        # Any other copy of an absent value is among the block's own values, which are in memory.
        for step in range(stop - start):
            others = leaving[step + 1 :] + entering[:step]
            if leaving:
                count -= leaving[step] in absent and leaving[step] not in others
            count += entering[step] in absent and entering[step] not in others
            if start + step + 1 >= window:
                yield count
        start = stop
