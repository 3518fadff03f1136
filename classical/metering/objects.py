"""This module takes an object apart into all that it holds, or says that it cannot."""

import functools
import gc
import itertools
import logging
import operator
import random
import re
import site
import struct
import sys
import sysconfig
import types
from array import array
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np

from classical.metering.frames import EMPTY, Unseen, counters
from classical.metering.tape import Cursor, MeteredTape

NUMBERS = (int, float, complex, type(None), np.number, np.bool_)
PLAIN = {int, bool, float, complex, type(None)}
PLAIN |= {kind for kind in np.sctypeDict.values() if issubclass(kind, NUMBERS)}
BUFFERS = (np.ndarray, bytearray, array)
RANGE_ITERATORS: set[type] = {type(iter(range(0))), type(iter(range(1 << 64)))}
CACHE: type = type(functools.cache(len))

_LIBRARIES = (
    "<frozen",
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
)
_MOST_FIELDS, _MOST_ATTRIBUTES = 4, 24
_HEAP_TYPE, _IMMUTABLE_TYPE = 1 << 9, 1 << 8
_INERT = (
    *(type, types.ModuleType, types.CodeType, types.EllipsisType, types.GenericAlias),
    *(types.MethodDescriptorType, types.WrapperDescriptorType, types.ClassMethodDescriptorType),
    *(types.GetSetDescriptorType, types.MemberDescriptorType, types.UnionType),
    *(np.ufunc, np.dtype, type(np.sum), re.Pattern, struct.Struct, logging.Logger),
)
# Draws are free, so these are charged only for attributes that are put on them.
_GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)
_INERT_NAMES = {"_lru_list_elem", "_tuplegetter", "_abc_data", "cython_function_or_method"}
_INDEXED: set[type] = {
    type(iter(each)) for each in (list[int](), (), "", "\u0100", b"", bytearray())
}
_INDEXED |= {reversed, type(reversed([]))}
_COUNTED: set[type] = {
    type(way(view))
    for view in ({0: 0}.keys(), {0: 0}.values(), {0: 0}.items())
    for way in (iter, reversed)
}
_COUNTED |= {type(iter(set[int]())), type(iter(deque[int]())), type(reversed(deque[int]()))}
_MAPPING: set[type] = {map, filter, itertools.starmap, itertools.takewhile, itertools.filterfalse}
_OPEN: set[type] = {  # the garbage collector is shown all that these hold
    *(type({}.keys()), type({}.values()), type({}.items()), types.MappingProxyType, slice),
    *(property, staticmethod, classmethod, operator.itemgetter, operator.attrgetter, CACHE),
    *(itertools.chain, itertools.pairwise, itertools.combinations, itertools.product),
    *(types.TracebackType, types.FrameType, type(iter(int, 0))),
}
_STATELESS: tuple[object, ...] = (int, bool, float, abs, len, str, chr)


class Parts(NamedTuple):
    """These are the parts of an object."""

    named: dict[str, Any]  # attributes, which have entries of their own in a ledger
    fields: dict[str, Any]  # parts without a name that the user would know
    groups: tuple[Collection[Any], ...] = ()  # entries, in groups of equal length
    bounds: tuple[tuple[str, int], ...] = ()  # the ends and the step of a stretch
    pending: int = 0  # values that a built-in iterator keeps out of sight while it reads


def is_ours(module: object) -> bool:
    """Return whether a module's name belongs to this project."""
    return str(module).partition(".")[0] in ("classical", "qslide")


def is_library(file: str) -> bool:
    """Return whether a file belongs to Python, or to an installed package."""
    return file.startswith(_LIBRARIES)


def is_python(function: Any) -> bool:
    """Return whether calling `function` runs Python code, with no built-in that keeps anything."""
    kind = type(function)
    if kind is types.FunctionType:
        return True
    if kind is types.MethodType:
        return is_python(function.__func__)
    if isinstance(function, functools.partial):
        return is_python(function.func)
    if kind is CACHE:
        return is_python(function.__wrapped__)
    if isinstance(function, type):
        makers = (function.__new__, function.__init__)  # type: ignore[misc]
        return all(
            is_python(each) or each in (object.__new__, object.__init__) for each in makers
        ) or (issubclass(function, dict) and is_python(makers[1]))
    return callable(function) and type(kind.__call__) is types.FunctionType


