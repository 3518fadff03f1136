"""What a run asks of an engine: how large its circuits are, and how much work they make.

An engine is named as users name it, or "noisy" for Aer under noise, or "sampler".

The factors here are rough judgements, and not fits. `python -m benchmarks timing` sets the times
that follow from them against real runs, and a run on a sampler reports its jobs beside those
predicted. They decide which engine `auto` takes, so a change to one can change a seeded result.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from classical.core.checks.errors import InputError
from classical.core.machine.memory import Memory
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.task import Sizes
from classical.core.runs.timing import Operation, Searches, Work
from qslide.circuits.sizes import index_bits, logical_qubits, value_bits
from qslide.engines.job_batching import MOST_WORKERS
from qslide.engines.pair_rounds import PairRound
from qslide.engines.sampler_quirks import most_circuits

MAX_QUBITS = 22
MAX_DIAGONAL_STATES = 1 << 16
MAX_TRUTH_TABLE = 1 << 18

_MOST_QUBITS_IN_A_TEST = 62  # so that a basis state fits a signed word

_ROUNDS_TO_FIND = 3
_FAULT_ROUNDS_TO_FIND = 3  # further rounds, in units of fault^2 N
_CONFIRMING_OVER_FINDING = 20  # the ratio of the rounds that faults add to each
_BATCHES_TO_HALVE = 4  # the range of counts
_ROUNDS_IN_A_BATCH = 3
_FAULT_ROUNDS_TO_COUNT = 100  # further rounds, in units of (fault times precision)^2
_MOST_CIRCUITS = 12  # the different iteration counts in one search
NOISY_GATES = 30  # for each gate of a pair round, once that is decomposed


class _Confirmation(NamedTuple):
    """This is what it takes to confirm that nothing is marked, in each kind of work."""

    rounds: int
    jobs: int  # on a sampler
    analytic_searches: int
    oracles: int
    noisy_jobs: int


_BY_BBHT = _Confirmation(rounds=250, jobs=2, analytic_searches=10, oracles=8, noisy_jobs=4)
_BY_A_LIST = _Confirmation(rounds=14, jobs=1, analytic_searches=1, oracles=2, noisy_jobs=1)


def _confirmation(searches: Searches) -> _Confirmation:
    return _BY_BBHT if searches.textbook else _BY_A_LIST


class Workload(Protocol):
    """A workload describes a run's circuits before any is built."""

    @property
    def sizes(self) -> Sizes: ...

    @property
    def searches(self) -> Sequence[Searches]: ...

    @property
    def refusal(self) -> type[InputError]:
        """Return the error for an engine that cannot hold it."""

    def qubits(self, memory: Memory) -> int:
        """Return the width of its widest circuit, given the run's ledgers."""

    def too_large(self, engine: str, automatic: bool = False) -> str | None:
        """Name what `engine` cannot hold, if anything. An `automatic` choice may be stricter."""

    def work(self, engine: str) -> Work: ...

    def jobs(self) -> float:
        """Predict how many jobs a sampler gets."""


