"""Which rows of a comparison compete, and which of them is best on each side."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from classical.core.checks.errors import InputError
from qslide.comparisons import proofs
from qslide.comparisons.claims import costs_vary
from qslide.comparisons.proofs import LowerBounds, Proved
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import CLASSICAL
from qslide.comparisons.rows import Row
from qslide.generated import KINDS


def ratio(classical: int, own: int) -> float:
    return classical / own if own else 1.0


@dataclass(frozen=True)
class Standings:
    """A row competes if it is right and within the memory.

    A quantum one must also keep `epsilon`, and need no promise, since the classical side has none.
    """

    runner: RowRunner
    rows: Sequence[Row]

    def fits(self, row: Row) -> bool:
        limit = self.runner.limit
        return row.peak_bits is not None and (limit is None or row.peak_bits <= limit)

    def is_rival(self, row: Row) -> bool:
        """Say whether a row is that of a user's function."""
        return row.name in self.runner.specs.rivals

    @property
    def classical(self) -> Row:
        """Return the row "classical", or a function of the user's that makes fewer reads."""
        own = [row for row in self.rows if self.is_rival(row) and not row.engine]
        competing = [row for row in own if row.correct and self.fits(row)]
        return min([self.runner.row(CLASSICAL), *competing], key=lambda row: row.queries)

    @property
    def sound(self) -> list[Row]:
        """List the quantum rows that keep to the memory and to `epsilon`."""
        quantum = [row for row in self.rows if row.engine]
        return [row for row in quantum if self.fits(row) and row.facts.keeps_epsilon]

    @property
    def entered(self) -> list[Row]:
        """List the quantum rows that compete if they are right."""
        return [row for row in self.sound if row.facts.promise is None]

    @property
    def quantum(self) -> Row | None:
        right = (row for row in self.entered if row.correct)
        return min(right, key=lambda row: row.queries, default=None)

    @property
    def speedup(self) -> float | None:
        return ratio(self.classical.queries, self.quantum.queries) if self.quantum else None

    @property
    def is_distinct(self) -> bool:
        """Say whether no value repeats, which is the hardest input for a classical test of that."""
        task = self.runner.task
        return task.alphabet == task.length

    @property
    def costs_vary(self) -> bool:
        """Say whether one run's queries are so much a matter of luck that only means can decide."""
        kind = self.runner.kind
        may_repeat = not self.is_distinct if kind is None else KINDS[kind].may_repeat
        return costs_vary(self.runner.task.stat.name, may_repeat)

    @property
    def lower_bounds(self) -> LowerBounds:
        """Return the reads that classical algorithms are proved to need on such an input."""
        task = self.runner.task
        if task.stat.quantity == "ed" and self.is_distinct:
            return LowerBounds(proofs.bound_on_distinct(task.window, task.epsilon))
        if self.runner.kind == "uniform":
            return proofs.bounds_on_uniform(task, self.runner.limit)
        return LowerBounds()

    def proved(self, row: Row) -> Proved:
        """Say which lower bounds a row is below.

        For distinctness that is its worst case, and for a moment its count on uniform input. Under
        noise neither means anything, since `epsilon` need not hold.
        """
        task = self.runner.task
        if not row.engine or not row.facts.keeps_epsilon or row.facts.ran_shot_by_shot:
            return Proved()
        if task.stat.quantity == "ed":
            most_queries = row.options.get("most_queries")
            is_below = proofs.is_worst_case_below(most_queries, task.window, task.epsilon)
            return Proved(is_below, is_below)
        if not (row.correct and self.fits(row)):
            return Proved()
        return self.lower_bounds.proved(row.name, row.queries, task, self.runner.limit)

    def shuffled(self) -> "Standings":
        """Run the classical side and the best quantum row again, on a shuffle of the input."""
        assert self.quantum
        runner = self.runner.shuffled()
        rows = []
        for name in dict.fromkeys([self.quantum.name, *self.runner.specs.rivals]):
            with suppress(InputError):  # a user's function may rely on the order
                row = runner.row(name)
                if name == self.quantum.name or not row.engine:
                    rows.append(row)
        return Standings(runner, rows)
