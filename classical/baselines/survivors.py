"""Answering a block's questions, once it is known which of its values are not in its common part.

Those values are the *survivors*, and a question about any other is settled. What is left of a
window are its *edges*: the positions of the block's later leaving questions, and of its earlier
entering ones. So a survivor is absent unless one of those questions is about it too.
"""

import math
from typing import NamedTuple

from classical.compiling import compiled
from classical.machine.memory import log_subsets
from classical.machine.tape import Tape, Words, read
from classical.moments.questions import Answers, asker, leaves, rest
from classical.structures.slots import Slots, empty, holding


class Survivors(NamedTuple):
    members: Slots
    leaving: Words  # a flag for each member: whether a leaving question is about it
    last_to_leave: Words  # a flag for each question: whether it is the last such for its survivor


@compiled
def answer_by_walking(
    tape: Tape,
    survivors: Survivors,
    size: int,
    window: int,
    start: int,
    stop: int,
    answers: Answers,
) -> None:
    """Answer a block that has `size` survivors, in about one read for each question.

    A walk backwards flags each survivor's last leaving question. A walk forwards then drops each
    survivor as it enters. If it has yet to leave, both of those questions find it present.
    """
    members, leaving, last_to_leave = survivors
    for question in range(stop - 1, start - 1, -1):
        if leaves(window, question):
            member = holding(members, read(tape, asker(window, question)), -1)
            if member >= 0 and not leaving[member]:
                leaving[member] = last_to_leave[question - start] = 1
    for question in range(start, stop):
        if leaves(window, question):
            answers[question] = last_to_leave[question - start]
            last_to_leave[question - start] = 0
        elif size:
            value = read(tape, asker(window, question))
            member = holding(members, value, -1)
            if member >= 0:
                absent = 1
                for later in range(question + 1, stop if leaving[member] else 0):
                    if last_to_leave[later - start] and read(tape, asker(window, later)) == value:
                        absent = last_to_leave[later - start] = 0
                        break
                answers[question] = absent
                empty(members, member)
                size -= 1
    leaving.fill(0)


def log_walking(alphabet: int, size: int, asked: int, leavers: int) -> float:
    """Return log2 of the states of a walk with at most `size` survivors.

    Of the `asked` questions, `leavers` leave. Beside the flags, the walk is at a question on its
    way back or forth, or it has an entering question, a survivor, and a later leaving question.
    """
    loops = leavers + asked + asked * size * leavers
    return log_subsets(alphabet, size, labels=2) + log_subsets(leavers, size) + math.log2(loops)


@compiled
def in_edges(tape: Tape, value: int, window: int, question: int, low: int, high: int) -> bool:
    """Say whether `value` is in the question's window outside the positions `low` to `high`."""
    before, after = rest(window, question)
    return occurs(tape, value, before, low) or occurs(tape, value, high, after)


@compiled
def occurs(tape: Tape, value: int, start: int, stop: int) -> bool:
    at = start
    while at < stop and read(tape, at) != value:
        at += 1
    return at < stop
