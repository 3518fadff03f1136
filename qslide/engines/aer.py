"""The noiseless engines on Qiskit Aer.

Aer evolves one state for each oracle, and only as deep as its rounds turn out to need. Each round
draws one outcome from the index register's probabilities at its depth.

Gates go straight to Aer's state object, which `AerStatevector` is built on. Through
`AerSimulator.run`, handing over a small circuit takes several times as long as simulating it. The
object is not a documented interface, so the supported versions of Aer have an upper end.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.transpiler.passes import Optimize1qGatesDecomposition
from qiskit_aer.backends.controller_wrappers import AerStateWrapper

from classical.core.machine.randomness import uniform
from classical.core.machine.tape import Ranks, View
from classical.distinctness.pairs import NO_PAIR, Pair
from qslide.circuits.diffuser import diffuser, preparation
from qslide.circuits.gates import SIGN, Gate, as_signs, qubits_in
from qslide.circuits.oracle import Oracle, Table
from qslide.circuits.sizes import index_bits
from qslide.engines.base import Amplification
from qslide.engines.circuit_engine import CircuitEngine
from qslide.engines.pair_rounds import PairRound, pair_in, run_pair_rounds

Call = tuple[Any, ...]
"""A method of Aer's state, and its arguments."""

# Gate fusion and threads both slow these circuits down.
_SETTINGS = {
    "method": "statevector",
    "fusion_enable": "false",
    "max_parallel_threads": "1",
    "statevector_parallel_threshold": "99",
}


class _Simulation:
    """A simulation evolves Aer's state for one oracle, an iteration at a time.

    `cumulative[j]` are the running sums of the probabilities after j iterations, which are of
    the first `measured` qubits.
    """

    def __init__(
        self, measured: int, qubits: int, start: Sequence[Call], step: Sequence[Call]
    ) -> None:
        self._measured = measured
        self._start = start
        self._qubits = qubits
        self._step = step
        self.cumulative: dict[int, NDArray[np.float64]] = {}
        self._depth = 0
        self._keeps_all = False
        self._restart()

    def reach(self, iterations: int) -> None:
        """Evolve the state to so many `iterations`, and record its probabilities there.

        Most searches only go deeper. Once one has gone back, every depth is kept.
        """
        if iterations < self._depth:
            self._keeps_all = True
            self._restart()
        while True:
            is_wanted = self._keeps_all or self._depth == iterations
            if is_wanted and self._depth not in self.cumulative:
                chances = self._state.probabilities(list(range(self._measured)))
                self.cumulative[self._depth] = np.fromiter(chances, np.float64).cumsum()
            if self._depth == iterations:
                return
            further = 1 if self._keeps_all else iterations - self._depth
            _apply(self._state, [*self._step] * further)
            self._depth += further

    def _restart(self) -> None:
        self._state = _new_state(self._qubits, self._start)
        self._depth = 0


def _new_state(qubits: int, calls: Sequence[Call]) -> Any:
    state = AerStateWrapper()
    for setting in _SETTINGS.items():
        state.configure(*setting)
    state.allocate_qubits(qubits)
    state.initialize()
    _apply(state, calls)
    return state


def _apply(state: Any, calls: Sequence[Call]) -> None:
    for method, arguments in calls:
        method(state, *arguments)
    state.flush()


def pair_probabilities(pair_round: PairRound, values: Ranks, width: int | None) -> NDArray[Any]:
    """Return Aer's probability of each outcome of the qubits that a pair round measures."""
    circuit = pair_round.circuit(values, width)
    state = _new_state(circuit.num_qubits, _merged(circuit))
    return np.array(state.probabilities(list(range(pair_round.measured))))


