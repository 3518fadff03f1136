"""A user's own statistic: a function from one window's ranks to the right answer."""

import copy
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.core.machine.memory import Memory
from classical.core.machine.tape import read_all
from classical.core.runs.algorithm import Algorithm, whole_copy
from classical.core.runs.plan import Outcome, Plan
from classical.core.runs.statistics import OWN
from classical.core.runs.task import Task
from classical.own.failures import reported_as


def as_array(outputs: Sequence[Any]) -> NDArray[Any]:
    """Return outputs of any type as an array with one entry each: of integers, if they all are."""
    listed = [plain(each) for each in outputs]
    whole = all(type(each) is int and abs(each) < 1 << 63 for each in listed)
    return np.fromiter(listed, np.int64 if whole else object, len(listed))


def plain(output: Any) -> Any:
    """Turn NumPy's numbers and arrays into Python's own, inside lists, tuples and dicts too."""
    if isinstance(output, np.generic | np.ndarray):
        listed = output.tolist()
        return plain(listed) if output.dtype == object else listed
    if type(output) in (list, tuple):
        return type(output)(map(plain, output))
    if isinstance(output, tuple) and hasattr(output, "_fields"):
        return type(output)(*map(plain, output))
    if type(output) in (dict, OrderedDict, defaultdict, Counter):
        copied = copy.copy(output)  # which keeps its class
        for key, each in output.items():
            copied[key] = plain(each)
        return copied
    return output


def _run(task: Task, memory: Memory) -> Outcome:
    tape = task.tape()
    ranks = memory["windows"].array("copy")
    answer = task.stat.function
    read_all(tape, ranks)
    assert answer
    with reported_as(f"the statistic {task.stat.name!r}"):
        answers = [answer(ranks[at : at + task.window].tolist()) for at in range(task.outputs)]
        outputs = as_array(answers)
    return Outcome(outputs, {"windows": tape.reads})


EACH_WINDOW = Algorithm(
    name="copy",
    method="unbounded",
    about="applies the user's function to each window of a copy of the input",
    answers=(OWN,),
    plan=lambda task: Plan(task, whole_copy(task), _run),
    work=lambda sizes: {"value handed to a function": sizes.outputs * sizes.window},
)
