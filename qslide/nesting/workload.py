"""What a nested search asks of an engine. Like all workloads, it is a rough judgement."""

from dataclasses import dataclass

from classical.core.runs.timing import Work
from qslide.circuits.sizes import index_bits, value_bits
from qslide.engines.workloads import (
    MAX_DIAGONAL_STATES,
    MAX_QUBITS,
    NOISY_GATES,
    GroverWorkload,
    too_large_a_test,
)
from qslide.nesting.design import Attempt, Design

_ATTEMPTS_BUILT = 3  # the first, and the two of an iteration


def nested_qubits(attempt: Attempt, alphabet: int) -> int:
    _, outer, inner, *reads = attempt.shape
    return index_bits(outer) + index_bits(inner) + sum(reads) * value_bits(alphabet)


def truth_table_rows(attempt: Attempt, alphabet: int) -> int:
    _, outer, inner, *reads = attempt.shape
    return int(outer * inner * alphabet ** sum(reads))


def too_large_for_gates(attempt: Attempt, alphabet: int) -> str | None:
    return too_large_a_test(truth_table_rows(attempt, alphabet), nested_qubits(attempt, alphabet))


def attempt_gates(attempt: Attempt, alphabet: int) -> int:
    """Estimate the gates of an attempt. Its test is taken to have one for each row of its table."""
    _, outer, inner, outer_reads, _ = attempt.shape
    rows_loaded = outer * (outer_reads + inner * (attempt.queries - outer_reads))
    for_a_test = truth_table_rows(attempt, alphabet) + 10 * index_bits(inner)
    return rows_loaded * (value_bits(alphabet) + 1) + (attempt.iterations + 1) * for_a_test


@dataclass(frozen=True, kw_only=True)
class NestedWorkload(GroverWorkload):
    """This is the workload of a run that makes nested searches of one `design`."""

    design: Design

    @property
    def shape(self) -> tuple[object, ...]:
        return *super().shape, self.design

    @property
    def widest(self) -> int:
        return nested_qubits(self.design.attempt, self.sizes.alphabet)

    def too_large(self, engine: str, automatic: bool = False) -> str | None:
        attempt, alphabet = self.design.attempt, self.sizes.alphabet
        if engine == "analytic":
            return None
        if engine == "aer-diagonal":
            limit = f"{self._pairs:,} pairs of candidates (its limit is {MAX_DIAGONAL_STATES:,})"
            return f"a search of {limit}" if self._pairs > MAX_DIAGONAL_STATES else None
        if engine != "sampler" and self.widest > MAX_QUBITS:
            return f"these circuits of {self.widest} qubits (its limit is {MAX_QUBITS})"
        return too_large_for_gates(attempt, alphabet)

    def work(self, engine: str) -> Work:
        (searches,) = self.searches
        calls = searches.finding + searches.confirming
        attempt, rounds = self.design.attempt, self.design.rounds
        if engine == "analytic":
            return {"pair of candidates": calls * self._pairs}
        if engine == "aer-diagonal":
            amplitudes = self._pairs
            gates = (attempt.iterations + 1) * (self._pairs / 10 + 10 * index_bits(amplitudes))
        else:
            amplitudes = 1 << self.widest
            gates = attempt_gates(attempt, self.sizes.alphabet)
        if engine == "noisy":
            noisy = NOISY_GATES * gates * calls * (2 * sum(rounds) + len(rounds))
            return {"noisy gate": noisy, "flipped amplitude": noisy * amplitudes}
        attempts = calls * (2 * max(rounds) + 1)
        run = attempts * (attempt.iterations + 1 if engine == "aer-diagonal" else gates)
        return {
            "built gate": calls * _ATTEMPTS_BUILT * gates,
            "gate": run,
            "flipped amplitude": run * amplitudes,
        }

    @property
    def _pairs(self) -> int:
        return self.design.attempt.shape.outer * self.design.attempt.shape.inner
