"""This module works out, from bytecode alone, what a frame holds at each instruction."""

import dis
from bisect import bisect_right
from types import CodeType
from typing import Any, NamedTuple

from classical.metering.frames import Unseen

CALLS = {"PRECALL", "CALL", "CALL_KW", "CALL_FUNCTION_EX"}
_ENDS = {"RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE"}
_GOTOS = {"JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT"}
_LOADS = {"LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_DEREF"}
_STORES = {"STORE_FAST", "STORE_DEREF"}
_TIDYING = {"END_FOR", "POP_TOP", "SWAP", "STORE_FAST"}
_PAIRS = {
    "LOAD_FAST_LOAD_FAST": (("LOAD_FAST", 1), ("LOAD_FAST", 1)),
    "STORE_FAST_LOAD_FAST": (("STORE_FAST", -1), ("LOAD_FAST", 1)),
    "STORE_FAST_STORE_FAST": (("STORE_FAST", -1), ("STORE_FAST", -1)),
}
_OPERANDS = {
    **dict.fromkeys(("FOR_ITER", "GET_ITER", "UNPACK_SEQUENCE", "LOAD_ATTR", "BEFORE_WITH"), 1),
    **dict.fromkeys(("LIST_EXTEND", "SET_UPDATE"), 1),
    **dict.fromkeys(("BINARY_SUBSCR", "BINARY_OP", "COMPARE_OP", "CONTAINS_OP", "SEND"), 2),
    **dict.fromkeys(("BINARY_SLICE", "STORE_SUBSCR"), 3),
}


class Step(NamedTuple):
    """A step is one instruction. Its `effects` on the stack are without and with a jump."""

    offset: int
    name: str
    arg: int
    value: Any
    effects: tuple[int, int]
    jumps: bool = False


class Slot(NamedTuple):
    """This describes one place on the value stack."""

    made_at: int
    copy_of: int | None = None  # the variable that was loaded into it
    constant: bool = False
    loop: bool = False
    target: int | None = None  # the variable of its loop
    output: bool = False  # it is the list of a comprehension that is returned
    sources: tuple[Step, ...] = ()  # the expression that its loop runs over


class Site(NamedTuple):
    """This describes a frame that has stopped at one instruction."""

    step: Step
    operands: int | None  # how many slots the instruction works on, if the meter knows it
    stack: tuple[Slot, ...]  # the slots under those
    live: frozenset[int]  # the variables that may be used again
    asked: frozenset[int]  # those, and the variables from which the operands were computed
    returned: bool  # the instruction's result is returned at once
    callee: Step | None  # the instruction that loaded the first operand


def _steps(code: CodeType) -> list[Step]:
    steps = []
    for each in dis.get_instructions(code):
        name, arg = each.opname, each.arg or 0
        if name in _PAIRS:
            for (half, effect), value in zip(_PAIRS[name], each.argval, strict=True):
                steps.append(Step(each.offset, half, 0, value, (effect, effect)))
            continue
        stay, jump = (dis.stack_effect(each.opcode, each.arg, jump=way) for way in (False, True))
        # The compiler books these three differently from how they run.
        stay = {"PRECALL": 0, "CALL": -arg - 1, "RETURN_GENERATOR": 1}.get(name, stay)
        steps.append(
            Step(each.offset, name, arg, each.argval, (stay, jump), each.opcode in dis.hasjrel)
        )
    return steps


