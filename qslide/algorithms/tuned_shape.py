"""The parameters and the ledgers of the tuned algorithm. They follow from the sizes alone."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass

from classical.machine.memory import Cells, Ledger, Memory, bits_for, counter
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.runs.task import Sizes
from qslide.search.budget import tuned_share
from qslide.search.schedules import Schedules


@dataclass(frozen=True)
class Shape:
    """A block holds `held` values at once, out of at most `span` questions. The first window takes
    `in_range` values at a time, or, if that is 0, goes by its questions as the blocks do."""

    held: int
    span: int
    in_range: int
    schedules: Mapping[str, Schedules]
    memory: Memory


def shape_for(task: Sizes) -> Shape:
    """`space` means 2 * space values, as in the paper's blocks."""
    window, share = task.window, tuned_share(task)
    whole = Schedules.of(task, share, [window], pad=True)
    held, span = _filling(task, whole)
    blocks = _block_ledger(task, held, span) | whole.ledger
    bits = blocks.bits if task.memory is None else task.memory

    def fits(in_range: int) -> bool:
        return _range_ledger(task, in_range).bits + whole.ledger.bits <= bits

    in_range = next((n for n in range(min(bits, task.alphabet), 1, -1) if fits(n)), 1)
    schedules = {FIRST_WINDOW: whole, BLOCKS: whole}
    memory = {FIRST_WINDOW: _range_ledger(task, in_range) | whole.ledger, BLOCKS: blocks}
    if _questions_are_cheaper(task, held, in_range):
        growing = Schedules.of(task, share, range(1, window + 1), pad=True)
        ledger = _block_ledger(task, held, span) | growing.ledger
        if ledger.bits <= bits:
            in_range, schedules[FIRST_WINDOW], memory[FIRST_WINDOW] = 0, growing, ledger
    if task.outputs == 1:
        del memory[BLOCKS]
    return Shape(held, span, in_range, schedules, memory)


def _filling(task: Sizes, schedules: Schedules) -> tuple[int, int]:
    """The most values that fit, and a span that also takes up the bits left over."""
    window = task.window
    if task.memory is None:
        return (held := min(2 * task.space, window)), min(_usual_span(held), window)
    room = task.memory - schedules.ledger.bits

    def bits(held: int, span: int) -> int:
        return _block_ledger(task, held, min(span, window)).bits

    held = 1 + bisect_right(range(2, window + 1), room, key=lambda n: bits(n, _least_span(n)))
    spans = range(held + 1, min(_usual_span(held), window) + 1)
    return held, held + bisect_right(spans, room, key=lambda span: bits(held, span))


def _least_span(held: int) -> int:
    return held + round(held * min(1.2, 2.6 * held**-0.3)) - 1


def _usual_span(held: int) -> int:
    """The last finds of a block are the dearest, since few values are then marked. So the more are
    held, the sooner it pays to stop replacing them."""
    return held + math.ceil(held * min(1.5, 4 * held**-0.3))


def _block_ledger(task: Sizes, held: int, span: int) -> Ledger:
    """The values are kept in order, so `flags` says which question each belongs to. The few reads
    between searches count their place in the schedule's bits."""
    return Ledger(
        total=task.total_bits,
        first=counter(2 * task.length - task.window - 1),
        taken=counter(span),
        values=Cells(held, task.value_bits),
        flags=Cells(span, 1),
    )


def _range_ledger(task: Sizes, in_range: int) -> Ledger:
    ranges = -(-task.alphabet // in_range)
    return Ledger(total=task.total_bits, range=bits_for(ranges), found=Cells(in_range, 1))


def _questions_are_cheaper(task: Sizes, held: int, in_range: int) -> bool:
    """By the costs on uniform input, in units of sqrt(window): about 7.5 to confirm, and 2.8
    sqrt(t) to find t marked values one by one. A growing window is on average a third cheaper to
    search."""
    window, alphabet = task.window, task.alphabet
    distinct = -alphabet * math.expm1(-window / alphabet)
    finds_in_range = max(1, in_range * distinct / alphabet)
    by_ranges = 7.5 * -(-alphabet // in_range) + 2.8 * distinct / math.sqrt(finds_in_range)
    by_questions = 7.5 * distinct / held + 2.8 * (window - distinct) / math.sqrt(held)
    return by_questions * 2 / 3 + math.sqrt(window) < by_ranges
