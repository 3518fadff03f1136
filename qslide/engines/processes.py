"""Further processes, for work that holds Python's lock, as Aer does. They end with their parent."""

import atexit
import gc
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any, TypeVar

T = TypeVar("T")

_IDLE_SECONDS = 60


def new_pool(idle_seconds: float | None = None) -> Any:
    """Return a pool of one process, which leaves after so long with no work."""
    from loky import ProcessPoolExecutor

    return ProcessPoolExecutor(
        1, timeout=idle_seconds, initializer=_follow_parent, initargs=(os.getpid(),)
    )


@cache
def _spare_pool(number: int) -> Any:
    pool = new_pool(_IDLE_SECONDS)
    atexit.register(pool.shutdown)  # left to the very end, that can print a traceback
    return pool


def _load_aer() -> None:
    import qslide.engines.aer  # noqa: F401

    gc.freeze()  # the process then ends sooner, which its parent waits for


class Spares:
    """These are so many spare processes. They start at once, and take work once they are ready."""

    def __init__(self, count: int) -> None:
        self._ready: list[tuple[Any, Future[None]]] = []
        for number in range(count):
            with suppress(Exception), deaf_to_interrupts():  # without it, this process does more
                pool = _spare_pool(number)
                self._ready.append((pool, pool.submit(_load_aer)))

    def share(
        self, items: Sequence[int], here: Callable[[int], None], there: Callable[[int], T]
    ) -> Iterator[T]:
        """Do items `here` from the front, and `there` from the back. Yield the latter's results."""
        waiting, lock, sent = deque(items), threading.RLock(), list[tuple[int, Future[T]]]()

        def feed(pool: Any, _: object) -> None:
            with lock, suppress(Exception):
                if waiting:
                    future = pool.submit(there, waiting[-1])
                    sent.append((waiting.pop(), future))
                    future.add_done_callback(partial(feed, pool))

        def take() -> int | None:
            with lock:
                return waiting.popleft() if waiting else None

        item = take()
        for pool, ready in self._ready:
            ready.add_done_callback(partial(feed, pool))
        try:
            while item is not None:
                here(item)
                item = take()
        finally:
            waiting.clear()
        for item, future in sent:
            if future.exception():  # its process died, or the error is one to raise here
                here(item)
            else:
                yield future.result()


@contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """Block SIGINT for the length of a `with` block.

    Processes started inside inherit a blocked SIGINT, and leave Ctrl-C to their parent.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from loky.backend.resource_tracker import ensure_running

    ensure_running()  # starting either tracker would unblock the signal again
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow_parent(parent: int) -> None:
    """Leave as soon as the parent is killed, even in the middle of a run."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
