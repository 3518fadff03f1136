"""Running independent parts of an algorithm in step, so that their searches share jobs."""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

MOST_WORKERS = 32
"""How many parts share a job."""


class _Ended(NamedTuple):
    error: BaseException | None


class _AbandonedError(Exception):
    pass


def run_in_step(
    workers: Sequence[Callable[[Callable[[Any], Any]], object]],
    serve: Callable[[list[Any]], Sequence[Any]],
) -> None:
    """Call each worker with a function that submits a request and waits for its reply.

    Once every worker has submitted one, or ended, one call of `serve` replies to them all. Workers
    are threads only so that they can wait: `serve` runs in the caller's thread, and gets the
    requests in the order of the workers.
    """
    queues = [(SimpleQueue[Any](), SimpleQueue[Any]()) for _ in workers]

    def run(worker: Callable[..., object], requests: Any, replies: Any) -> None:
        def submit(request: Any) -> Any:
            requests.put(request)
            if (reply := replies.get()) is _AbandonedError:
                raise _AbandonedError
            return reply

        try:
            worker(submit)
            requests.put(_Ended(None))
        except BaseException as error:
            requests.put(_Ended(error))

    for worker, pair in zip(workers, queues, strict=True):
        Thread(target=run, args=(worker, *pair), daemon=True).start()
    try:
        while queues:
            waiting = []
            for pair in queues:
                if not isinstance(request := pair[0].get(), _Ended):
                    waiting.append((request, pair))
                elif request.error:
                    raise request.error
            queues = [pair for _, pair in waiting]
            served = serve([request for request, _ in waiting]) if waiting else ()
            for (_, replies), reply in zip(queues, served, strict=True):
                replies.put(reply)
    finally:
        for _, replies in queues:
            replies.put(_AbandonedError)
