"""A quantum run's parameters, checked."""

from dataclasses import dataclass
from typing import Any

from classical.core.errors import choice
from classical.core.problem import Problem
from classical.core.result import Result
from qslide.engines.runner import Runner
from qslide.engines.settings import EngineSettings
from qslide.search.schedules import Search


@dataclass(frozen=True)
class Job:
    problem: Problem
    settings: EngineSettings
    search: Search
    epsilon: float
    seed: int

    def __post_init__(self) -> None:
        choice("search", self.search, Search)

    def result(self, runner: Runner, **fields: Any) -> Result:
        options = {"search": self.search} | fields.pop("options", {})
        if self.settings.noise:
            options["noise"] = self.settings.noise
        counted = runner.fields()
        counted["details"] |= fields.pop("details", {})
        fields.setdefault("queries_by_phase", runner.queries)
        return self.problem.result(
            method="quantum", epsilon=self.epsilon, options=options, **counted, **fields
        )
