"""Progress of long runs, for whoever listens. The library itself prints nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(label: str, done: int, total: int) -> None:
    """Say that `done` of the `total` steps of the stage `label` are finished."""
    if listener := _listener.get():
        listener(label, done, total)


def batches(label: str, start: int, stop: int, stride: int) -> Iterator[tuple[int, int]]:
    """Cut a range into pieces of `stride` steps, and report as each is finished."""
    for first in range(start, stop, stride):
        yield first, (last := min(first + stride, stop))
        report(label.replace("_", " "), last - start, stop - start)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the reports made inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
