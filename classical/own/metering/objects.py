"""This module takes an object apart into all that it holds, or says that it cannot."""

import functools
import gc
import itertools
import logging
import operator
import random
import re
import struct
import sys
import threading
import types
from array import array
from collections import OrderedDict, defaultdict, deque
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np

from classical.own.metering.iterators import Sliced, Stepping, is_a
from classical.own.metering.tape import Cursor, MeteredTape
from classical.own.metering.whose import is_ours

EMPTY: Any = object()
"""This stands for the value of a variable that has none."""

_NUMBERS = (int, float, complex, type(None), np.number, np.bool_)
PLAIN = {int, bool, float, complex, type(None)}
PLAIN |= {kind for kind in np.sctypeDict.values() if issubclass(kind, _NUMBERS)}
WHOLE = {int, bool}
RANGE_ITERATORS: set[type] = {type(iter(range(0))), type(iter(range(1 << 64)))}
CACHE: type = type(functools.cache(len))
MOST_FIELDS = 4
"""Each entry of a tuple up to this length is a variable of its own."""

_MOST_ATTRIBUTES = 24
_INERT = (
    *(type, types.ModuleType, types.CodeType, types.EllipsisType, types.GenericAlias),
    *(types.MethodDescriptorType, types.WrapperDescriptorType, types.ClassMethodDescriptorType),
    *(types.GetSetDescriptorType, types.MemberDescriptorType, types.UnionType),
    *(np.ufunc, np.dtype, type(np.sum), re.Pattern, struct.Struct, logging.Logger),
    *(type(threading.Lock()), type(threading.RLock())),
)
# These types cannot be imported on every Python. If one is renamed, its objects get no figure.
_INERT_NAMES = {
    "_lru_list_elem",
    "_tuplegetter",
    "_abc_data",
    "cython_function_or_method",
    "sentinel",
}
# Draws are free, so these are charged only for attributes that are put on them.
_RANDOM = (random.Random, np.random.Generator, np.random.RandomState)
_SEQUENCES: tuple[Any, ...] = ([], (), "", "\u0100", b"", bytearray())
_INDEXED: set[type] = {reversed, type(reversed([])), *(type(iter(each)) for each in _SEQUENCES)}
_VIEWS: tuple[Any, ...] = ({}.keys(), {}.values(), {}.items())
_COUNTED: set[type] = {
    type(way(each)) for each in (*_VIEWS, deque[int]()) for way in (iter, reversed)
}
_COUNTED.add(type(iter(set[int]())))
_MAPPING = (map, filter, itertools.starmap, itertools.takewhile, itertools.filterfalse)
_OPEN = (  # the garbage collector is shown all that these hold
    *(*map(type, _VIEWS), types.MappingProxyType, slice, BaseException),
    *(property, staticmethod, classmethod, operator.itemgetter, operator.attrgetter, CACHE),
    *(itertools.chain, itertools.pairwise, itertools.combinations, itertools.product),
    *(types.TracebackType, types.FrameType, type(iter(int, 0))),
)
_STATELESS: tuple[object, ...] = (int, bool, float, abs, len, str, chr)


class Unseen(Exception):
    """Some memory cannot be seen. The message gives the reason, and advice."""


class Parts(NamedTuple):
    """These are the parts of an object."""

    named: dict[str, Any]  # attributes, which have entries of their own in a ledger
    fields: dict[str, Any]  # parts without a name that the user would know
    groups: tuple[Collection[Any], ...] = ()  # entries, in groups of equal length
    stretch: tuple[int, int, int] | None = None  # the start, the stop and the step of positions
    pending: int = 0  # values that a built-in iterator keeps out of sight while it reads
    has_hidden_counter: bool = False


def is_python(function: Any) -> bool:
    """Say whether calling `function` runs Python code, with no built-in that keeps anything."""
    kind = type(function)
    if kind is types.FunctionType:
        return True
    if kind is types.MethodType:
        return is_python(function.__func__)
    if is_a(function, functools.partial):
        return is_python(_field(functools.partial, function, "func"))
    if kind is CACHE:
        return is_python(function.__wrapped__)
    if is_a(function, type):
        new, init = function.__new__, function.__init__
        makes = is_python(new) or new in (object.__new__, dict.__new__)
        return makes and (is_python(init) or init is object.__init__)
    return callable(function) and type(kind.__call__) is types.FunctionType


def is_inert(value: Any) -> bool:
    """Say whether an object holds nothing that the function can have put there."""
    kind: Any = type(value)
    if kind is types.BuiltinFunctionType:
        return value.__self__ is None or is_a(value.__self__, _INERT)
    if kind is types.FunctionType:
        return is_ours(value.__globals__.get("__name__"))
    return _is_inert_kind(kind) or value is sys.stdout or value is sys.stderr


