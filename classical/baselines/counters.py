"""A counter for each value: 2L - n reads, since a value is read again as it leaves."""

from classical.baselines.frequency import chance_of_fitting, highest_frequency
from classical.compiling import compiled
from classical.machine.memory import Cells, Ledger, Memory, counter
from classical.machine.tape import Tape, Words, read
from classical.moments.questions import Answers, asker, leaves, moments, no_answers, questions
from classical.runs.algorithm import Algorithm
from classical.runs.plan import Forecast, Model, Outcome, Plan, reads_only
from classical.runs.task import Sizes, Task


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


def _memory(sizes: Sizes, highest: int) -> Memory:
    """Declare counters up to `highest`. The total follows from them."""
    counts = Cells(sizes.alphabet, counter(highest))
    return {"windows": Ledger(question=counter(2 * sizes.length - sizes.window - 1), counts=counts)}


def _reads(sizes: Sizes) -> dict[str, int]:
    return {phase: len(asked) for phase, asked in questions(sizes).items()}


def _plan(task: Task) -> Plan:
    highest, forecast = highest_frequency(task), Forecast(_reads(task), work={})
    parameters = {"k": task.k, "highest": highest}
    return Plan(task, _memory(task, highest), _run, parameters, forecast=forecast)


def _model(sizes: Sizes) -> Model:
    """Model the widest counters that fit. Whether they are wide enough depends on the input."""
    spare = (sizes.memory or 0) - _memory(sizes, 0)["windows"].bits
    highest = (1 << max(1, min(spare // sizes.alphabet, counter(min(sizes.window, 15))))) - 1
    costs, chance = reads_only(_reads(sizes)), chance_of_fitting(sizes.window, spare)
    return Model(sizes, _memory(sizes, highest), costs, {"k": 0, "highest": highest}, chance)


COUNTERS = Algorithm(
    name="counters",
    about="a counter for each value, where they all fit: 2L - n reads",
    answers=("f0", "fk"),
    revision=2,
    beaten_by="many more different values: here each has a counter within the memory",
    plan=_plan,
    model=_model,
)
