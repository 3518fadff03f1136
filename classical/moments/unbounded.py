"""F_k in one pass, with no bound on memory: L reads."""

from classical.core.compiling import compiled
from classical.core.held import key_of, position_of, value_of
from classical.core.problem import Problem
from classical.core.tape import Tape, Words, read
from classical.core.workspace import Workspace
from classical.moments.blocks import Changes
from classical.moments.totals import Moments, batches, no_changes, phases


def one_pass(problem: Problem, moments: Moments, work: Workspace) -> dict[str, int]:
    """Fill `moments`, and return the reads of each phase."""
    table = work.array(problem.data.distinct * 3 // 2 + 1)
    ring = work.array(problem.window)
    reads = {}
    for phase, start, stop in phases(problem):
        tape = problem.tape()
        for first, last in batches(start, stop, 1):
            changes = no_changes(last - first)
            _count(tape, table, ring, first, changes)
            moments.take(first, changes)
        reads[phase] = tape.reads
    return reads


@compiled
def _count(tape: Tape, table: Words, ring: Words, first: int, changes: Changes) -> None:
    """`table` is a hash table of (value + 1, frequency); `ring` has the window's slots in it."""
    window, cursor = len(ring), first % len(ring)
    for step in range(len(changes.entered)):
        if first >= window:
            changes.left[step] = position_of(table[ring[cursor]])
            table[ring[cursor]] -= 1
        tag = read(tape, first + step) + 1
        slot = (tag * 0x9E3779B9 & 0xFFFFFFFF) * len(table) >> 32
        while value_of(table[slot]) * (value_of(table[slot]) - tag):  # neither free nor its own
            slot = slot + 1 if slot + 1 < len(table) else 0
        changes.entered[step] = position_of(table[slot]) + 1
        table[slot] = key_of(tag, changes.entered[step])
        ring[cursor] = slot
        cursor = cursor + 1 if cursor + 1 < window else 0
