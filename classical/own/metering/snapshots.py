"""This module notices that an object has changed, with few calls from Python."""

import gc
import marshal
from array import array
from collections.abc import Mapping
from itertools import chain
from operator import call, getitem, is_
from types import FunctionType
from typing import Any

import numpy as np

from classical.own.metering.iterators import is_a
from classical.own.metering.objects import WHOLE
from classical.own.metering.tape import MeteredTape

_BUFFERS = (np.ndarray, bytearray, array)
# The parts of these are watched by themselves.
_UNCHANGING = (tuple, frozenset, str, bytes, range, FunctionType)


def state_of(value: Any) -> list[Any]:
    """List what an object holds, in order. The list is the same only while the object is."""
    if is_a(value, _BUFFERS):
        return [_contents(value)]
    return _held_by([value], [value] if is_a(value, dict) else [])


def is_same(these: list[Any], those: list[Any]) -> bool:
    """Say whether two states are the same."""
    if len(these) != len(those):
        return False
    if len(these) == 1 and type(these[0]) is bytes:
        return type(those[0]) is bytes and these == those
    return all(map(is_, these, those))


def _held_by(values: list[Any], dicts: list[Any]) -> list[Any]:
    """The garbage collector is not shown the keys of a dict of strings, so they are added."""
    return [*gc.get_referents(*values), *chain.from_iterable(map(dict.keys, dicts))]


def _contents(buffer: Any) -> bytes:
    if is_a(buffer, np.ndarray):
        return np.ndarray.tobytes(buffer)
    return array.tobytes(buffer) if is_a(buffer, array) else bytes(bytearray.copy(buffer))


def _by_value(flat: list[Any]) -> bytes:
    """Pack containers of numbers. Unlike `==`, that fails on an object of the user's."""
    return marshal.dumps(flat, 2)  # later versions also show which equal numbers are one object


class Snapshot:
    """A snapshot holds the state of some objects, the sizes of some spaces, and some names."""

    def __init__(
        self,
        objects: list[Any],
        spaces: list[Mapping[str, Any]],
        names: list[tuple[Mapping[str, Any], str]],
    ) -> None:
        self._buffers: list[Any] = []
        self._flat: list[Any] = []  # lists and sets of whole numbers, which are compared by value
        self._others: list[Any] = []
        for each in objects:
            if is_a(each, _BUFFERS):
                self._buffers.append(each)
            elif type(each) in (list, set) and WHOLE.issuperset(map(type, each)):
                self._flat.append(each)
            elif type(each) not in _UNCHANGING and not is_a(each, MeteredTape):
                self._others.append(each)
        self._lengths = [each.__len__ for each in spaces]
        for base in (list, dict, set):
            self._lengths += [base.__len__.__get__(x) for x in self._others if is_a(x, base)]
        # The size of an empty dict says all, and most functions have only such.
        self._others = [each for each in self._others if type(each) is not dict or each]
        self._dicts = [each for each in self._others if is_a(each, dict)]
        self._spaces = [space for space, _ in names]
        self._keys = [key for _, key in names]
        self._values = list(map(getitem, self._spaces, self._keys))
        self._sizes = list(map(call, self._lengths))
        self._packed = _by_value(self._flat)
        self._contents = list(map(_contents, self._buffers))
        self._held = _held_by(self._others, self._dicts)

    def still_holds(self) -> bool:
        try:
            return (
                (not self._flat or _by_value(self._flat) == self._packed)
                and list(map(call, self._lengths)) == self._sizes
                and all(map(is_, map(getitem, self._spaces, self._keys), self._values))
                and (not self._others or is_same(_held_by(self._others, self._dicts), self._held))
                and (not self._buffers or list(map(_contents, self._buffers)) == self._contents)
            )
        except Exception:  # a name is gone, or an object has joined a list of numbers
            return False
