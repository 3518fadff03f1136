"""This module says whether the variables of a frame that was not rewritten tell the whole story.

They do if all that Python keeps out of sight can be computed from them again. That holds for plain
arithmetic, and for a loop over a range, the tape or a variable. Whatever this module does not
recognise makes the answer no, and the function then gets an upper figure.
"""

import builtins
import inspect
from collections import ChainMap
from collections.abc import Mapping, Sized
from dataclasses import dataclass
from types import CodeType, FrameType, FunctionType, MethodType, ModuleType
from typing import Any

from classical.own.metering.census import Census
from classical.own.metering.flow import Flow, Step
from classical.own.metering.iterators import is_a, is_built_in
from classical.own.metering.routines import Routine
from classical.own.metering.sites import Operation, is_one_step
from classical.own.metering.tape import MeteredTape

_CALLS = ("CALL", "CALL_KW")
_PLAIN_STEPS = (
    *("LOAD_", "BINARY_", "UNARY_", "COMPARE_OP", "IS_OP", "CONTAINS_OP", "TO_BOOL"),
    *("BUILD_SLICE", "BUILD_TUPLE", "COPY", "POP_TOP", "POP_JUMP", "JUMP_", "NOT_TAKEN"),
    *("PUSH_NULL", "PRECALL", "GET_ITER", "NOP", "EXTENDED_ARG"),
)
_PLAIN_FUNCTIONS = (range, len, enumerate, reversed, min, max, abs)
_PLAIN_METHODS = ("items", "keys", "values")


@dataclass(frozen=True)
class Story:
    """A story says how the values that are out of sight at one step follow from the variables."""

    needed: frozenset[str] = frozenset()  # the variables from which they follow
    asked: frozenset[str] = frozenset()  # the variables from which the operands were computed
    offsets: frozenset[int] = frozenset()  # the instructions that made them
    loops: tuple[frozenset[str], ...] = ()  # for each loop with a position, what it may run over
    has_half_way_values: bool = False
    is_returned: bool = False

    def count(self, census: Census, routine: Routine, frame: FrameType, is_recursive: bool) -> bool:
        """Count the positions of loops, and the ranks that wait. Say whether that is all."""
        reads = [routine.queried_at[at] for at in self.offsets & routine.queried_at.keys()]
        if not all(reads) or (self.has_half_way_values and is_recursive):
            return False
        if reads:
            waiting = routine.unnamed(self.offsets, f"expression at line {frame.f_lineno}")
            census.hidden(waiting, len(reads))
        for names in self.loops:
            sized: list[Any] = [each for each in map(_scope(frame).get, names) if is_a(each, Sized)]
            if not all(is_built_in(type(each)) or is_a(each, MeteredTape) for each in sized):
                return False  # its length would be the user's code
            length = max(map(len, sized), default=0)
            position = routine.unnamed(names, f"loop around line {frame.f_lineno}")
            census.hidden(position, 1, states=max(1, length))
        return True


class Untold(Exception):
    """The variables do not tell the whole story."""


def story_of(routine: Routine, frame: FrameType, entered: CodeType | None) -> Story | None:
    """Tell the story of a frame that has `entered` other code, or is suspended if that is None."""
    if entered:
        offset = routine.flow.steps[routine.flow.at(frame.f_lasti)].offset
        is_read = entered is MeteredTape.__getitem__.__code__
        routine.queried_at[offset] = is_read and routine.queried_at.get(offset, True)
    try:
        return _Teller(routine.flow, frame).story(entered)
    except Untold:
        return None


def _scope(frame: FrameType) -> Mapping[str, Any]:
    return ChainMap(frame.f_locals, frame.f_globals, vars(builtins))


def _require(condition: object) -> None:
    if not condition:
        raise Untold


def _variables(steps: list[Step]) -> frozenset[str]:
    return frozenset(step.variable for step in steps if step.variable)


def _names(steps: list[Step]) -> frozenset[str]:
    return _variables(steps) | {step.value for step in steps if step.name == "LOAD_GLOBAL"}