class Program:
    """A program is the analysis of one code object. Variables are known by their slot's number."""

    def __init__(self, code: CodeType) -> None:
        self.code, self.steps = code, _steps(code)
        cells = (name for name in code.co_cellvars if name not in code.co_varnames)
        self.names = (*code.co_varnames, *cells, *code.co_freevars)
        self._offsets = [step.offset for step in self.steps]
        self._edges = self._find_edges()
        self._depths = self._find_depths()
        self._live = self._find_live()
        stored = {step.value for step in self.steps if step.name in _STORES}
        self.parameters = set(self.names[: code.co_argcount + code.co_kwonlyargcount]) - stored
        self.outputs = [at for at, name in enumerate(self.names) if self._is_output(name)]

    def _at(self, offset: int) -> int:
        """Return the first step of the instruction that covers `offset`."""
        return self._offsets.index(self._offsets[bisect_right(self._offsets, offset) - 1])

    def _find_edges(self) -> list[list[tuple[int, int, bool]]]:
        """List each step's successors, with a change of depth, or a handler's own depth."""
        handlers = dis.Bytecode(self.code).exception_entries  # type: ignore[attr-defined]
        edges = []
        for at, step in enumerate(self.steps):
            after = [
                (self._at(each.target), each.depth + 1 + each.lasti, True)
                for each in handlers
                if each.start <= step.offset < each.end
            ]
            if step.jumps:
                after.append((self._at(step.value), step.effects[1], False))
            if step.name not in _ENDS | _GOTOS and at + 1 < len(self.steps):
                after.append((at + 1, step.effects[0], False))
            edges.append(after)
        return edges

    def _find_depths(self) -> dict[int, int]:
        depths, waiting = {0: 0}, [0]
        for at in waiting:
            for to, change, handler in self._edges[at]:
                depth = change if handler else depths[at] + change
                if to not in depths:
                    waiting.append(to)
                if (
                    depths.setdefault(to, depth) != depth
                    or not 0 <= depth <= self.code.co_stacksize
                ):
                    raise Unseen(f"the bytecode of {self.code.co_name} is not understood")
        return depths

    def _find_live(self) -> list[set[str]]:
        if {"locals", "vars", "eval", "exec", "f_locals"} & set(self.code.co_names):
            return [set(self.names)] * len(self.steps)
        live: list[set[str]] = [set() for _ in self.steps]
        growing = True
        while growing:
            growing = False
            for at, step in reversed(list(enumerate(self.steps))):
                now = set[str]().union(*(live[to] for to, _, _ in self._edges[at]))
                if step.name in ("STORE_FAST", "DELETE_FAST"):
                    now.discard(step.value)
                elif step.name in _LOADS or step.name == "LOAD_FAST_AND_CLEAR":
                    now.add(step.value)
                growing |= now != live[at]
                live[at] = now
        return live

    def _is_output(self, name: str) -> bool:
        """Return whether a variable is a new list that is only appended to and returned."""
        code, returned = self.code, False
        if name in (*code.co_cellvars, *code.co_freevars) or name in self._live[0]:
            return False
        for before, step, after in zip(self.steps, self.steps[1:], self.steps[2:], strict=False):
            if "FAST" not in step.name or step.value != name:
                continue
            method = after.name == "LOAD_METHOD" or (after.name, after.effects[0]) == (
                "LOAD_ATTR",
                1,
            )
            if step.name == "STORE_FAST":
                if before.name != "BUILD_LIST" or self._is_joined(step):
                    return False
            elif after.name == "RETURN_VALUE":
                returned = True
            elif not (method and after.value in ("append", "extend")):
                return False
        return returned

    def _is_joined(self, step: Step) -> bool:
        """Return whether a jump leads to a step, so that the one before it may not have run."""
        return any(each.jumps and each.value == step.offset for each in self.steps)

    def _start_of(self, slot: int, at: int) -> int:
        """Return the step that began the expression whose value is in `slot` at step `at`."""
        return next((k for k in range(at - 1, 0, -1) if self._depths.get(k, slot + 1) <= slot), 0)

    def _variable(self, step: Step, kinds: set[str]) -> int | None:
        return self.names.index(step.value) if step.name in kinds else None

    def _next(self, at: int, skipping: set[str]) -> Step:
        return next(step for step in self.steps[at:] if step.name not in skipping)

    def _loop(self, slot: int, at: int) -> int | None:
        """Return the step of the running loop whose iterator is in `slot`."""
        for k in range(at, 0, -1):
            step = self.steps[k]
            if step.name == "FOR_ITER" and self._depths.get(k) == slot + 1:
                return k if self.steps[at].offset < step.value else None
        return None

    def _slot(self, slot: int, at: int) -> Slot:
        if (loop := self._loop(slot, at)) is not None:
            target = self._variable(self._next(loop + 1, {"EXTENDED_ARG"}), _STORES)
            last = max((k for k in range(loop) if self.steps[k].name == "GET_ITER"), default=0)
            sources = (
                self.steps[self._start_of(self._depths[last] - 1, last) : last] if last else []
            )
            if any(map(self._is_joined, self.steps[last - len(sources) + 1 : last + 1])):
                sources = []
            return Slot(loop, loop=True, target=target, sources=tuple(sources))
        if (loop := self._loop(slot + 1, at)) is not None:
            built = any(step.name == "BUILD_LIST" for step in self.steps[loop - 3 : loop - 1])
            end = self._next(self._at(self.steps[loop].value), _TIDYING)
            inlined = self.steps[loop - 1].name == "SWAP" or self.code.co_name == "<listcomp>"
            if built and inlined and end.name == "RETURN_VALUE":
                return Slot(loop, output=True)
        start = self._start_of(slot, at)
        step = self.steps[start]
        untouched = all(self._depths.get(k, 0) > slot + 1 for k in range(start + 2, at + 1))
        if untouched and not self._is_joined(self.steps[start + 1]):
            return Slot(start, self._variable(step, _LOADS), step.name == "LOAD_CONST")
        return Slot(start)

    def site(self, offset: int) -> Site:
        """Describe a frame whose last instruction is at `offset`."""
        at = self._at(max(offset, 0))
        at += self.steps[at].name == "PRECALL"  # Python 3.11 may make a call one step early
        step = self.steps[at]
        operands = _OPERANDS.get(step.name)
        if step.name == "CALL_FUNCTION_EX":
            operands = 3 + (step.arg & 1)
        elif step.name in CALLS:
            operands = step.arg + 2 + (step.name == "CALL_KW")
        depth = self._depths[at] - (step.name == "YIELD_VALUE") - (operands or 0)
        if step.name in ("RESUME", "POP_TOP"):  # from Python 3.13, a generator waits here
            depth = max(0, depth - 1)
        kept = depth + (step.name in ("FOR_ITER", "SEND"))
        made = self.steps[self._start_of(depth, at) : at] if kept == depth else []
        live = self._live[at]
        asked = live | {each.value for each in made if each.name in _LOADS}
        return Site(
            step,
            operands,
            tuple(self._slot(slot, at) for slot in range(kept)),
            frozenset(k for k, name in enumerate(self.names) if name in live),
            frozenset(k for k, name in enumerate(self.names) if name in asked),
            step.name in CALLS and self.steps[at + 1].name == "RETURN_VALUE",
            next((each for each in made if each.name != "PUSH_NULL"), None),
        )

    def term(self) -> tuple[Step | None, str | None]:
        """Return the step that computes all that a generator yields, if there is just one.

        If that step indexes a variable of the enclosing function, return its name as well.
        """
        yields = [at for at, step in enumerate(self.steps) if step.name == "YIELD_VALUE"]
        if len(yields) != 1 or self._is_joined(self.steps[yields[0]]):
            return None, None
        at, name = yields[0] - 1, None
        if self.steps[at].name == "BINARY_SUBSCR" and self.steps[at - 1].name != "BUILD_SLICE":
            index = self._slot(self._depths[at] - 2, at).copy_of
            name = None if index is None else self.names[index]
        return self.steps[at], name
