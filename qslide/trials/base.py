"""What a trial is, and running one on any of the three engines."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from classical.distinctness.pairs import NO_PAIR, Pair
from classical.machine.tape import Ranks, View, charge
from classical.runs.algorithm import UnsuitedError
from classical.runs.task import Task
from qslide.engines.settings import EngineSettings

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_PROMPT_QUBITS = 12


class Trial(Protocol):
    """A circuit on `size` items. An outcome is a number: what its first `measured` qubits hold."""

    @property
    def queries(self) -> int: ...

    @property
    def measured(self) -> int: ...

    def simulated_qubits(self, width: int | None) -> int:
        """With values of `width` bits or, for None, with the lookups and tests as diagonals."""

    def circuit(self, values: Ranks, width: int | None) -> "QuantumCircuit": ...

    def shown(self, outcome: int) -> Sequence[int]:
        """The items whose values are in the registers when it is measured with this outcome."""

    def draw(self, values: Ranks, random: np.random.Generator, faulty: bool) -> Pair:
        """With no circuit: the pair of items that a measurement shows, by its exact law."""


class TrialEngine:
    """Only the engine sees the values. It tells an algorithm what a measurement would."""

    def __init__(self, task: Task, largest: Trial, most_qubits: int) -> None:
        self._settings, self._task = EngineSettings.of(task), task
        self._random = np.random.default_rng([task.seed, 3])
        self.name = engine_for(task, largest, most_qubits)
        self.tape, self.circuits = task.tape(), 0

    def measure(self, trials: Sequence[Trial], items: View) -> Iterator[Pair]:
        """For each trial, two of the `items` that its registers show to be equal, or `NO_PAIR`."""
        cut, stop = items.start + items.cut, items.start + items.size + items.skip
        values = np.append(
            self.tape.ranks[items.start : cut], self.tape.ranks[cut + items.skip : stop]
        )
        for trial in trials:
            charge(self.tape, trial.queries)
            faulty = self._random.random() >= (1 - self._settings.query_error) ** trial.queries
            if self.name == "analytic" or faulty:
                yield trial.draw(values, self._random, faulty)
            else:
                chances = self.probabilities(trial, values)
                outcome = int(self._random.choice(len(chances), p=chances / chances.sum()))
                yield pair_in(values, trial.shown(outcome))

    def probabilities(self, trial: Trial, values: Ranks) -> NDArray[np.float64]:
        from qiskit_aer import AerSimulator

        circuit = trial.circuit(values, _width(self._task) if self.name == "aer" else None)
        circuit.save_probabilities(range(trial.measured))
        self.circuits += 1
        simulator = AerSimulator(method="statevector", fusion_enable=False, max_parallel_threads=1)
        return np.asarray(simulator.run(circuit, shots=1).result().data()["probabilities"])


def engine_for(task: Task, largest: Trial, most_qubits: int) -> str:
    settings = EngineSettings.of(task)
    if settings.by_shots:
        raise UnsuitedError("it runs on the three engines, but not under noise or on a sampler")
    needs = {
        "aer": largest.simulated_qubits(_width(task)),
        "aer-diagonal": largest.simulated_qubits(None),
    }
    if settings.engine == "auto":
        prompt = (name for name in needs if needs[name] <= _PROMPT_QUBITS and task.outputs == 1)
        return next(prompt, "analytic")
    if needs.get(settings.engine, 0) > most_qubits:
        raise UnsuitedError(
            f"engine {settings.engine} cannot hold these circuits of {needs[settings.engine]:,} "
            f"qubits (its limit for them is {most_qubits}); engine analytic can"
        )
    return settings.engine


def _width(task: Task) -> int:
    return max(1, task.value_bits)


def pair_in(values: Ranks, shown: Any) -> Pair:
    """Two of the items `shown` that have the same value, the earlier first."""
    shown = np.sort(shown)
    order = shown[np.argsort(values[shown], kind="stable")]
    same = np.flatnonzero(values[order[1:]] == values[order[:-1]])
    return (int(order[same[0]]), int(order[same[0] + 1])) if len(same) else NO_PAIR
