"""Engines for one run: makes them, runs an algorithm on them, and adds up what they counted."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from threading import Lock
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from classical.compiling import F, compiled
from classical.machine.randomness import Stream, stream
from classical.runs import progress
from classical.runs.task import Task
from classical.structures.occurrences import Occurrences
from qslide.circuits.sizes import logical_qubits
from qslide.engines.analytic import Analytic
from qslide.engines.base import ITERATIONS, MOST_STATES, ROUNDS, Engine
from qslide.engines.lanes import in_step
from qslide.engines.samplers import noisy_aer
from qslide.engines.settings import MOST_LANES, EngineSettings, Searches

if TYPE_CHECKING:
    from qslide.engines.circuit_engine import CircuitEngine
    from qslide.engines.device import Device

compiled_once = cache(compiled)

_BATCH = 1 << 14
_LEAST_BLOCKS = 64


class Watcher(Protocol):
    """Sees a run one block at a time. The run must have one worker."""

    def block(self, phase: str, engine: Engine) -> Engine:
        """A block begins. If another engine is returned, it runs on that, as plain Python."""

    def done(self, steps: range, engine: Engine) -> None: ...


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner:
    """`qubits` is the width of the run's widest circuit."""

    def __init__(
        self, task: Task, settings: EngineSettings, work: Sequence[Searches], qubits: int
    ) -> None:
        self.name = settings.check(work, task.alphabet)
        self.queries: Counter[str] = Counter()
        self.compiles = self.name == "analytic"
        self._task, self._settings, self._work = task, settings, work
        self._tally, self._lock, self._finished = np.zeros(3, np.int64), Lock(), "nothing"
        self.device: Device | None = None
        if self.compiles:
            self._occurrences = Occurrences.of(task.data.ranks)
            return
        if settings.by_shots:
            from qslide.engines import device

            given = settings.sampler, settings.pass_manager
            sampler, manager = noisy_aer(settings.noise) if settings.noise else given
            random = stream(task.seed, 1)
            self.device = device.Device(sampler, manager, random, qubits, settings.max_jobs)
        self._circuits = self._circuit_engine()

    def prepared(self, algorithm: F) -> F:
        """A `portable` algorithm in the form that suits the engine: compiled, or as it is."""
        return compiled_once(algorithm) if self.compiles else algorithm  # type: ignore

    @contextmanager
    def engine(
        self, phase: str, part: int = 0, targets: int = 0, ranged: int = 0, ask: Any = None
    ) -> Iterator[Engine]:
        """An engine whose counts go to `phase`. Its draws depend on `part` and the seed alone.
        It can mark `targets` values at once, or ranges of keys in the first `ranged` positions."""
        engine: Engine
        if self.compiles:
            tape, random = self._task.tape(), stream(self._task.seed, 1, part)
            fault = self._settings.query_error
            engine = Analytic.on(tape, random, self._occurrences, targets, ranged, fault)
        else:
            engine = self._circuit_engine(ask) if ask else self._circuits
        try:
            yield engine
        finally:
            with self._lock:
                self.queries[phase] += engine.tape.reads
                most = max(self._tally[MOST_STATES], engine.tally[MOST_STATES])
                self._tally += engine.tally
                self._tally[MOST_STATES] = most
            engine.tape.counter[:] = engine.tally[:] = 0
        self._finished = self._finished if ask else f"the {phase.replace('_', ' ')}"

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
        run on any core, or share a sampler's jobs, each with a copy of the algorithm's memory and
        draws of its own.
        """
        kernel, label, done = self.prepared(blocks), phase.replace("_", " "), Counter[int]()
        shares_jobs, watcher = self._settings.sampler is not None, _watcher.get()
        in_batch = max(_LEAST_BLOCKS, _BATCH // steps.step)
        stride = steps.step * (-(-len(steps) // MOST_LANES) if shares_jobs else in_batch)
        firsts = range(steps.start, steps.stop, stride)

        def report() -> None:
            progress.report(label, sum(list(done.values())), steps.stop - steps.start)

        def step(engine: Engine, held: tuple[Any, ...], at: int, last: int) -> int:
            if watcher is None:
                return kernel(engine, *held, at, last if self.compiles else at + 1, last)
            seen = watcher.block(phase, engine)
            stop = int((kernel if seen is engine else blocks)(seen, *held, at, at + 1, last))
            watcher.done(range(at, stop), engine)
            return stop

        def batch(first: int, ask: Any = None) -> None:
            at, last = first, min(first + stride, steps.stop)
            held = arguments(stream(self._task.seed, 2, first))
            with self.engine(phase, first, targets, ask=ask) as engine:
                while at < last:
                    at = step(engine, held, at, last)
                    done[first] = at - first
                    report()

        def answer(requests: list[Any]) -> list[list[int]]:
            assert self.device
            report()
            return self.device.sample(requests)

        if shares_jobs:
            in_step([partial(batch, first) for first in firsts], answer)
            self._finished = f"the {label}"
            return
        workers = min(self._settings.workers or cores(), len(firsts)) if self.compiles else 1
        pool = ThreadPoolExecutor(max(1, workers))
        try:
            for _ in (pool.map if workers > 1 else map)(batch, firsts):
                report()
        finally:
            pool.shutdown(cancel_futures=True)

    def fields(self) -> dict[str, Any]:
        """The engine's part of a `Result`."""
        states = int(self._tally[MOST_STATES])
        return {
            "engine": self.name,
            "seed": self._task.seed,
            "grover_iterations": int(self._tally[ITERATIONS]),
            "circuits": 0 if self.compiles else (self.device or self._circuits).circuits,
            "qubits": logical_qubits(states, self._task.alphabet) if states else 0,
        }

    def details(self) -> dict[str, int]:
        if self.device is None:
            return {}
        return {
            "jobs": self.device.jobs,
            "jobs_predicted": self._settings.jobs(self._work),
            "shots": self.device.shots,
            "shots_used": int(self._tally[ROUNDS]),
        }

    def account(self) -> str:
        """Of a run on a device that has to end."""
        assert self.device
        return (
            f"It had finished {self._finished}, and spent {self.device.jobs:,} jobs with "
            f"{self.device.circuits:,} circuits and {self.device.shots:,} shots"
        )

    def _circuit_engine(self, ask: Any = None) -> "CircuitEngine":
        from qslide.engines.aer import DiagonalEngine, GateEngine
        from qslide.engines.sampler import SamplerEngine

        task, device = self._task, self.device
        basics = task.tape(), stream(task.seed, 1), task.alphabet
        if device:
            return SamplerEngine(*basics, ask or (lambda request: device.sample([request])[0]))
        kind = GateEngine if self.name == "aer" else DiagonalEngine
        return kind(*basics, self._settings.query_error)
