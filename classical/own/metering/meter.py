"""This module runs a user's function, and measures all that it holds at each of its queries."""

import inspect
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from pathlib import PurePath
from types import CodeType, FrameType, GeneratorType
from typing import Any

from classical.core.machine.memory import Cells, Ledger, bits_for, counter, entry
from classical.own.metering import following, iterators
from classical.own.metering.following import Follower
from classical.own.metering.frames import Frames, Running
from classical.own.metering.moments import Moments, costliest
from classical.own.metering.objects import Unseen, is_python
from classical.own.metering.tape import Cursor, MeteredTape
from classical.own.metering.variables import Variable
from classical.own.metering.whose import Owner

Arguments = tuple[tuple[str, object], ...]
"""These are what the tape itself holds during a query, with their entries in a ledger."""


class Meter:
    """A meter measures the memory of one run of a function `(tape, window)`.

    Where it cannot see, it gives no figure, and `blind_spot` names the line and the reason. Where
    it cannot follow the code, it gives an upper figure, and `doubt` does so.
    """

    def __init__(self, function: Callable[[Any, int], Iterable[Any]]) -> None:
        self.function = function
        self.outputs: list[Any] = []
        self.blind_spot: str | None = None
        self.doubt: str | None = None
        self.owner = Owner(function)
        self._follower = Follower(self.owner)
        self._base: FrameType | None = None
        self._moments: dict[tuple[object, ...], Moments] = {}
        self._roots: dict[object, Variable] = {}
        self._is_plumbing: dict[int, tuple[bool, CodeType]] = {}
        self._positions_read: set[int] = set()
        self._searches = 0
        self._most_candidates = 0

    def run(self, tape: MeteredTape, window: int, most: int | None = None) -> list[Any]:
        """Call the function, and list what it returns or yields, up to the `most` outputs."""
        self._tape = tape
        self._outer_error = sys.exception()
        self._frames = Frames(self.owner, self._follower, tape)
        sizes = {window, len(tape), len(tape) - window + 1, tape.alphabet, tape.memory or 0}
        self._frames.around.numbers |= sizes
        tape_classes = (kind for kind in type(tape).__mro__ if issubclass(kind, MeteredTape))
        # The frames of these modules hold nothing of the input.
        self._plumbing = {__name__, following.__name__, iterators.__name__}
        self._plumbing.update(kind.__module__ for kind in tape_classes)
        self._source: Any = None
        self._base = inspect.currentframe()
        try:
            self._source = self.follow(following.iterated)(self.follow(self.function)(tape, window))
            for output in self._source:
                self.outputs.append(output)
                if len(self.outputs) == most:
                    break
        finally:
            self._end()
        return self.outputs

    def _end(self) -> None:
        self._base = self._source = None
        if self._frames.around.is_late:
            with suppress(Exception):
                self._frames.around.update()
            self._frames.around.remember()

    def follow(self, callee: Any) -> Any:
        """Return what to call in place of `callee`, so that the meter sees all that it holds."""
        return self._follower.follow(callee)

    def observe_read(self, position: int, cursor: Cursor | None) -> None:
        """Measure the memory at a read, which `cursor` makes if it is not None."""
        self._positions_read.add(position)
        arguments = (("position in the tape", cursor),) if cursor else ()
        self._observe("reading", arguments, inspect.currentframe())

    def observe_search(self, where: object, start: int, stop: int) -> None:
        """Measure the memory at a search, with the search's own arguments."""
        self._searches += 1
        self._most_candidates = max(self._most_candidates, stop)
        arguments = ("search.where", where), ("search.start", start), ("search.stop", stop)
        self._observe("searching", arguments, inspect.currentframe())

    def memory(self) -> dict[str, Ledger]:
        """Return the ledgers of the costliest read and search, if there is a figure."""
        if self.blind_spot is not None or not self._moments:
            return {}
        self._frames.census.settle()
        ledgers = costliest(list(self._moments.values()), self._frames.around.numbers)
        if self.doubt is None:
            return ledgers
        return {phase: ledger | self._all_that_it_learnt() for phase, ledger in ledgers.items()}

    def _all_that_it_learnt(self) -> Ledger:
        """Declare every answer that the tape gave. From those, the run could be made again."""
        tape = self._tape
        rank = bits_for(tape.alphabet)
        match = rank + counter(max(len(tape), self._most_candidates))
        read = Cells(len(self._positions_read), rank)
        found = Cells(self._searches, match)
        queries = counter(tape.reads + self._searches)
        declared = {
            "all that it read": entry(read, "each value that it read, in case it kept them"),
            "all that it found": entry(found, "each search's answer, in case it kept them"),
            "queries so far": entry(queries, "how many reads and searches it has made"),
        }
        return Ledger(**declared)

    def _observe(self, phase: str, arguments: Arguments, frame: FrameType | None) -> None:
        if self.blind_spot is not None or self._base is None:
            return
        running: Running = []
        try:
            self._find_frames(frame, running)
            self._measure(phase, arguments, running)
        except Unseen as reason:
            self.blind_spot = self._place(running) + str(reason)
        except Exception as error:  # measuring must not change how the function runs
            trouble = f"what the function holds could not be measured ({error!r})"
            self.blind_spot = self._place(running) + trouble
        if self.doubt is None and self._frames.census.doubt:
            self.doubt = self._place(running) + self._frames.census.doubt
        with suppress(RecursionError):
            if self.blind_spot is not None:
                self._frames.around.give_up()
            self._frames.let_go()

    def _find_frames(self, frame: FrameType | None, running: Running) -> None:
        """List the frames of the run, outermost first, each with the code that it has entered."""
        entered = None
        while frame is not self._base:
            if frame is None:
                raise Unseen(
                    "another thread reads the tape, and its memory cannot be seen; use one thread"
                )
            code = frame.f_code
            if (known := self._is_plumbing.get(id(code))) is None:
                known = frame.f_globals.get("__name__") in self._plumbing, code
                self._is_plumbing[id(code)] = known
            if not known[0]:
                assert entered
                running.insert(0, (frame, entered))
                if code.co_name == "__del__":
                    raise Unseen("the tape is read while an object is destroyed; read it earlier")
            entered = code
            frame = frame.f_back

    def _measure(
        self,
        phase: str,
        arguments: Arguments,
        running: Running,
    ) -> None:
        around = self._frames.around
        census = self._frames.census
        is_first = not self._moments
        error = sys.exception()
        if isinstance(error, GeneratorExit):
            raise Unseen("the tape is read while a generator is closed; read it earlier")
        if not is_first:
            around.update()
        elif is_python(self.function):
            around.watch_arguments(tape=self._tape, function=self.function)
        else:
            raise Unseen(
                "the function is a built-in, and its memory cannot be seen; write it in Python"
            )

        while self._follower.called:  # some may have been reached in a way that is not watched
            around.meet_code(*self._follower.called.pop())
        stops = self._frames.visit(running, returns=self._source is None)
        if self._source is not None and type(self._source) is not GeneratorType:
            census.visit(self._root("outputs to come"), self._source)
        if error is not self._outer_error:
            census.spare(self._outer_error)
            census.visit(self._root("exception"), error)
        census.finish()
        for label, value in arguments:
            if id(value) not in census.seen:
                census.visit(self._root(label, stops[-1].place if stops else None), value)
                census.finish()
        if is_first:
            for variable in (*census.variables, *census.counts):
                variable.is_early |= variable.is_single
        if around.has_grown:
            around.update()
        for name in around.changed:  # the list may grow meanwhile
            census.visit(self._root(name.space.prefix + name.key), name.now)
            census.finish()
        if doubt := self._follower.doubt or around.doubt:
            census.cast_doubt(doubt)

        key = (phase, *stops, *census.variables)
        if (moments := self._moments.get(key)) is None:
            moments = Moments(phase, census.variables, census.values, is_first)
            self._moments[key] = moments
        moments.record(census.values, census.counts)

    def _root(self, label: str, place: object = None) -> Variable:
        """Return the variable for something that no frame holds."""
        if (variable := self._roots.get((label, place))) is None:
            variable = self._roots[label, place] = Variable(label)
            variable.is_bound = label in ("search.start", "search.stop")
        return variable

    def _place(self, running: Running) -> str:
        """Name the user's innermost line, as the start of a sentence."""
        for frame, _ in reversed(running):
            if self.owner.owns(frame.f_globals.get("__name__")):
                return f"at {PurePath(frame.f_code.co_filename).name} line {frame.f_lineno}, "
        code = getattr(self.function, "__code__", None)
        return f"at {PurePath(code.co_filename).name} line {code.co_firstlineno}, " if code else ""


class NoMeter(Meter):
    """This runs a function as it was written, and measures nothing."""

    def run(self, tape: MeteredTape, window: int, most: int | None = None) -> list[Any]:
        self.blind_spot = "the meter was turned off"
        self.outputs.extend(islice(self.function(tape, window), most))
        return self.outputs

    def follow(self, callee: Any) -> Any:
        return callee

    def observe_read(self, position: int, cursor: Cursor | None) -> None:
        pass

    def observe_search(self, where: object, start: int, stop: int) -> None:
        pass
