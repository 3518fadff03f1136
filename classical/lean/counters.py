"""A counter for each value: 2L - n reads, since a value is read again as it leaves."""

from collections.abc import Mapping
from dataclasses import replace

from classical.compiling import compiled
from classical.lean.frequency import chance_of_fitting, highest_frequency
from classical.machine.memory import Cells, Ledger, Memory, counter
from classical.machine.tape import Tape, Words, read
from classical.moments.questions import Answers, asker, leaves, moments, no_answers, questions
from classical.runs.algorithm import Algorithm, Outcome
from classical.runs.task import Forecast, Sizes, Task


@compiled
def _count(tape: Tape, counts: Words, window: int, first: int, last: int, answers: Answers) -> None:
    for question in range(first, last):
        value = read(tape, asker(window, question))
        if leaves(window, question):
            answers[question] = counts[value]
            counts[value] -= 1
        else:
            counts[value] += 1
            answers[question] = counts[value]


def _run(task: Task, memory: Memory) -> Outcome:
    counts, answers, reads = memory["windows"].array("counts"), no_answers(task), {}
    for phase, asked in questions(task).items():
        _count(tape := task.tape(), counts, task.window, asked.start, asked.stop, answers)
        reads[phase] = tape.reads
    return Outcome(moments(task, answers), reads)


def _memory(task: Sizes) -> Memory:
    """The total follows from the counters."""
    counts = Cells(task.alphabet, counter(task.options["highest"]))
    return {"windows": Ledger(question=counter(2 * task.length - task.window - 1), counts=counts)}


def _reads(task: Sizes) -> dict[str, int]:
    return {phase: len(asked) for phase, asked in questions(task).items()}


def _settle(task: Task) -> Task:
    task = task.with_options(k=task.k, highest=highest_frequency(task))
    return replace(task, forecast=Forecast(_reads(task)))


def _on_uniform(task: Sizes) -> tuple[Sizes, Mapping[str, int]]:
    """Whether they fit depends on the input."""
    room = (task.memory or 0) - _memory(task.with_options(highest=0))["windows"].bits
    width = min(room // task.alphabet, counter(min(task.window, 15)))
    chance = chance_of_fitting(task.window, room)
    task = replace(task.with_options(k=0, highest=(1 << max(1, width)) - 1), applies=chance)
    return task, _reads(task)


COUNTERS = Algorithm(
    name="counters",
    about="a counter for each value, where they all fit: 2L - n reads",
    answers=("f0", "fk"),
    revision=2,
    uses_space=False,
    beaten_by="many more different values: here each has a counter within the memory",
    settle=_settle,
    memory=_memory,
    run=_run,
    modelled=_on_uniform,
)