class GateEngine(CircuitEngine):
    """The engine `aer` runs the whole circuit, gate by gate."""

    loads_values = True
    oracles_kept = 8

    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        return self._drawn(self._simulation(oracle), rounds)

    def amplified_outcomes(self, rounds_of: Amplification, rounds: Sequence[int]) -> Iterator[int]:
        attempt, iteration = rounds_of.parts(self.loads_values)
        calls = _merged(attempt), _merged(iteration)
        self.circuits += 1
        return self._drawn(_Simulation(rounds_of.measured, attempt.num_qubits, *calls), rounds)

    def _drawn(self, simulation: _Simulation, rounds: Sequence[int]) -> Iterator[int]:
        for iterations in rounds:
            if iterations not in simulation.cumulative:
                simulation.reach(iterations)
            total = simulation.cumulative[iterations]
            yield int(total.searchsorted(uniform(self.random) * total[-1], side="right"))

    def measure_pairs(
        self, rounds: Sequence[PairRound], items: View, random: np.random.Generator
    ) -> Iterator[Pair]:
        def measure(number: int, values: Ranks) -> Pair:
            self.circuits += 1
            width = self.pair_width if self.loads_values else None
            chances = pair_probabilities(rounds[number], values, width)
            outcome = int(random.choice(len(chances), p=chances / chances.sum()))
            pair = pair_in(values, rounds[number].items(outcome))
            return rounds[number].without_a_pair(outcome) if pair == NO_PAIR else pair

        return run_pair_rounds(self, self.fault, rounds, items, random, measure)

    def probabilities(self, oracle: Oracle, iterations: int) -> NDArray[np.float64]:
        """Return aer's probability of each outcome of the index register."""
        simulation = self._simulation(oracle)
        simulation.reach(iterations)
        return np.diff(simulation.cumulative[iterations], prepend=0)

    def _identity(self, oracle: Oracle) -> Hashable:
        """Return a key that is equal for oracles whose circuits are the same."""
        return oracle

    def _marking(self, oracle: Oracle, identity: Any) -> tuple[int, list[Call]]:
        """Return the number of qubits, and the gates that flip the marked signs."""
        lookup = _looking_up(oracle.table)
        return oracle.table.qubits, [*lookup, *_calls(oracle.test), *lookup]

    @cached_property
    def _recent(self) -> dict[Hashable, _Simulation]:
        return {}

    def _simulation(self, oracle: Oracle) -> _Simulation:
        """Return the oracle's simulation. Those of the last few oracles are kept, oldest first."""
        identity = self._identity(oracle)
        recent = self._recent
        simulation = recent.pop(identity, None)
        if simulation is None:
            qubits, marking = self._marking(oracle, identity)
            states = oracle.states
            step = marking + _diffusing(states)
            simulation = _Simulation(index_bits(states), qubits, _preparing(states), step)
            self.circuits += 1
        recent[identity] = simulation
        if len(recent) > self.oracles_kept:
            oldest = next(iter(recent))
            del recent[oldest]
        return simulation


class DiagonalEngine(GateEngine):
    """The engine `aer-diagonal` runs load, test and unload once for each oracle, on all indices.

    Aer gets what they come to: a diagonal on the index register.
    """

    loads_values = False
    oracles_kept = 64  # so that the one that marks nothing lasts from one block to the next

    def _identity(self, oracle: Oracle) -> Hashable:
        return oracle.states, oracle.negated()

    def _marking(self, oracle: Oracle, identity: Any) -> tuple[int, list[Call]]:
        bits = index_bits(oracle.states)
        _, negated = identity
        diagonal = as_signs(negated, 1 << bits).astype(complex).tolist()
        return bits, [(AerStateWrapper.apply_diagonal, (list(range(bits)), diagonal))]


def _calls(gates: Iterable[Gate]) -> list[Call]:
    """Translate `gates` into calls on Aer's state.

    A sign with no controls is a global phase, and is left out.
    """
    calls: list[Call] = []
    for controls, target in gates:
        if target != SIGN:
            calls.append((AerStateWrapper.apply_mcx, ([*qubits_in(controls), target],)))
        elif controls:
            calls.append((AerStateWrapper.apply_mcz, (qubits_in(controls),)))
    return calls


@lru_cache(16)
def _looking_up(table: Table) -> list[Call]:
    return _calls(table.lookup)


@lru_cache(256)
def _preparing(states: int) -> list[Call]:
    return _merged(preparation(states))


@lru_cache(256)
def _diffusing(states: int) -> list[Call]:
    return _merged(diffuser(states))


def _merged(circuit: QuantumCircuit) -> list[Call]:
    """Translate a circuit into calls, with each run of gates on one qubit as a single gate."""
    calls: list[Call] = []
    for step in Optimize1qGatesDecomposition(basis=["u"])(circuit).data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "u":
            calls.append((AerStateWrapper.apply_u, (*qubits, *map(float, step.params))))
        elif step.name in ("cp", "mcphase"):  # the state's `apply_mcphase` gives wrong amplitudes
            calls.append((AerStateWrapper.apply_mcu, (qubits, 0, 0, float(step.params[0]), 0)))
        elif step.name == "diagonal":
            calls.append((AerStateWrapper.apply_diagonal, (qubits, step.params)))
        elif step.name != "barrier":
            assert step.name in ("cx", "ccx", "mcx")
            calls.append((AerStateWrapper.apply_mcx, (qubits,)))
    return calls
