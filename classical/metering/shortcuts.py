"""This module makes a read that is like an earlier one cheap to measure.

From a moment that has been measured in full, it writes a function that checks that the frames and
the kinds of their values are the same again, and then only notes the numbers and the lengths.
If any check fails, the moment is measured in full.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from types import CellType, FrameType, FunctionType, GeneratorType
from typing import Any, cast

import numpy as np

from classical.metering import frames
from classical.metering.bytecode import CALLS
from classical.metering.frames import EMPTY
from classical.metering.moments import Moments
from classical.metering.objects import PLAIN, RANGE_ITERATORS, is_inert, parts, remaining
from classical.metering.stack import METHODS, Stack
from classical.metering.surroundings import content
from classical.metering.tape import Cursor, MeteredTape
from classical.metering.variables import Variable

_BATCH, _MOST_COVERED = 1024, 1 << 16
_STEADY = (
    any,
    all,
    next,
    min,
    max,
    sum,
    set,
    list,
    tuple,
)  # their charge follows from their arguments


class Irregular(Exception):
    """A moment holds something for which there is no shortcut."""


def _is_whole(group: Iterable[Any]) -> bool:
    return {int, bool}.issuperset(map(type, group))


def _cover(variables: list[Variable], covered: set[Any], group: Collection[Any]) -> bool:
    """Note a container's new entries, and return whether they are of the expected kind.

    That is whole numbers if there is one variable, and else tuples of them, with a variable each.
    """
    new, size = set(group) - covered, len(variables)
    if size > 1 and any(type(each) is not tuple or len(each) != size for each in new):
        return False
    columns = list(zip(*new, strict=True)) if size > 1 else [tuple(new)]
    if not all(map(_is_whole, columns)):
        return False
    for variable, column in zip(variables, columns, strict=True):
        variable.cover(min(column), max(column))
    if len(covered) < _MOST_COVERED:
        covered |= new
    return True


class Shortcut:
    """A shortcut measures the moments that are like the one that `stack` has just counted.

    `take(frame, cursor)` returns whether it has done so.
    """

    take: Callable[[FrameType, Cursor | None], bool]

    def __init__(
        self, stack: Stack, moments: Moments, roots: list[tuple[Variable, Any, str]]
    ) -> None:
        self._stack, self._census, self._moments = stack, stack.census, moments
        self._counts = dict(stack.census.counts)
        self._rows: list[tuple[int, ...]] = []
        self._lines: list[str] = []
        self._space: dict[str, Any] = {"W": frames.WORDS, "O": frames.OBJECTS, "I": frames.INTS}
        self._space |= {"parts": parts, "cover": _cover, "rows": self._rows, "flush": self.flush}
        self._numbers: list[tuple[Variable, str]] = []
        self._lengths: list[tuple[Variable, list[Variable], str]] = []
        self._seen: dict[int, str] = {}
        self._write(roots)

    def _write(self, roots: list[tuple[Variable, Any, str]]) -> None:
        running, names = self._stack.running, ["frame"]
        for frame in reversed(running):
            self._check(f"{names[-1]}.f_code is {self._name(frame.f_code)}")
            self._check(f"{names[-1]}.f_lasti == {frame.f_lasti}")
            if len(names) < len(running) and frame.f_back is not running[-len(names) - 1]:
                raise Irregular
            names.append(self._let(f"{names[-1]}.f_back"))
        self._check(f"{names.pop()} is {self._name(running[0].f_back)}")
        for frame, name in zip(running, reversed(names), strict=True):
            self._frame(frame, name)
        for variable, holder, key in roots:
            if isinstance(holder, Cursor):
                self._value(variable, holder, "cursor")
            else:
                self._value(variable, holder.get(key, EMPTY), f"{self._name(holder)}[{key!r}]")
        if not any(isinstance(holder, Cursor) for _, holder, _ in roots):
            self._check("cursor is None")
        numbers = dict(self._numbers)
        if Counter(each for each, _ in self._numbers) != Counter(
            set(self._census.variables)
        ) or len(numbers) != len(self._census.variables):
            raise Irregular
        row = [*map(numbers.get, self._census.variables), *(each for _, _, each in self._lengths)]
        self._lines.append(f"rows.append(({''.join(f'{each}, ' for each in row)}))")
        self._lines += [f"if len(rows) > {_BATCH}: flush()", "return True"]
        body = "".join(f"\n  {line}" for line in self._lines)
        exec(f"def take(frame, cursor):\n try:{body}\n except Exception: return False", self._space)
        self.take = self._space["take"]

    def _name(self, value: object) -> str:
        self._space[name := f"k{len(self._space)}"] = value
        return name

    def _let(self, expression: str) -> str:
        self._lines.append(f"{(name := f'v{len(self._lines)}')} = {expression}")
        return name

    def _check(self, condition: str) -> None:
        self._lines.append(f"if not ({condition}): return False")

    def _same_kind(self, name: str, value: object) -> None:
        self._check(f"type({name}) is {self._name(type(value))}")

    def _frame(self, frame: FrameType, name: str) -> None:
        routine, census = self._stack.routine(frame), self._census
        (site, stack, hidden), (first, top) = routine.stops[frame.f_lasti], frames.locate(frame)
        data = self._let(f"W[id({name}) + {frames.DATA} >> 3]")
        self._check(f"I[{data} + {frames.TOP} >> 2] == {top}")
        start = self._let(f"{data} + {frames.SLOTS} >> 3")

        def slot(at: int) -> tuple[Any, str]:
            (value,) = frames.slots(first + at, first + at + 1)
            if value is EMPTY:
                self._check(f"not W[{start} + {at}]")
                return value, ""
            return value, self._let(f"O[{start} + {at}]")

        def plain(at: int) -> tuple[Any, str]:
            value, name = held[at]
            cell = type(value) is CellType
            return (content(value), f"{name}.cell_contents") if cell else (value, name)

        size = len(routine.variables)
        held = [slot(at) for at in range(size + len(stack))]
        for variable, (value, name) in zip(routine.variables, held, strict=False):
            charged = variable in census.counts or variable in census.variables
            if charged or type(value) is CellType or id(value) in census.seen:
                self._value(variable, value, name)
            elif value is not EMPTY:
                self._same_kind(name, value)
        for (place, variable), (value, name) in zip(stack, held[size:], strict=True):
            if place.copy_of is not None and plain(place.copy_of)[0] is value:
                self._check(f"{name} is {plain(place.copy_of)[1]}")
            elif place.loop and type(value) in RANGE_ITERATORS:
                self._same_kind(name, value)
                reduced, left = self._let(f"{name}.__reduce__()"), remaining(value)
                whole = self._let(f"{reduced}[1][0]")
                self._check(f"{whole}.step == {left.step}")
                last = f"{whole}.start + (({reduced}[2] or 0) - 1) * {left.step}"
                self._numbers.append((variable.parts["stop"], f"{whole}.stop"))
                if left.step != 1:
                    self._numbers.append((variable.parts["step"], str(left.step)))
                if variable.parts.get("at") in census.variables or place.target is None:
                    self._numbers.append((variable.part("at"), last))
                else:
                    self._check(f"{plain(place.target)[1]} == {last}")
            elif place.constant and type(value) in PLAIN:
                self._same_kind(name, value)
            elif value is not EMPTY:
                self._value(variable, value, name)
        if top >= 0 or site.step.name in ("FOR_ITER", "SEND"):
            return
        if site.step.name in METHODS:
            owner, name = slot(len(held) + METHODS[site.step.name][0])
            if not isinstance(owner, MeteredTape):
                raise Irregular
            return self._same_kind(name, owner)
        if site.step.name not in CALLS - {"CALL_FUNCTION_EX", "CALL_KW"}:
            raise Irregular
        found = [slot(len(held) + at) for at in range(site.operands or 0)]
        (function, name), *operands = [each for each in found if each[0] is not EMPTY]
        self._check(f"{name} is {self._name(function)}")
        if type(function) is FunctionType:
            return
        if not any(function is each for each in _STEADY):
            raise Irregular
        for at, (value, name) in enumerate(operands):
            if isinstance(value, MeteredTape):
                self._same_kind(name, value)
                if function in (sum, set, list, tuple):
                    self._check(f"len({name}._positions) == {len(value)}")
            else:
                self._value(hidden.part(("operand", at)), value, name)
            if function is sum and type(value) is GeneratorType:
                inner = self._name(self._stack.routine(cast(FrameType, value.gi_frame)))
                terms = f"{self._name(self._stack.terms)}({name}.gi_frame, {inner})"
                self._lines.append(
                    f"{self._name(hidden.part('result').part('terms'))}.cover(0, {terms})"
                )

    def _value(self, variable: Variable, value: Any, name: str) -> None:
        kind, census = type(value), self._census
        if value is EMPTY and not name:
            return
        name = name if name.isidentifier() else self._let(name)
        if id(value) in self._seen:
            return self._check(f"{name} is {self._seen[id(value)]}")
        if (
            value is None
            or id(value) in census.around.fixed
            or (kind not in PLAIN and is_inert(value))
        ):
            return self._check(f"{name} is {self._name(value)}")
        self._same_kind(name, value)
        if kind in PLAIN:
            if isinstance(value, int | np.integer | np.bool_):
                self._numbers.append((variable, name if kind is int else f"int({name})"))
            elif len(variable.floats) > 1 and math.isfinite(abs(value)):
                self._check(f"abs({name}) < 1e999")
            else:
                self._check(f"{name} == {self._name(value)}")
            return
        self._seen[id(value)] = name
        if census.seen[id(value)][0] is None:
            return  # it is the output
        if kind is CellType:
            if content(value) is EMPTY:
                self._check(f"{name} == {self._name(CellType())}")
            else:
                self._value(variable, content(value), f"{name}.cell_contents")
        elif kind is GeneratorType and value.gi_running:
            self._check(f"{name}.gi_running and {name}.gi_code is {self._name(value.gi_code)}")
        elif kind is GeneratorType or census.seen[id(value)][0] is not variable:
            raise Irregular
        elif kind in (list, set):
            self._groups(variable, (value,), [name])
        elif kind is np.ndarray and value.base is None and value.dtype.kind in "iub":
            self._check(f"{name}.base is None")
            entries = self._let(f"{name}.ravel().tolist()")
            self._groups(variable, (value.ravel().tolist(),), [entries])
        elif kind is Cursor:
            self._numbers.append((variable.parts[kind, "at"], f"{name}._at"))
            self._numbers.append((variable.parts["stop"], f"{name}._stop"))
        elif isinstance(value, MeteredTape) and not vars(value):
            self._check(f"not {name}.__dict__")
            self._numbers.append((variable.parts["start"], f"{name}._start"))
            self._numbers.append((variable.parts["stop"], f"{name}._positions.stop"))
        else:
            self._object(variable, value, name)

    def _object(self, variable: Variable, value: Any, name: str) -> None:
        found, now = parts(value), self._let(f"parts({name})")
        if type(value) is FunctionType:
            self._check(f"{name}.__code__ is {self._name(value.__code__)}")
        sizes = ", ".join(f"len({now}[{at}])" for at in range(4))
        self._check(f"({sizes}, {now}[4]) == {(*map(len, found[:4]), found.pending)}")
        for at, held in enumerate((found.named, found.fields)):
            for key, each in held.items():
                self._value(
                    variable.parts[type(value), key], each, f"{now}[{at}][{self._name(key)}]"
                )
        for at, (key, _) in enumerate(found.bounds):
            self._numbers.append((variable.parts[key], f"{now}.bounds[{at}][1]"))
        if found.groups:
            names = [self._let(f"{now}.groups[{at}]") for at in range(len(found.groups))]
            self._groups(variable, found.groups, names)

    def _groups(
        self, variable: Variable, groups: tuple[Collection[Any], ...], names: list[str]
    ) -> None:
        entries = []
        for at, (group, name) in enumerate(zip(groups, names, strict=True)):
            each = variable.part(at, single=False)
            fields = [each] if _is_whole(group) else list(each.parts.values())
            counted = list(dict.fromkeys((each, *fields)))
            if fields != [each] and (len(fields) < 2 or len(each.states) != 1 or not group):
                raise Irregular
            if any(self._counts.get(part, 0) != len(group) for part in counted):
                raise Irregular
            self._counts |= dict.fromkeys(counted, 0)
            entries += counted
            covered, kinds = self._name(set()), self._name(fields)
            self._check(f"{covered}.issuperset({name}) or cover({kinds}, {covered}, {name})")
        self._lengths.append((variable.parts["length"], entries, f"len({names[0]})"))

    def flush(self) -> None:
        """Add the moments that have been noted to the record of the run."""
        if not self._rows:
            return
        columns, size = list(zip(*self._rows, strict=True)), len(self._moments.variables)
        self._rows.clear()
        variables = (*self._moments.variables, *(length for length, _, _ in self._lengths))
        for variable, column in zip(variables, columns, strict=True):
            variable.cover(min(column), max(column))
        self._moments.compare(columns[:size])
        for lengths in set(zip(*columns[size:], strict=True)):
            counts = dict(self._counts)
            for (_, entries, _), length in zip(self._lengths, lengths, strict=True):
                for each in entries:
                    counts[each] += length
            self._moments.tally(counts)
        if not self._lengths:
            self._moments.tally(self._counts)
