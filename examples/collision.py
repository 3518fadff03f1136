"""Is the input one-to-one, or two-to-one? It is promised to be one of those, in a single window.

The birthday attack takes about n^(1/2) reads. Brassard, Hoyer and Tapp's algorithm
(quant-ph/9705002) takes about n^(1/3) queries. Run this file to compare them.
"""

import math
from collections.abc import Iterator

import numpy as np

import qslide
from qslide import Tape


def has_collision(window: list[int]) -> bool:
    return len(set(window)) < len(window)


def birthday(tape: Tape, window: int) -> Iterator[bool]:
    """Read k random positions. In a two-to-one input they miss every pair with e^(-k^2 / 2n)."""
    seen: dict[int, int] = {}
    for _ in range(math.ceil(math.sqrt(2 * window * math.log(100))) + 1):  # 1 miss in 100
        at = tape.random(window)
        if seen.setdefault(tape[at], at) != at:
            yield True
            return
    yield False


def brassard_hoyer_tapp(tape: Tape, window: int) -> Iterator[bool]:
    """Read a table of n^(1/3) values. If they all differ, each has its twin among the rest."""
    tape.at_most(finds=1)
    size, table = math.ceil(window ** (1 / 3)), set()
    for rank in tape[:size]:
        table.add(rank)
    yield len(table) < size or tape.find(table, start=size) is not None


if __name__ == "__main__":
    two_to_one = np.random.default_rng(0).permutation(1 << 18) // 2
    rivals = {"birthday": birthday, "brassard_hoyer_tapp": brassard_hoyer_tapp}
    print(qslide.compare(two_to_one, "all", stat=has_collision, rivals=rivals, seed=0).summary)
