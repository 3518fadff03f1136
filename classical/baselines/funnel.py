"""A block starts with more questions than fit exactly, and holds them better as they are answered.

One scan covers the part that the block's windows have in common. At first each question is a short
fingerprint, whose matches are read again to confirm them. As questions are answered, the rest are
read again into longer fingerprints, and at last into a packed set, which needs no confirming. The
values that are left in the end are the block's survivors.

With no stage of fingerprints, a block takes questions until the set is full. A frequent value then
takes one place however often it is asked about.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import NormalDist
from typing import Any, NamedTuple, Self

from classical.baselines.assembly import assembled
from classical.baselines.fingerprints import Modulus, fingerprint
from classical.baselines.funnel_states import Layout, Shape, layout, log_least
from classical.baselines.strategy import Strategy, Worker
from classical.baselines.survivors import Survivors, answer_by_walking, in_edges
from classical.compiling import compiled
from classical.machine.memory import ROUNDING, Cells, Ledger, bits_for, counter, scratch
from classical.machine.tape import ORDERS, Tape, Words, in_order, read
from classical.moments.questions import FIRST_WINDOW, Answers, asker, rest
from classical.moments.uniform import scanned_share
from classical.runs.task import Sizes
from classical.structures.slots import Slots, clear, empty, holding, put

_EXTRA = (*range(12), *(round(12 * 1.25**each) for each in range(100)))


class _Funnel(NamedTuple):
    window: int
    order: int
    walkable: int
    stages: Words  # four numbers each: it ends with so many questions waiting, and its `Modulus`
    waiting: Words  # a flag for each question
    fingerprints: Slots
    survivors: Survivors


@compiled
def _answer_by_funnel(tape: Tape, funnel: _Funnel, first: int, last: int, answers: Answers) -> None:
    window, waiting, members = funnel.window, funnel.waiting, funnel.survivors.members
    start, capacity = first, len(members.contents)
    while start < last:
        stop = min(start + len(waiting), last)
        waiting[: stop - start] = 1
        cursor, left = _scan_by_fingerprints(tape, funnel, start, stop)
        exact, size = left <= capacity or len(funnel.stages) == 0, 0
        for question in range(start, stop if exact else start):
            if waiting[question - start]:
                if size == capacity:
                    stop = question
                    break
                value = read(tape, asker(window, question))
                if holding(members, value, -1) < 0:
                    put(members, size, value)
                    size += 1
        low, high = rest(window, stop - 1)[0], rest(window, start)[1]
        while size and cursor < high - low:
            value = read(tape, low + in_order(funnel.order, cursor, high - low))
            member = holding(members, value, -1)
            if member >= 0:
                empty(members, member)
                size -= 1
            cursor += 1
        if not exact or size > funnel.walkable:  # there is no room to walk, so each looks alone
            for question in range(start, stop):
                if exact or waiting[question - start]:
                    value = read(tape, asker(window, question))
                    if not exact or holding(members, value, -1) >= 0:
                        answers[question] = not in_edges(tape, value, window, question, low, high)
        elif size:
            answer_by_walking(tape, funnel.survivors, size, window, start, stop, answers)
        clear(members)
        start = stop


@compiled
def _scan_by_fingerprints(tape: Tape, funnel: _Funnel, start: int, stop: int) -> tuple[int, int]:
    """Scan until the waiting questions fit in the set, and return the cursor and their number."""
    window, stages, waiting, slots = (
        funnel.window,
        funnel.stages,
        funnel.waiting,
        funnel.fingerprints,
    )
    low, high = rest(window, stop - 1)[0], rest(window, start)[1]
    cursor, left = 0, stop - start
    for row in range(0, len(stages), 4):
        until, modulus = stages[row], Modulus(stages[row + 1], stages[row + 2], stages[row + 3])
        if left <= until or cursor == high - low:
            continue
        for slot in range(stop - start):
            if waiting[slot]:
                put(slots, slot, fingerprint(read(tape, asker(window, start + slot)), modulus))
        while left > until and cursor < high - low:
            value = read(tape, low + in_order(funnel.order, cursor, high - low))
            slot = holding(slots, fingerprint(value, modulus), -1)
            while slot >= 0:
                if read(tape, asker(window, start + slot)) == value:
                    empty(slots, slot)
                    waiting[slot] = 0
                    left -= 1
                slot = holding(slots, fingerprint(value, modulus), slot)
            cursor += 1
        clear(slots)
    return cursor, left


@dataclass(frozen=True, kw_only=True)
class Funnel(Strategy):
    """This strategy ends in a set of `capacity` values, and its blocks have `extra` questions more.

    Those are shed in `stages` stages of fingerprints, each as long as the memory allows.
    """

    name = "funnel"
    extra: int = 0
    stages: int = 0
    order: str = ORDERS[-1]

    def _shape(self, task: Sizes) -> Shape:
        asked, growing = min(self.capacity + self.extra, task.window), self.phase == FIRST_WINDOW
        stages = max(0, min(self.stages, asked - self.capacity))
        ends = self.log_blocks(task, asked)
        if asked > self.capacity and not stages:  # it may start anywhere, and end early
            ends = self.log_blocks(task, 1) + math.log2(asked - self.capacity + 1)
        room = (task.memory or 0) - 2 * ROUNDING - self.log_shared(task) - ends
        return Shape(task.window, task.alphabet, self.capacity, asked, stages, growing, ends, room)

    def layout(self, task: Sizes) -> Layout:
        """Return the stages and the limit on walks that make the most of the task's memory."""
        return layout(self._shape(task))

    def ledger(self, task: Sizes) -> Ledger:
        shape, laid = self._shape(task), self.layout(task)
        return self.packed(
            task,
            shape.ends + laid.log_states,
            cursor=bits_for(task.window),
            waiting=Cells(shape.asked, 1),
            fingerprints=Cells(shape.asked if laid.moduli else 0, counter(max((0, *laid.moduli)))),
            members=Cells(self.capacity, task.value_bits),
            leaving=Cells(self.capacity, 1),
            last_to_leave=Cells(shape.asked, 1),
        )

    def worker(self, task: Sizes, ledger: Ledger) -> Worker:
        laid, prints = self.layout(task), ledger.array("fingerprints")
        stages = scratch(4 * len(laid.moduli))
        for row, modulus in enumerate(laid.moduli):
            stages[4 * row : 4 * row + 4] = laid.limits[row + 1], *Modulus.of(modulus)
        members = Slots.over(ledger.array("members", spread_over=self.capacity), self.capacity)
        funnel = _Funnel(
            task.window,
            ORDERS.index(self.order),
            laid.walkable,
            stages,
            ledger.array("waiting"),
            Slots.over(prints, len(prints)),
            Survivors(members, ledger.array("leaving"), ledger.array("last_to_leave")),
        )
        return lambda tape, *work: _answer_by_funnel(tape, funnel, *work)

    def fitted(self, task: Sizes) -> Self:
        """Take the largest set that fits, without laying out the stages for each size."""

        def lacking(capacity: int) -> float:
            shape = replace(self, capacity=capacity)._shape(task)
            return log_least(shape) - shape.room

        more = range(2, min(task.window, task.alphabet + 1, task.memory or 0) + 1)
        return replace(self, capacity=1 + bisect_right(more, 0.0, key=lacking))

    def tunable(self, task: Sizes) -> dict[str, Sequence[Any]]:
        own: dict[str, Sequence[Any]] = {
            "extra": [each for each in _EXTRA if each < task.window],
            "stages": range(7),
        }
        return own if task.modelled else own | {"order": ORDERS}

    def largest_capacity(self, task: Sizes) -> int:
        return task.window

    def blocks(self, task: Sizes, phase: str) -> range:
        whole, blocks = super().blocks(task, phase), 1 if self.restarts_after == 1 else 4
        return range(whole.start, whole.stop, blocks * self._shape(task).asked)

    @property
    def restarts_after(self) -> int:
        return 16 if self.extra and not self.stages else 1

    def on_uniform(self, task: Sizes) -> float:
        """Return the expected reads on uniform input.

        The number of questions that outlast the scan is close to normal. For each one that a stage
        answers, its fingerprints together have waited for n positions.
        """
        n, laid, asked = task.window, self.layout(task), 2 * task.outputs - 2
        block: float = laid.limits[0]
        if not laid.moduli and self.capacity < n:
            block = min(block, max(self.capacity, -n * math.log1p(-self.capacity / n) - 0.5))
        blocks = math.ceil(asked / block) if block == laid.limits[0] else asked / block + 0.5
        common = n - block / 2
        chance = math.exp(-common / n)
        spread = math.sqrt(block * chance * (1 - chance)) + 1e-9
        left = NormalDist(block * chance, spread)

        def short_of(limit: float) -> float:
            return (limit - left.mean) * left.cdf(limit) + spread**2 * left.pdf(limit)

        own = block
        for (most, until), modulus in zip(pairwise(laid.limits), laid.moduli, strict=False):
            matches = max(1, n / modulus - n / task.alphabet + 1)
            own += (short_of(most) - short_of(until)) * matches + until * left.cdf(until + 0.5)
        crowded = 1 - left.cdf(laid.walkable + 0.5) if laid.walkable < block else 0
        own += block + crowded * max(left.mean, laid.walkable + 1.5) * block / 2
        own += (block * chance / 2) ** 2 * block / (6 * n)  # survivors that both leave and enter
        return blocks * common * scanned_share(block) + own * asked / block


def _start(task: Sizes, highest: int) -> Funnel:
    """Return the strategy to tune from: of a few, the one that would be best on uniform input."""
    plain = Funnel().fitted(task)
    if plain.ledger(task).bits > (task.memory or 0) or task.outputs == 1:
        return plain
    guesses = [plain]
    for share, stages in ((0.1, 0), (0.4, 2), (0.8, 3), (1.6, 4)):
        extra = _EXTRA[bisect_right(_EXTRA, min(share * plain.capacity, task.window - 1)) - 1]
        guesses.append(Funnel(extra=extra, stages=stages).fitted(task))
    return min(guesses, key=lambda each: each.on_uniform(task))


FUNNEL = assembled(
    _start,
    name="funnel",
    about="short fingerprints, longer ones as questions are answered, and at last a packed set",
)
