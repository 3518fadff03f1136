"""The meter of an algorithm's memory."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from classical.core.tape import Words


class Workspace:
    """Hands out an algorithm's arrays and remembers the most words that were held at once.

    A word holds one value, position or counter. Compiled loops cannot allocate, so their arrays
    are all measured here; their few scalar variables are declared with `hold`.
    """

    def __init__(self) -> None:
        self.peak = 0
        self._held = 0

    def hold(self, words: int) -> None:
        """Count `words` until the enclosing scope ends."""
        self._held += words
        self.peak = max(self.peak, self._held)

    def array(self, words: int) -> Words:
        """A zeroed array, counted until the enclosing scope ends."""
        self.hold(words)
        return np.zeros(words, np.int64)

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Release on exit whatever was taken inside."""
        before = self._held
        try:
            yield
        finally:
            self._held = before
