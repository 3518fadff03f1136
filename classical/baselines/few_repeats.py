"""For an input in which few values occur more than once.

One pass for each range of values, with a bitmap, lists those values. A question about any other is
then free, and the listed ones get a counter each. As the list grows it takes bits from the bitmap,
and the values that lose theirs are left to the next pass.
"""

import math
from bisect import bisect_right
from functools import partial
from typing import NamedTuple

import numpy as np

from classical.baselines.counters import log_counts
from classical.baselines.frequency import highest_frequency
from classical.compiling import compiled
from classical.machine.memory import (
    ROUNDING,
    Cells,
    Ledger,
    Memory,
    counter,
    log_subsets,
    scratch,
)
from classical.machine.tape import Tape, Words, read
from classical.moments.questions import (
    BLOCKS,
    FIRST_WINDOW,
    Answers,
    asker,
    leaves,
    moments,
    no_answers,
)
from classical.runs.algorithm import Algorithm, UnsuitedError
from classical.runs.plan import Forecast, Outcome, Plan
from classical.runs.task import Sizes, Task
from classical.structures.slots import Slots, holding, put


class _Limits(NamedTuple):
    widths: list[int]  # of the bitmap, for each length of the list
    highest: int  # that a counter holds


@compiled
def _list_repeats(
    tape: Tape, length: int, alphabet: int, widths: Words, bitmap: Words, repeats: Slots
) -> int:
    """List the values that occur twice, and return their number, or -1 if there is no room."""
    low = size = 0
    while low < alphabet:
        width = widths[size]
        for at in range(length):
            value = read(tape, at)
            if not low <= value < low + width:
                continue
            if bitmap[value - low] and holding(repeats, value, -1) < 0:
                if size == len(repeats.contents):
                    return -1
                put(repeats, size, value)
                size += 1
                bitmap[widths[size] : width] = 0
                width = widths[size]
            else:
                bitmap[value - low] = 1
        bitmap[:width] = 0
        low += width
    return size


@compiled
def _count_repeats(
    tape: Tape, repeats: Slots, counts: Words, highest: int, window: int, answers: Answers
) -> bool:
    """Answer the questions about the listed values, and say whether the counters sufficed.

    While the window holds none of them, the value that leaves need not be read.
    """
    inside = 0
    for question in range(len(answers)):
        leaving = leaves(window, question)
        if inside or not leaving:
            slot = holding(repeats, read(tape, asker(window, question)), -1)
            if slot >= 0:
                if not leaving and counts[slot] == highest:
                    return False
                answers[question] = counts[slot] + (not leaving)
                counts[slot] += -1 if leaving else 1
                inside += -1 if leaving else 1
    return True


def _run(limits: _Limits, task: Task, memory: Memory, stand_in: Tape | None = None) -> Outcome:
    """Run the algorithm. For a forecast, the passes read a shorter `stand_in` for the input."""
    listing, counting = stand_in or task.tape(), task.tape()
    ledger, widths = memory["windows"], scratch(len(limits.widths))
    widths[:], most, length = limits.widths, len(widths) - 1, len(listing.ranks)
    repeats = Slots.over(ledger.array("repeats", spread_over=most), most)
    size = _list_repeats(listing, length, task.alphabet, widths, ledger.array("bitmap"), repeats)
    answers, counts = no_answers(task), ledger.array("counts")
    answers[:] = 1
    if size < 0 or (
        size and not _count_repeats(counting, repeats, counts, limits.highest, task.window, answers)
    ):
        raise UnsuitedError("the input has more repeats than there is room for")
    reads = {FIRST_WINDOW: listing.reads, BLOCKS: counting.reads}
    return Outcome(moments(task, answers), reads)


def _log_listing(sizes: Sizes, size: int, width: int) -> float:
    """Count the states of a pass with `size` values listed and a bitmap of `width`, in bits.

    While the list is empty, all ranges are equally wide, which leaves fewer places to begin one.
    """
    lows = sizes.alphabet if size else -(-sizes.alphabet // width)
    return math.log2(lows * sizes.length) + log_subsets(sizes.alphabet, size) + width


def _layout(sizes: Sizes, most: int, highest: int) -> tuple[_Limits, Memory]:
    """Give an equal share of the states to each length of the list, and one to the counting.

    The counting keeps no total, since that follows from its counters.
    """
    parts, alphabet = math.log2(most + 2 if most else 1), sizes.alphabet
    room, widths = (sizes.memory or 0) - parts - 2 * ROUNDING, [alphabet]
    for size in range(most + 1):
        listing = partial(_log_listing, sizes, size)
        widths.append(1 + bisect_right(range(2, widths[-1] + 1), room, key=listing))
    states = [_log_listing(sizes, size, width) for size, width in enumerate(widths[1:])]
    if most:
        own = log_subsets(alphabet, most) + log_counts(most, highest, sizes.window)
        states.append(math.log2(2 * sizes.length - sizes.window) + own)
    ledger = Ledger.packed(
        parts + max(states),
        low=counter(alphabet),
        at=sizes.position_bits,
        bitmap=Cells(widths[1], 1),
        repeats=Cells(most, sizes.value_bits),
        counts=Cells(most, counter(highest)),
    )
    return _Limits(widths[1:], highest), {"windows": ledger}


def _plan(task: Task) -> Plan:
    """Plan a run. Only repeated values steer its passes, so passes over those forecast them."""
    ranks, bits = task.data.ranks, task.memory or 0
    repeated = np.bincount(ranks) > 1
    most = int(repeated.sum())
    if most > bits:
        raise UnsuitedError("too many values repeat, so the algorithm few-repeats does not apply")
    if task.to_beat <= task.length * -(-task.alphabet // max(1, bits)):
        raise UnsuitedError("its passes alone take more reads than another algorithm")
    limits, memory = _layout(task, most, highest_frequency(task))
    parameters = {"k": task.k, "repeats": most, "highest": limits.highest}
    forecast = None
    if memory["windows"].bits <= bits:
        steering = Tape.of(ranks[repeated[ranks]] if most else ranks[:1])
        reads = dict(_run(limits, task, memory, steering).queries)
        reads[FIRST_WINDOW] = reads[FIRST_WINDOW] // len(steering.ranks) * task.length
        forecast = Forecast(reads, {"scanned read": sum(reads.values())})
    return Plan(task, memory, partial(_run, limits), parameters, forecast=forecast)


FEW_REPEATS = Algorithm(
    name="few-repeats",
    about="bitmap passes list the values that occur twice, and other questions are then free",
    answers=("f0", "fk"),
    revision=3,
    beaten_by="an input in which many values repeat",
    needs_limit=True,
    plan=_plan,
)
