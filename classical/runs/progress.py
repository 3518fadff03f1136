"""Progress of long runs, for whoever listens. The library itself prints nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, str, int, int], None]
"""Gets the algorithm, its stage, and how many of the stage's steps are done, of a total. A total of
0 means that it is not known."""

_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())
_algorithm: ContextVar[str] = ContextVar("algorithm", default="")


def report(stage: str, done: int = 0, total: int = 0) -> None:
    for listener in _listeners.get():
        listener(_algorithm.get(), stage, done, total)


def batches(stage: str, start: int, stop: int, stride: int) -> Iterator[tuple[int, int]]:
    """Cut a range into pieces of `stride` steps, and report as each is finished."""
    for first in range(start, stop, stride):
        yield first, (last := min(first + stride, stop))
        report(stage.replace("_", " "), last - start, stop - start)


@contextmanager
def of(algorithm: str, stage: str) -> Iterator[None]:
    """The reports made inside the block are about `algorithm`, which begins with `stage`."""
    token = _algorithm.set(algorithm)
    try:
        report(stage)
        yield
    finally:
        _algorithm.reset(token)


@contextmanager
def listening(listener: Listener | None, beside: bool = False) -> Iterator[None]:
    """Send the reports made inside the block to `listener`, alone or `beside` the present ones."""
    token = _listeners.set((*_listeners.get(),) * beside + ((listener,) if listener else ()))
    try:
        yield
    finally:
        _listeners.reset(token)
