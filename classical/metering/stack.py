"""This module counts what the frames of the user's function hold, and the built-ins among them."""

import functools
import gc
from collections import deque
from inspect import CO_GENERATOR
from types import CellType, CodeType, FrameType, FunctionType, GeneratorType
from typing import Any, NamedTuple

from classical.metering import frames
from classical.metering.bytecode import CALLS, Program, Site, Slot
from classical.metering.census import Census
from classical.metering.frames import EMPTY, Unseen
from classical.metering.objects import CACHE, PLAIN, RANGE_ITERATORS, is_python, remaining
from classical.metering.surroundings import Surroundings, content
from classical.metering.tape import Cursor, MeteredTape
from classical.metering.variables import Variable

_IN_SIGHT = (next, any, all, list.extend, set.update, deque.extend, GeneratorType.send)
_TESTS = {"COMPARE_OP", "CONTAINS_OP", "IS_OP", "UNARY_NOT"}
METHODS = {
    "BINARY_SUBSCR": (0, "__getitem__"),
    "BINARY_SLICE": (0, "__getitem__"),
    "STORE_SUBSCR": (1, "__setitem__"),
    "CONTAINS_OP": (1, "__contains__"),
}


class Stop(NamedTuple):
    """This is a place at which a frame has stopped, with the variables that belong to it."""

    site: Site
    stack: list[tuple[Slot, Variable]]
    hidden: Variable  # what the instruction itself holds


class Routine:
    """A routine has the variables of one code object, which all its frames share."""

    def __init__(self, code: CodeType, prefix: str) -> None:
        self.program = Program(code)
        self.variables = [
            Variable(prefix + name.replace(".0", "loop")) for name in self.program.names
        ]
        for name, variable in zip(self.program.names, self.variables, strict=True):
            variable.parameter = name in self.program.parameters
        self.place = Variable("place in the code")
        self.stops: dict[int, Stop] = {}
        self.term, self.subscripted = self.program.term()
        self._slots: dict[tuple[int, int, bool], Variable] = {}

    def stop(self, frame: FrameType) -> Stop:
        """Describe the place at which a frame has stopped."""
        site, stack = self.program.site(frame.f_lasti), []
        if known := self.stops.get(site.step.offset):
            return self.stops.setdefault(frame.f_lasti, known)
        for at, slot in enumerate(site.stack):
            offset = self.program.steps[slot.made_at].offset
            line = next(line for _, end, line in frame.f_code.co_lines() if offset < end)
            label = f"{'loop' if slot.loop else 'expression'} at line {line or frame.f_lineno}"
            stack.append((slot, self._slots.setdefault((at, offset, slot.loop), Variable(label))))
        stop = Stop(site, stack, Variable(f"call at line {frame.f_lineno}"))
        self.stops[frame.f_lasti] = self.stops[site.step.offset] = stop
        return stop


def _unseen(name: str) -> Unseen:
    return Unseen(f"{name} reads the tape, and its memory cannot be seen; write the loop out")


