"""F_k in one pass of L reads, with a counter for each value and a copy of the window."""

from classical.compiling import compiled
from classical.machine.memory import Cells, Ledger, Memory, counter
from classical.machine.tape import Tape, Words, read
from classical.moments.questions import Answers, first_question, moments, no_answers, phases
from classical.runs.algorithm import Algorithm, Outcome
from classical.runs.task import Sizes, Task


@compiled
def _count(tape: Tape, counts: Words, ring: Words, first: int, last: int, answers: Answers) -> None:
    window = len(ring)
    cursor, question = first % window, first_question(window, first)
    for at in range(first, last):
        if at >= window:
            answers[question] = counts[ring[cursor]]
            counts[ring[cursor]] -= 1
            question += 1
        ring[cursor] = value = read(tape, at)
        counts[value] += 1
        answers[question] = counts[value]
        question += 1
        cursor = cursor + 1 if cursor + 1 < window else 0


def _run(task: Task, memory: Memory) -> Outcome:
    (ledger,), answers, reads = memory.values(), no_answers(task), {}
    counts, ring = ledger.array("counts"), ledger.array("ring")
    for phase, start, stop in phases(task):
        _count(tape := task.tape(), counts, ring, start, stop, answers)
        reads[phase] = tape.reads
    return Outcome(moments(task, answers), reads)


def _memory(task: Sizes) -> Memory:
    ledger = Ledger(
        total=task.total_bits,
        at=task.position_bits,
        counts=Cells(task.alphabet, counter(task.window)),
        ring=Cells(task.window, task.value_bits),
    )
    return {"windows": ledger}


ONE_PASS = Algorithm(
    name="one-pass",
    method="unbounded",
    about="a counter for each value, and a copy of the window",
    answers=("f0", "fk"),
    uses_space=False,
    settle=lambda task: task.with_options(k=task.k),
    memory=_memory,
    run=_run,
)