def is_inert(value: Any) -> bool:
    """Return whether an object holds nothing that the function can have put there."""
    kind: Any = type(value)
    if kind is types.BuiltinFunctionType:
        return value.__self__ is None or isinstance(value.__self__, _INERT)
    if kind is types.FunctionType:
        return is_ours(value.__globals__.get("__name__"))
    return _is_inert_kind(kind) or value is sys.stdout or value is sys.stderr


@functools.lru_cache(maxsize=512)
def _is_inert_kind(kind: type) -> bool:
    if issubclass(kind, MeteredTape | Cursor):
        return False
    return (
        issubclass(kind, _INERT)
        or kind is object
        or kind.__name__ in _INERT_NAMES
        or kind.__module__ in ("typing", "numba.core.registry")
        or is_ours(kind.__module__)
    )


def parts(value: Any) -> Parts:
    """Take apart an object that is not inert, a plain number, a cell or a generator."""
    take, slots, has_dict = _layout(type(value))  # type: ignore[arg-type]
    found = take(value)
    for slot in slots:
        try:
            found.named[slot.__name__] = slot.__get__(value)
        except AttributeError:
            found.named[slot.__name__] = EMPTY
    if has_dict and (attributes := vars(value)):
        if len(attributes) > _MOST_ATTRIBUTES:
            found.fields["attributes"] = attributes
        else:
            found.named.update(attributes)
    return found


@functools.lru_cache(maxsize=512)
def _layout(kind: type) -> tuple[Callable[[Any], Parts], list[Any], bool]:
    """Find the built-in type under a class, and the slots that the class adds to it."""
    slots: list[Any] = []
    for base in kind.__mro__:
        if take := _TAKERS.get(base):
            return take, slots, kind.__dictoffset__ != 0
        if issubclass(base, BaseException):
            return _referents, [], False
        in_python = base.__flags__ & (_HEAP_TYPE | _IMMUTABLE_TYPE) == _HEAP_TYPE
        own = [each for each in vars(base).values() if type(each) is types.MemberDescriptorType]
        added = base.__basicsize__ - (base.__base__ or object).__basicsize__
        if not in_python or added > 8 * (
            len(own) + ("__weakref__" in vars(base)) + ("__dict__" in vars(base))
        ):
            break
        slots += own
    raise Unseen(
        f"the function holds a {kind.__module__}.{kind.__qualname__}, and its memory cannot be"
        " seen; keep numbers, lists, sets, dicts or arrays instead"
    )


def _referents(value: Any) -> Parts:
    held = [each for each in gc.get_referents(value) if not is_inert(each)]
    if len(held) > _MOST_ATTRIBUTES or type(value) is CACHE:
        return Parts({}, {}, (held,))
    return Parts({}, {str(at): each for at, each in enumerate(held)})


def _tuple(value: Any) -> Parts:
    if len(value) > _MOST_FIELDS:
        return Parts({}, {}, (value,))
    return Parts({}, {f"{at} of {len(value)}": each for at, each in enumerate(value)})


def _function(value: Any) -> Parts:
    cells = zip(value.__code__.co_freevars, value.__closure__ or (), strict=True)
    defaults = zip(
        value.__code__.co_varnames[: value.__code__.co_argcount][::-1],
        (value.__defaults__ or ())[::-1],
        strict=False,
    )
    return Parts({**dict(cells), **dict(defaults), **(value.__kwdefaults__ or {})}, {})


def _array(value: Any) -> Parts:
    if isinstance(value.base, np.ndarray):  # a view reaches all of its base
        offset = (value.ctypes.data - value.base.ctypes.data) // max(1, value.itemsize)
        return Parts({}, {"base": value.base}, (), (("start", offset), ("size", value.size)))
    flat = np.asarray(value).ravel()
    entries = flat if flat.dtype.kind in "iub" and flat.size > 64 else flat.tolist()
    return Parts({}, {} if value.base is None else {"base": value.base}, (entries,))


def remaining(iterator: Any) -> range:
    """Return what is left of the range under an iterator."""
    _, (whole,), done = iterator.__reduce__()
    return range(whole.start + (done or 0) * whole.step, whole.stop, whole.step)


