"""Engines for one run: makes them, runs an algorithm on them, and adds up what they counted."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import TYPE_CHECKING, Any, TypeVar

from classical.core.compiling import F, compiled
from classical.core.occurrences import Occurrences
from classical.core.problem import Problem
from classical.core.randomness import stream
from qslide.circuits.sizes import logical_qubits
from qslide.engines.analytic import Analytic
from qslide.engines.base import ITERATIONS, MOST_STATES, Engine
from qslide.engines.settings import EngineSettings, Searches

if TYPE_CHECKING:
    from qslide.engines.circuit_engine import CircuitEngine

T = TypeVar("T")

_compiled_once = cache(compiled)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner:
    def __init__(
        self, problem: Problem, settings: EngineSettings, work: Sequence[Searches], seed: int
    ) -> None:
        self.name = settings.check(work, problem.data.distinct)
        self.queries: Counter[str] = Counter()
        self.compiles = self.name == "analytic"
        self._problem, self._settings, self._seed = problem, settings, seed
        self._iterations = self._most_states = 0
        self._lock = Lock()
        if self.compiles:
            self._occurrences = Occurrences.of(problem.data.ranks)
        else:
            self._circuits = self._circuit_engine()

    def prepared(self, algorithm: F) -> F:
        """A `portable` algorithm in the form that suits the engine: compiled, or as it is."""
        return _compiled_once(algorithm) if self.compiles else algorithm  # type: ignore

    @contextmanager
    def engine(self, phase: str, part: int = 0, ranged: int = 0) -> Iterator[Engine]:
        """An engine whose counts go to `phase`. Its draws depend on `part` and the seed alone."""
        engine: Engine
        if self.compiles:
            tape, random = self._problem.tape(), stream(self._seed, 1, part)
            engine = Analytic.on(tape, random, self._occurrences, 2 * self._problem.space, ranged)
        else:
            engine = self._circuits
        yield engine
        with self._lock:
            self.queries[phase] += engine.tape.reads
            self._iterations += int(engine.tally[ITERATIONS])
            self._most_states = max(self._most_states, int(engine.tally[MOST_STATES]))
        engine.tape.counter[:] = engine.tally[:] = 0

    def map(self, task: Callable[..., T], parts: Sequence[Iterable[Any]]) -> Iterator[T]:
        """`task(*part)` for each part, in order; on several cores where the engine is compiled."""
        workers = min(self._settings.workers or cores(), len(parts)) if self.compiles else 1
        if workers <= 1:
            yield from (task(*part) for part in parts)
            return
        pool = ThreadPoolExecutor(workers)
        try:
            yield from pool.map(lambda part: task(*part), parts)
        finally:
            pool.shutdown(cancel_futures=True)

    def fields(self) -> dict[str, Any]:
        """The engine's part of a `Result`."""
        width = logical_qubits(self._most_states, self._problem.data.distinct)
        return {
            "engine": self.name,
            "seed": self._seed,
            "grover_iterations": self._iterations,
            "circuits": 0 if self.compiles else self._circuits.circuits,
            "qubits": width if self._most_states else 0,
            "details": {} if self.compiles else self._circuits.details(),
        }

    def _circuit_engine(self) -> "CircuitEngine":
        from qslide.engines.aer import DiagonalEngine, GateEngine
        from qslide.engines.sampler import SamplerEngine, noisy_aer

        wishes, problem = self._settings, self._problem
        basics = problem.tape(), stream(self._seed, 1), problem.data.distinct
        if wishes.noise:
            return SamplerEngine(*basics, *noisy_aer(wishes.noise))
        if wishes.sampler is not None:
            return SamplerEngine(*basics, wishes.sampler, wishes.pass_manager)
        return (GateEngine if self.name == "aer" else DiagonalEngine)(*basics)
