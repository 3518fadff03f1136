"""Which engine runs a job: what each can hold, and about how long it takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, Literal, NamedTuple

from classical.checks.errors import InputError, choice, probability, whole
from classical.checks.limits import MAX_SECONDS, check_time
from classical.runs.task import Task
from qslide.circuits.sizes import index_bits, logical_qubits, value_bits
from qslide.engines.samplers import most_circuits

EngineName = Literal["auto", "aer", "aer-diagonal", "analytic"]

MAX_QUBITS = 22
MAX_DIAGONAL_STATES = 1 << 16
PROMPT_SECONDS = 8.0
MOST_LANES = 32  # batches of blocks that share a job


class Searches(NamedTuple):
    """About how many searches over `states` states will find something, and how many will not."""

    states: int
    finding: float
    confirming: float
    textbook: bool  # BBHT's confirmation takes many times the rounds of a certified one
    blocks: float = 1  # independent parts, which can share a sampler's jobs


@dataclass(frozen=True)
class EngineSettings:
    """The user's wishes. `noise` or `sampler` make the engine "aer" or "sampler" shot by shot."""

    engine: EngineName = "auto"
    noise: Any = None
    query_error: float = 0
    sampler: Any = None
    pass_manager: Any = None
    max_jobs: int | None = None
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
        if self.noise and not hasattr(self.noise, "noise_instructions"):  # as a NoiseModel has
            probability("noise", self.noise)
        check_query_error(self.query_error)
        if self.max_jobs is not None:
            whole("max_jobs", self.max_jobs, 0)
        if self.noise and self.sampler is not None:
            raise InputError("pass noise or a sampler, not both: a sampler brings its own noise")
        kinds = " ".join(kind.__name__ for kind in type(self.sampler).__mro__)
        other = hasattr(self.sampler, "target") or "BaseEstimator" in kinds
        if self.sampler is not None and (other or not hasattr(self.sampler, "run")):
            raise InputError(f"sampler must be a SamplerV2, not {type(self.sampler).__name__}")
        if self.pass_manager is not None and not hasattr(self.pass_manager, "run"):
            raise InputError(f"pass_manager must be one, not {type(self.pass_manager).__name__}")
        if self.pass_manager is not None and self.sampler is None:
            raise InputError("a pass manager needs a sampler")
        if self.max_jobs is not None and not self.by_shots:
            raise InputError("max_jobs needs a sampler")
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
        return (
            0
            if name == "sampler"
            else _seconds("noisy" if self.noise else name, work, distinct, self.query_error)
        )

    def jobs(self, work: Sequence[Searches]) -> int:
        """About how many a sampler gets: one for each search of the longest lane, which is more
        than the mean; in more pieces if its device takes few circuits; and two to toss coins."""
        total, most = 2.0, most_circuits(self.sampler)
        for states, finding, confirming, textbook, blocks in work:
            lanes = max(1, min(blocks, MOST_LANES)) if self.sampler is not None else 1
            searches, circuits = finding + confirming * (1 + textbook), min(math.sqrt(states), 12)
            longest = searches / lanes + math.sqrt(searches / lanes) * math.log(lanes) / 3
            total += max(longest, searches * circuits / most + longest / 2 if most else 0)
        return math.ceil(total)

    def check(self, work: Sequence[Searches], distinct: int) -> str:
        """The engine to use, unless it cannot hold the job or would take too long."""
        name, able = self.choose(work, distinct), _first_within(MAX_SECONDS, work, distinct)
        if too_large := _too_large(name, work, distinct):
            raise InputError(f"engine {name} cannot hold {too_large}; engine {able} can")
        if self.max_jobs is not None and self.jobs(work) > self.max_jobs and not self.force:
            raise InputError(
                f"this run is predicted to send about {self.jobs(work):,} jobs, over the limit of "
                f"{self.max_jobs:,}; raise max_jobs, or try within it with force=True"
            )
        advice = "more space, a smaller window, or `qslide estimate`"
        if self.noise:
            advice = "a smaller window, or --search certified --first-window grow"
        elif name != "analytic":
            advice = f"engine {able}"
        check_time(self.seconds(work, distinct), self.force, advice)
        return name


def check_query_error(chance: object) -> float:
    if isinstance(chance, bool) or not isinstance(chance, Real) or not 0 <= float(chance) < 1:
        raise InputError(f"the query error must be from 0 to below 1, not {chance!r}")
    return float(chance)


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


def _seconds(name: str, work: Sequence[Searches], distinct: int, fault: float = 0) -> float:
    """Fitted to one core of the machine in docs/benchmarks.md; good to a factor of about three."""
    total, width = 0.0, value_bits(distinct)
    for states, finding, confirming, textbook, _ in work:
        bits, root = index_bits(states), math.sqrt(states)
        gates, amplitudes = states * (width + 2) + 10 * bits, 2.0 ** min(bits + width, 99)
        if name == "analytic":
            find, confirm = 4e-7, 4e-6 if textbook else 4e-7
        elif name == "aer-diagonal":
            diffuser = (2 if states == 1 << bits else 6) * bits * (4e-6 + states * 1e-8)
            step, table = diffuser + states * 2e-7, states * (1e-5 + states * 6e-10)
            find, confirm = 5e-4 + (1 + 0.25 * root) * step, 1e-3 + 3e-3 * textbook + table
        elif name == "aer":
            step = gates * (4e-6 + amplitudes * 2e-10)
            find, confirm = (
                5e-4 + (1 + 0.2 * root) * step,
                1e-3 + 3e-3 * textbook + 0.8 * root * step,
            )
        else:
            step = gates * bits * (1e-5 + amplitudes * 5e-8)
            find = 0.01 + (8 if textbook else 4) * root * step
            confirm = 4 * find if textbook else find
        rounds = 3 * fault**2 * states  # further ones in a find; 20 times as many to confirm
        each = 6e-8 if name == "analytic" else 2e-5
        total += finding * (find + rounds * each) + confirming * (confirm + 20 * rounds * each)
    return total
