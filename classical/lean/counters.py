"""A counter for each value: 2L - n reads, since a value is read again as it leaves."""

from collections.abc import Mapping
from dataclasses import replace

from classical.compiling import compiled
from classical.lean.frequency import highest_frequency
from classical.machine.memory import Cells, Ledger, Memory, counter
from classical.machine.tape import Tape, Words, read
from classical.moments.questions import Answers, asker, leaves, moments, no_answers, questions
from classical.runs.algorithm import Algorithm, Outcome, S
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


def _expected(task: S) -> tuple[S, Mapping[str, int]]:
    reads = {phase: len(asked) for phase, asked in questions(task).items()}
    return task.with_options(k=task.k, highest=highest_frequency(task)), reads


def _settle(task: Task) -> Task:
    task, reads = _expected(task)
    return replace(task, forecast=Forecast(reads))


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
    on_uniform=_expected,
)
