"""What a user may wish beyond the sizes: an algorithm's options, and an engine's settings.

In both, None stands for a wish that was not made.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal

from classical.core.checks.errors import InputError, choice, probability, whole

Designer = Callable[[int, float], Iterable[int]]
"""A user's search: from the number of states and the share of the error to iteration counts."""

SearchName = Literal["bbht", "certified"]
Search = SearchName | Designer
EngineName = Literal["auto", "aer", "aer-diagonal", "analytic"]

QUANTUM_SETTINGS = ("query_error", "noise", "sampler", "pass_manager", "max_jobs")
"""The settings that a classical run refuses. It ignores the others."""


@dataclass(frozen=True, kw_only=True)
class Options:
    """Options choose among the variants of one algorithm.

    A comparison sets `may_model`, which lets a formula stand in for a part that is slow to
    simulate.
    """

    search: Search | None = None
    first_window: str | None = None
    may_model: bool = False

    def given(self) -> dict[str, Search | str]:
        both = {"search": self.search, "first_window": self.first_window}
        return {name: value for name, value in both.items() if value is not None}

    def or_else(self, search: SearchName, first_window: str | None = None) -> "Options":
        """Fill in the options that were not given."""
        first_window = self.first_window or first_window
        return replace(self, search=self.search or search, first_window=first_window)


@dataclass(frozen=True, kw_only=True)
class EngineSettings:
    """These settings say what runs a quantum algorithm's circuits, and how well."""

    name: EngineName = "auto"
    query_error: float | None = None
    noise: Any = None  # a chance, or an Aer NoiseModel
    sampler: Any = None
    pass_manager: Any = None
    max_jobs: int | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        if self.name is None:  # as for any keyword, that means the default
            object.__setattr__(self, "name", "auto")
        choice("engine", self.name, EngineName)
        if self.workers is not None:
            whole("workers", self.workers, 1)
        if self.noise and not hasattr(self.noise, "noise_instructions"):  # as a NoiseModel has
            probability("noise", self.noise)
        if self.query_error is not None:
            check_query_error(self.query_error)
        if self.max_jobs is not None:
            whole("max_jobs", self.max_jobs, 0)
        if self.noise and self.sampler is not None:
            raise InputError("pass noise or a sampler, not both: a sampler brings its own noise")
        if self.sampler is not None and not _is_a_sampler(self.sampler):
            raise InputError(f"sampler must be a SamplerV2, not {type(self.sampler).__name__}")
        if self.pass_manager is not None and not hasattr(self.pass_manager, "run"):
            raise InputError(f"pass_manager must be one, not {type(self.pass_manager).__name__}")
        if self.pass_manager is not None and self.sampler is None:
            raise InputError("a pass manager needs a sampler")
        if self.max_jobs is not None and not self.by_shots:
            raise InputError("max_jobs needs a sampler")
        if self.by_shots and self.name not in ("auto", "aer"):
            raise InputError(f"noise and samplers need whole circuits: engine aer, not {self.name}")

    @property
    def rounds_one_by_one(self) -> bool:
        """Say whether each round is a job of its own, as suits simulated noise with no budget."""
        return bool(self.noise) and self.max_jobs is None

    @property
    def by_shots(self) -> bool:
        """Say whether each round is a shot of its own, under noise or on a sampler."""
        return bool(self.noise) or self.sampler is not None

    @property
    def fault(self) -> float:
        """Return the chance that a query in superposition is faulty."""
        return float(self.query_error or 0)

    def with_fault(self, fault: float) -> "EngineSettings":
        return replace(self, query_error=fault or None)

    def given(self) -> set[str]:
        """Return those of the `QUANTUM_SETTINGS` that were given."""
        return {name for name in QUANTUM_SETTINGS if getattr(self, name) is not None}

    def reported(self) -> dict[str, str | float]:
        """Return the settings that a result lists among its options."""
        noise = "NoiseModel" if hasattr(self.noise, "noise_instructions") else self.noise
        shown = {"noise": noise, "query_error": self.query_error, "max_jobs": self.max_jobs}
        return {name: value for name, value in shown.items() if value}


def _is_a_sampler(thing: object) -> bool:
    """Tell a sampler from a back end and an estimator, which have a method `run` too."""
    is_a_back_end = hasattr(thing, "target")
    is_an_estimator = any("BaseEstimator" in kind.__name__ for kind in type(thing).__mro__)
    return hasattr(thing, "run") and not (is_a_back_end or is_an_estimator)


def check_query_error(chance: object) -> float:
    if isinstance(chance, bool) or not isinstance(chance, Real) or not 0 <= float(chance) < 1:
        raise InputError(f"the query error must be from 0 to below 1, not {chance!r}")
    return float(chance)