def _range_iterator(value: Any) -> Parts:
    left = remaining(value)
    return Parts({}, {"at": left.start}, (), (("stop", left.stop), ("step", left.step)))


def _indexed(value: Any) -> Parts:
    _, (over,), *index = value.__reduce__()
    return Parts({}, {"over": over, "at": index[0]} if index else {})


def _counted(value: Any) -> Parts:
    over = [each for each in gc.get_referents(value) if type(each) not in (tuple, type)]
    return Parts({}, {"over": over[0] if over else None, "left": value.__length_hint__()})


def _zip(value: Any) -> Parts:
    sources = value.__reduce__()[1]
    fields = {str(at): each for at, each in enumerate(sources)}
    # What the earlier sources gave waits while a later one reads. Most sources still show it.
    if any(type(each) not in {Cursor, *RANGE_ITERATORS, *_INDEXED} for each in sources[:-1]):
        raise Unseen("the built-in zip keeps values that cannot be seen; write the loop out")
    return Parts({}, fields, pending=sum(type(each) is Cursor for each in sources[:-1]))


def _mapping(value: Any) -> Parts:
    held = [each for each in gc.get_referents(value) if each is not type(value)]
    function = next((each for each in held if callable(each)), int)
    sources = [each for group in held if type(group) is tuple for each in group]
    several = len(sources) > 1 and any(type(each) is not Cursor for each in sources)
    if several or not (is_python(function) or any(function is each for each in _STATELESS)):
        name = type(value).__name__
        raise Unseen(f"the built-in {name} keeps values that cannot be seen; write the loop out")
    return _referents(value)._replace(pending=max(len(sources) - 1, type(value) is not map))


def _islice(value: Any) -> Parts:
    following, stop, step, done = counters(value, 1)
    fields = {**_referents(value).fields, "at": done}
    return Parts({}, fields, (), (("skip", following - done), ("stop", stop), ("step", step)))


def _ends(value: range) -> Parts:
    return Parts({}, {}, (), (("start", value.start), ("stop", value.stop), ("step", value.step)))


def _entries(value: Any) -> Parts:
    return Parts({}, {}, (value,))


def _dict(value: Any) -> Parts:
    return Parts({}, {}, (dict.keys(value), dict.values(value)))


def _bound(value: Any) -> Parts:
    return Parts({}, {"self": value.__self__, "function": getattr(value, "__func__", None)})


_TAKERS: dict[type, Callable[[Any], Parts]] = {
    **dict.fromkeys((list, set, frozenset, deque, bytes, bytearray, array), _entries),
    **dict.fromkeys((types.MethodType, types.BuiltinFunctionType, types.MethodWrapperType), _bound),
    **dict.fromkeys(_OPEN, _referents),
    **dict.fromkeys(RANGE_ITERATORS, _range_iterator),
    **dict.fromkeys(_INDEXED, _indexed),
    **dict.fromkeys(_COUNTED, _counted),
    **dict.fromkeys(_MAPPING, _mapping),
    **dict.fromkeys((object, types.SimpleNamespace, *_GENERATORS), lambda _: Parts({}, {})),
    int: lambda value: Parts({}, {"value": int.__int__(value)}),
    float: lambda value: Parts({}, {"value": float.__float__(value)}),
    str: lambda value: Parts({}, {}, (list(map(ord, value)),)),
    tuple: _tuple,
    dict: _dict,
    OrderedDict: _dict,
    defaultdict: lambda value: _dict(value)._replace(fields={"default": value.default_factory}),
    range: _ends,
    np.ndarray: _array,
    types.FunctionType: _function,
    functools.partial: lambda value: Parts(
        dict(value.keywords), {"function": value.func, "arguments": value.args}
    ),
    enumerate: lambda value: Parts(
        {}, dict(zip(("over", "at"), value.__reduce__()[1], strict=True))
    ),
    zip: _zip,
    itertools.islice: _islice,
    itertools.count: lambda value: Parts(
        {}, {**_referents(value).fields, "at": counters(value, 0)[0]}
    ),
    Cursor: lambda value: Parts({}, {"at": value._at}, (), (("stop", value._stop),)),
    MeteredTape: lambda value: Parts(
        {}, {}, (), (("start", value._start), ("stop", value._positions.stop))
    ),
}
