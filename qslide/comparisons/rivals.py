"""Users' own algorithms, as records like any other."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from numbers import Real
from types import CodeType
from typing import Any

import numpy as np

from classical.checks.errors import InputError
from classical.machine.memory import Memory
from classical.machine.tape import CountedItems, stretch
from classical.runs.algorithm import Algorithm
from classical.runs.plan import Outcome, Plan
from classical.runs.task import Task

Rival = Callable[[Sequence[int], int], Iterable[Any]]
"""From the counted input, as ranks, and the window to one output for each window."""

_PLAIN = (str, bytes, int, float, type(None))


def rival(name: str, function: Rival, quantity: str) -> Algorithm:
    if not isinstance(name, str) or not name.strip() or not callable(function):
        raise InputError(f"rivals must map names to functions, not {name!r} to {function!r:.60}")

    def run(task: Task, memory: Memory) -> Outcome:
        tape = task.tape()
        try:
            outputs = list(function(CountedItems(tape, stretch(0, task.length)), task.window))
        except Exception as error:
            raise InputError(f"the rival {name!r} failed with {error!r}") from error
        if len(outputs) != task.outputs:
            raise InputError(
                f"the rival {name!r} gave {len(outputs):,} outputs for {task.outputs:,} windows"
            )
        if not all(isinstance(each, Real | np.bool_) for each in outputs):
            raise InputError(f"the rival {name!r} must give one number for each window")
        if task.stat.ordered and not all(each in range(task.alphabet) for each in outputs):
            raise InputError(f"the rival {name!r} must give ranks, as it reads them from the tape")
        values = np.fromiter(outputs, np.int64 if task.stat.ordered else object)
        notes = ("its memory is not measured, so it has no part in the verdict",)
        return Outcome(values, {"windows": tape.reads}, notes=notes)

    return Algorithm(
        name=name,
        method="rival",
        about="an algorithm of the user's",
        answers=(quantity,),
        plan=lambda task: Plan(task, {}, run),
    )


def revision_of(function: Any) -> str:
    """Return a hash of a function's code and the plain values that it closes over.

    With it, a sweep never takes an edited function's runs for its own. It does not see into what
    the function calls.
    """
    return hashlib.sha256(repr(_contents(function)).encode()).hexdigest()[:8]


def _contents(thing: Any) -> Any:
    if isinstance(thing, _PLAIN):
        return thing
    if isinstance(thing, tuple):
        return [_contents(each) for each in thing]
    if isinstance(thing, CodeType):
        return thing.co_code, thing.co_names, _contents(thing.co_consts)
    if isinstance(thing, partial):
        return _contents((thing.func, thing.args, *thing.keywords.items()))
    if hasattr(thing, "__code__"):
        closed = tuple(cell.cell_contents for cell in thing.__closure__ or ())
        keywords = (thing.__kwdefaults__ or {}).items()
        plain = tuple(each for each in closed if isinstance(each, (*_PLAIN, tuple)))
        return _contents((thing.__code__, thing.__defaults__, *keywords, plain))
    return type(thing).__qualname__
