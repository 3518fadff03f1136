"""This module runs a user's function, and measures all that it holds at each of its queries."""

import platform
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import PurePath
from types import FrameType, FunctionType
from typing import Any

from classical.machine.memory import Ledger
from classical.metering import frames
from classical.metering.frames import Unseen
from classical.metering.moments import Moments, costliest
from classical.metering.objects import is_ours, is_python
from classical.metering.shortcuts import Irregular, Shortcut
from classical.metering.stack import Stack
from classical.metering.surroundings import Surroundings
from classical.metering.tape import Cursor, MeteredTape, copy_of_slice
from classical.metering.variables import Variable

_FIRST_SHORTCUT, _MOST_SHORTCUTS = 4, 8


class Meter:
    """A meter measures the memory of one run of a function `(tape, window)`.

    Where it cannot see, it gives no figure, and `blind_spot` names the line and the reason.
    """

    def __init__(self, function: Callable[[Any, int], Iterable[Any]]) -> None:
        self.function = function
        self.outputs: list[Any] = []
        self.blind_spot: str | None = None
        self._base: FrameType | None = None
        self._moments: dict[tuple[object, ...], Moments] = {}
        self._shortcuts: dict[int, list[Shortcut]] = {}

    def run(self, tape: MeteredTape, window: int) -> list[Any]:
        """Call the function, and return the list of all that it returns or yields."""
        self.outputs.clear()
        self._moments, self.blind_spot = {}, None
        if not frames.is_understood():
            self.blind_spot = (
                f"memory cannot be measured on {platform.python_implementation()}"
                f" {platform.python_version()}; use a standard 64-bit CPython 3.11 to 3.13"
            )
        self._tape, self._outer_error = tape, sys.exception()
        self._given = {window, len(tape), len(tape) - window + 1, tape.alphabet, tape.memory or 0}
        self._around = Surroundings()
        self._around.numbers |= self._given
        self._stack = Stack(self._around, tape.alphabet)
        self._roots: dict[str, Variable] = {}
        methods = (each for each in vars(type(tape)).values() if type(each) is FunctionType)
        self._ours = {id(each.__code__): (True, each.__code__) for each in methods}
        self._source: Any = None
        self._base = sys._getframe()
        try:
            self._source = iter(self.function(tape, window))
            self._drop_shortcuts()
            for output in self._source:
                self.outputs.append(output)
        finally:
            self._base = self._source = None
            self._drop_shortcuts()
            self._stack.running = []
            self._stack.census.begin()
            if self._around.late:
                with suppress(Exception):
                    self._around.check()
                self._around.remember()
        return self.outputs

    def observe_read(self, cursor: Cursor | None) -> None:
        """Measure the memory at a read, which `cursor` makes if it is not None."""
        if self._shortcuts and self._around.is_unchanged() and sys.exception() is self._outer_error:
            frame = sys._getframe(3)
            for shortcut in self._shortcuts.get(frame.f_lasti, ()):
                if shortcut.take(frame, cursor):
                    return
        self._observe("reading", (("position in the tape", cursor),) if cursor else ())

    def observe_search(self, where: object, start: int | None, stop: int | None) -> None:
        """Measure the memory at a search, with the search's own arguments."""
        self._observe("searching", (("where", where), ("start", start), ("stop", stop)))

    def memory(self) -> dict[str, Ledger]:
        """Return the ledgers of the costliest read and search, if there is a figure."""
        if self.blind_spot is not None or not self._moments:
            return {}
        self._drop_shortcuts()
        self._stack.census.settle()
        phases = [(str(key[0]), moments) for key, moments in self._moments.items()]
        return costliest(phases, self._around.numbers, self._given)

    def _observe(self, phase: str, arguments: tuple[tuple[str, object], ...]) -> None:
        if self.blind_spot is not None or self._base is None:
            return
        running: list[FrameType] = []
        try:
            self._find_frames(running)
            self._measure(phase, arguments, running)
        except Unseen as reason:
            self._go_blind(running, str(reason))
        except Exception as error:  # measuring must not change how the function runs
            self._go_blind(running, f"what the function holds could not be measured ({error!r})")

    def _find_frames(self, running: list[FrameType]) -> None:
        """List the user's frames, innermost first."""
        frame: FrameType | None = sys._getframe(3)
        while frame is not self._base:
            if frame is None:
                raise Unseen(
                    "another thread reads the tape, and its memory cannot be seen; use one thread"
                )
            code = frame.f_code
            if (ours := self._ours.get(id(code))) is None:
                if code.co_name == "__del__":
                    running.append(frame)
                    raise Unseen("the tape is read while an object is destroyed; read it earlier")
                own = (
                    is_ours(frame.f_globals.get("__name__")) and code is not copy_of_slice.__code__
                )
                ours = self._ours[id(code)] = own, code
            if not ours[0]:
                running.append(frame)
            frame = frame.f_back

    def _start(self, running: list[FrameType]) -> None:
        """Note all that the function can reach before its first query."""
        if not is_python(self.function):
            raise Unseen(
                "the function is a built-in, and its memory cannot be seen; write it in Python"
            )
        if running:
            self._around.adopt(str(running[-1].f_globals.get("__name__")))
        self._around.watch("tape", {"": self._tape}, "")
        self._around.watch(getattr(self.function, "__name__", "self"), {"": self.function}, "")

    def _root(self, label: str) -> Variable:
        return self._roots.get(label) or self._roots.setdefault(label, Variable(label))

    def _measure(
        self, phase: str, arguments: tuple[tuple[str, object], ...], running: list[FrameType]
    ) -> None:
        around, census, first = self._around, self._stack.census, not self._moments
        if (error := sys.exception()) is not None and isinstance(error, GeneratorExit):
            raise Unseen("the tape is read while a generator is closed; read it earlier")
        if first:
            self._start(running)
        elif not around.is_unchanged():
            self._drop_shortcuts()
            around.check()
        census.begin()
        census.seen[id(self._outer_error)] = None, None
        places = self._stack.visit(running[::-1], self._source is None)
        source = getattr(self._source, "gi_frame", self._source)
        plain = bool(running) and (self._source is None or source is running[-1])
        if self._source is not None and not plain:
            census.visit(self._root("outputs to come"), self._source)
        if error is not None:
            census.visit(self._root("exception"), error)
        for label, value in arguments:
            if id(value) not in census.seen:
                owner = places[-1] if places else self._root(phase)
                if (variable := owner.parts.get(label)) is None:
                    variable = owner.parts[label] = Variable(
                        label if phase == "reading" else f"search.{label}",
                        bound=label in ("start", "stop"),
                    )
                census.visit(variable, value)
        if first:
            for variable in (*census.variables, *census.counts):
                variable.early |= variable.single
        if not around.is_unchanged():  # something new has come within reach
            self._drop_shortcuts()
        around.settle()
        for name in around.changed:
            census.visit(self._root(name.label), name.space.get(name.key, frames.EMPTY))
        key = (phase, *places, *census.variables)
        if (moments := self._moments.get(key)) is None:
            moments = self._moments[key] = Moments(census.variables, census.values, first)
        moments.compare(zip(census.values))
        moments.tally(census.counts)
        moments.measured += 1
        # Writing a shortcut costs many reads, so it is tried ever more rarely.
        due = moments.measured >= _FIRST_SHORTCUT and moments.measured.bit_count() == 1
        if due and phase == "reading" and plain and error is self._outer_error:
            roots: list[tuple[Variable, Any, str]]
            roots = [(self._root(name.label), name.space, name.key) for name in around.changed]
            roots += [
                (places[-1].parts.get(label) or self._root(label), each, "")
                for label, each in arguments
            ]
            self._add_shortcut(moments, roots)

    def _add_shortcut(self, moments: Moments, roots: list[tuple[Variable, Any, str]]) -> None:
        running = self._stack.running
        if running[-1] is not sys._getframe(6) or running[0].f_back is not self._base:
            return
        with suppress(Irregular):
            shortcuts = self._shortcuts.setdefault(running[-1].f_lasti, [])
            shortcuts.insert(0, Shortcut(self._stack, moments, roots))
            if len(shortcuts) > _MOST_SHORTCUTS:
                shortcuts.pop().flush()

    def _drop_shortcuts(self) -> None:
        for shortcuts in self._shortcuts.values():
            for shortcut in shortcuts:
                shortcut.flush()
        self._shortcuts = {}

    def _go_blind(self, running: list[FrameType], reason: str) -> None:
        self._shortcuts = {}
        users = (
            each for each in running if self._around.is_users(str(each.f_globals.get("__name__")))
        )
        frame = next(users, running[0] if running else None)
        if frame is None:
            code = getattr(self.function, "__code__", None)
            place = code and (code.co_filename, code.co_firstlineno)
        else:
            place = frame.f_code.co_filename, frame.f_lineno
        self.blind_spot = (
            f"at {PurePath(place[0]).name} line {place[1]}, {reason}" if place else reason
        )
