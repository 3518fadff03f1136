"""The engine for any Qiskit `SamplerV2`: a device, or Aer with noise."""

import copy
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.primitives import StatevectorSampler
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.primitives import SamplerV2

from classical.checks.errors import InputError
from classical.machine.randomness import Stream, below
from classical.machine.tape import Tape
from qslide.circuits.grover import Oracle, search_circuit
from qslide.engines.circuit_engine import CircuitEngine

_PROBE_SHOTS = 128


class SamplerEngine(CircuitEngine):
    """Sends a search's rounds as one job: a circuit for each iteration count, a shot a round.

    No shot is used twice. Those after the search's first success are thrown away unseen; `details`
    says how many shots were taken and how many were used.
    """

    def __init__(
        self, tape: Tape, random: Stream, distinct: int, sampler: Any, pass_manager: Any
    ) -> None:
        super().__init__(tape, random, distinct)
        self._sampler, self._pass_manager = sampler, pass_manager
        self._jobs = self._shots = self._used = 0
        self._compiled: tuple[Oracle | None, dict[int, QuantumCircuit]] = None, {}
        self._refuse_repeats()

    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        if self._compiled[0] != oracle:
            self._compiled = oracle, {}
        circuits, wanted = self._compiled[1], Counter(rounds)
        for iterations in wanted.keys() - circuits.keys():
            circuits[iterations] = self._compile(search_circuit(oracle, iterations))
        # One shot count for the whole job: samplers restart their seed for each different count.
        shots = self._run([circuits[iterations] for iterations in wanted], max(wanted.values()))
        unused = dict(zip(wanted, shots, strict=True))
        for iterations in rounds:
            self._used += 1
            yield unused[iterations].pop()

    def details(self) -> dict[str, int]:
        return {"jobs": self._jobs, "shots": self._shots, "shots_used": self._used}

    def _compile(self, circuit: QuantumCircuit) -> QuantumCircuit:
        return circuit if self._pass_manager is None else self._pass_manager.run(circuit)

    def _run(self, circuits: list[QuantumCircuit], shots: int) -> list[list[int]]:
        results = _reseeded(self._sampler, below(self.random, 1 << 31)).run(circuits, shots=shots)
        self._jobs += 1
        self.circuits += len(circuits)
        self._shots += shots * len(circuits)
        return [[int(b, 2) for b in each.data.found.get_bitstrings()] for each in results.result()]

    def _refuse_repeats(self) -> None:
        """Toss coins in two jobs. Equal tosses mean a seed that `_reseeded` could not reach."""
        coin = QuantumCircuit(QuantumRegister(1), ClassicalRegister(1, "found"))
        coin.h(0)
        coin.measure(0, 0)
        coin = self._compile(coin)
        tosses = self._run([coin, coin], _PROBE_SHOTS) + self._run([coin], _PROBE_SHOTS)
        if len(set(map(tuple, tosses))) < len(tosses):
            raise InputError(
                "this sampler repeats its outcomes, so rounds would not be independent and epsilon "
                "would mean nothing; create it without a seed"
            )


def _reseeded(sampler: Any, seed: int) -> Any:
    """A copy of a simulating sampler with a new seed. With its own, every job would be the same."""
    if isinstance(sampler, StatevectorSampler):  # an integer would restart for each circuit
        return StatevectorSampler(seed=np.random.default_rng(seed))
    if isinstance(sampler, SamplerV2):
        sampler = copy.copy(sampler)
        sampler._seed = seed
    elif hasattr(getattr(sampler, "_options", None), "seed_simulator"):
        sampler = copy.copy(sampler)
        sampler._options = copy.copy(sampler._options)
        sampler._options.seed_simulator = seed
    return sampler


def noisy_aer(noise: float) -> tuple[SamplerV2, Any]:
    """A sampler that depolarises after every gate, and the pass manager that decomposes circuits
    into those gates. Without it, multi-controlled gates would run free of noise."""
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(noise, 1), ["u"])
    model.add_all_qubit_quantum_error(depolarizing_error(noise, 2), ["cx"])
    options = {"noise_model": model, "method": "statevector", "max_parallel_threads": 1}
    manager = generate_preset_pass_manager(1, basis_gates=["u", "cx"], seed_transpiler=0)
    return SamplerV2(options={"backend_options": options}), manager
