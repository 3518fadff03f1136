"""Running the rows of a comparison on one task, with the classical row at equal memory."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.checking import right_answer
from classical.core.checks.errors import refuse_options
from classical.core.checks.footprint import COMPARISON_BYTES, check_footprint
from classical.core.checks.limits import check_time
from classical.core.machine import events
from classical.core.runs.algorithm import TooLittleMemoryError, UnsuitedError
from classical.core.runs.choosing import PATIENCE, Choice, choose
from classical.core.runs.options import EngineSettings
from classical.core.runs.result import FrozenDict, Result
from classical.core.runs.task import Task
from classical.core.runs.timing import Searches, seconds
from qslide.api import with_errors
from qslide.catalogue import ALGORITHMS
from qslide.comparisons.modelled import ModelledRow, model_row
from qslide.comparisons.row_specs import CLASSICAL, TUNED, UNBOUNDED, RowSpecs
from qslide.comparisons.rows import Row
from qslide.engines.processes import cores
from qslide.engines.selection import advice_if_slow, check_capacity, choose_engine, predicted_work
from qslide.engines.workloads import GroverWorkload

_WORTH_A_THREAD = 1 << 13  # values
_LONGEST_TUNED_ON = 1 << 22  # values
_SHUFFLE_STREAM = 4  # which keeps the shuffle apart from the other draws of the same seed


class RowRunner:
    """A row runner makes the rows of one comparison, each at most once.

    `kind` is that of the generated input, or None for the user's own.
    """

    def __init__(self, task: Task, specs: RowSpecs, kind: str | None = None) -> None:
        if not (specs.quantum or specs.rivals):
            refuse_options(f"a comparison of {task.stat.name}", task.engine.given())
        check_footprint(task.length, COMPARISON_BYTES, task.force)
        self.task = replace(task, notes=(), warnings=())  # those are about the whole, not each row
        self.outputs: dict[str, NDArray[Any]] = {}  # of each row that was executed
        self.tried: dict[str, dict[str, int]] = {}  # each candidate's queries, if a row has several
        self.specs = specs
        self.kind = kind
        self._rows: dict[str, Row] = {}
        self._search_engine = task.engine

    @cached_property
    def right(self) -> Result:
        return right_answer(self.task)

    @cached_property
    def memory(self) -> int | None:
        """Return the bits that the classical row may use: the limit, or those of a quantum row."""
        if self.task.memory is not None or CLASSICAL not in self.specs:
            return self.task.memory
        name = self.specs.sets_the_memory
        if name is None:
            return self._bits_of_quantum_rivals()
        first, *others = self._choices(name)
        # Of several candidates, only their runs show which one fills the row.
        return self.row(name).peak_bits if others else first.plan.bits

    def _bits_of_quantum_rivals(self) -> int | None:
        rows = [self.row(name) for name in self.specs.rivals]
        competing = [row for row in rows if row.engine and row.correct and row.facts.keeps_epsilon]
        return max((row.peak_bits for row in competing if row.peak_bits), default=None)

    @cached_property
    def limit(self) -> int | None:
        """Return the bits within which rows compete. With no limit, rivals get the classical's."""
        if self.task.memory is not None or not self.specs.rivals or CLASSICAL not in self.specs:
            return self.memory
        return max(self.memory or 0, self.row(CLASSICAL).peak_bits or 0)

    def shuffled(self) -> "RowRunner":
        """Return a runner for a seeded shuffle of the input, on the analytic engine."""
        task = self.task
        ranks = np.random.default_rng([task.seed, _SHUFFLE_STREAM]).permutation(task.data.ranks)
        engine = EngineSettings(
            name="analytic", query_error=task.engine.query_error, workers=task.engine.workers
        )
        data = replace(task.data, ranks=ranks)
        return RowRunner(replace(task, data=data, engine=engine), self.specs)

    def row(self, name: str) -> Row:
        """Return one row, or raise `UnsuitedError` if this task cannot have it."""
        if name not in self._rows:
            if name == UNBOUNDED:
                row = Row.of(name, self.right, self.right)
            elif name == CLASSICAL:
                row = self._classical()
            else:
                row = self._named(name)
            self._rows[name] = replace(row, revision=self.specs.revision(name))
        return self._rows[name]

    def rows(self, names: list[str]) -> tuple[dict[str, Row], dict[str, UnsuitedError]]:
        """Return the rows of `names`, and why any are left out."""
        self._share_an_engine(names)
        rows: dict[str, Row] = {}
        left_out: dict[str, UnsuitedError] = {}

        def run(names: list[str]) -> None:
            for name in names:
                try:
                    rows[name] = self.row(name)
                except UnsuitedError as error:
                    if name in (CLASSICAL, TUNED):
                        raise
                    left_out[name] = error

        # The user's functions go first, so that a mistake in one shows at once.
        run([name for name in names if self.specs[name].own])
        if TUNED in names:
            run([TUNED])
        slow = [name for name in names if name in self.specs.quantum and name not in rows]
        others = [name for name in names if name not in slow]
        has_one_core = (self.task.engine.workers or cores()) == 1
        if has_one_core or not slow or self.task.length < _WORTH_A_THREAD:
            run(slow + others)
        else:  # Klauck's sort keeps only one core busy
            pool = ThreadPoolExecutor(1)
            beside = pool.submit(run, others)
            pool.shutdown(wait=False)
            run(slow)
            events.report("waiting for the classical rows")
            beside.result()
        return rows, left_out

    def _share_an_engine(self, names: list[str]) -> None:
        """Take one engine for the Grover searches of all rows, or refuse before any is run."""
        searches: list[Searches] = []
        for name in names:
            if name in self.specs.quantum:
                with suppress(UnsuitedError):
                    for choice in self._choices(name):
                        searches += choice.plan.searches
        workload = GroverWorkload(self.task, searches)
        check_capacity(workload)
        check_time(seconds(predicted_work(workload)), self.task.force, advice_if_slow(workload))
        self._search_engine = replace(self.task.engine, name=choose_engine(workload))

    def _classical(self) -> Row:
        task = replace(self.task.without_options(), memory=self.memory)
        if modelled := self._too_long_to_tune(task):
            return Row.from_model(CLASSICAL, modelled)
        try:
            choice = choose(ALGORITHMS, task, "classical", None)
        except TooLittleMemoryError as error:
            if self.task.memory is not None or not self.specs.rivals:
                raise
            choice = choose(ALGORITHMS, replace(task, memory=error.least), "classical", None)
        row = self._run(CLASSICAL, choice)
        return replace(row, options=FrozenDict({"algorithm": choice.algorithm.name, **row.options}))

    def _too_long_to_tune(self, task: Task) -> ModelledRow | None:
        """Model the classical row, if it would not be run and even its samples would take long."""
        is_usual = self.kind == "uniform" and task.length == 2 * task.window - 1
        is_long = task.length > _LONGEST_TUNED_ON and not task.force
        if not (is_usual and is_long and task.stat.quantity == "f0"):
            return None
        with suppress(UnsuitedError):  # the usual way then says what is wrong
            modelled = model_row(CLASSICAL, replace(task, modelled=True))
            if seconds({"hashed read": modelled.queries}) > PATIENCE:
                return modelled
        return None

    def _named(self, name: str) -> Row:
        choices = self._choices(name)
        for choice in choices:
            # Searches were timed together, and a forecast can stand in for a run.
            must_be_run = not (choice.plan.searches or choice.plan.forecast)
            if must_be_run and choice.is_slow and not self.task.force:
                raise UnsuitedError("it would take long, and was not run")
        rows = [self._run(name, choice) for choice in choices]
        if len(rows) > 1:
            names = (choice.algorithm.name for choice in choices)
            self.tried[name] = dict(zip(names, (row.queries for row in rows), strict=True))
        row = min(rows, key=lambda row: row.queries)
        if row is rows[0]:
            return row
        note = f"by F_0; {choices[0].algorithm.name} took {rows[0].queries:,} queries"
        return replace(row, notes=(note, *row.notes))

    def _choices(self, name: str) -> list[Choice]:
        """Plan each of a row's candidates that suits the task."""
        spec = self.specs[name]
        choices = []
        errors = []
        for candidate in spec.candidates_for(self.task):
            algorithm = candidate.algorithm
            task = spec.sizes_for(candidate, self.task)
            if spec.on_request or (spec.method == "own" and self.specs.sets_the_memory):
                task = replace(task, memory=self.memory)
            try:
                plan = algorithm.plan_for(task)
                if plan.searches and task.engine != self._search_engine:
                    plan = algorithm.plan_for(replace(task, engine=self._search_engine))
                choices.append(Choice(algorithm, plan))
            except UnsuitedError as error:
                errors.append(error)
        if not choices:
            raise errors[0]
        return choices

    def _run(self, name: str, choice: Choice) -> Row:
        if choice.plan.forecast and not choice.result and choice.is_slow:
            return Row.forecast(name, choice)
        result = choice.run()
        if result.facts.ran_shot_by_shot:
            result = with_errors(result, self.right.values, self.task.tolerance)
        self.outputs[name] = result.values
        return Row.of(name, result, self.right, self.task.tolerance)
