"""A sampler on Aer with noise after every gate, and the pass manager that it needs."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.primitives import SamplerV2


def noisy_aer(noise: Any) -> tuple[Any, Any]:
    """Return a noisy Aer sampler, and the pass manager that it needs.

    `noise` is a `NoiseModel`, or a chance of depolarising after every gate. The pass manager
    decomposes circuits into the noisy gates. Without it, multi-controlled gates would run free of
    noise.
    """
    is_model = isinstance(noise, NoiseModel)
    model, simulator = (noise, AerSimulator) if is_model else (depolarising(noise), _PlainGates)
    backend = simulator(noise_model=model, method="statevector", max_parallel_threads=1)
    manager = generate_preset_pass_manager(1, basis_gates=model.basis_gates, seed_transpiler=0)
    return SamplerV2.from_backend(backend), manager


def depolarising(chance: float) -> NoiseModel:
    model = NoiseModel(["u", "cx"])
    model.add_all_qubit_quantum_error(depolarizing_error(chance, 1), ["u"])
    model.add_all_qubit_quantum_error(depolarizing_error(chance, 2), ["cx"])
    return model


class _PlainGates(AerSimulator):
    """This simulator takes only plain gates and measurements, and has the same seeded outcomes.

    Aer's Python looks over every gate several times, for control flow, parameters and the like.
    That takes five times as long as the simulation, so it is shown the circuits with no gates.
    """

    def _execute_circuits_job(self, circuits: list[QuantumCircuit], *rest: Any, **more: Any) -> Any:
        self._whole = circuits
        empty = [circuit.copy_empty_like() for circuit in circuits]
        return super()._execute_circuits_job(empty, *rest, **more)

    def _execute_circuits(self, assembled: list[Any], *rest: Any) -> Any:
        for target, circuit in zip(assembled, self._whole, strict=True):
            number = {bit: circuit.find_bit(bit).index for bit in circuit.qubits + circuit.clbits}
            for step in circuit.data:
                name, qubits = step.name, [number[qubit] for qubit in step.qubits]
                if name == "measure":
                    target.measure(qubits, [number[bit] for bit in step.clbits], [])
                elif name != "barrier":
                    target.gate(name, qubits, step.params, [], -1, None, name)
        return super()._execute_circuits(assembled, *rest)
