"""The jobs that a run sends to a sampler. On a real device each costs money."""

import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.exceptions import QiskitError

from classical.core.checks.errors import InputError
from classical.core.machine.randomness import Stream, below
from classical.core.runs.facts import Noise
from qslide.engines.job import JobFailedError, outcomes_of, send
from qslide.engines.job_limits import in_jobs
from qslide.engines.noise_reach import NoiseReach
from qslide.engines.refusals import FIT_THEM, check_gates, check_settings, typical_circuit
from qslide.engines.sampler_quirks import backend_of, is_ibms_local, reseeded
from qslide.engines.twirling import shots_to_run, twirls, within_twirling


class Shot(NamedTuple):
    """A shot is wanted of the circuit `build(*arguments)`, which measures the register "found"."""

    build: Callable[..., QuantumCircuit]
    arguments: tuple[Any, ...]  # which can be hashed


_PROBE_SHOTS = 128
_PAUSES = (0.2, 2.0)  # seconds before each further try of a job that failed


class Device:
    """A device sends a run's circuits to a sampler, in jobs.

    `jobs`, `circuits` and `shots` count all that the sampler took, failed tries included. A job's
    shots are those that came back or, if none did, those that it was to run. `noise` is what the
    sampler simulates, if qslide made it.
    """

    def __init__(
        self,
        sampler: Any,
        pass_manager: Any,
        random: Stream,
        qubits: int,
        max_jobs: int | None,
        noise: Any = None,
    ) -> None:
        self._sampler = sampler
        self._pass_manager = pass_manager
        self._random = random
        self._max_jobs = max_jobs
        self._probed = False
        self._restarts = False  # whether the sampler restarts its seed for each circuit
        self.jobs = self.circuits = self.shots = 0
        self._stopped: str | None = None
        self._is_simulated_noise = bool(noise)
        self._reach = NoiseReach(noise) if hasattr(noise, "noise_instructions") else None
        self._fitted = lru_cache(512)(lambda shot: self._fit(shot.build(*shot.arguments)))
        self.check_fit(qubits)

    def sample(self, requests: Sequence[Sequence[Shot]]) -> list[list[int]]:
        """Return an outcome for each shot of each request. They share as few jobs as fit.

        A circuit that needs more shots than twirling gives it is sent in several copies.
        """
        wanted = [Counter(request) for request in requests]
        # One shot count for the whole job: samplers restart their seed for each different count.
        shots = within_twirling(self._sampler, max(max(counts.values()) for counts in wanted))
        copies = [
            (number, shot)
            for number, counts in enumerate(wanted)
            for shot, count in counts.items()
            for _ in range(math.ceil(count / shots))
        ]
        circuits = [self._fitted(shot) for _, shot in copies]
        jobs = in_jobs(self._sampler, circuits, shots)  # which refuses before any coin is paid for
        if not self._probed:
            self._refuse_repeats()
        if self._reach:
            self._reach.watch(circuits)
        unused: dict[tuple[int, Shot], list[int]] = {copy: [] for copy in copies}
        for copy, outcomes in zip(copies, self._run(jobs, shots), strict=True):
            unused[copy] += outcomes
        return [
            [unused[number, shot].pop() for shot in request]
            for number, request in enumerate(requests)
        ]

    @property
    def noise(self) -> Noise:
        """Say how noise has borne on the circuits so far."""
        if self._reach and not self._reach.touched:
            return Noise.MISSED
        return Noise.SIMULATED if self._is_simulated_noise else Noise.UNKNOWN

    def notes(self) -> tuple[str, ...]:
        """Return what a result has to say of the circuits so far."""
        return self._reach.notes() if self._reach else ()

    def _fit(self, circuit: QuantumCircuit) -> QuantumCircuit:
        fitted = circuit if self._pass_manager is None else self._pass_manager.run(circuit)
        check_gates(self._sampler, fitted)
        return fitted

    def check_fit(self, qubits: int) -> None:
        """Check, before any job, that the run's widest circuit fits, in the device's gates."""
        check_settings(self._sampler, self._pass_manager, qubits)
        in_jobs(self._sampler, [QuantumCircuit(1)], _PROBE_SHOTS)  # which the coins will need
        backend = backend_of(self._sampler)
        available = getattr(backend, "num_qubits", None)
        if available and qubits > available:
            raise InputError(
                f"this run needs {qubits} qubits, and the device has {available}; use a "
                "shorter window or input, or one with fewer different values"
            )
        target = getattr(backend, "target", None)
        lacks_our_gates = target is not None and "mcx" not in target.operation_names
        if lacks_our_gates and self._pass_manager is None:
            raise InputError(f"this sampler's device needs its circuits fitted to it: {FIT_THEM}")
        try:
            self._fit(typical_circuit(qubits))
        except QiskitError as error:
            raise InputError(
                f"this run needs {qubits} qubits, which the pass manager cannot place, or gates "
                f"that it cannot make: {error}"
            ) from None

    def _run(self, jobs: list[list[QuantumCircuit]], shots: int) -> list[list[int]]:
        """Return the outcomes of each circuit of each job. No job follows one that was lost."""
        if self._stopped:  # a user's function caught the error, and searches on
            raise InputError(self._stopped)
        try:
            return [outcomes for circuits in jobs for outcomes in self._job(circuits, shots)]
        except InputError as error:
            self._stopped = str(error)
            raise

    def _job(self, circuits: list[QuantumCircuit], shots: int) -> list[list[int]]:
        """Run one job, and return so many outcomes of each circuit.

        Where the seed restarts for each circuit, each keeps a different stretch of its shots. If
        twirling gives too few for that, the job is cut.
        """
        if not self._restarts or len(circuits) == 1:
            return self._tried(circuits, shots)
        together = within_twirling(self._sampler, shots * len(circuits)) // shots
        outcomes = []
        for first in range(0, len(circuits), together):
            part = circuits[first : first + together]
            taken = self._tried(part, shots * len(part))
            outcomes += [each[at * shots : (at + 1) * shots] for at, each in enumerate(taken)]
        return outcomes

    def _tried(self, circuits: list[QuantumCircuit], shots: int) -> list[list[int]]:
        seed = 1 + below(self._random, 1 << 30)
        expected = shots_to_run(self._sampler, shots) * len(circuits)
        pauses = list(_PAUSES)
        while True:
            if self.jobs == self._max_jobs:
                raise InputError(f"the run reached its limit of {self.jobs:,} jobs (max_jobs)")
            job = send(reseeded(self._sampler, seed), circuits, shots)
            self.jobs += 1
            self.circuits += len(circuits)
            self.shots += expected
            try:
                outcomes = outcomes_of(job, len(circuits), shots)
            except JobFailedError as error:
                if not pauses:
                    tries = len(_PAUSES) + 1
                    raise InputError(f"a job failed {tries} times, last as {error}") from error
                time.sleep(pauses.pop(0))
            else:
                self.shots += sum(map(len, outcomes)) - expected
                return outcomes

    def _refuse_repeats(self) -> None:
        """Refuse a sampler that repeats its outcomes.

        It tosses coins in two jobs. Equal tosses in both mean a seed that `reseeded` could not
        reach.
        """
        coin = QuantumCircuit(QuantumRegister(1), ClassicalRegister(1, "found"))
        coin.h(0)
        coin.measure(0, 0)
        coin = self._fit(coin)
        self._probed = True
        first, twin = self._run(in_jobs(self._sampler, [coin, coin], _PROBE_SHOTS), _PROBE_SHOTS)
        # IBM's local sampler restarts, but twirling flips some tosses, which hides that.
        is_hidden = twirls(self._sampler) and is_ibms_local(self._sampler)
        self._restarts = first == twin or is_hidden
        (later,) = self._run([[coin]], _PROBE_SHOTS)
        if later in (first, twin):
            raise InputError(
                "this sampler repeats its outcomes, so rounds would not be independent and epsilon "
                "would mean nothing; create it without a seed"
            )
