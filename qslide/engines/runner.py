"""Engines for one run: makes them, runs an algorithm on them, and adds up what they counted."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import TYPE_CHECKING, Any

from classical.compiling import F, compiled
from classical.machine.randomness import Stream, stream
from classical.runs import progress
from classical.runs.task import Task
from classical.structures.occurrences import Occurrences
from qslide.circuits.sizes import logical_qubits
from qslide.engines.analytic import Analytic
from qslide.engines.base import ITERATIONS, MOST_STATES, Engine
from qslide.engines.settings import EngineSettings, Searches

if TYPE_CHECKING:
    from qslide.engines.circuit_engine import CircuitEngine

compiled_once = cache(compiled)

_BATCH = 1 << 14
_LEAST_BLOCKS = 64


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner:
    def __init__(self, task: Task, settings: EngineSettings, work: Sequence[Searches]) -> None:
        self.name = settings.check(work, task.alphabet)
        self.queries: Counter[str] = Counter()
        self.compiles = self.name == "analytic"
        self._task, self._settings = task, settings
        self._iterations = self._most_states = 0
        self._lock = Lock()
        if self.compiles:
            self._occurrences = Occurrences.of(task.data.ranks)
        else:
            self._circuits = self._circuit_engine()

    def prepared(self, algorithm: F) -> F:
        """A `portable` algorithm in the form that suits the engine: compiled, or as it is."""
        return compiled_once(algorithm) if self.compiles else algorithm  # type: ignore

    @contextmanager
    def engine(
        self, phase: str, part: int = 0, targets: int = 0, ranged: int = 0
    ) -> Iterator[Engine]:
        """An engine whose counts go to `phase`. Its draws depend on `part` and the seed alone.
        It can mark `targets` values at once, or ranges of keys in the first `ranged` positions."""
        engine: Engine
        if self.compiles:
            tape, random = self._task.tape(), stream(self._task.seed, 1, part)
            engine = Analytic.on(tape, random, self._occurrences, targets, ranged)
        else:
            engine = self._circuits
        yield engine
        with self._lock:
            self.queries[phase] += engine.tape.reads
            self._iterations += int(engine.tally[ITERATIONS])
            self._most_states = max(self._most_states, int(engine.tally[MOST_STATES]))
        engine.tape.counter[:] = engine.tally[:] = 0

    def in_blocks(
        self,
        phase: str,
        steps: range,
        targets: int,
        blocks: Callable[..., int],
        arguments: Callable[[Stream], tuple[Any, ...]],
    ) -> None:
        """Call the portable `blocks(engine, *arguments(random), first, pause, last)` over `steps`.

        It works through blocks of about `steps.step` from `first`, none going past `last`, until it
        is at `pause` or beyond, and returns where it is. Blocks are independent. So batches of them
        run on any core, each with a copy of the algorithm's memory and draws of its own.
        """
        kernel, label = self.prepared(blocks), phase.replace("_", " ")
        stride = steps.step * max(_LEAST_BLOCKS, _BATCH // steps.step)
        firsts = range(steps.start, steps.stop, stride)

        def batch(first: int) -> int:
            held, last = (
                arguments(stream(self._task.seed, 2, first)),
                min(first + stride, steps.stop),
            )
            with self.engine(phase, first, targets) as engine:
                while first < last:
                    first = kernel(engine, *held, first, last if self.compiles else first + 1, last)
                    if not self.compiles:
                        progress.report(label, first - steps.start, steps.stop - steps.start)
            return last

        workers = min(self._settings.workers or cores(), len(firsts)) if self.compiles else 1
        pool = ThreadPoolExecutor(max(1, workers))
        try:
            for last in (pool.map if workers > 1 else map)(batch, firsts):
                progress.report(label, last - steps.start, steps.stop - steps.start)
        finally:
            pool.shutdown(cancel_futures=True)

    def fields(self) -> dict[str, Any]:
        """The engine's part of a `Result`."""
        width = logical_qubits(self._most_states, self._task.alphabet)
        return {
            "engine": self.name,
            "seed": self._task.seed,
            "grover_iterations": self._iterations,
            "circuits": 0 if self.compiles else self._circuits.circuits,
            "qubits": width if self._most_states else 0,
        }

    def details(self) -> dict[str, int]:
        return {} if self.compiles else self._circuits.details()

    def _circuit_engine(self) -> "CircuitEngine":
        from qslide.engines.aer import DiagonalEngine, GateEngine
        from qslide.engines.sampler import SamplerEngine, noisy_aer

        wishes, task = self._settings, self._task
        basics = task.tape(), stream(task.seed, 1), task.alphabet
        if wishes.noise:
            return SamplerEngine(*basics, *noisy_aer(wishes.noise))
        if wishes.sampler is not None:
            return SamplerEngine(*basics, wishes.sampler, wishes.pass_manager)
        return (GateEngine if self.name == "aer" else DiagonalEngine)(*basics)
