"""What keeps a function from learning anything from the calls that qslide makes for a search."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError
from classical.own.metering.objects import Unseen
from classical.own.metering.tape import Shared
from classical.own.metering.watch import Watch
from classical.own.metering.whose import Owner

_ENTRIES_FOR_A_CALL = 500  # a look at so many takes about as long as a short function's call


class Guard:
    """A guard closes the tape while qslide calls a part of the user's function.

    `refusal` is the reason to refuse the run, if there is one. It stands even if the function
    catches the error.
    """

    def __init__(self, shared: Shared, owner: Owner) -> None:
        self.refusal: str | None = None
        self._shared = shared
        self._owner = owner
        self._why_closed: str | None = None
        self._watched: str | None = None

    def refuse(self, reason: str) -> NoReturn:
        self.refusal = self.refusal or reason
        raise InputError(reason)

    def check_open(self, *position: int) -> None:
        """Refuse a query while the tape is closed."""
        if self._why_closed:
            self.refuse(self._why_closed)

    def check_draw(self) -> None:
        """Refuse a random draw in a watched call. It would change what later draws give."""
        if self._watched:
            self.refuse(f"a search's `{self._watched}` may not call tape.random")

    @contextmanager
    def tape_closed(self, reason: str) -> Iterator[None]:
        before = self._shared.on_read
        self._shared.on_read = self.check_open
        self._why_closed = reason
        try:
            yield
        finally:
            self._shared.on_read = before
            self._why_closed = None

    def call(
        self,
        name: str,
        function: Callable[..., Any],
        calls: Iterable[Iterable[Any]],
        keep: Callable[[Any], None],
    ) -> None:
        """Call a search's `function` with each of the lists of arguments, and `keep` each result.

        The function must leave no trace: it may not query, raise an error that is caught, or change
        what it can reach. That is looked at after each call, or every few if it reaches a lot.
        """
        peeking = (
            f"a search's `{name}` may not query the tape: the `reads` of tape.search names the "
            "positions to load, and qslide.some or qslide.every makes a search its test"
        )
        watch = self._watch(name, function)
        stride = 1 + watch.size // _ENTRIES_FOR_A_CALL
        self._watched = name
        try:
            with self.tape_closed(peeking):
                for number, arguments in enumerate(calls):
                    keep(function(*arguments))
                    if number % stride == 0:
                        self._check_unchanged(name, watch)
            self._check_unchanged(name, watch)
        except BaseException as error:
            went_on = f"it went on after a {type(error).__name__} in a search's `{name}`"
            self.refusal = self.refusal or f"{went_on}, and an error could give the input away"
            raise
        finally:
            self._watched = None

    def answers(
        self, name: str, function: Callable[..., Any], calls: Iterable[Iterable[Any]]
    ) -> NDArray[np.bool_]:
        """Call a search's `function` as `call` does, and return whether each result is true."""
        answers = bytearray()
        self.call(name, function, calls, lambda answer: answers.append(bool(answer)))
        return np.frombuffer(answers, np.bool_)

    def _watch(self, name: str, function: Callable[..., Any]) -> Watch:
        try:
            return Watch(self._owner, **{name: function})
        except Unseen as reason:
            self.refuse(
                f"qslide cannot tell whether a search's `{name}` changes anything: {reason}"
            )

    def _check_unchanged(self, name: str, watch: Watch) -> None:
        if changed := watch.first_change():
            self.refuse(
                f"a search's `{name}` changed {changed}; it may only return its answer, since in "
                "a quantum search it runs on all candidates at once, and can leave nothing behind"
            )
