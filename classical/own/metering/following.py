"""This module decides what a rewritten function really calls.

That is a rewritten copy of a user's function, a stand-in for a built-in that may read the tape, or
else the callee itself. The meter does not look at this module's frames, which hold only arguments.
"""

import inspect
import itertools
import operator
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from types import CellType, CodeType, FunctionType, GeneratorType, MethodType
from typing import Any, NamedTuple

import numpy as np

from classical.own.metering import rewriting, stand_ins
from classical.own.metering.iterators import Sliced, handed_on, is_a, is_built_in
from classical.own.metering.sites import SITE, Site
from classical.own.metering.source import source_of, texts_of
from classical.own.metering.tape import MeteredTape
from classical.own.metering.whose import Owner

_PLAIN_CONTAINERS = (list, tuple, set, frozenset, dict, range, str, bytes, deque, np.ndarray)
_ASYNCHRONOUS = inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
# These keep nothing of their own, or add to a container that the meter sees.
_IN_SIGHT = (next, any, all, list.extend, set.update, deque.extend, GeneratorType.send)
_MOST_ADDED_FRAMES = 40  # which come off the depth that the user's recursion may reach
_CALLS_BETWEEN_LOOKS = 8  # at the depth
_OWN_FILES = {__file__, stand_ins.__file__}
_COMPREHENSIONS = {"<listcomp>", "<setcomp>", "<dictcomp>"}
_NO_PYTHON_METHODS = {*_PLAIN_CONTAINERS, GeneratorType, type(len)}  # which saves a look


class Rewritten(NamedTuple):
    """This is the new code of a function."""

    code: CodeType
    sites: list[Site]


# A follower has stand-ins for these three.


def iterated(items: Any) -> Iterator[Any]:
    """Return the iterator of a loop."""
    return handed_on(iter(items))


def spread(items: Any) -> Any:
    """Return what follows a `*`."""
    return items


def unpacked(items: Any) -> Any:
    """Return the value of an assignment to several names."""
    return items


