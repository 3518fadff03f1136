"""What a quantum algorithm's record has beyond a classical one's."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from classical.machine.memory import Memory
from classical.runs.algorithm import Algorithm, Outcome
from classical.runs.task import Task
from qslide.engines.runner import Runner
from qslide.engines.settings import EngineSettings, Searches

_BY_SHOTS = ("noise", "sampler", "pass_manager")


@dataclass(frozen=True, kw_only=True, eq=False)
class QuantumAlgorithm(Algorithm):
    """`searches` predicts the work, from which the engine and the time follow. `run_on` does it on
    the engines of a `Runner`, which counts. `shortened` is the task to compare in place of one that
    would take long to simulate."""

    method: str = "quantum"
    searches: Callable[[Task], list[Searches]]
    run_on: Callable[[Task, Memory, Runner], Outcome]
    shortened: Callable[[Task], Task] = lambda task: task
    run: Callable[[Task, Memory], Outcome] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", {**self.options, **dict.fromkeys(_BY_SHOTS, ())})
        object.__setattr__(self, "run", self._on_an_engine)

    def _on_an_engine(self, task: Task, memory: Memory) -> Outcome:
        runner = Runner(task, EngineSettings.of(task), self.searches(task))
        outcome = self.run_on(task, memory, runner)
        fields: dict[str, Any] = {"epsilon": task.epsilon, **runner.fields(), **outcome.fields}
        fields["details"] = runner.details() | outcome.fields.get("details", {})
        return replace(outcome, fields=fields)

    def reported(self, task: Any) -> dict[str, Any]:
        own = {"search": "own"} if callable(task.options.get("search")) else {}
        return {name: value for name, value in (own | super().reported(task)).items() if value}
