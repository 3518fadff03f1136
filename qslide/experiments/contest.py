"""Running the rows of a lineup on one task, with the classical row at equal memory."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property

from classical.checks.errors import refuse_options
from classical.runs import choosing, progress
from classical.runs.algorithm import UnsuitedError
from classical.runs.choosing import Choice, cheapest, choose
from classical.runs.result import FrozenDict, Result
from classical.runs.task import Task
from qslide.algorithms.record import QuantumAlgorithm
from qslide.api import right_answer, with_errors
from qslide.catalogue import ALGORITHMS
from qslide.engines.runner import cores
from qslide.engines.settings import EngineSettings
from qslide.experiments.lineup import CLASSICAL, TUNED, UNBOUNDED, Lineup
from qslide.experiments.rows import Row

_WORTH_A_THREAD = 1 << 13  # values


@dataclass
class Contest:
    """`row` raises `UnsuitedError` for a row that this task cannot have."""

    task: Task
    lineup: Lineup
    _rows: dict[str, Row] = field(default_factory=dict)
    _engine: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        EngineSettings.of(self.task)
        routes = (route for entry in self.lineup.entries.values() for route in entry.routes)
        known = set[str]().union(*(route.algorithm.options for route in routes))
        refuse_options(
            f"a comparison of {self.task.stat.name}", self.task.own_options.keys() - known
        )
        self.task = replace(
            self.task, notes=(), warnings=()
        )  # they belong to the whole, not to each row

    @cached_property
    def right(self) -> Result:
        return right_answer(self.task)

    @cached_property
    def memory(self) -> int | None:
        """The bits that the classical row may use."""
        name = self.lineup.yardstick
        if self.task.memory is not None or name is None:
            return self.task.memory
        first, *others = self._choices(name)
        return self.row(name).peak_bits if others else first.algorithm.bits(first.task)

    def row(self, name: str) -> Row:
        if name not in self._rows:
            if name == UNBOUNDED:
                self._rows[name] = Row.of(name, self.right, self.right)
            else:
                self._rows[name] = self._classical() if name == CLASSICAL else self._named(name)
        return self._rows[name]

    def seconds(self, name: str) -> float:
        """A rough prediction of a row's time, made with no tuning."""
        task, entry = self.task, self.lineup.entries[name]
        if entry.method == "classical":
            reads = task.length * task.window * 8 / (task.memory or 32 * task.space)
            tuning = min(12, 2e-4 * task.length) if name == CLASSICAL else 0
            return tuning + (
                reads * 5e-9 if reads * 5e-9 < choosing.PATIENCE else 1e-6 * task.length
            )
        if entry.method != "quantum":
            return 1e-7 * task.length
        return 0.01 + sum(each.algorithm.seconds(each.task) for each in self._choices(name))

    def rows(self, names: list[str]) -> tuple[dict[str, Row], dict[str, UnsuitedError]]:
        """The rows of `names`, which include the classical one; and why any are left out."""
        self._settle_engine(names)
        rows, left_out = {}, {}

        def run(names: list[str]) -> None:
            for name in names:
                try:
                    rows[name] = self.row(name)
                except UnsuitedError as error:
                    if name in (CLASSICAL, TUNED):
                        raise
                    left_out[name] = error

        # The user's functions go first, so that a mistake in one shows at once.
        entries = self.lineup.entries
        run([name for name in names if entries[name].own] + [TUNED] * (TUNED in names))
        slow = [name for name in names if entries[name].method == "quantum" and name not in rows]
        others = [name for name in names if name not in slow]
        alone = self.task.options.get("workers", cores()) == 1
        if alone or not slow or self.task.length < _WORTH_A_THREAD:
            run(others + slow)
        else:  # Klauck's sort keeps only one core busy
            beside = (pool := ThreadPoolExecutor(1)).submit(run, others)
            pool.shutdown(wait=False)
            run(slow)
            progress.report("waiting for the classical rows")
            beside.result()
        return rows, left_out

    def _settle_engine(self, names: list[str]) -> None:
        """Take one engine for all the searching rows among `names`, or refuse before any is run."""
        settings, work = EngineSettings.of(self.task), []
        for name in (name for name in names if self.lineup.entries[name].method == "quantum"):
            try:
                choices = self._choices(name)
            except UnsuitedError:
                continue
            for algorithm, task, *_ in choices:
                work += algorithm.searches(task) if isinstance(algorithm, QuantumAlgorithm) else []
        engine = settings.check(work, self.task.alphabet)
        self._engine = {} if settings.by_shots else {"engine": engine}

    def _classical(self) -> Row:
        task = replace(self.task, options={}, memory=self.memory)
        if task.memory is None:
            choice = choose(ALGORITHMS, task, "classical", None)
        else:
            choice = cheapest(ALGORITHMS, task)
        row = self._run(CLASSICAL, choice)
        options = FrozenDict({"algorithm": choice.algorithm.name, **row.options})
        return replace(row, options=options)

    def _named(self, name: str) -> Row:
        choices = self._choices(name)
        for algorithm, task, *_ in choices:
            slow = algorithm.seconds(task) > choosing.PATIENCE and not (task.forecast or task.force)
            if slow and not isinstance(algorithm, QuantumAlgorithm):
                raise UnsuitedError("it would take long, and was not run")
        rows = [self._run(name, choice) for choice in choices]
        row = min(rows, key=lambda row: row.queries)
        if row is rows[0]:
            return row
        note = f"by F_0; {choices[0].algorithm.name} took {rows[0].queries:,} queries"
        return replace(row, notes=(note, *row.notes))

    def _choices(self, name: str) -> list[Choice]:
        """The routes of a row that suit the task, settled."""
        choices, errors, entry = [], [], self.lineup.entries[name]
        # On a single window, a quantum count of F_0 is no match for a direct answer.
        for algorithm, options in entry.routes[: 1 if self.task.outputs == 1 else None]:
            task = self.task if entry.method == "quantum" else replace(self.task, options={})
            if isinstance(algorithm, QuantumAlgorithm):
                task = task.with_options(**self._engine)
            try:
                task = algorithm.settled(task.with_options(**options))
            except UnsuitedError as error:
                errors.append(error)
                continue
            shorter = algorithm.shortened(task) if isinstance(algorithm, QuantumAlgorithm) else task
            choices.append(Choice(algorithm, shorter))
        if not choices:
            raise errors[0]
        return choices

    def _run(self, name: str, choice: Choice) -> Row:
        algorithm, task = choice.algorithm, choice.task
        if task.forecast and not choice.result and algorithm.seconds(task) > choosing.PATIENCE:
            return Row.forecast(name, choice)
        result = choice.run()
        if EngineSettings.of(task).by_shots:
            result = with_errors(result, self.right.values)
        return Row.of(name, result, self.right)
