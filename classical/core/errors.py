"""The error for a user's mistake, and the argument checks that raise it."""

from numbers import Integral, Real
from typing import Any, get_args


class InputError(ValueError):
    """The input or an argument cannot be used. The message names the cause and the way out."""


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return `value` as an int, if it is a whole number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    number = int(value)
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise InputError(f"{name} must be at most {most:,}, not {number:,}")
    return number


def probability(name: str, value: object) -> float:
    """Return `value` as a float, if it lies strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"{name} must be between 0 and 1, both excluded, not {value!r}")
    return float(value)


def choice(name: str, value: object, literal: Any) -> None:
    """Check that `value` is one of the strings of the `Literal` type `literal`."""
    if value not in get_args(literal):
        raise InputError(f"{name} must be one of {', '.join(get_args(literal))}, not {value!r}")
