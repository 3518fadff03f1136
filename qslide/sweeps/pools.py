"""Where a sweep's runs execute. Each pool yields (task, result or exception) as runs finish."""

import pickle
import sys
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from classical.core.checks.errors import InputError
from classical.core.machine import events
from qslide.engines.processes import can_start_processes, deaf_to_interrupts, new_pool

Function = Callable[[Any, Any], Any]
Finished = Generator[tuple[Any, Any], None, None]

_CONNECT_SECONDS = 10


def finished(
    function: Function, tasks: Sequence[Any], data: Any, workers: int, scheduler: str | None = None
) -> Finished:
    """Run the `tasks` on the cluster of a `scheduler` if there is one, or else on this machine."""
    if scheduler is not None and tasks:
        return on_cluster(function, tasks, data, scheduler)
    workers = processes_for(len(tasks), workers)
    if workers > 1:
        return in_processes(function, tasks, data, workers)
    return in_this_process(function, tasks, data)


def processes_for(tasks: int, workers: int) -> int:
    """Count the processes of this machine that will share so many `tasks`."""
    wanted = min(workers, tasks)
    return wanted if wanted > 1 and can_start_processes() else 1


def in_this_process(function: Function, tasks: Sequence[Any], data: Any) -> Finished:
    for task in tasks:
        try:
            with events.listening(None):
                outcome = function(task, data)
        except Exception as error:
            outcome = error
        yield task, outcome


def in_processes(function: Function, tasks: Sequence[Any], data: Any, workers: int) -> Finished:
    """Run the `tasks` in so many worker processes, and yield each as it finishes.

    Each worker is a pool of its own, so one that dies takes only its own run with it.
    """
    from loky import BrokenProcessPool

    pools = [new_pool() for _ in range(workers)]
    waiting = list(reversed(tasks))
    running: dict[Future[Any], tuple[int, Any]] = {}

    def start(slot: int) -> None:
        if waiting:
            with deaf_to_interrupts():
                future = pools[slot].submit(_then_flushing, function, waiting[-1], data)
            running[future] = slot, waiting.pop()

    try:
        for slot in range(workers):
            start(slot)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                slot, task = running.pop(future)
                error = future.exception()
                if isinstance(error, BrokenProcessPool):
                    pools[slot] = new_pool()
                    error = RuntimeError("its process died, perhaps for lack of memory")
                start(slot)  # before the result is stored, so that the worker does not wait
                yield task, error or future.result()
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=True)


def _then_flushing(function: Function, task: Any, data: Any) -> Any:
    """Do a task in a worker, and send on any unfinished line that a user's function printed."""
    try:
        return function(task, data)
    finally:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()


def on_cluster(function: Function, tasks: Sequence[Any], data: Any, address: str) -> Finished:
    """Run the `tasks` on a Dask cluster, and yield each as it finishes.

    The scheduler runs again whatever a lost worker held.
    """
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('a scheduler needs Dask: in the clone, pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        # Unlike scattered data, a task's result survives its worker.
        shared = client.submit(bytes, pickle.dumps((function, data)), pure=False)
        futures = {
            client.submit(pickle.loads, _Order(task).pickled(), buffers=[shared], pure=False): task
            for task in tasks
        }
        for future in as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                if future.cancelled() or client.status != "running":
                    raise InputError(
                        f"lost the Dask scheduler at {address}; the finished runs are stored, and "
                        "the same command resumes"
                    ) from None
                outcome = _with_advice(error)
            yield futures.pop(future), outcome


class _Order:
    """An order is a pickle that does a `task` as it is loaded, given the shared bytes as a buffer.

    What Dask itself cannot unpickle ends a worker or the scheduler's connection, and the sweep
    hangs. So Dask gets only bytes and `pickle.loads`, and any import that fails is a task's error.
    """

    def __init__(self, task: Any) -> None:
        self._task = task

    def pickled(self) -> bytes:
        """Pickle this order with a gap in place of the buffer."""
        return pickle.dumps(self, protocol=5, buffer_callback=lambda _: False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _do, (self._task, pickle.PickleBuffer(b""))


def _do(task: Any, shared: bytes) -> Any:
    function, data = pickle.loads(shared)
    return function(task, data)


def _with_advice(error: Exception) -> Exception:
    """Explain a Dask worker's failure to import qslide. It has none of our code to do that."""
    if not isinstance(error, ImportError):
        return error
    message = f"a Dask worker cannot load qslide: {error}"
    if str(error.name).startswith("qslide"):
        message += ". Install it there, and rename any qslide.py of yours that is in the way"
    return InputError(message)
