"""Running independent parts of an algorithm in step, so that their searches share jobs."""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple


class _Ended(NamedTuple):
    error: BaseException | None


class _AbandonedError(Exception):
    pass


def in_step(
    lanes: Sequence[Callable[[Callable[[Any], Any]], object]],
    answer: Callable[[list[Any]], Sequence[Any]],
) -> None:
    """Call each lane with a function `ask`. Once every lane has asked something, or ended, one call
    of `answer` serves them all. Lanes are threads only so that they can wait: `answer` runs in the
    caller's thread, and gets the questions in the order of the lanes."""
    queues = [(SimpleQueue[Any](), SimpleQueue[Any]()) for _ in lanes]

    def run(lane: Callable[..., object], questions: Any, answers: Any) -> None:
        def ask(question: Any) -> Any:
            questions.put(question)
            if (reply := answers.get()) is _AbandonedError:
                raise _AbandonedError
            return reply

        try:
            lane(ask)
            questions.put(_Ended(None))
        except BaseException as error:
            questions.put(_Ended(error))

    for lane, pair in zip(lanes, queues, strict=True):
        Thread(target=run, args=(lane, *pair), daemon=True).start()
    try:
        while queues:
            waiting = []
            for pair in queues:
                if not isinstance(question := pair[0].get(), _Ended):
                    waiting.append((question, pair))
                elif question.error:
                    raise question.error
            queues = [pair for _, pair in waiting]
            replies = answer([question for question, _ in waiting]) if waiting else ()
            for (_, answers), reply in zip(queues, replies, strict=True):
                answers.put(reply)
    finally:
        for _, answers in queues:
            answers.put(_AbandonedError)
