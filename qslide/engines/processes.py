"""Further processes, for work that holds Python's lock, as Aer does. They end with their parent."""

import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any

from classical.core.checks.errors import InputError
from classical.own.loading import in_the_way


def cores() -> int:
    """Count the cores that this process may use, by its affinity and its container's quota."""
    from loky import cpu_count

    return int(cpu_count())


def can_start_processes() -> bool:
    """Say whether this process can have workers.

    A worker of a `multiprocessing.Pool` may have no children. And a pool needs semaphores, which a
    read-only or missing /dev/shm denies.
    """
    if multiprocessing.current_process().daemon:
        return False
    try:
        _make_a_semaphore()
    except (OSError, ImportError):
        return False
    return True


def _make_a_semaphore() -> None:
    """Make a semaphore and drop it. That also starts Python's process that tracks them."""
    multiprocessing.get_context("spawn").Lock()


def new_pool(idle_seconds: float | None = None) -> Any:
    """Return a pool of one process, which leaves after so long with no work.

    The process watches a pipe whose other end is held here. Every system closes that end when this
    process ends, however it does.
    """
    from loky import ProcessPoolExecutor

    # The process imports qslide anew, by the path as it is now.
    if messages := in_the_way([folder for folder in sys.path if folder]):
        raise InputError(f"no worker can start: {'. '.join(messages.values())}")
    # A tracker that started later, inside `deaf_to_interrupts`, would unblock the signal again.
    _make_a_semaphore()
    watched, held = multiprocessing.Pipe(duplex=False)
    pool = ProcessPoolExecutor(
        1, timeout=idle_seconds, initializer=_start_worker, initargs=(watched,)
    )
    closing = weakref.finalize(pool, held.close)
    closing.atexit = False  # at exit, the pool ends in good order first
    return pool


@contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """Block SIGINT in this thread for the length of a `with` block.

    Processes started inside inherit a blocked SIGINT, and leave Ctrl-C to their parent.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(watched: Connection) -> None:
    gc.set_threshold(100_000)  # imports and the compiler make many objects, and little garbage
    if isinstance(sys.stdout, io.TextIOWrapper):  # a worker is killed, and would lose its buffer
        sys.stdout.reconfigure(line_buffering=True)
    threading.Thread(target=_end_with_parent, args=(watched,), daemon=True).start()


def _end_with_parent(watched: Connection) -> None:
    """Leave as soon as the parent's end of the pipe closes, even in the middle of a run."""
    with suppress(EOFError, OSError):
        watched.recv_bytes()
    os._exit(1)