@functools.lru_cache(maxsize=512)
def _is_inert_kind(kind: type) -> bool:
    if issubclass(kind, MeteredTape | Cursor | Stepping):
        return False
    return (
        issubclass(kind, _INERT)
        or kind is object
        or kind.__name__ in _INERT_NAMES
        or kind.__module__ in ("typing", "numba.core.registry")
        or kind.__module__.startswith(f"{__package__}.")  # a traceback can lead to the meter
    )


def is_tape(value: object) -> bool:
    return MeteredTape in type(value).__mro__  # `isinstance` is slow for an abstract class


def content(cell: types.CellType) -> Any:
    """Return what a closure's cell holds, or `EMPTY`."""
    try:
        return cell.cell_contents
    except ValueError:
        return EMPTY


def stretch_of(iterator: Any) -> tuple[int, int, int]:
    """Return the position, the stop and the step of a cursor, or of a range's iterator."""
    if type(iterator) is Cursor:
        return iterator.at, iterator.stop, iterator.step
    _, (whole,), done = iterator.__reduce__()
    last_given = whole.start + ((done or 0) - 1) * whole.step
    return last_given, whole.start + len(whole) * whole.step, whole.step


def attributes_of(value: Any) -> dict[str, Any]:
    attributes: dict[str, Any] = object.__getattribute__(value, "__dict__")
    return attributes


def _field(base: type, value: Any, name: str) -> Any:
    """Return an attribute as the built-in `base` has it, whatever a user's subclass would say."""
    return vars(base)[name].__get__(value)


def _entries(base: Any, value: Any) -> Any:
    """Return what a built-in container holds, with no call of a method of a user's subclass."""
    return value if type(value) is base else list(base.__iter__(value))


def _container(base: type, value: Any) -> Parts:
    return Parts({}, {}, (_entries(base, value),))


def parts(value: Any) -> Parts:
    """Take apart an object that is not inert, a plain number, a cell or a generator."""
    take, slots, has_dict = _layout(type(value))  # type: ignore[arg-type]
    found = take(value)
    for slot in slots:
        try:
            found.named[slot.__name__] = slot.__get__(value)
        except AttributeError:
            found.named[slot.__name__] = EMPTY
    if has_dict and (attributes := attributes_of(value)):
        if len(attributes) > _MOST_ATTRIBUTES:
            found.fields["attributes"] = attributes
        else:
            found.named.update(attributes)
    return found


@functools.lru_cache(maxsize=512)
def _layout(kind: type) -> tuple[Callable[[Any], Parts], list[Any], bool]:
    """Find the built-in type under a class, the slots that the class adds, and its dictionary."""
    slots: list[Any] = []
    for base in kind.__mro__:
        if issubclass(base, BaseException):
            return _referents, [], False
        if take := _TAKERS.get(base):
            return take, slots, kind.__dictoffset__ != 0
        own = [each for each in vars(base).values() if type(each) is types.MemberDescriptorType]
        pointers = len(own) + len({"__weakref__", "__dict__"} & vars(base).keys())
        added = base.__basicsize__ - (base.__base__ or object).__basicsize__
        if added > pointers * struct.calcsize("P"):  # it has fields that only C code can see
            break
        slots += own
    raise Unseen(
        f"the function holds a {kind.__module__}.{kind.__qualname__}, and its memory cannot be"
        " seen; keep numbers, lists, sets, dicts or arrays instead"
    )


def _referents(value: Any) -> Parts:
    held = [each for each in gc.get_referents(value) if not is_inert(each)]
    if type(value) is CACHE:  # its attributes are taken apart like any object's
        return Parts({}, {}, ([each for each in held if each is not vars(value)],))
    if len(held) > _MOST_ATTRIBUTES:
        return Parts({}, {}, (held,))
    return Parts({}, {str(at): each for at, each in enumerate(held)})


def _tuple(whole: Any) -> Parts:
    value = _entries(tuple, whole)
    if len(value) > MOST_FIELDS:
        return Parts({}, {}, (value,))
    return Parts({}, {f"{at} of {len(value)}": each for at, each in enumerate(value)})


def _function(value: Any) -> Parts:
    code = value.__code__
    cells = zip(code.co_freevars, value.__closure__ or (), strict=True)
    named = {name: cell for name, cell in cells if not name.startswith("@")}
    parameters = code.co_varnames[: code.co_argcount]
    named.update(zip(parameters[::-1], (value.__defaults__ or ())[::-1], strict=False))
    named.update(value.__kwdefaults__ or {})
    return Parts(named, {})


def _array(value: Any) -> Parts:
    base = _field(np.ndarray, value, "base")
    plain = np.asarray(value)
    if is_a(base, np.ndarray):  # a view reaches all of its base
        addresses = [np.asarray(each).__array_interface__["data"][0] for each in (plain, base)]
        offset = (addresses[0] - addresses[1]) // max(1, plain.itemsize)
        return Parts({}, {"base": base}, stretch=(offset, offset + plain.size, 1))
    flat = plain.ravel()
    entries = flat if flat.dtype.kind in "iub" and flat.size > 64 else flat.tolist()
    return Parts({}, {} if base is None else {"base": base}, (entries,))


