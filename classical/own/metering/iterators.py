"""This module hands an iterator on, with no further call of any method of the user's."""

from collections.abc import Iterator
from typing import Any, Self

_IMMUTABLE_TYPE = 1 << 8  # a flag of the types that are written in C


class Stepping:
    """This stands for an iterator of the user's, whose `__iter__` must not be called again."""

    __slots__ = ("over",)

    def __init__(self, over: Any) -> None:
        self.over = over

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        return next(self.over)

    def __getattr__(self, name: str) -> Any:
        if name not in ("send", "throw", "close"):  # which `yield from` passes on
            raise AttributeError(name)
        return getattr(self.over, name)


class Sliced(Stepping):
    """This is the source of an `itertools.islice`. It shows the `bounds` and the items `taken`."""

    __slots__ = ("bounds", "taken")

    def __init__(self, over: Any, bounds: tuple[Any, ...]) -> None:
        super().__init__(over)
        self.bounds = bounds
        self.taken = 0

    def __next__(self) -> Any:
        item = next(self.over)
        self.taken += 1
        return item


def is_a(value: object, kinds: Any) -> bool:
    """Say what `isinstance` would, but never ask the object, whose class may be the user's."""
    return issubclass(type(value), kinds)


def is_built_in(kind: type) -> bool:
    """Say whether a type's methods are Python's own, or the meter's."""
    return bool(kind.__flags__ & _IMMUTABLE_TYPE) or kind.__module__.startswith(f"{__package__}.")


def handed_on(iterator: Any) -> Iterator[Any]:
    return iterator if is_built_in(type(iterator)) else Stepping(iterator)  # type: ignore[no-any-return]
