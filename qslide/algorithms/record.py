"""What a quantum algorithm's record has beyond a classical one's."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from classical.checks.errors import InputError
from classical.machine.memory import Memory
from classical.runs.algorithm import Algorithm, Outcome
from classical.runs.task import Task
from qslide.engines.runner import Runner
from qslide.engines.settings import EngineSettings, Searches

NO_GUARANTEE = "with faulty queries this variant has no epsilon guarantee; the tuned one has"

_OF_THE_ENGINE = ("query_error", "noise", "sampler", "pass_manager", "max_jobs")


@dataclass(frozen=True, kw_only=True, eq=False)
class QuantumAlgorithm(Algorithm):
    """`searches` predicts the work, from which the engine and the time follow. `run_on` does it on
    the engines of a `Runner`, which counts. `shortened` is the task to compare in place of one that
    would take long to simulate. `tolerates_faults` says whether `epsilon` holds when queries are
    faulty."""

    method: str = "quantum"
    searches: Callable[[Task], list[Searches]]
    run_on: Callable[[Task, Memory, Runner], Outcome]
    shortened: Callable[[Task], Task] = lambda task: task
    tolerates_faults: Callable[[Task], bool] = lambda task: task.options["search"] != "bbht"
    run: Callable[[Task, Memory], Outcome] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", {**self.options, **dict.fromkeys(_OF_THE_ENGINE, ())})
        object.__setattr__(self, "run", self._on_an_engine)
        object.__setattr__(self, "seconds", self._on_its_engine)

    def _on_its_engine(self, task: Task) -> float:
        return EngineSettings.of(task).seconds(self.searches(task), task.alphabet)

    def check_time(self, task: Task) -> None:
        """The runner does, with advice that suits the engine."""

    def _on_an_engine(self, task: Task, memory: Memory) -> Outcome:
        qubits = max(ledger.entries["qubits"].width for ledger in memory.values())
        runner = Runner(task, EngineSettings.of(task), self.searches(task), qubits)
        try:
            outcome = self.run_on(task, memory, runner)
        except InputError as error:
            if runner.device and runner.device.jobs:
                raise InputError(f"{error}. {runner.account()}") from error.__cause__
            raise
        fields: dict[str, Any] = {"epsilon": task.epsilon, **runner.fields(), **outcome.fields}
        fields["details"] = runner.details() | outcome.fields.get("details", {})
        if task.options.get("query_error") and not self.tolerates_faults(task):
            fields["notes"] = (*fields.get("notes", ()), NO_GUARANTEE)
        return replace(outcome, fields=fields)

    def reported(self, task: Any) -> dict[str, Any]:
        own = {"search": "own"} if callable(task.options.get("search")) else {}
        own |= {"noise": "NoiseModel"} if task.options.get("noise") else {}
        return {name: value for name, value in (own | super().reported(task)).items() if value}
