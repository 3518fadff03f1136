"""What shows, with no job sent, that a sampler cannot do a run."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import Backend

from classical.core.checks.errors import InputError
from qslide.engines.sampler_quirks import (
    backend_of,
    checks_places,
    gates_of,
    is_ibm_device,
    option_of,
    prepares_circuits,
    simulator_of,
)
from qslide.engines.twirling import cannot_twirl

FIT_THEM = "pass pass_manager=generate_preset_pass_manager(1, backend)"

_CLASSIFIED = 2  # the `meas_level` at which a back end returns bits


def check_settings(sampler: Any, pass_manager: Any, qubits: int) -> None:
    """Refuse settings under which no search on so many `qubits` can return its bits."""
    if isinstance(sampler, type):
        raise InputError(f"sampler must be an object, not the class {sampler.__name__}")
    if isinstance(pass_manager, Backend | BaseSamplerV2):  # whose `run` would send a job
        raise InputError(f"a {type(pass_manager).__name__} is no pass manager: {FIT_THEM}")
    _check_measurements(sampler)
    _check_timing(sampler)
    method = option_of(simulator_of(sampler), "method")
    if method in ("unitary", "superop") or (method == "stabilizer" and qubits > 2):
        raise InputError(f'Aer\'s method "{method}" cannot sample a search; leave it "automatic"')


def _check_measurements(sampler: Any) -> None:
    kind = option_of(sampler, "execution", "meas_type")
    if kind in ("kerneled", "avg_kerneled"):
        raise InputError(
            f'with meas_type="{kind}" this sampler returns no bits; leave it "classified"'
        )
    level = (option_of(sampler, "run_options") or {}).get("meas_level")
    if level not in (None, _CLASSIFIED):
        raise InputError(
            f"with meas_level={level} this sampler returns no bits; leave it {_CLASSIFIED}"
        )


def _check_timing(sampler: Any) -> None:
    backend = backend_of(sampler)
    decouples = option_of(sampler, "dynamical_decoupling", "enable") is True
    if decouples and prepares_circuits(sampler) and not _has_durations(backend.target):
        raise InputError(
            "dynamical decoupling needs the durations of gates, which this sampler's back end does "
            "not give; turn it off"
        )
    delay = option_of(sampler, "execution", "rep_delay")
    if isinstance(delay, int | float) and is_ibm_device(sampler):
        least, most = getattr(backend, "rep_delay_range", None) or (delay, delay)
        if not least <= delay <= most:
            raise InputError(
                f"rep_delay must be from {least:g} to {most:g} seconds on this device, "
                f"not {delay:g}"
            )


def _has_durations(target: Any) -> bool:
    measurements = target["measure"].values() if target is not None else ()
    return any(getattr(each, "duration", None) is not None for each in measurements)


def typical_circuit(qubits: int) -> QuantumCircuit:
    """Return a short circuit with the gates of a search on so many `qubits`.

    A run's first searches may be small, and lack the gates that its later ones need. One of the two
    registers has half of the qubits, and controls a gate. Three controls are as hard as more.
    """
    circuit = QuantumCircuit(qubits)
    circuit.h(circuit.qubits)
    if controls := min(qubits - 1, (qubits + 1) // 2, 3):
        circuit.mcx(list(range(controls)), controls)
    circuit.measure_all()
    return circuit


def check_gates(sampler: Any, circuit: QuantumCircuit) -> None:
    """Refuse a fitted `circuit` with a gate that the sampler cannot run, or cannot twirl."""
    gates = gates_of(sampler)
    for name in circuit.count_ops():
        if gates is not None and name not in (*gates, "barrier"):
            raise InputError(f"this sampler's back end has no gate {name}: {FIT_THEM}")
    if name := cannot_twirl(sampler, circuit):
        raise InputError(
            f"this sampler's twirling cannot take the gate {name}: turn it off, or pass "
            'pass_manager=generate_preset_pass_manager(1, basis_gates=["rz", "sx", "cx"])'
        )
    target = getattr(backend_of(sampler), "target", None)
    if checks_places(sampler) and target is not None:
        _check_places(target, circuit)


def _check_places(target: Any, circuit: QuantumCircuit) -> None:
    numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    for step in circuit.data:
        place = tuple(numbers[qubit] for qubit in step.qubits)
        if step.name != "barrier" and not target.instruction_supported(step.name, place):
            raise InputError(
                f"this sampler's device has no gate {step.name} on the qubits {list(place)}: "
                f"{FIT_THEM}"
            )
