"""This module counts what the frames of the user's function hold, running or suspended."""

import gc
import inspect
from collections.abc import Iterator, Mapping
from types import CellType, CodeType, FrameType
from typing import Any

from classical.own.metering import sourceless
from classical.own.metering.census import Census
from classical.own.metering.flow import lists_variables
from classical.own.metering.following import Follower
from classical.own.metering.iterators import is_a, is_built_in
from classical.own.metering.objects import EMPTY, Unseen, content, is_python
from classical.own.metering.routines import Routine, Shown, Stop
from classical.own.metering.sites import SITE, Operation, Site, Slot, is_one_step
from classical.own.metering.source import texts_of
from classical.own.metering.surroundings import Surroundings
from classical.own.metering.tape import MeteredTape
from classical.own.metering.variables import Variable
from classical.own.metering.whose import Owner

Running = list[tuple[FrameType, CodeType]]
"""These are frames, outermost first, each with the code that it has entered."""

_UNSTARTED = Site(Operation.OTHER, held=())


class Frames:
    """This takes the census of frames."""

    def __init__(self, owner: Owner, follower: Follower, tape: MeteredTape) -> None:
        self.around = Surroundings(owner)
        self.census = Census(self.around, tape, self._generator)
        self.running: Running = []
        self._owner = owner
        self._follower = follower
        self._copies: list[dict[str, Any]] = []
        self._routines: dict[int, Routine] = {}

    def visit(self, running: Running, returns: bool) -> list[Stop]:
        """Count the running frames. If it `returns`, the outermost one's result is the output."""
        self.running = running
        stops = []
        for frame, entered in running:
            routine = self._routines.get(id(frame.f_code)) or self._new_routine(frame)
            names = self._variables_of(frame)
            for name in routine.outputs if returns else ():
                self.census.spare(names.get(name, EMPTY))
            is_innermost = frame is running[-1][0]
            if routine.is_rewritten:
                site = names[SITE]
                stop = self._stop(routine, frame, site, is_innermost)
                self._check_operation(site, stop, names, entered)
                returns = returns and site.is_returned
            else:
                stop, is_returned = self._sourceless(routine, frame, entered, is_innermost)
                returns = returns and is_returned
            stop.count(self.census, names, None if is_innermost else id(entered))
            if stop.cells or stop.free:
                stop.count_shared(self.census, names)
            stops.append(stop)
        return stops

    def _variables_of(self, frame: FrameType) -> Mapping[str, Any]:
        """Before Python 3.13 these are a copy, which the frame keeps until `let_go` empties it."""
        names = frame.f_locals
        is_a_function = frame.f_code.co_flags & inspect.CO_OPTIMIZED
        if type(names) is dict and is_a_function and not lists_variables(frame.f_code):
            self._copies.append(names)
        return names

    def let_go(self) -> None:
        """Drop every reference that a census took, so that no object outlives its last use."""
        for names in self._copies:
            names.clear()
        self._copies = []
        self.running = []
        self.census.begin()
        self.around.let_go()

    def _new_routine(self, frame: FrameType) -> Routine:
        code = frame.f_code
        is_helper = bool(self._routines) and not code.co_name.startswith("<")
        prefix = f"{code.co_name}." if is_helper else ""
        routine = Routine(code, self._follower.originals.get(id(code)), prefix)
        self._routines[id(code)] = routine
        self.around.meet_code(code, frame.f_globals)
        return routine

    def _generator(self, variable: Variable, generator: Any) -> None:
        frame = generator.gi_frame
        if frame is None:
            return
        if generator.gi_running:
            if not any(frame is each for each, _ in self.running):
                raise Unseen("a generator runs in another thread; use one thread")
            return
        routine = self._routines.get(id(frame.f_code)) or self._new_routine(frame)
        names = self._variables_of(frame)
        if routine.is_rewritten:
            stop = self._stop(routine, frame, names.get(SITE, _UNSTARTED), is_innermost=False)
        else:
            stop, _ = self._sourceless(routine, frame, None, is_innermost=False)
        stop.count(self.census, names, None)
        # Many generators may have equal values in different cells, so the cells are counted.
        shared = {id(names.get(name, EMPTY)): each for name, each in (*stop.cells, *stop.free)}
        for each in gc.get_referents(generator):
            if is_a(each, BaseException):  # which it is handling
                self.census.visit(variable.part("exception"), each)
            elif type(each) is CellType and id(content(each)) in shared:
                self.census.visit(shared[id(content(each))], each)

    def _stop(self, routine: Routine, frame: FrameType, site: Site, is_innermost: bool) -> Stop:
        """Describe the place at which the frame of a rewritten function stands."""
        key = frame.f_lasti, site, is_innermost
        if key not in routine.stops:
            live = routine.flow.live[routine.flow.at(frame.f_lasti)]
            live |= {name for slot in site.held for name in (slot.copy_of, slot.counter) if name}
            if is_innermost and site.operation is not Operation.STEP:
                live |= site.asked
            stop = routine.stop(site, live)
            stop.held = [self._slot(routine, stop, slot, frame) for slot in site.held]
            stop.operands = [self._slot(routine, stop, slot, frame) for slot in site.operands]
            routine.stops[key] = stop, None
        return routine.stops[key][0]

    def _slot(self, routine: Routine, stop: Stop, slot: Slot, frame: FrameType) -> Shown:
        variable = routine.unnamed(slot, slot.label)
        variable.is_handed_on = slot.copy_of is not None
        if slot.made_from is not None:
            sources = slot.made_from & routine.variables.keys()
            are_known = all(self.around.is_known(frame.f_locals.get(name)) for name in sources)
            _, end, _ = variable.stretch
            end.is_early |= are_known and sources <= routine.flow.parameters
        counted = {name for name, _ in (*stop.live, *stop.cells, *stop.free)}
        return Shown(slot.name, slot.copy_of if slot.copy_of in counted else None, variable)

    def _check_operation(
        self, site: Site, stop: Stop, names: Mapping[str, Any], entered: CodeType
    ) -> None:
        """Count the operands that a built-in still holds, or refuse one that may hold more."""
        subject = names.get(site.subject.name) if site.subject else None
        if site.operation is Operation.CALL:
            if site.subject is None:
                return  # a call that the rewriting itself has made
            if is_python(subject):
                stop.count_operands(self.census, names, 1)  # the rest are in the callee's frame
            elif self._follower.keeps_nothing_hidden(subject):
                stop.count_operands(self.census, names, None)
            else:
                kind = type(subject)
                name = getattr(subject if is_built_in(kind) else kind, "__name__", kind.__name__)
                raise _unseen(f"the built-in {name}")
        elif site.operation is Operation.STEP and is_a(subject, Iterator | list):
            stop.count_operands(self.census, names, None)
            if is_a(subject, Iterator) and not is_built_in(type(subject)):
                self.census.cast_doubt("Python itself takes items from an iterator of yours")
        elif site.operation is Operation.UNKNOWN:
            self.census.cast_doubt("the meter does not follow this syntax")
        elif not is_one_step(site.operation, entered):
            raise _unseen("an operation of Python's")

    def _sourceless(
        self, routine: Routine, frame: FrameType, entered: CodeType | None, is_innermost: bool
    ) -> tuple[Stop, bool]:
        """Return the stop of a frame that was not rewritten, and whether it returns the result."""
        key = frame.f_lasti, id(entered), is_innermost
        if key not in routine.stops:
            routine.stops[key] = self._sourceless_stop(routine, frame, entered, is_innermost)
        stop, story = routine.stops[key]
        is_recursive = sum(each.f_code is routine.code for each, _ in self.running) > 1
        if story is not None and story.count(self.census, routine, frame, is_recursive):
            return stop, story.is_returned
        if self.census.doubt is None:
            self.census.cast_doubt(self._why_not_followed(frame))
        return stop, False

    def _sourceless_stop(
        self, routine: Routine, frame: FrameType, entered: CodeType | None, is_innermost: bool
    ) -> tuple[Stop, sourceless.Story | None]:
        at = routine.flow.at(frame.f_lasti)
        place = routine.flow.steps[at].span
        live = routine.flow.live[at]
        story = sourceless.story_of(routine, frame, entered)
        if story is not None:
            live |= story.needed | story.asked if is_innermost else story.needed
        elif not self._owner.owns(frame.f_globals.get("__name__")):
            return Stop(routine.place, place), None  # the upper figure covers a library
        return routine.stop(place, live), story

    def _why_not_followed(self, frame: FrameType) -> str:
        name = frame.f_code.co_name
        module = frame.f_globals.get("__name__")
        if not self._owner.owns(module):
            return f"{module}.{name} reads the tape; write the loop out for an exact figure"
        if not texts_of(frame.f_code.co_filename):
            return f"Python has no source for {name}; put it in a file for an exact figure"
        return (
            f"{name} could not be followed; for an exact figure, put it in a file that does not "
            "change after it is loaded, and call it directly"
        )


def _unseen(what: str) -> Unseen:
    return Unseen(f"{what} reads the tape, and its memory cannot be seen; write the loop out")
