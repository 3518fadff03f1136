"""An input's own values, and the labels that stand for them in the simulator's registers."""

from collections.abc import Collection, Iterator, Mapping, Set
from contextlib import suppress
from typing import Any

import numpy as np

from classical.core.checks.errors import InputError
from classical.core.checks.limits import MAX_LENGTH
from classical.core.encoding import Encoded
from classical.core.machine.tape import Words
from qslide.own.arguments import USE_SEARCH, Where, takes
from qslide.own.guard import Guard

_EQUAL_ONLY_IF_ALIKE = ({int}, {str}, {bytes}, {bool})


def labelled(x: Any) -> Encoded:
    """Give each different value of `x` a label. `levels[ranks]` are the values, as they were given.

    Nothing is read into them: "07" stays text, None is a value, and 1 and 1.0 each stay themselves.
    """
    _check_is_a_sequence(x)
    if type(x) is np.ndarray and x.dtype.kind in "biu":
        numbers, labels = np.unique(x, return_inverse=True)
        return Encoded(labels.astype(np.int32), numbers.astype(object), "values")

    values = _listed(x)
    keys: list[Any] = values
    if set(map(type, values)) not in _EQUAL_ONLY_IF_ALIKE:
        keys = list(zip(values, map(repr, values), strict=True))
    try:
        different = dict(zip(keys, values, strict=True))
    except TypeError:
        raise _unhashable(values) from None
    in_order = list(different)
    with suppress(TypeError, ArithmeticError):  # in order, a comparison takes far fewer gates
        in_order = sorted(in_order)
    label_of = {key: label for label, key in enumerate(in_order)}
    ranks = np.fromiter(map(label_of.__getitem__, keys), np.int32, len(keys))
    levels = np.fromiter(map(different.__getitem__, in_order), object, len(in_order))
    return Encoded(ranks, levels, "values")


def _check_is_a_sequence(x: Any) -> None:
    kinds = "a list, a tuple, an array, a Series or a string"
    if isinstance(x, Iterator):
        raise InputError(f"an input must be {kinds}, not an iterator; put it in list(...)")
    dimensions = getattr(x, "ndim", 1)
    if not isinstance(x, Collection) or isinstance(x, Mapping | Set) or dimensions == 0:
        raise InputError(f"an input must be {kinds}, not {x!r:.40}")
    if dimensions > 1:
        raise InputError(
            f"an input must have one dimension, not {dimensions}; lay a table out row by row with "
            "numpy.ravel, or make each row a tuple"
        )
    if len(x) > MAX_LENGTH:
        raise InputError(f"an input of {len(x):,} values is over the limit of {MAX_LENGTH:,}")


def _listed(values: Any) -> list[Any]:
    """List an array's values as Python's own. NumPy's times stay, or they might become integers."""
    holds_times = getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M")
    return list(values.tolist() if hasattr(values, "tolist") and not holds_times else values)


def _unhashable(values: list[Any]) -> InputError:
    for at, value in enumerate(values):
        try:
            hash(value)
        except TypeError:
            return InputError(
                f"the value {value!r:.40} at position {at:,} cannot be hashed; use numbers, text "
                "or tuples of those"
            )
    return InputError("the input's values cannot be told apart; use numbers, text or tuples")


def matching_labels(where: Where, data: Encoded, guard: Guard) -> Words | None:
    """List the labels of the values that match. None is for an empty collection.

    The algorithm learns nothing from this, not even whether any value matches.
    """
    values = data.levels.tolist()
    if callable(where):
        if not takes(where, 1):
            raise InputError(f"a search's `where` gets one value and no more; {USE_SEARCH}")
        return np.flatnonzero(guard.answers("where", where, zip(values)))
    if isinstance(where, range):  # which may be far too long to list
        matches = [_is_in_range(value, where) for value in values]
        return np.flatnonzero(matches) if where else None

    with guard.tape_closed(f"a search's `where` may not query the tape; {USE_SEARCH}"):
        wanted = _as_a_set(where)
    if isinstance(where, tuple) and where in values:
        guard.refuse(f"to search for the tuple {where!r:.40} itself, put it in a set: {{...}}")
    return np.flatnonzero([value in wanted for value in values]) if wanted else None


def _as_a_set(where: Any) -> set[Any]:
    if not isinstance(where, Collection) or isinstance(where, str | bytes):
        raise InputError(
            f"a search takes a collection of values or a function of one, not {where!r:.40}; for "
            f"that one value, write {{{where!r:.40}}}"
        )
    try:
        return set(_listed(where))
    except TypeError as error:
        raise InputError(f"a search looks for values that can be hashed ({error})") from None


def _is_in_range(value: Any, numbers: range) -> bool:
    """Say what `in` would. For any value but an int, that goes through the whole range."""
    if type(value) is int:
        return value in numbers
    try:
        return value == int(value) and int(value) in numbers
    except (TypeError, ValueError, OverflowError):  # text, a tuple, NaN or infinity
        return False
