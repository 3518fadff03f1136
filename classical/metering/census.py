"""This module counts all that some values hold at one moment, and each object only once."""

from collections import Counter
from collections.abc import Callable, Collection
from types import CellType, FunctionType, GeneratorType, ModuleType
from typing import Any

import numpy as np

from classical.metering.frames import EMPTY
from classical.metering.objects import PLAIN, is_inert, parts
from classical.metering.surroundings import Surroundings, content
from classical.metering.variables import Variable

_WHOLE = {int, bool}
_SIMPLE = {list, set}


class Census:
    """A census lists the whole numbers that stand alone, and counts the copies of all else."""

    def __init__(
        self, around: Surroundings, alphabet: int, generator: Callable[[Variable, Any], None]
    ) -> None:
        self.around, self.alphabet, self._generator = around, alphabet, generator
        self.references: set[tuple[Variable, int]] = set()  # to objects while they were fixed
        self._inert: dict[int, object] = {}
        self.begin()

    def begin(self) -> None:
        """Start on a new moment."""
        self.variables: list[Variable] = []
        self.values: list[int] = []
        self.counts: dict[Variable, int] = {}
        self.seen: dict[int, tuple[Variable | None, object]] = {}
        self._waiting: list[tuple[Variable, Any]] = []

    def count(self, variable: Variable, number: int = 1) -> None:
        """Count copies of a variable whose values have been noted."""
        self.counts[variable] = self.counts.get(variable, 0) + number

    def number(self, variable: Variable, value: int) -> None:
        """Count a whole number."""
        if value < variable.low:
            variable.low = value
        if value > variable.high:
            variable.high = value
        if variable.single:
            self.variables.append(variable)
            self.values.append(value)
        else:
            self.count(variable)

    def ranks(self, variable: Variable, number: int) -> None:
        """Count values of the input that are held out of sight."""
        variable.cover(0, self.alphabet - 1)
        self.count(variable, number)

    def visit(self, variable: Variable, value: Any) -> None:
        """Count a value, and all that it reaches."""
        if type(value) is int:
            return self.number(variable, value)
        if not self.around.late:
            self.around.add(content(value) if type(value) is CellType else value)
        self._visit(variable, value)
        while self._waiting:
            self._visit(*self._waiting.pop())

    def _visit(self, variable: Variable, value: Any) -> None:
        kind, identity = type(value), id(value)
        if kind in PLAIN:
            if isinstance(value, int | np.integer | np.bool_):
                return self.number(variable, int(value))
            variable.note(value)
        elif kind is CellType:
            if identity not in self.seen and identity not in self.around.fixed:
                self.seen[identity] = variable, value
                self._visit(variable, content(value))
            return None
        elif value is EMPTY:
            return None
        elif identity in self.seen:
            if (first := self.seen[identity][0]) is None:
                return None
            variable.states[first] = 1
        elif identity in self.around.fixed:
            self.references.add((variable, identity))
        elif kind not in _SIMPLE and is_inert(value):
            self._inert[identity] = value  # so that no other object takes its identity
            variable.states[identity] = 1
            if isinstance(value, type | ModuleType):
                self.around.meet(value)
        else:
            self.seen[identity] = variable, value
            self._open(variable, value)
        self.counts[variable] = self.counts.get(variable, 0) + 1

    def _open(self, variable: Variable, value: Any) -> None:
        kind = type(value)
        original = self.around.original.get(id(value))
        if kind in _SIMPLE:
            variable.states[kind] = 1
            return self._groups(variable, (value,), original and original.length)
        if kind is GeneratorType:
            variable.states[value.gi_code] = 1
            return self._generator(variable, value)
        self.around.meet(value if kind is FunctionType else kind)
        named, fields, groups, bounds, pending = parts(value)
        variable.states[value.__code__ if kind is FunctionType else (kind, *named, *fields)] = 1
        for held, dot in ((named, "."), (fields, "")):
            for name, each in held.items():
                part = variable.parts.get((kind, name)) or variable.part(
                    (kind, name), dot and dot + name
                )
                if original and original.attributes.get(name, EMPTY) is each:
                    part.early = True
                if type(each) is int:
                    self.number(part, each)
                else:
                    self._waiting.append((part, each))
        for name, each in bounds:
            self.number(variable.parts.get(name) or variable.part(name, f" ({name})", True), each)
        if groups:
            self._groups(variable, groups, original and original.length)
        if pending:
            self.ranks(variable.part("pending"), pending)

    def _groups(
        self, variable: Variable, groups: tuple[Collection[Any], ...], length: object
    ) -> None:
        size = variable.parts.get("length") or variable.part("length")
        size.cover(number := len(groups[0]), number)
        size.early |= number == length
        self.count(size)
        for at, group in enumerate(groups if number else ()):
            entries = variable.parts.get(at) or variable.part(at, single=False)
            if isinstance(group, np.ndarray):
                entries.cover(int(group.min()), int(group.max()))
            elif _WHOLE.issuperset(map(type, group)):
                entries.cover(min(group), max(group))
            else:
                self._waiting += [(entries, each) for each in group]
                continue
            self.count(entries, number)

    def settle(self) -> None:
        """Give each variable a state for every fixed object that it could have referred to."""
        several = Counter(variable for variable, _ in self.references)
        for variable, identity in self.references:
            node = self.around.original[identity]
            if identity not in self.around.fixed and variable.states:
                continue  # the object changed, and is charged in full
            if node.choices == 1 or (variable.early and several[variable] == 1):
                variable.states[identity] = 1
            else:
                variable.states["choice"] = max(node.choices, variable.states.get("choice", 0))
