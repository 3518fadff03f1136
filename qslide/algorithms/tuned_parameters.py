"""The parameters and the ledgers of the tuned algorithm. They follow from the sizes alone."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace

from classical.machine.memory import Cells, Ledger, Memory, bits_for, counter
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.runs.task import Sizes
from qslide.search.budget import tuned_share
from qslide.search.schedules import Schedules


@dataclass(frozen=True)
class TunedParameters:
    """These parameters fix a tuned run.

    A block holds up to `capacity` values at once, out of at most `span` questions. The first window
    takes `in_range` values at a time or, if that is 0, goes by its questions as the blocks do.
    """

    capacity: int
    span: int
    in_range: int
    schedules: Mapping[str, Schedules]
    memory: Memory


def tuned_parameters(task: Sizes) -> TunedParameters:
    """Choose the parameters. A `space` means 2 * space values, as in the paper's blocks."""
    task = replace(task, options=task.options.or_else("certified"))
    window, share = task.window, tuned_share(task)
    whole = Schedules.of(task, share, [window], pad=True)
    capacity, span = _capacity_and_span(task, whole)
    blocks = _block_ledger(task, capacity, span) | whole.ledger
    bits = blocks.bits if task.memory is None else task.memory

    def fits(in_range: int) -> bool:
        return _range_ledger(task, in_range).bits + whole.ledger.bits <= bits

    in_range = next((n for n in range(min(bits, task.alphabet), 1, -1) if fits(n)), 1)
    schedules = {FIRST_WINDOW: whole, BLOCKS: whole}
    memory = {FIRST_WINDOW: _range_ledger(task, in_range) | whole.ledger, BLOCKS: blocks}
    if _questions_are_cheaper(task, capacity, in_range):
        growing = Schedules.of(task, share, range(1, window + 1), pad=True)
        ledger = _block_ledger(task, capacity, span) | growing.ledger
        if ledger.bits <= bits:
            in_range, schedules[FIRST_WINDOW], memory[FIRST_WINDOW] = 0, growing, ledger
    if task.outputs == 1:
        del memory[BLOCKS]
    return TunedParameters(capacity, span, in_range, schedules, memory)


def _capacity_and_span(task: Sizes, schedules: Schedules) -> tuple[int, int]:
    """Return the most values that fit, and a span that also takes up the bits left over."""
    window = task.window
    if task.memory is None:
        return (capacity := min(2 * task.space, window)), min(_usual_span(capacity), window)
    room = task.memory - schedules.ledger.bits

    def bits(capacity: int, span: int) -> int:
        return _block_ledger(task, capacity, min(span, window)).bits

    capacity = 1 + bisect_right(range(2, window + 1), room, key=lambda n: bits(n, _least_span(n)))
    spans = range(capacity + 1, min(_usual_span(capacity), window) + 1)
    return capacity, capacity + bisect_right(spans, room, key=lambda span: bits(capacity, span))


def _least_span(capacity: int) -> int:
    return capacity + round(capacity * min(1.2, 2.6 * capacity**-0.3)) - 1


def _usual_span(capacity: int) -> int:
    """Return how many questions a block of this `capacity` takes, if memory allows.

    The last finds of a block are the dearest, since few values are then marked. So the larger the
    capacity, the sooner it pays to stop replacing them.
    """
    return capacity + math.ceil(capacity * min(1.5, 4 * capacity**-0.3))


def _block_ledger(task: Sizes, capacity: int, span: int) -> Ledger:
    """Declare the memory of a block of questions.

    The values are kept in order, so `flags` says which question each belongs to. The few reads
    between searches count their place in the schedule's bits.
    """
    return Ledger(
        total=task.total_bits,
        first=counter(2 * task.length - task.window - 1),
        taken=counter(span),
        values=Cells(capacity, task.value_bits),
        flags=Cells(span, 1),
    )


def _range_ledger(task: Sizes, in_range: int) -> Ledger:
    ranges = -(-task.alphabet // in_range)
    return Ledger(total=task.total_bits, range=bits_for(ranges), found=Cells(in_range, 1))


def _questions_are_cheaper(task: Sizes, capacity: int, in_range: int) -> bool:
    """Say whether the first window costs less by questions than by ranges of values.

    It goes by the costs on uniform input, in units of sqrt(window): about 7.5 to confirm, and 2.8
    sqrt(t) to find t marked values one by one. A growing window is on average a third cheaper to
    search.
    """
    window, alphabet = task.window, task.alphabet
    distinct = -alphabet * math.expm1(-window / alphabet)
    finds_in_range = max(1, in_range * distinct / alphabet)
    by_ranges = 7.5 * -(-alphabet // in_range) + 2.8 * distinct / math.sqrt(finds_in_range)
    by_questions = 7.5 * distinct / capacity + 2.8 * (window - distinct) / math.sqrt(capacity)
    return by_questions * 2 / 3 + math.sqrt(window) < by_ranges
