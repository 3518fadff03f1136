"""The paper's deterministic, comparison-based algorithm for F_k in O(space) words."""

from typing import NamedTuple

from classical.core.compiling import compiled
from classical.core.held import locate, value_of
from classical.core.intrinsics import pick
from classical.core.pile import Pile, first_key, next_key
from classical.core.problem import Problem
from classical.core.tape import Tape, View, Words, read, stretch
from classical.core.workspace import Workspace
from classical.moments.blocks import Boundary, Changes, common_part, load_boundary, slide
from classical.moments.totals import BATCH_STEPS, FIRST_WINDOW, Moments, batches, no_changes, phases

_READS_IN_A_BATCH = 1 << 26
_FORWARDS, _BACKWARDS, _BOTH_ENDS = range(3)


class Plan(NamedTuple):
    """How to run: the first window, each phase's scan order, and the reads that each will make.

    A scan that stops early can go forwards, backwards, or from both ends in turn. On a time series,
    where equal values lie close together, the choice can change its cost a hundredfold.
    """

    first_window: str
    orders: dict[str, int]
    reads: dict[str, int]


def scan_moments(
    problem: Problem, k: int, plan: Plan, moments: Moments, work: Workspace
) -> dict[str, int]:
    """Fill `moments`, and return the reads of each phase."""
    window, space, reads = problem.window, problem.space, {}
    for phase, start, stop in phases(problem):
        tape = problem.tape()
        spans = batches(start, stop, space, min(BATCH_STEPS, _READS_IN_A_BATCH * space // window))
        with work.scope():
            if phase == FIRST_WINDOW and plan.first_window == "sort":
                pile, key, run = Pile.over(stretch(0, window), space, work), -1, 0
                for first, last in spans:
                    changes = no_changes(last - first)
                    key, run = _enter_in_order(tape, pile, key, run, changes.entered)
                    moments.take(first, changes)
            elif spans:
                boundary, order = Boundary.of(space, work), plan.orders[phase]
                for first, last in spans:
                    changes = no_changes(last - first)
                    _scan_blocks(tape, boundary, window, space, first, k == 0, order, changes)
                    moments.take(first, changes)
        reads[phase] = tape.reads
    return reads


@compiled
def _enter_in_order(tape: Tape, pile: Pile, key: int, run: int, entered: Words) -> tuple[int, int]:
    """Pop further items. In sorted order a value's frequency is the length of its run so far."""
    for step in range(len(entered)):
        last, key = key, first_key(tape, pile) if key < 0 else next_key(tape, pile, key)
        run = run + 1 if value_of(key) == value_of(last) else 1
        entered[step] = run
    return key, run


@compiled
def _scan_blocks(
    tape: Tape,
    boundary: Boundary,
    window: int,
    space: int,
    first: int,
    stop_early: bool,
    order: int,
    changes: Changes,
) -> None:
    last = first + len(changes.entered)
    for start in range(first, last, space):
        stop = min(start + space, last)
        distinct = load_boundary(tape, boundary, window, start, stop)
        _scan(tape, common_part(window, start, stop), boundary, distinct, stop_early, order)
        slide(boundary, distinct, start < window, stop - start, changes, start - first)


@compiled
def _scan(
    tape: Tape, common: View, boundary: Boundary, distinct: int, stop_early: bool, order: int
) -> None:
    """Count the boundary values in the common part; for F_0, only until all have been seen."""
    unseen = distinct
    for step in range(common.size):
        inwards = step >> 1 if order == _BOTH_ENDS else step
        from_the_end = step & 1 == 1 if order == _BOTH_ENDS else order == _BACKWARDS
        at = common.start + pick(from_the_end, common.size - 1 - inwards, inwards)
        slot = locate(boundary.values, distinct, read(tape, at))
        if slot >= 0:
            unseen -= boundary.counts[slot] == 0
            boundary.counts[slot] += 1
            if stop_early and unseen == 0:
                return
