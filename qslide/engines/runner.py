"""Engines for one run: makes them, runs an algorithm on them, and adds up what they counted."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from classical.checks.errors import InputError
from classical.compiling import F, compiled
from classical.machine import events
from classical.machine.randomness import Stream, stream
from classical.runs.plan import Outcome
from classical.runs.task import Task
from classical.structures.occurrences import Occurrences
from qslide.circuits.sizes import logical_qubits
from qslide.engines.analytic import Analytic
from qslide.engines.base import ITERATIONS, MOST_STATES, ROUNDS, Engine
from qslide.engines.job_batching import MOST_WORKERS, run_in_step
from qslide.engines.sampler_quirks import noisy_aer
from qslide.engines.selection import check_capacity, choose_engine, predicted_jobs
from qslide.engines.workloads import Workload

if TYPE_CHECKING:
    from qslide.engines.circuit_engine import CircuitEngine
    from qslide.engines.device import Device
    from qslide.engines.sampler import Submit

compiled_once = cache(compiled)

_BATCH = 1 << 14
_LEAST_BLOCKS = 64


class Blocks(NamedTuple):
    """Blocks are a phase's independent pieces of work, of about `steps.step` steps each.

    The portable `kernel(engine, *arguments(random), first, pause, last)` works through blocks from
    step `first`, none going past `last`, until it is at `pause` or beyond, and returns where it is.
    It marks at most `targets` values at once.
    """

    steps: range
    targets: int
    kernel: Callable[..., int]
    arguments: Callable[[Stream], tuple[Any, ...]]


class BlockStarted(NamedTuple):
    """A traced run begins a block, having made so many queries."""

    phase: str
    queries_before: int


class BlockEnded(NamedTuple):
    """A traced run has done the `steps` of a block, with so many queries."""

    steps: range
    queries: int


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner:
    """A runner gives a quantum algorithm its engines, and keeps their counts for each phase."""

    def __init__(self, task: Task, workload: Workload, qubits: int) -> None:
        """Check that the engine can do `workload`, whose widest circuit has so many `qubits`."""
        check_capacity(workload)
        settings = task.engine
        self.name = choose_engine(workload) if settings.sampler is None else "sampler"
        self.queries: Counter[str] = Counter()
        self.compiles = self.name == "analytic"
        self.device: Device | None = None
        self._task, self._workload = task, workload
        self._tally, self._lock, self._finished = np.zeros(3, np.int64), Lock(), "nothing"
        if self.compiles:
            self._occurrences = Occurrences.of(task.data.ranks)
            return
        if settings.by_shots:
            from qslide.engines import device

            given = settings.sampler, settings.pass_manager
            sampler, manager = noisy_aer(settings.noise) if settings.noise else given
            random = stream(task.seed, 1)
            self.device = device.Device(
                sampler, manager, random, qubits, settings.max_jobs, settings.noise
            )
        self._circuits = self._circuit_engine()

    def prepared(self, algorithm: F) -> F:
        """Return a `portable` algorithm as the engine needs it: compiled, or as it is."""
        return compiled_once(algorithm) if self.compiles else algorithm  # type: ignore

    @contextmanager
    def engine(
        self,
        phase: str,
        part: int = 0,
        targets: int = 0,
        ranged: int = 0,
        submit: "Submit | None" = None,
    ) -> Iterator[Engine]:
        """Lend an engine whose counts go to `phase`. Its draws depend on `part` and the seed alone.

        It can mark `targets` values at once, or ranges of keys in the first `ranged` positions.
        """
        engine: Engine
        if self.compiles:
            tape, random = self._task.tape(), stream(self._task.seed, 1, part)
            fault = self._task.engine.fault
            engine = Analytic.on(tape, random, self._occurrences, targets, ranged, fault)
        else:
            engine = self._circuit_engine(submit) if submit else self._circuits
        try:
            yield engine
        finally:
            with self._lock:
                self.queries[phase] += engine.tape.reads
                most = max(self._tally[MOST_STATES], engine.tally[MOST_STATES])
                self._tally += engine.tally
                self._tally[MOST_STATES] = most
            engine.tape.counter[:] = engine.tally[:] = 0
        self._finished = self._finished if submit else phase

    def run_blocks(self, phase: str, blocks: Blocks) -> None:
        """Run batches of `blocks` on any core, or in step so that they share a sampler's jobs.

        Each batch has a copy of the algorithm's memory, and draws of its own.
        """
        steps, kernel, done = blocks.steps, self.prepared(blocks.kernel), Counter[int]()
        shares_jobs, traced = self._task.engine.sampler is not None, events.is_traced()
        in_batch = max(_LEAST_BLOCKS, _BATCH // steps.step)
        stride = steps.step * (-(-len(steps) // MOST_WORKERS) if shares_jobs else in_batch)
        firsts = range(steps.start, steps.stop, stride)

        def report() -> None:
            events.report(phase, sum(list(done.values())), steps.stop - steps.start)

        def batch(first: int, submit: "Submit | None" = None) -> None:
            at, last = first, min(first + stride, steps.stop)
            arguments = blocks.arguments(stream(self._task.seed, 2, first))
            with self.engine(phase, first, blocks.targets, submit=submit) as engine:
                while at < last:
                    start, before = at, engine.tape.reads
                    events.emit(BlockStarted(phase, sum(list(self.queries.values())) + before))
                    pause = last if self.compiles and not traced else at + 1
                    at = int(kernel(engine, *arguments, at, pause, last))
                    events.emit(BlockEnded(range(start, at), engine.tape.reads - before))
                    done[first] = at - first
                    report()

        def serve(requests: list[Any]) -> list[list[int]]:
            assert self.device
            report()
            return self.device.sample(requests)

        if shares_jobs:
            run_in_step([partial(batch, first) for first in firsts], serve)
            self._finished = phase
            return
        workers = self._task.engine.workers or cores() if self.compiles and not traced else 1
        pool = ThreadPoolExecutor(workers)
        try:
            for _ in (pool.map if min(workers, len(firsts)) > 1 else map)(batch, firsts):
                report()
        finally:
            pool.shutdown(cancel_futures=True)

    def with_counts(self, outcome: Outcome) -> Outcome:
        """Add what the engines counted to an algorithm's outcome."""
        states, bill = int(self._tally[MOST_STATES]), {}
        if self.device:
            bill = {
                "jobs": self.device.jobs,
                "jobs_predicted": predicted_jobs(self._workload),
                "shots": self.device.shots,
                "shots_used": int(self._tally[ROUNDS]),
            }
        return replace(
            outcome,
            details=bill | dict(outcome.details),
            notes=outcome.notes + (self.device.notes() if self.device else ()),
            epsilon=self._task.epsilon,
            seed=self._task.seed,
            engine=self.name,
            grover_iterations=int(self._tally[ITERATIONS]),
            circuits=0 if self.compiles else (self.device or self._circuits).circuits,
            qubits=logical_qubits(states, self._task.alphabet) if states else outcome.qubits,
        )

    def check_fit(self, workload: Workload, qubits: int) -> None:
        """Check that the engine also holds a `workload` that was not known at first."""
        if too_large := workload.too_large("noisy" if self._task.engine.noise else self.name):
            raise InputError(f"engine {self.name} cannot hold {too_large}; engine analytic can")
        if self.device:
            self.device.check_fit(qubits)

    def add_spending(self, error: BaseException) -> None:
        """Add what a run on a device had finished and spent to the error that ends it."""
        if not (self.device and self.device.jobs):
            return
        finished = "the " * (self._finished != "nothing") + self._finished.replace("_", " ")
        account = (
            f"had finished {finished}, and spent {self.device.jobs:,} jobs with "
            f"{self.device.circuits:,} circuits and {self.device.shots:,} shots"
        )
        if isinstance(error, InputError):
            error.args = (f"{error}. The run {account}",)
        else:
            error.add_note(f"The run {account}.")

    def _circuit_engine(self, submit: "Submit | None" = None) -> "CircuitEngine":
        from qslide.engines.aer import DiagonalEngine, GateEngine
        from qslide.engines.sampler import SamplerEngine

        task, device = self._task, self.device
        basics = task.tape(), stream(task.seed, 1), task.alphabet
        if device:
            return SamplerEngine(*basics, submit or (lambda shots: device.sample([shots])[0]))
        return (GateEngine if self.name == "aer" else DiagonalEngine)(*basics, task.engine.fault)