class _Teller:
    def __init__(self, flow: Flow, frame: FrameType) -> None:
        _require(flow.code.co_flags & inspect.CO_OPTIMIZED)  # a function, and not a class body
        self._flow = flow
        self._steps = flow.steps
        self._scope = _scope(frame)
        self._at = flow.at(frame.f_lasti)
        self._start = next(at for at, step in enumerate(self._steps) if step.name == "RESUME") + 1
        self._depths = {self._start: 0}  # of the stack before each step, outside handlers
        waiting = [self._start]
        for at in waiting:
            for to, change in flow.successors(at):
                if to not in self._depths:
                    self._depths[to] = self._depths[at] + change
                    waiting.append(to)

    def story(self, entered: CodeType | None) -> Story:
        at = self._at
        if at < self._start:  # a generator that has not begun
            return Story()
        if self._steps[at].name == "PRECALL":  # which may make the call one step early
            at += 1
        _require(at in self._depths and at + 1 in self._depths)
        step = self._steps[at]
        made: list[Step] = []
        needed: set[str] = set()
        loops = []
        floor = 0  # the depth of the stack under the present statement
        for loop in self._loops_around(at):
            header = self._steps[self._since(floor, loop) : loop]
            made += header
            counter = self._counter(loop, header)
            if counter:
                needed.add(counter)
            elif loop != at:  # at its own step, the tape's cursor shows the position
                loops.append(_names(header))
            floor = self._depths[loop]
        result = floor if step.name == "FOR_ITER" else self._depths[at + 1] - 1
        first = at if step.name == "FOR_ITER" else self._since(result, at)
        half_way = self._steps[self._since(floor, first) : first]
        self._require_plain(half_way)
        operands = self._steps[first:at]
        if step.name in _CALLS:
            _require(entered and self._calls(entered, first, at))
        elif step.name != "FOR_ITER":
            _require(step.name.startswith((*_PLAIN_STEPS, "YIELD_VALUE", "RESUME")))
            _require(entered is None or is_one_step(_operation(step), entered))
        made += half_way
        return Story(
            needed=_variables(made) | needed,
            asked=_variables(operands),
            offsets=frozenset(each.offset for each in made),
            loops=tuple(loops),
            has_half_way_values=bool(half_way),
            is_returned=step.name in _CALLS and self._steps[at + 1].name == "RETURN_VALUE",
        )

    def _loops_around(self, at: int) -> list[int]:
        """List the steps that advance the loops in which step `at` lies, outermost first."""
        loops = (k for k, step in enumerate(self._steps[: at + 1]) if step.name == "FOR_ITER")
        return [
            k for k in loops if k in self._depths and self._steps[at].offset < self._steps[k].value
        ]

    def _since(self, depth: int, at: int) -> int:
        """Return the last step, up to `at`, before which the stack was no deeper than `depth`."""
        for k in range(at, self._start - 1, -1):
            if k in self._depths and self._depths[k] <= depth:
                return k
        raise Untold

    def _counter(self, loop: int, header: list[Step]) -> str | None:
        """Check a loop. If it runs over a range, return the variable that gives its position."""
        self._require_plain(header)
        target, *body = self._steps[loop + 1 : self._flow.at(self._steps[loop].value)]
        assigned = {step.variable or step.value for step in body if step.name.startswith("STORE")}
        _require(not _names(header) & {target.variable, *assigned})
        if "range" not in _names(header):
            return None
        _require(target.variable and target.variable not in assigned)
        return target.variable

    def _require_plain(self, steps: list[Step]) -> None:
        """Require steps that only compute with variables, so that they could be run again."""
        _require(all(step.name.startswith(_PLAIN_STEPS) or step.name in _CALLS for step in steps))
        _require(all(step.name != "LOAD_FAST_AND_CLEAR" for step in steps))  # a comprehension
        calls = sum(step.name in _CALLS for step in steps)
        values = [self._scope.get(name) for step in steps for name in _names([step])]
        functions = [each for each in values if callable(each) or is_a(each, ModuleType)]
        methods = [step.value for step in steps if step.is_method_load]
        if calls:
            _require(calls <= len(functions) + len(methods))
            _require(all(any(each is plain for plain in _PLAIN_FUNCTIONS) for each in functions))
            _require(all(each in _PLAIN_METHODS for each in methods))

    def _calls(self, entered: CodeType, first: int, call: int) -> bool:
        """Say whether a call went straight to the `entered` code, with no built-in between."""
        for at in range(first, call):
            if self._steps[at].is_method_load and self._depths.get(at) == self._depths[first] + 1:
                return bool(self._steps[at].value == entered.co_name)
        callee = next(step for step in self._steps[first:call] if step.name != "PUSH_NULL")
        values = map(self._scope.get, _names([callee]))
        functions: list[Any] = [each for each in values if is_a(each, FunctionType | MethodType)]
        return any(getattr(each, "__code__", None) is entered for each in functions)


def _operation(step: Step) -> Operation:
    is_subscript = step.name in ("BINARY_SUBSCR", "BINARY_SLICE") or step.text == "[]"
    return Operation.SUBSCRIPT if is_subscript else Operation.OTHER
