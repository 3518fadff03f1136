"""The tape of a user's function, with its searches. docs/problems.md is its manual."""

import math
from numbers import Real
from typing import Any, Protocol

from classical.core.checks.errors import InputError, whole
from classical.core.machine.tape import View
from classical.core.runs.task import Task
from classical.own.algorithm import OwnTape
from qslide.own.arguments import Reads, Test, Where
from qslide.own.quantifiers import Quantifier, check_pairs

Match = tuple[int, Any] | None

_MOST_ITERATIONS = 1 << 24
_MOST_CANDIDATES = 1 << 26  # the simulator runs the test on each, as Python


class Searcher(Protocol):
    """A searcher does the searches that a tape is asked for."""

    task: Task

    def find(self, where: Where, items: View) -> Match: ...

    def grover(self, where: Where, items: View, iterations: int) -> Match: ...

    def search(self, count: int, reads: Reads, test: Test, items: View) -> int | None: ...

    def nested_search(
        self, count: int, reads: Reads, inner: Quantifier, items: View
    ) -> int | None: ...

    def estimate(self, where: Where, within: int, items: View) -> int: ...

    def limit_finds(self, most: int) -> None: ...


class Tape(OwnTape):
    """This is the input as a user's function sees it: it can be read, and searched.

    In a `Problem` it holds the input's own values. For a function over windows it holds their
    ranks, which number the different values from 0, in their order.
    """

    def find(self, where: Where, start: int = 0, stop: int | None = None) -> Match:
        """Search for a match, by a list of Grover rounds that is certified never to miss often.

        Args:
            where: The values to look for: a collection, or a function of one value.
            start, stop: The positions to search, up to but not including `stop`.

        Returns:
            The position and the value of a random match, or None if there is none.
        """
        items = self._items(start, stop)
        self._shared.meter.observe_search(where, items.start, items.start + items.size)
        return self._relative(self._searcher.find(where, items))

    def grover(
        self, where: Where, iterations: int, start: int = 0, stop: int | None = None
    ) -> Match:
        """Run one round of so many Grover iterations, measure, and check the outcome.

        It takes 2 `iterations` + 1 queries. It is like `find`, but None says only that this round
        failed, so `epsilon` does not apply to the run.
        """
        items = self._items(start, stop)
        iterations = whole("iterations", iterations, 0, _MOST_ITERATIONS)
        self._shared.meter.observe_search(where, items.start, items.start + items.size)
        return self._relative(self._searcher.grover(where, items, iterations))

    def search(self, count: int, reads: Reads, test: Test | Quantifier) -> int | None:
        """Search among any candidates for a solution, with the same guarantee as `find`.

        If each candidate looks at k positions, a Grover iteration takes 2k queries and a check k.
        Neither function may read the tape, or change anything.

        Args:
            count: The candidates are the numbers 0 to `count` - 1.
            reads: `reads(c)` gives the k positions that candidate c looks at.
            test: `test(c, *values)` says whether c is a solution if those positions hold `values`.
                Or it is a search of its own, from `qslide.some` or `qslide.every`.

        Returns:
            A random solution, or None if there is none.
        """
        count = whole("the number of candidates", count, 0, _MOST_CANDIDATES)
        if isinstance(test, Quantifier):
            check_pairs(count, test)
            self._shared.meter.observe_search((reads, test.reads, test.test, test.count), 0, count)
            return self._searcher.nested_search(count, reads, test, self._items(0, None))
        self._shared.meter.observe_search((reads, test), 0, count)
        return self._searcher.search(count, reads, test, self._items(0, None))

    def estimate(self, where: Where, within: float, start: int = 0, stop: int | None = None) -> int:
        """Count the matches approximately, by Grover rounds.

        Args:
            where, start, stop: As for `find`.
            within: By how many matches the count may be wrong. With 0 it is exact.

        Returns:
            The number of matches. It is off by more than `within` as rarely as `find` misses.
        """
        items = self._items(start, stop)
        if isinstance(within, bool) or not isinstance(within, Real) or not float(within) >= 0:
            raise InputError(f"`within` must be a number of matches from 0 up, not {within!r:.40}")
        within = math.floor(min(float(within), items.size))
        self._shared.meter.observe_search((where, within), items.start, items.start + items.size)
        return self._searcher.estimate(where, within, items)

    def at_most(self, finds: int) -> None:
        """Promise, before the first search, to search at most so often.

        Each `find`, `search` and `estimate` counts as one find, and may be wrong with `epsilon`
        over this number. So a smaller number makes them cheaper. With no promise, the k-th find of
        a `Problem` gets `epsilon` / (k (k + 1)), and a function over windows may make twice as many
        as the tape has values.
        """
        self._searcher.limit_finds(whole("finds", finds, 0))

    @property
    def epsilon(self) -> float:
        """Return the chance with which the whole run may be wrong, classical or quantum."""
        return self._searcher.task.epsilon

    @property
    def _searcher(self) -> Searcher:
        return self._shared.searcher  # type: ignore[no-any-return]

    def _items(self, start: int, stop: int | None) -> View:
        start = whole("the start of a search", start, 0)
        stop = len(self) if stop is None else whole("the stop of a search", stop, 0)
        if max(start, stop) > len(self):
            raise InputError(
                f"a search from {start:,} to {stop:,} goes past the tape's {len(self):,} values"
            )
        size = max(0, stop - start)
        return View(self._start + start, size, size, 0)

    def _relative(self, match: Match) -> Match:
        if match is None:
            return None
        position, value = match
        return position - self._start, value