class Stack:
    """This takes the census of frames, both running and suspended."""

    def __init__(self, around: Surroundings, alphabet: int) -> None:
        self.census = Census(around, alphabet, self._generator)
        self._routines: dict[int, Routine] = {}
        self.running: list[FrameType] = []

    def routine(self, frame: FrameType) -> Routine:
        code = frame.f_code
        if (routine := self._routines.get(id(code))) is None:
            plain = not self._routines or code.co_name.startswith("<")
            routine = self._routines[id(code)] = Routine(code, "" if plain else f"{code.co_name}.")
            self.census.around.meet_code(code, frame.f_globals)
        return routine

    def visit(self, running: list[FrameType], returned: bool) -> list[Variable]:
        """Count the running frames, outermost first, and return what names their places.

        `returned` says that the result of the outermost frame is the output.
        """
        self.running, places = running, []
        for at, frame in enumerate(running, 1):
            inner = running[at] if at < len(running) else None
            routine = self.routine(frame)
            site, _, hidden = stop = routine.stops.get(frame.f_lasti) or routine.stop(frame)
            if site.operands is None:
                raise _unseen("an operation of Python's")
            first, top = frames.locate(frame)
            held = self._frame(routine, stop, first, site.live if inner else site.asked, returned)
            routine.place.states[site.step.offset, inner and id(inner.f_code)] = 1
            returned = returned and site.returned
            if top < 0:  # the instruction has called into C
                start = first + len(held) - (site.step.name in ("FOR_ITER", "SEND"))
                returned &= self._through_c(stop, routine, held, start, frame, inner, returned)
            elif inner and inner.f_code.co_name == "__init__":
                returned = False
            places.append(hidden)
        return places

    def _generator(self, variable: Variable, generator: Any) -> None:
        frame = generator.gi_frame
        if frame is None:
            return
        if generator.gi_running:
            if frame not in self.running:
                raise Unseen("a generator runs in another thread; use one thread")
            return
        routine = self.routine(frame)
        stop = routine.stops.get(frame.f_lasti) or routine.stop(frame)
        first, top = frames.locate(frame)
        if top != len(routine.variables) + len(stop.stack):
            raise Unseen(f"the generator {generator.__name__} has stopped where it cannot be seen")
        routine.place.states[stop.site.step.offset, None] = 1
        self._frame(routine, stop, first, stop.site.live, False)
        for each in gc.get_referents(generator):
            if isinstance(each, BaseException):
                self.census.visit(variable.part("exception"), each)

    def _frame(
        self, routine: Routine, stop: Stop, first: int, live: frozenset[int], returned: bool
    ) -> list[Any]:
        """Count a frame's variables, and its stack under the operands. Return those slots."""
        census, variables = self.census, routine.variables
        held = frames.slots(first, first + len(variables) + len(stop.stack))
        census.count(routine.place)
        if returned:
            for at in routine.program.outputs:
                census.seen[id(held[at])] = None, held[at]
        spared = set()
        for at, variable in enumerate(variables):
            value = held[at]
            if at not in live and (type(value) in PLAIN or isinstance(value, MeteredTape | range)):
                spared.add(at)  # it will never be used again
            elif type(value) is int:
                census.number(variable, value)
            elif value is not EMPTY:
                census.visit(variable, value)
        for (slot, variable), value in zip(stop.stack, held[len(variables) :], strict=True):
            twin = None
            if slot.copy_of is not None and _plain(held[slot.copy_of]) is value:
                twin = slot.copy_of
            elif slot.loop and type(value) in RANGE_ITERATORS:
                twin = self._range(slot, variable, remaining(value), held, routine)
            elif slot.output and returned:
                census.seen[id(value)] = None, value
            elif value is not EMPTY and not (slot.constant and type(value) in PLAIN):
                census.visit(variable, value)
            if twin in spared:
                spared.remove(twin)
                census.visit(variables[twin], held[twin])
        return held

    def _range(
        self, slot: Slot, loop: Variable, left: range, held: list[Any], routine: Routine
    ) -> int | None:
        """Count a loop over a range, and return its variable if that gives its position."""
        if "stop" not in loop.parts:
            for name in ("stop", "step"):
                loop.part(name, f" ({name})", True).early = self._is_preset(slot, held, routine)
        self.census.number(loop.parts["stop"], left.stop)
        if left.step != 1:
            self.census.number(loop.parts["step"], left.step)
        value = EMPTY if slot.target is None else _plain(held[slot.target])
        if type(value) is int and value == left.start - left.step:
            return slot.target
        self.census.number(loop.part("at"), left.start - left.step)
        return None

    def _is_preset(self, slot: Slot, held: list[Any], routine: Routine) -> bool:
        """Return whether a loop's range was computed from the function's parameters alone."""
        for step in slot.sources:
            if step.name in ("LOAD_FAST", "LOAD_DEREF"):
                value = _plain(held[routine.program.names.index(step.value)])
                around = self.census.around
                preset = (
                    value in around.numbers
                    if type(value) is int
                    else isinstance(value, MeteredTape) and id(value) in around.fixed
                )
                if not preset or step.value not in routine.program.parameters:
                    return False
            elif step.name in ("LOAD_GLOBAL", "LOAD_ATTR"):
                if step.value not in ("range", "len", "reversed", "alphabet", "memory"):
                    return False
            elif step.name not in {"LOAD_CONST", "BINARY_OP", "UNARY_NEGATIVE", *CALLS}:
                return False
        return bool(slot.sources)

    def _through_c(
        self,
        stop: Stop,
        routine: Routine,
        held: list[Any],
        start: int,
        frame: FrameType,
        inner: FrameType | None,
        returned: bool,
    ) -> bool:
        """Count what the C code under an instruction holds. Return whether it only passes on
        the result of the frame that it called."""
        step, hidden, census = stop.site.step, stop.hidden, self.census
        if step.name in ("FOR_ITER", "SEND", "GET_ITER", "LOAD_ATTR", "BEFORE_WITH"):
            return False  # an iterator is on the stack, and the rest call a method
        if step.name in METHODS:
            at, method = METHODS[step.name]
            (owner,) = frames.slots(start + at, start + at + 1)
            if type(getattr(type(owner), method, None)) is FunctionType:
                return False
            if not (isinstance(owner, dict) or type(owner) in (GeneratorType, Cursor)):
                raise _unseen(f"an operation on a {type(owner).__name__}")
        # A call with a star may already have replaced its arguments.
        size = 2 if step.name == "CALL_FUNCTION_EX" else stop.site.operands or 0
        operands = [each for each in frames.slots(start, start + size) if each is not EMPTY]
        if step.name in CALLS:
            function, *operands = operands
            if not callable(function):  # a partial lends this slot to its first argument
                function = _callee(stop.site, routine, held, frame)
            if step.name == "CALL_FUNCTION_EX" and _is_unpacking(function, inner):
                raise _unseen("a call with a star")
            if is_python(function) and type(function) is not CACHE:
                return type(function) is FunctionType or isinstance(function, functools.partial)
            name = getattr(function, "__name__", type(function).__name__)
            if step.name == "CALL_KW":
                operands.pop()
            if not self._built_in(function, operands, hidden, inner, returned):
                raise _unseen(f"the built-in {name}")
        elif step.name == "UNPACK_SEQUENCE" and isinstance(operands[0], MeteredTape):
            census.ranks(hidden.part("values"), step.arg - 1)
        elif step.name == "UNPACK_SEQUENCE":
            raise _unseen("an assignment to several names")
        elif step.name in ("BINARY_OP", "COMPARE_OP") and not (
            (
                step.name == "BINARY_OP"
                and type(operands[0]) is list
                and not hasattr(operands[1], "dtype")
            )
            or census.around.is_users(type(operands[0]).__module__)
        ):
            raise _unseen(f"an operation on a {type(operands[0]).__name__}")
        for at, each in enumerate(operands):
            if not isinstance(each, MeteredTape):  # its iterator is charged in its place
                census.visit(hidden.part(("operand", at)), each)
        return False

    def _built_in(
        self,
        function: Any,
        arguments: list[Any],
        hidden: Variable,
        inner: FrameType | None,
        returned: bool,
    ) -> bool:
        """Count a bound on what a built-in function holds, and return whether there is one."""
        census, name = self.census, getattr(function, "__name__", "")
        owner = getattr(function, "__self__", None)
        if type(owner) in (list, set, deque, GeneratorType):
            function = getattr(type(owner), name, None)
            arguments.append(owner)
        if any(function is each for each in _IN_SIGHT) or name == "_count_elements":
            return True
        if type(function) is CACHE:
            return is_python(function)
        if returned and (function is list or function is tuple):
            return True
        if not arguments or any(type(each) not in PLAIN for each in arguments[1:]):
            return False
        source, result = arguments[0], hidden.part("result")
        extreme = function is min or function is max
        if isinstance(source, MeteredTape) and inner is None:
            before = len(source) - 1
            if extreme:
                census.ranks(result, 1)
            elif function is sum and not any(
                isinstance(each, float | complex) for each in arguments
            ):
                result.cover(0, before * (census.alphabet - 1))
                census.count(result)
            elif any(function is each for each in (list, tuple, set, frozenset)):
                number = min(before, census.alphabet) if function in (set, frozenset) else before
                census.ranks(result, number)
                (length := hidden.part("length")).cover(0, number)
                census.count(length)
            else:
                return False
            return True
        if (
            type(source) is GeneratorType
            and source.gi_frame is inner
            and inner
            and (extreme or function is sum)
        ):
            return self._fold(inner, result, function is sum)
        return False

    def _fold(self, frame: FrameType, result: Variable, adds: bool) -> bool:
        """Bound the least, the greatest or the sum of what a generator expression has yielded."""
        routine = self.routine(frame)
        term, stop = routine.term, routine.stops.get(frame.f_lasti) or routine.stop(frame)
        if term is None or frame.f_code.co_name != "<genexpr>":
            return False
        if term.name in _TESTS or (term.name == "LOAD_CONST" and term.value in (0, 1)):
            result.cover(0, not adds)
        elif (term.name == "BINARY_SUBSCR" and self._is_tape(frame, routine)) or (
            term.name == "LOAD_FAST" and self._is_rank(frame, routine, stop, term.value)
        ):
            result.cover(0, self.census.alphabet - 1)
        else:
            return False
        if adds:
            loops = sum(step.name == "FOR_ITER" for step in routine.program.steps)
            terms = self.terms(frame, routine)
            if loops != 1 or terms is None:
                return False
            (number := result.part("terms")).cover(0, terms)
            result.terms.add(number)
        self.census.count(result)
        return True

    def _source(self, frame: FrameType, routine: Routine) -> Any:
        first, _ = frames.locate(frame)
        return frames.slots(first, first + 1)[0]

    def _is_tape(self, frame: FrameType, routine: Routine) -> bool:
        """Return whether a generator's term is one value of a tape."""
        if (name := routine.subscripted) is None:
            return False
        first = frames.locate(frame)[0] + routine.program.names.index(name)
        return isinstance(_plain(frames.slots(first, first + 1)[0]), MeteredTape)

    def _is_rank(self, frame: FrameType, routine: Routine, stop: Stop, name: str) -> bool:
        outer = stop.site.stack[0].target == routine.program.names.index(name)
        stores = sum(
            step.name == "STORE_FAST" and step.value == name for step in routine.program.steps
        )
        return outer and stores == 1 and type(self._source(frame, routine)) is Cursor

    def terms(self, frame: FrameType, routine: Routine) -> int | None:
        """Bound the number of terms that a generator expression with one loop has yielded."""
        source = self._source(frame, routine)
        if type(source) is Cursor:
            return source._at
        if type(source) in RANGE_ITERATORS:
            left = remaining(source)
            return max(abs(left.start - left.step), len(left))
        if type(source) in (zip, enumerate):
            inner = source.__reduce__()[1][0]
            return inner._at if type(inner) is Cursor else None
        over = [each for each in gc.get_referents(source) if type(each) in (list, tuple, set, dict)]
        return len(over[0]) if over and hasattr(source, "__length_hint__") else None


def _plain(value: Any) -> Any:
    return content(value) if type(value) is CellType else value


def _is_unpacking(function: Any, inner: FrameType | None) -> bool:
    """Return whether a call with a star may be reading its arguments, or be in a built-in."""
    if inner is None:
        return not isinstance(getattr(function, "__self__", None), MeteredTape)
    iterates = inner.f_code.co_name in ("__next__", "__getitem__")
    return iterates or bool(inner.f_code.co_flags & CO_GENERATOR) or not is_python(function)


def _callee(site: Site, routine: Routine, held: list[Any], frame: FrameType) -> Any:
    """Return the partial that a frame called by name, or None."""
    step, names = site.callee, routine.program.names
    if step is None or not isinstance(step.value, str):
        return None
    found = (
        _plain(held[names.index(step.value)])
        if step.value in names
        else frame.f_globals.get(step.value)
    )
    return found if isinstance(found, functools.partial) else None
