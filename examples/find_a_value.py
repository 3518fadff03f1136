"""A statistic of your own over sliding windows: does a window's first value occur again in it?

qslide compare --window 1024 --length 1040 --generate distinct \\
    --stat examples/find_a_value.py:first_recurs \\
    --rival examples/find_a_value.py:scan --rival examples/find_a_value.py:search
"""

from collections.abc import Iterator

from qslide import Tape


def first_recurs(window: list[int]) -> bool:
    """Give the right answer for one window."""
    return window[0] in window[1:]


def scan(tape: Tape, window: int) -> Iterator[bool]:
    for start in range(len(tape) - window + 1):
        wanted = tape[start]
        yield wanted in tape[start + 1 : start + window]


def search(tape: Tape, window: int) -> Iterator[bool]:
    tape.at_most(finds=len(tape) - window + 1)
    for start in range(len(tape) - window + 1):
        wanted = tape[start]
        yield tape.find({wanted}, start + 1, start + window) is not None
