"""One scan answers many questions, whose values are held as a set.

A set has no order, so it takes fewer bits than a list: about log2(U / k) + 1.44 for each of k
values. It does not say which question a value belongs to. So the scan strikes off the values that
it meets, and then the questions are read again to see whose are left.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from classical.compiling import compiled
from classical.lean.assembly import assembled
from classical.lean.way import Way, Worker, place
from classical.machine.memory import Cells, Ledger, subset_bits
from classical.machine.tape import ORDERS, Tape, Words, in_order, read
from classical.moments.questions import Answers, asker, rest
from classical.moments.uniform import PRESENT, scanned_share
from classical.runs.task import Sizes


@compiled
def _answer_by_a_set(
    tape: Tape,
    members: Words,
    repeats: Words,
    window: int,
    held: int,
    order: int,
    first: int,
    last: int,
    answers: Answers,
) -> None:
    """The scan covers what the block's windows have in common. Their other positions are those of
    the block's own questions, so they matter only to a value that was asked about twice. `repeats`
    flags such values by their remainder."""
    for start in range(first, last, held):
        stop, size = min(start + held, last), 0
        for question in range(start, stop):
            value = read(tape, asker(window, question))
            repeats[value % len(repeats)] |= members[value]
            size += 1 - members[value]
            members[value] = 1
        low, high = rest(window, stop - 1)[0], rest(window, start)[1]
        for cursor in range(high - low):
            value = read(tape, low + in_order(order, cursor, high - low))
            if members[value]:
                members[value] = 0
                size -= 1
                if size == 0:
                    break
        for question in range(start, stop if size else start):
            value = read(tape, asker(window, question))
            if members[value]:
                before, after = rest(window, question)
                if not repeats[value % len(repeats)] or not (
                    _occurs(tape, value, before, low) or _occurs(tape, value, high, after)
                ):
                    answers[question] = 1
        members[:] = 0
        repeats[:] = 0


@compiled
def _occurs(tape: Tape, value: int, start: int, stop: int) -> bool:
    at = start
    while at < stop and read(tape, at) != value:
        at += 1
    return at < stop


@dataclass(frozen=True, kw_only=True)
class PackedSet(Way):
    name = "set"
    flags: int  # for repeats
    order: str = ORDERS[-1]

    def ledger(self, task: Sizes) -> Ledger:
        """The most states come with a repeat: a question, its value's number in the set, and a
        position."""
        held = self.held
        members = Cells(held, task.value_bits, subset_bits(task.alphabet, held))
        own = Ledger(members=members, repeats=Cells(self.flags, 1))
        return place(task, held, task.window + 2 * held + held**2 * (held // 2)) | own

    def worker(self, task: Sizes, ledger: Ledger) -> Worker:
        arrays = ledger.array("members", spread_over=task.alphabet), ledger.array("repeats")
        fixed = *arrays, task.window, self.held, ORDERS.index(self.order)
        return lambda tape, *work: _answer_by_a_set(tape, *fixed, *work)

    def knobs(self, task: Sizes) -> dict[str, Sequence[Any]]:
        return {"flags": [1 << each for each in range(32)], "order": ORDERS}

    def most(self, task: Sizes) -> int:
        return min(task.window, 8 * math.isqrt(task.window))  # beyond that, repeats cost too much

    def on_uniform(self, task: Sizes) -> float:
        n, held, asked = task.window, self.held, 2 * task.outputs - 2
        scans = -(-asked // held) * (n - held / 2) * scanned_share(held)
        flagged = -math.expm1(-held / n * (1 + held / (2 * self.flags)))
        return scans + asked * (2 - PRESENT**held + (1 - PRESENT) * flagged * held / 2)


def _start(task: Sizes, highest: int) -> PackedSet:
    """A flag costs a bit, and saves the more the more repeats there are."""
    held = PackedSet(flags=1).filling(task).held
    return PackedSet(flags=1 << max(0, (held**5 // task.window**2).bit_length() // 2 - 1))


PACKED = assembled(
    _start,
    name="set",
    about="one scan answers many questions, whose values are held as a packed set",
    answers=("f0",),
)
