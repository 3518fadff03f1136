"""This module works out which variables some code may still use, and which are its outputs.

It reads the code through `dis`, and so needs no source. An instruction that it does not know uses
every variable that it names, and goes on to the next one. That can only make a figure larger.
"""

import dis
import inspect
import re
from bisect import bisect_right
from itertools import pairwise
from types import CodeType
from typing import Any, NamedTuple

_ENDS = ("RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE")
_GOTOS = ("JUMP_FORWARD", "JUMP_BACKWARD")
_STORES = ("STORE_FAST", "DELETE_FAST")
_IDLE = ("NOP", "EXTENDED_ARG", "NOT_TAKEN")


class Step(NamedTuple):
    """A step is an instruction, or half of one that loads or stores two variables."""

    offset: int
    name: str
    value: Any  # the constant, the name or the offset that it refers to
    text: str  # that value as `dis` prints it
    span: dis.Positions | None
    variable: str | None = None
    effect: int = 0  # on the depth of the stack
    effect_of_jump: int | None = None  # None if it cannot jump

    @property
    def is_method_load(self) -> bool:
        return self.name.startswith(("LOAD_METHOD", "LOAD_ATTR")) and self.effect == 1


def _steps(code: CodeType) -> list[Step]:
    steps = []
    for each in dis.get_instructions(code):
        step = Step(each.offset, each.opname, each.argval, each.argrepr, each.positions)
        names_variable = each.opcode in dis.haslocal or each.opcode in dis.hasfree
        if names_variable and isinstance(each.argval, tuple):
            for verb, name in zip(re.findall("LOAD|STORE", each.opname), each.argval, strict=True):
                effect = 1 if verb == "LOAD" else -1
                steps.append(step._replace(name=f"{verb}_FAST", variable=name, effect=effect))
            continue
        step = step._replace(effect=dis.stack_effect(each.opcode, each.arg, jump=False))
        if names_variable:
            step = step._replace(variable=each.argval)
        if each.opcode in dis.hasjrel:
            step = step._replace(effect_of_jump=dis.stack_effect(each.opcode, each.arg, jump=True))
        steps.append(step)
    return steps


def lists_variables(code: CodeType) -> bool:
    """Say whether some code may reach its variables by their names."""
    return not {"locals", "vars", "eval", "exec", "f_locals"}.isdisjoint(code.co_names)


class Flow:
    """A flow is the analysis of one code object. Steps are known by their place in `steps`."""

    def __init__(self, code: CodeType) -> None:
        self.code = code
        self.steps = _steps(code)
        self._offsets = [step.offset for step in self.steps]
        self.live = self._find_live()
        stored = {step.variable for step in self.steps if step.name.startswith("STORE")}
        arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        self.parameters = {*arguments, *code.co_freevars} - stored

    def at(self, offset: int) -> int:
        """Return the first step of the instruction that covers `offset`."""
        start = self._offsets[max(0, bisect_right(self._offsets, offset) - 1)]
        return self._offsets.index(start)

    def successors(self, at: int) -> list[tuple[int, int]]:
        """List the steps that may come next, each with the change in the stack's depth."""
        step = self.steps[at]
        found = []
        if not step.name.startswith(_ENDS + _GOTOS) and at + 1 < len(self.steps):
            found.append((at + 1, step.effect))
        if step.effect_of_jump is not None:
            found.append((self.at(step.value), step.effect_of_jump))
        return found

    def _find_live(self) -> list[frozenset[str]]:
        """Return, for each step, the variables that may be used again."""
        if lists_variables(self.code):
            return [frozenset(self.code.co_varnames)] * len(self.steps)
        # Any step may raise an exception that any handler catches.
        handlers = [at for at, step in enumerate(self.steps) if step.name == "PUSH_EXC_INFO"]
        after = [[to for to, _ in self.successors(at)] for at in range(len(self.steps))]
        live = [frozenset[str]()] * len(self.steps)
        is_growing = True
        while is_growing:
            is_growing = False
            in_handlers = frozenset[str]().union(*(live[at] for at in handlers))
            for at, step in reversed(list(enumerate(self.steps))):
                now = in_handlers.union(*(live[to] for to in after[at]))
                if step.name in _STORES:
                    now -= {step.variable}
                elif step.variable and not step.variable.startswith("@"):
                    now |= {step.variable}
                is_growing |= now != live[at]
                live[at] = now
        return live

    def outputs(self) -> list[str]:
        """List the variables that are new lists, and are only appended to and returned."""
        if self.code.co_flags & inspect.CO_GENERATOR:
            return []
        shared = {*self.code.co_cellvars, *self.live[0]}
        return [
            name for name in self.code.co_varnames if name not in shared and self._is_output(name)
        ]

    def _is_output(self, name: str) -> bool:
        steps = [step for step in self.steps if step.name not in _IDLE]
        joins = {step.value for step in steps if step.effect_of_jump is not None}
        is_returned = False
        for step, after in pairwise(steps):
            if after.variable == name and after.name == "STORE_FAST":
                if step.name != "BUILD_LIST" or after.offset in joins:
                    return False
            elif step.variable == name and step.name != "STORE_FAST":
                appends = after.is_method_load and after.value in ("append", "extend")
                if not appends and after.name != "RETURN_VALUE":
                    return False
                is_returned |= not appends
        return is_returned
