"""The block bookkeeping that the classical and the quantum algorithm share.

In a block, the positions from `start` to `stop` enter the window one by one, and as many leave
it; while the first window is still growing, none leave. Those are the *boundary*. The *common*
part stays in the window throughout. An algorithm calls `load_boundary`, writes to `counts` how
often each boundary value occurs in the common part (for F_0, whether it does), and calls `slide`.
"""

from typing import NamedTuple

from classical.core.compiling import compiled
from classical.core.held import keep_distinct, locate
from classical.core.tape import Tape, View, Words, read, stretch
from classical.core.workspace import Workspace


class Boundary(NamedTuple):
    items: Words  # the entering values, then the leaving ones
    values: Words  # the distinct ones among them, sorted
    counts: Words  # one for each of `values`

    @classmethod
    def of(cls, space: int, work: Workspace) -> "Boundary":
        work.hold(6)  # the block's ends, the number of values, those not yet found, a cursor
        return cls(work.array(2 * space), work.array(2 * space), work.array(2 * space))


class Changes(NamedTuple):
    """For each step, how often the value that left was in the window, and how often the value
    that entered now is. This is the output stream on its way to `Moments`, which empties it."""

    left: Words
    entered: Words


@compiled
def common_part(window: int, start: int, stop: int) -> View:
    return stretch(max(0, stop - window), start)


@compiled
def load_boundary(tape: Tape, boundary: Boundary, window: int, start: int, stop: int) -> int:
    """Read the boundary, and return the number of distinct values in it."""
    items, values, counts = boundary
    steps = stop - start
    size = 2 * steps if start >= window else steps
    for item in range(size):
        at = start + item if item < steps else start + item - steps - window
        items[item] = values[item] = read(tape, at)
        counts[item] = 0
    return keep_distinct(values, size)


@compiled
def slide(
    boundary: Boundary, distinct: int, growing: bool, steps: int, changes: Changes, offset: int
) -> None:
    """Take the block's steps, and write them to `changes` from `offset` on."""
    items, values, counts = boundary
    for item in range(steps if growing else 2 * steps):
        items[item] = locate(values, distinct, items[item])
        counts[items[item]] += item >= steps
    for step in range(steps):
        if not growing:
            changes.left[offset + step] = counts[items[steps + step]]
            counts[items[steps + step]] -= 1
        counts[items[step]] += 1
        changes.entered[offset + step] = counts[items[step]]
