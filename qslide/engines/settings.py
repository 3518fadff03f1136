"""Which engine runs a job: what each can hold, and about how long it takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple

from classical.checks.errors import InputError, choice, probability, whole
from classical.checks.limits import MAX_SECONDS, check_time
from classical.runs.task import Task
from qslide.circuits.sizes import index_bits, logical_qubits, value_bits

EngineName = Literal["auto", "aer", "aer-diagonal", "analytic"]

MAX_QUBITS = 22
MAX_DIAGONAL_STATES = 1 << 16
PROMPT_SECONDS = 8.0


class Searches(NamedTuple):
    """About how many searches over `states` states will find something, and how many will not."""

    states: int
    finding: float
    confirming: float
    textbook: bool  # BBHT's confirmation takes many times the rounds of a certified one


@dataclass(frozen=True)
class EngineSettings:
    """The user's wishes. `noise` or `sampler` make the engine "aer" or "sampler" shot by shot."""

    engine: EngineName = "auto"
    noise: float | None = None
    sampler: Any = None
    pass_manager: Any = None
    workers: int | None = None
    force: bool = False

    @classmethod
    def of(cls, task: Task) -> "EngineSettings":
        given = {**task.options, "force": task.force}
        return cls(**{each.name: given[each.name] for each in fields(cls) if each.name in given})

    def __post_init__(self) -> None:
        choice("engine", self.engine, EngineName)
        if self.workers is not None:
            whole("workers", self.workers, 1)
        if self.noise:
            probability("noise", self.noise)
        if self.noise and self.sampler is not None:
            raise InputError("pass noise or a sampler, not both: a sampler brings its own noise")
        is_backend = hasattr(self.sampler, "target")
        if self.sampler is not None and (is_backend or not hasattr(self.sampler, "run")):
            raise InputError(f"sampler must be a SamplerV2, not {type(self.sampler).__name__}")
        if self.pass_manager is not None and self.sampler is None:
            raise InputError("a pass manager needs a sampler")
        if self.by_shots and self.engine not in ("auto", "aer"):
            raise InputError(
                f"noise and samplers need whole circuits: engine aer, not {self.engine}"
            )

    @property
    def by_shots(self) -> bool:
        return bool(self.noise) or self.sampler is not None

    def choose(self, work: Sequence[Searches], distinct: int) -> str:
        """The engine to use: for "auto", the most detailed one that finishes promptly."""
        if self.sampler is not None:
            return "sampler"
        if self.engine != "auto" or self.noise:
            return "aer" if self.noise else self.engine
        return _first_within(PROMPT_SECONDS, work, distinct)

    def seconds(self, work: Sequence[Searches], distinct: int) -> float:
        """A rough prediction. A user's sampler is the user's to judge."""
        name = self.choose(work, distinct)
        return 0 if name == "sampler" else _seconds("noisy" if self.noise else name, work, distinct)

    def check(self, work: Sequence[Searches], distinct: int) -> str:
        """The engine to use, unless it cannot hold the job or would take too long."""
        name, able = self.choose(work, distinct), _first_within(MAX_SECONDS, work, distinct)
        if too_large := _too_large(name, work, distinct):
            raise InputError(f"engine {name} cannot hold {too_large}; engine {able} can")
        advice = "more space, a smaller window, or `qslide estimate`"
        if self.noise:
            advice = "a smaller window, or --search certified --first-window grow"
        elif name != "analytic":
            advice = f"engine {able}"
        check_time(self.seconds(work, distinct), self.force, advice)
        return name


def _first_within(seconds: float, work: Sequence[Searches], distinct: int) -> str:
    for name in ("aer", "aer-diagonal"):
        if not _too_large(name, work, distinct) and _seconds(name, work, distinct) <= seconds:
            return name
    return "analytic"


def _too_large(name: str, work: Sequence[Searches], distinct: int) -> str | None:
    states = max((searches.states for searches in work), default=1)
    qubits = logical_qubits(states, distinct)
    if name == "aer" and qubits > MAX_QUBITS:
        return f"these circuits of {qubits} qubits (its limit is {MAX_QUBITS})"
    if name == "aer-diagonal" and states > MAX_DIAGONAL_STATES:
        return f"a search of {states:,} states (its limit is {MAX_DIAGONAL_STATES:,})"
    return None


def _seconds(name: str, work: Sequence[Searches], distinct: int) -> float:
    """Fitted to one core of the machine in docs/benchmarks.md; good to a factor of about three."""
    total, width = 0.0, value_bits(distinct)
    for states, finding, confirming, textbook in work:
        bits, root = index_bits(states), math.sqrt(states)
        gates, amplitudes = states * (width + 2) + 10 * bits, 2.0 ** min(bits + width, 99)
        if name == "analytic":
            find, confirm = 4e-7, 4e-6 if textbook else 4e-7
        elif name == "aer-diagonal":
            step = 8 * bits * (8e-6 + states * 1e-9) + states * 1e-6
            find, confirm = 2e-3 + 0.4 * root * step, 1.5e-3
        elif name == "aer":
            step = gates * (1.2e-5 + amplitudes * 2e-10)
            find, confirm = 2e-3 + (1 + 0.3 * root) * step, 2e-3 + root * step
        else:
            step = gates * bits * (1e-5 + amplitudes * 5e-8)
            find = 0.01 + (8 if textbook else 4) * root * step
            confirm = 4 * find if textbook else find
        total += finding * find + confirming * confirm
    return total
