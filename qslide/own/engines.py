"""The engine of a user's function, whose searches are not known until it asks for them."""

from contextlib import ExitStack
from dataclasses import replace

from classical.core.runs.plan import Outcome
from classical.core.runs.task import Task
from qslide.engines.base import Engine
from qslide.engines.runner import Runner
from qslide.engines.workloads import GroverWorkload

PHASE = "windows"


class EngineOnDemand(ExitStack):
    """This chooses the engine at the first search, and checks that it holds each later one.

    `runner` is None until then. Leaving the `with` block adds the engine's counts to the runner's.
    """

    engine: Engine

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.runner: Runner | None = None
        self._task = task
        self._is_open = task.engine.name == "auto" and not task.engine.by_shots
        self._checked: set[object] = set()
        self._notes: list[str] = []

    def ready_for(self, search: GroverWorkload, qubits: int, most_searches: int) -> Runner:
        """Make sure of an engine for one `search`, whose circuit has so many `qubits`."""
        if self.runner is None:
            self.runner = Runner(self._task, self._expected(search, most_searches), qubits)
            self._lend(self.runner)
        if search.shape not in self._checked:
            before = self.runner.name
            if self._is_open and self.runner.fall_back(search):
                self._notes.append(f"its earlier searches ran on engine {before}")
                self._lend(self.runner)
            self.runner.check_fit(search, qubits)
            self._checked.add(search.shape)
        return self.runner

    def with_counts(self, outcome: Outcome) -> Outcome:
        """Add the queries and the other counts of all searches to an outcome."""
        assert self.runner
        return replace(
            self.runner.with_counts(replace(outcome, notes=(*outcome.notes, *self._notes))),
            queries={PHASE: outcome.queries[PHASE] + self.runner.queries[PHASE]},
        )

    def _lend(self, runner: Runner) -> None:
        self.engine = self.enter_context(runner.engine(PHASE, targets=self._task.alphabet))

    def _expected(self, first: GroverWorkload, most_searches: int) -> GroverWorkload:
        """Describe the searches to come, of which nothing is known but a bound on their number.

        Where the engine is yet to be chosen, those over positions are taken to grow to the window.
        """
        (searches,) = first.searches
        states = searches.states
        if self._is_open and not first.truth_table:
            states = max(states, self._task.window)
        half = max(1, most_searches) / 2
        searches = searches._replace(states=states, finding=half, confirming=half)
        return replace(first, searches=(searches,))
