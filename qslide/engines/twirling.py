"""What IBM's twirling adds to a job.

To *twirl* is to run a circuit in several random variants, or *randomizations*, that differ only in
their errors. The rules here are those in the documentation of IBM's `TwirlingOptions`.
"""

import math
from typing import Any

from qiskit import QuantumCircuit

from classical.core.checks.errors import InputError
from qslide.engines.sampler_quirks import option_of, prepares_circuits

TURN = {"rz": 3, "sx": 2}
"""The gates of one turn of a qubit. Twirling puts a turn before each layer of a circuit."""

_LEAST_SHOTS, _MOST_RANDOMIZATIONS = 64, 32  # where both are left to IBM
_TWIRLED_PAIRS = ("cx", "cz", "ecr", "rzz")


def _option(sampler: Any, name: str) -> Any:
    return option_of(sampler, "twirling", name)


def twirls(sampler: Any) -> bool:
    return any(_option(sampler, name) is True for name in ("enable_gates", "enable_measure"))


def cannot_twirl(sampler: Any, circuit: QuantumCircuit) -> str | None:
    """Name a gate of `circuit` that the sampler's twirling would refuse, if there is one."""
    if not (twirls(sampler) and prepares_circuits(sampler)):
        return None
    twirls_gates = _option(sampler, "enable_gates") is True
    for step in circuit.data:
        is_odd_pair = len(step.qubits) == 2 and twirls_gates and step.name not in _TWIRLED_PAIRS
        if step.name != "barrier" and (len(step.qubits) > 2 or is_odd_pair):
            return str(step.name)
    return None


def within_twirling(sampler: Any, shots: int) -> int:
    """Return `shots`, or the fewer to which the sampler's twirling holds one circuit."""
    randomizations = _option(sampler, "num_randomizations")
    each = _option(sampler, "shots_per_randomization")
    if twirls(sampler) and isinstance(randomizations, int) and isinstance(each, int):
        return min(shots, randomizations * each)
    return shots


def shots_to_run(sampler: Any, shots: int) -> int:
    """Count the shots of a circuit that run when so many are asked for. Fewer are refused."""
    if not twirls(sampler):
        return shots
    randomizations = _option(sampler, "num_randomizations")
    each = _option(sampler, "shots_per_randomization")
    if not isinstance(randomizations, int):  # it is "auto", or not set
        if not isinstance(each, int):
            each = max(_LEAST_SHOTS, math.ceil(shots / _MOST_RANDOMIZATIONS))
        randomizations = math.ceil(shots / each)
    elif not isinstance(each, int):
        each = math.ceil(shots / randomizations)
    if randomizations * each < shots:
        raise InputError(
            f"this sampler's twirling gives a circuit {randomizations:,} times {each:,} shots, and "
            f'a job of this run needs {shots:,}; raise shots_per_randomization, or leave it "auto"'
        )
    return int(randomizations * each)


def turns_added(sampler: Any, circuit: QuantumCircuit) -> dict[Any, int]:
    """Return at most how many turns twirling adds to each qubit of `circuit`."""
    if not twirls(sampler):
        return {}
    layers = 2  # that of the measurements, and one after it
    if _option(sampler, "enable_gates") is True:
        layers += circuit.depth(lambda step: len(step.qubits) == 2)
    if _option(sampler, "strategy") == "all":
        return dict.fromkeys(circuit.qubits, layers)
    return {qubit: layers for step in circuit.data for qubit in step.qubits}