@dataclass(frozen=True)
class GroverWorkload:
    """This is the workload of a run that makes Grover searches.

    Each iteration loads so many `reads`. If its test is made from a truth table, that has
    `truth_table` rows.
    """

    sizes: Sizes
    searches: Sequence[Searches]
    reads: int = 1
    truth_table: int = 0
    refusal = InputError

    @property
    def shape(self) -> tuple[object, ...]:
        """Return a key that is equal for workloads of one run that make the same circuits."""
        return *self.searches, self.reads, self.truth_table

    def qubits(self, memory: Memory) -> int:
        return max(ledger.entries["qubits"].width for ledger in memory.values())

    @property
    def widest(self) -> int:
        """Count the qubits of its widest search."""
        return logical_qubits(self._most_states, self.sizes.alphabet, reads=self.reads)

    @property
    def unbuildable_test(self) -> str | None:
        """Name its test, if that has a truth table which is too large to be made of gates."""
        return too_large_a_test(self.truth_table, self.widest) if self.truth_table else None

    @property
    def _most_states(self) -> int:
        return max((each.states for each in self.searches), default=1)

    def too_large(self, engine: str, automatic: bool = False) -> str | None:
        states, qubits = self._most_states, self.widest
        if engine != "analytic" and self.unbuildable_test:
            return self.unbuildable_test
        if engine in ("aer", "noisy") and qubits > MAX_QUBITS:
            return f"these circuits of {qubits} qubits (its limit is {MAX_QUBITS})"
        if engine == "aer-diagonal" and states > MAX_DIAGONAL_STATES:
            return f"a search of {states:,} states (its limit is {MAX_DIAGONAL_STATES:,})"
        return None

    def work(self, engine: str) -> Work:
        total = Counter[Operation]()
        kind: Operation = "analytic round" if engine == "analytic" else "circuit round"
        width = self.reads * value_bits(self.sizes.alphabet)
        for each in self.searches:
            total.update(_search_work(engine, each, width, self.truth_table))
            total[kind] += _rounds_for_faults(each, self.reads * self.sizes.engine.fault)
        return total

    def jobs(self) -> float:
        total = 0.0
        for each in self.searches:
            total += self._jobs_for(each)
        return total

    def _jobs_for(self, searches: Searches) -> float:
        """Count a job for each search of the longest batch, or more if jobs must be cut up."""
        settings = self.sizes.engine
        confirmation = _confirmation(searches)
        if settings.rounds_one_by_one:
            return _ROUNDS_TO_FIND * searches.finding + confirmation.rounds * searches.confirming
        batches: float = 1
        if settings.sampler is not None:
            batches = max(1, min(searches.blocks, MOST_WORKERS))
        requests = searches.finding + searches.confirming * confirmation.jobs
        in_mean_batch = requests / batches
        in_longest_batch = in_mean_batch + math.sqrt(in_mean_batch) * math.log(batches) / 3
        most = most_circuits(settings.sampler)
        if not most:
            return in_longest_batch
        circuits = requests * min(math.sqrt(searches.states), _MOST_CIRCUITS)
        # The last part of each job that is cut up is about half full.
        return max(in_longest_batch, circuits / most + in_longest_batch / 2)


def too_large_a_test(rows: int, qubits: int) -> str | None:
    """Describe a test whose truth table has so many `rows`, if it cannot be made into gates."""
    if rows > MAX_TRUTH_TABLE:
        size = f"2^{math.log2(rows):.1f} rows"
        return f"a test whose truth table has {size} (its limit is {MAX_TRUTH_TABLE:,})"
    if qubits > _MOST_QUBITS_IN_A_TEST:
        return f"a test on {qubits} qubits (its limit is {_MOST_QUBITS_IN_A_TEST})"
    return None


@dataclass(frozen=True, kw_only=True)
class CountingWorkload(GroverWorkload):
    """This is the workload of a run that counts matches, each time to `within` so many."""

    within: int

    @property
    def shape(self) -> tuple[object, ...]:
        return *super().shape, self.within

    def work(self, engine: str) -> Work:
        """Take a count for a search whose longest round is longer, and which has more rounds."""
        states = self.searches[0].states
        longer = max(1, self._precision / math.sqrt(states))
        total = {name: longer * count for name, count in super().work(engine).items()}
        for_faults = _FAULT_ROUNDS_TO_COUNT * (self.sizes.engine.fault * self._precision) ** 2
        total["circuit round"] = self.jobs() * _ROUNDS_IN_A_BATCH + self._counts * for_faults
        return total

    def jobs(self) -> float:
        return self._counts * _BATCHES_TO_HALVE * (1 + math.log2(self._precision))

    @property
    def _counts(self) -> float:
        return sum(each.finding + each.confirming for each in self.searches)

    @property
    def _precision(self) -> float:
        """Return the factor by which the range of possible counts has to shrink."""
        return (self.searches[0].states + 1) / (2 * self.within + 1)