def _indexed(base: Any, value: Any) -> Parts:
    _, (over,), *index = base.__reduce__(value)
    return Parts({}, {"over": over, "at": index[0]} if index else {})


def _counted(value: Any) -> Parts:
    over = [each for each in gc.get_referents(value) if type(each) not in (tuple, type)]
    return Parts({}, {"over": over[0] if over else None, "left": operator.length_hint(value)})


def _enumerate(value: Any) -> Parts:
    reduced: Any = enumerate.__reduce__(value)
    over, at = reduced[1]
    return Parts({}, {"over": over, "at": at})


def _zip(value: Any) -> Parts:
    """What the earlier sources gave waits while a later one reads. Most sources still show it."""
    sources: Any = zip.__reduce__(value)[1]
    earlier = [type(each) for each in sources[:-1]]
    if not {Cursor, *RANGE_ITERATORS, *_INDEXED}.issuperset(earlier):
        raise Unseen("the built-in zip keeps values that cannot be seen; write the loop out")
    fields = {str(at): each for at, each in enumerate(sources)}
    return Parts({}, fields, pending=earlier.count(Cursor))


def _mapping(value: Any) -> Parts:
    held = [each for each in gc.get_referents(value) if each is not type(value)]
    function = next(filter(callable, held), int)
    sources = [each for group in held if type(group) is tuple for each in group]
    hides_sources = len(sources) > 1 and any(type(each) is not Cursor for each in sources)
    is_stateless = any(function is each for each in _STATELESS)
    if hides_sources or not (is_stateless or is_python(function)):
        name = type(value).__name__
        raise Unseen(f"the built-in {name} keeps values that cannot be seen; write the loop out")
    pending = max(0, len(sources) - 1) if type(value) is map else 1
    return _referents(value)._replace(pending=pending)


def _islice(value: Any) -> Parts:
    found = _referents(value)
    is_shown = all(type(each) is Sliced for each in found.fields.values())
    return found._replace(has_hidden_counter=not is_shown)


def _count(value: Any) -> Parts:
    """Only its text shows where a count stands. Any but a whole number is among its referents."""
    found = _referents(value)
    if not WHOLE.issuperset(map(type, found.fields.values())):
        return found
    at = re.findall(r"\((-?\d+)", itertools.count.__repr__(value))[-1]
    return Parts({}, {**found.fields, "at": int(at)})


def _range(value: range) -> Parts:
    return Parts({}, {}, stretch=(value.start, value.stop, value.step))


def _dict(value: Any) -> Parts:
    return Parts({}, {}, (dict.keys(value), dict.values(value)))


def _bound(value: Any) -> Parts:
    return Parts({}, {"self": value.__self__, "function": getattr(value, "__func__", None)})


def _partial(value: Any) -> Parts:
    function, arguments, keywords = (
        _field(functools.partial, value, name) for name in ("func", "args", "keywords")
    )
    return Parts(dict(keywords), {"function": function, "arguments": arguments})


def _defaultdict(value: Any) -> Parts:
    return _dict(value)._replace(fields={"default": _field(defaultdict, value, "default_factory")})


_TAKERS: dict[type, Callable[[Any], Parts]] = {
    **{
        base: functools.partial(_container, base)
        for base in (list, set, frozenset, deque, bytes, bytearray, array)
    },
    **dict.fromkeys((Cursor, *RANGE_ITERATORS), lambda x: Parts({}, {}, stretch=stretch_of(x))),
    **dict.fromkeys((object, types.SimpleNamespace, *_RANDOM), lambda _: Parts({}, {})),
    **dict.fromkeys((types.MethodType, types.BuiltinFunctionType, types.MethodWrapperType), _bound),
    **dict.fromkeys(_OPEN, _referents),
    **{base: functools.partial(_indexed, base) for base in _INDEXED},
    **dict.fromkeys(_COUNTED, _counted),
    **dict.fromkeys(_MAPPING, _mapping),
    int: lambda value: Parts({}, {"value": int.__int__(value)}),
    float: lambda value: Parts({}, {"value": float.__float__(value)}),
    str: lambda value: Parts({}, {}, (list(map(ord, str.__iter__(value))),)),
    tuple: _tuple,
    dict: _dict,
    OrderedDict: _dict,
    defaultdict: _defaultdict,
    itertools.islice: _islice,
    itertools.count: _count,
    range: _range,
    np.ndarray: _array,
    types.FunctionType: _function,
    functools.partial: _partial,
    enumerate: _enumerate,
    zip: _zip,
    MeteredTape: lambda value: _range(value._positions),
}
