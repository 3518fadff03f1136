"""This module reads the variables and the value stack of a frame, which Python does not offer.

It only reads, and only on interpreters whose layout it knows. A stale slot may point at freed
memory, so callers ask only for slots that `bytecode` shows to be in use.
"""

import ctypes
import struct
import sys
import sysconfig
from functools import cache
from types import FrameType
from typing import Any

EMPTY: Any = object()
"""This stands for a slot that holds nothing, such as an unbound variable."""

DATA, TOP, SLOTS = 24, 64, 72  # the offsets of f_frame, stacktop and localsplus
WORDS: Any = (ctypes.c_ssize_t * (sys.maxsize >> 4)).from_address(0)
OBJECTS: Any = (ctypes.py_object * (sys.maxsize >> 4)).from_address(0)
INTS: Any = (ctypes.c_int * (sys.maxsize >> 3)).from_address(0)


class Unseen(Exception):
    """Some memory cannot be seen. The message gives the reason, and advice."""


def is_understood() -> bool:
    """Return whether this interpreter lays out its frames as the meter expects."""
    return (
        sys.implementation.name == "cpython"
        and (3, 11) <= sys.version_info[:2] <= (3, 13)
        and (struct.calcsize("P"), object.__basicsize__) == (8, 16)
        and not sysconfig.get_config_var("Py_GIL_DISABLED")
        and _finds_a_variable(EMPTY)
    )


@cache
def _finds_a_variable(probe: object) -> bool:
    first, top = locate(sys._getframe())
    return top >= 0 and bool(WORDS[first] == id(probe))


def locate(frame: FrameType) -> tuple[int, int]:
    """Return the word at which a frame's slots start, and how many are in use.

    The interpreter records that number while the frame is suspended, or calls a Python function
    with no C code in between. Otherwise it is negative.
    """
    data = WORDS[(id(frame) + DATA) >> 3]
    return (data + SLOTS) >> 3, INTS[(data + TOP) >> 2]


def slots(start: int, stop: int) -> list[Any]:
    """Return the objects that a run of words points at."""
    return [OBJECTS[at] if WORDS[at] else EMPTY for at in range(start, stop)]


def counters(holder: object, skip: int) -> list[int]:
    """Return the fields of a C object as integers, but for the first `skip`."""
    start = id(holder) >> 3
    return list(WORDS[start + 2 + skip : start + type(holder).__basicsize__ // 8])