def _rounds_for_faults(searches: Searches, fault: float) -> int:
    for_a_find = _FAULT_ROUNDS_TO_FIND * fault**2 * searches.states
    return round(for_a_find * (searches.finding + _CONFIRMING_OVER_FINDING * searches.confirming))


def _search_work(engine: str, searches: Searches, width: int, truth_table: int) -> Work:
    """Return the work of `searches` for values of so many bits, with no faults.

    A test from a truth table is taken to have a gate for each row.
    """
    states, finding, confirming, textbook, _ = searches
    confirmation = _confirmation(searches)
    if engine == "analytic":
        return {"analytic search": finding + confirming * confirmation.analytic_searches}

    bits = index_bits(states)
    root = math.sqrt(states)
    oracles = finding + confirming * confirmation.oracles
    rows = (finding + confirming) * truth_table
    if engine == "aer-diagonal":
        iterations = finding * (1 + 0.25 * root)
        is_power_of_two = states == 1 << bits
        gates_for_a_qubit = 2 if is_power_of_two else 6  # in the diffuser
        gates = iterations * gates_for_a_qubit * bits
        return {
            "oracle": oracles,
            "row of a truth table": rows,
            "gate": gates,
            "rotated amplitude": gates * states,
            "diagonal entry": iterations * states,
            "lookup row": confirming * states,
            "bit of a bit plane": confirming * states**2,
        }

    gates_in_an_iteration = states * (width + 2.0) + 10 * bits + truth_table
    amplitudes = 2.0 ** min(bits + width, 99)
    if engine == "aer":
        iterations = finding * (1 + 0.2 * root) + confirming * 0.8 * root
        gates = gates_in_an_iteration * iterations
        return {
            "oracle": oracles,
            "row of a truth table": rows,
            "gate": gates,
            "flipped amplitude": gates * amplitudes,
        }

    jobs = finding + confirming * confirmation.noisy_jobs
    iterations = jobs * (8 if textbook else 4) * root
    gates = gates_in_an_iteration * (iterations * bits)  # each falls into one for every control
    return {"noisy job": jobs, "noisy gate": gates, "noisy amplitude": gates * amplitudes}


@dataclass(frozen=True)
class PairWorkload:
    """This is the workload of a run that makes so many `calls`, each of at most these `rounds`.

    `most_qubits` has the limit of each Aer engine, and `automatic_qubits` the lower one up to which
    `auto` takes it, for a single window.
    """

    sizes: Sizes
    rounds: Sequence[PairRound]
    most_qubits: Mapping[str, int]
    automatic_qubits: Mapping[str, int]
    calls: float
    analytic_work: Work
    searches = ()
    refusal = UnsuitedError

    def qubits(self, memory: Memory) -> int:
        return self.rounds[0].qubits(self.width("aer"))

    def width(self, engine: str) -> int | None:
        return None if engine == "aer-diagonal" else max(1, self.sizes.value_bits)

    def too_large(self, engine: str, automatic: bool = False) -> str | None:
        if engine == "analytic":
            return None
        limits = self.automatic_qubits if automatic else self.most_qubits
        limit = limits.get(engine, limits["aer"])
        if automatic and self.sizes.outputs > 1:
            limit = 0
        qubits = self.rounds[0].qubits(self.width(engine))
        if qubits > limit:
            return f"these circuits of {qubits:,} qubits (its limit for them is {limit})"
        return None

    def work(self, engine: str) -> Work:
        if engine == "analytic":
            return self.analytic_work
        gates = self.calls * sum(each.gates(self.width(engine)) for each in self.rounds)
        amplitudes = gates * 2.0 ** self.rounds[0].qubits(self.width(engine))
        if engine == "noisy":
            return {
                "noisy gate": NOISY_GATES * gates,
                "flipped amplitude": NOISY_GATES * amplitudes,
            }
        return {"built gate": gates, "flipped amplitude": amplitudes}

    def jobs(self) -> float:
        most = most_circuits(self.sizes.engine.sampler) or len(self.rounds)
        circuits = len(set(self.rounds))
        jobs_for_a_call = -(-circuits // most)
        return self.calls * jobs_for_a_call