class Follower:
    """A follower serves one run. Its `follow` turns a callee into what is called in its place.

    `called` gains each function of the user's as it is first called. `doubt` says why something
    may run out of sight at present, if it may.
    """

    def __init__(self, owner: Owner) -> None:
        self._owner = owner
        self._rewritten: dict[int, tuple[CodeType, Rewritten | None]] = {}
        self.originals: dict[int, CodeType] = {}  # by the identity of the rewritten code
        self.called: list[tuple[CodeType, dict[str, Any]]] = []
        self.doubt: str | None = None
        self._calls = itertools.count()
        self._is_deep = False
        stand_in_for: dict[Any, Callable[..., Any]] = {
            list: partial(self._collect, list, stand_ins.listing),
            tuple: partial(self._collect, tuple, stand_ins.listing),
            set: partial(self._collect, set, stand_ins.gathering),
            frozenset: partial(self._collect, frozenset, stand_ins.freezing),
            min: partial(self._choose, min, operator.lt),
            max: partial(self._choose, max, operator.gt),
            map: partial(self._apply, map),
            filter: partial(self._apply, filter),
            sum: self._sum,
            iter: self._iter,
            iterated: self._iterated,
            spread: self._spread,
            unpacked: self._unpacked,
            Counter: self._counter,
            Counter.update: self._tally,
            itertools.islice: self._islice,
        }
        self._stand_ins = {id(real): stand_in for real, stand_in in stand_in_for.items()}
        hooks = {
            rewriting.FOLLOW: self.follow,
            rewriting.ITER: iterated,
            rewriting.SPREAD: spread,
            rewriting.UNPACKED: unpacked,
        }
        self._hooks = {name: CellType(hook) for name, hook in hooks.items()}

    def follow(self, callee: Any) -> Any:
        if self._is_deep or next(self._calls) % _CALLS_BETWEEN_LOOKS == 0:
            self._is_deep = _added_frames() > _MOST_ADDED_FRAMES
        if self._is_deep:
            self.doubt = "its recursion through built-ins or comprehensions is too deep to follow"
            return callee
        return self._in_place_of(callee)

    def _in_place_of(self, callee: Any) -> Any:
        if stand_in := self._stand_ins.get(id(callee)):
            return stand_in
        kind = type(callee)
        if kind is FunctionType:
            return self._copy(callee)
        if kind is MethodType:
            return MethodType(self._in_place_of(callee.__func__), callee.__self__)
        if kind is partial:
            return partial(self._in_place_of(callee.func), *callee.args, **callee.keywords)
        if kind is type and callee.__new__ is object.__new__ and _method(callee, "__init__"):
            return partial(self._construct, callee)
        if method := _method(kind, "__call__"):
            return MethodType(self._copy(method), callee)
        return callee

    def keeps_nothing_hidden(self, callee: Any) -> bool:
        """Say whether all that a built-in holds is in its arguments, or in a stand-in's frame."""
        if type(callee) is partial:
            return self.keeps_nothing_hidden(callee.func)
        if not is_built_in(type(callee)):
            return False
        owner = type(getattr(callee, "__self__", None))
        unbound = getattr(owner, getattr(callee, "__name__", ""), callee)
        return id(callee) in self._stand_ins or any(unbound is each for each in _IN_SIGHT)

    def _copy(self, function: Any) -> Any:
        """Return a rewritten copy with the same globals and closure, or else the function."""
        code = function.__code__
        if id(code) not in self._rewritten:
            is_followed = self._owner.is_followed(function.__globals__)
            file = code.co_filename
            new = _rewrite(code, file, texts_of(file)) if is_followed else None
            self._rewritten[id(code)] = code, new  # the code is kept, so its identity is not reused
            self.called.append((code, function.__globals__))
        _, new = self._rewritten[id(code)]
        if new is None:
            return function
        self.originals[id(new.code)] = code
        cells = {**self._hooks, rewriting.SITES: CellType(new.sites)}
        cells.update(zip(code.co_freevars, function.__closure__ or (), strict=True))
        closure = tuple([cells[name] for name in new.code.co_freevars])
        copy = FunctionType(new.code, function.__globals__, None, function.__defaults__, closure)
        copy.__kwdefaults__ = function.__kwdefaults__
        copy.__qualname__ = function.__qualname__
        return copy

    # Each of these takes the real one's arguments. It leaves to the real one whatever it could not
    # do in just the same way, such as a call with the wrong arguments.

    def _as_it_is(self, real: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """Call a built-in itself. If a query comes meanwhile, what that holds is out of sight."""
        before = self.doubt
        self.doubt = reason = f"the built-in {real.__name__} calls code that reads the tape"
        try:
            return real(*arguments, **keywords)
        finally:
            if self.doubt is reason:
                self.doubt = before

    def _construct(self, kind: Any, /, *arguments: Any, **keywords: Any) -> Any:
        made = object.__new__(kind)
        returned = self._copy(kind.__init__)(made, *arguments, **keywords)
        if returned is not None:
            raise TypeError(f"__init__() should return None, not {type(returned).__name__!r}")
        return made

    def _iter(self, /, *arguments: Any, **keywords: Any) -> Any:
        method = _method(type(arguments[0]), "__iter__") if len(arguments) == 1 else None
        if keywords or not method:
            return iter(*arguments, **keywords)
        made = self._copy(method)(*arguments)
        if _attribute(type(made), "__next__") is None:
            raise TypeError(f"iter() returned non-iterator of type {type(made).__name__!r}")
        return made

    def _iterated(self, items: Any) -> Iterator[Any]:
        return handed_on(self._iter(items))

    def _collect(self, real: Any, stand_in: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if len(arguments) != 1 or keywords or not _only_iterates(arguments[0]):
            return self._as_it_is(real, *arguments, **keywords)
        collected = self._copy(stand_in)(self._iterated(*arguments))
        return collected if type(collected) is real else real(collected)

    def _spread(self, items: Any) -> Any:
        is_iterable = _attribute(type(items), "__iter__") is not None
        if is_iterable and _only_iterates(items):
            return self._copy(stand_ins.listing)(self._iterated(items))
        return items

    def _choose(self, real: Any, is_better: Any, /, *arguments: Any, **keywords: Any) -> Any:
        key = keywords.get("key")
        items = arguments[0] if len(arguments) == 1 else arguments
        allowed = {"key", "default"} if len(arguments) == 1 else {"key"}
        is_plain = key is None and type(items) in _PLAIN_CONTAINERS
        if is_plain or not arguments or keywords.keys() - allowed:
            return self._as_it_is(real, *arguments, **keywords)
        best = self._copy(stand_ins.choosing)(self._iterated(items), key, is_better)
        return real(best, **{**keywords, "key": None})

    def _sum(self, /, *arguments: Any, **keywords: Any) -> Any:
        starts = [*arguments[1:], *keywords.values()]
        is_well_formed = arguments and len(starts) <= 1 and keywords.keys() <= {"start"}
        if not is_well_formed or type(arguments[0]) in _PLAIN_CONTAINERS:
            return self._as_it_is(sum, *arguments, **keywords)
        start = starts[0] if starts else 0
        return sum(self._copy(stand_ins.adding)(self._iterated(arguments[0]), start), start)

    def _apply(self, real: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if arguments and type(arguments[0]) is FunctionType:
            arguments = self._copy(arguments[0]), *arguments[1:]
        return real(*arguments, **keywords)

    def _unpacked(self, items: Any) -> Any:
        """Python may call the `__iter__` of a user's iterator twice here, so that is left alone."""
        is_iterator = is_built_in(type(items)) and _attribute(type(items), "__next__")
        if is_iterator or is_a(items, MeteredTape):
            return self._copy(stand_ins.unpacking)(items)
        return items

    def _counter(self, /, *arguments: Any, **keywords: Any) -> Counter[Any]:
        if len(arguments) > 1:
            return Counter(*arguments, **keywords)
        counts: Counter[Any] = Counter()
        self._tally(counts, *arguments, **keywords)
        return counts

    def _tally(self, /, *arguments: Any, **keywords: Any) -> None:
        items = arguments[1] if len(arguments) == 2 else None
        is_plain = items is None or type(items) in _PLAIN_CONTAINERS or is_a(items, Mapping)
        if is_plain or isinstance(items, Mapping):  # which asks the object, as the real one would
            Counter.update(*arguments, **keywords)
        else:
            self._copy(stand_ins.tallying)(arguments[0], self._iterated(items))
            Counter.update(arguments[0], **keywords)

    def _islice(self, /, *arguments: Any, **keywords: Any) -> Iterator[Any]:
        bounds = arguments[1:]
        if not bounds or any(type(each) not in (int, type(None)) for each in bounds):
            return itertools.islice(*arguments, **keywords)
        itertools.islice((), *bounds, **keywords)  # which checks them before it takes the items
        return itertools.islice(Sliced(self._iter(arguments[0]), bounds), *bounds)


def _only_iterates(items: Any) -> bool:
    """Say whether a built-in that collects `items` does no more with them than a loop would.

    It copies a container in its own way, and asks an object of the user's for its length.
    """
    kind = type(items)
    if issubclass(kind, _PLAIN_CONTAINERS):
        return False
    has_a_length = _attribute(kind, "__len__") or _attribute(kind, "__length_hint__")
    return is_built_in(kind) or is_a(items, MeteredTape) or not has_a_length


def _attribute(kind: type, name: str) -> object:
    """Look a special method up as Python does, but leave a static or a class method wrapped."""
    return next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)


def _method(kind: type, name: str) -> FunctionType | None:
    """Return a class's method if it is a plain one, written in Python."""
    method = None if kind in _NO_PYTHON_METHODS else _attribute(kind, name)
    return method if type(method) is FunctionType else None


def _added_frames() -> int:
    """Count the frames on the stack that the function would not have had without the meter."""
    added = 0
    frame = inspect.currentframe()
    while frame is not None:
        code = frame.f_code
        added += code.co_filename in _OWN_FILES or code.co_name in _COMPREHENSIONS
        frame = frame.f_back
    return added


@lru_cache(maxsize=256)
def _rewrite(code: CodeType, file: str, texts: tuple[str, ...]) -> Rewritten | None:
    """Rewrite code, or return None if it must run as it is. `file` only keys the cache."""
    is_rewritten = SITE in code.co_varnames
    if is_rewritten or code.co_flags & _ASYNCHRONOUS:
        return None
    for text in texts:
        with suppress(SyntaxError, RecursionError):  # it was edited, or is nested too deeply
            source = source_of(code, text)
            if source and not rewriting.would_notice_slots(source):
                return Rewritten(*rewriting.rewritten(source))
    return None
