"""What faulty queries cost, and how well their model fits circuits with noise after every gate."""

import numpy as np
from qiskit_aer import AerSimulator

import qslide
from qslide.engines.noisy_aer import depolarising, noisy_aer


def against_noise(noise: float, iterations: int) -> tuple[float, float, float, float]:
    """For 8 states with one marked: the query error that this gate noise comes to, if every gate of
    an iteration belongs to its two queries; and the chance of success on Aer, in the model, and in
    the worst case that lists are certified for."""
    _, manager = noisy_aer(model := depolarising(noise))
    x = [3, 0, 1, 2, 0, 3, 1, 2, 0, 4]
    built = qslide.circuit(x, 9, space=1, iterations=iterations)
    circuit = manager.run(built.remove_final_measurements(inplace=False))
    gates = circuit.count_ops()
    clean = (1 - noise * 3 / 4) ** gates["u"] * (1 - noise * 15 / 16) ** gates["cx"]
    layout = circuit.layout.final_index_layout() if circuit.layout else range(3)
    circuit.save_probabilities(list(layout)[:3])
    done = AerSimulator(method="density_matrix", noise_model=model).run(circuit).result()
    measured = done.data()["probabilities"][built.metadata["marked"]].sum()
    worst = clean * built.metadata["success_probability"]
    return 1 - clean ** (0.5 / iterations), float(measured), worst + (1 - clean) / 8, worst


def main() -> None:
    print("query error; queries to confirm on 1,024 states; tuned speedup at 1,024 and 128 bits")
    for fault in (0, 0.001, 0.003, 0.01, 0.03):
        confirm = qslide.schedule(1024, 0.01 / 3070, query_error=fault).queries
        runs = [
            qslide.compare(
                window=1024,
                memory=128,
                engine="analytic",
                seed=seed,
                query_error=fault,
                algorithms="quantum-tuned",
            )["quantum-tuned"]
            for seed in range(10)
        ]
        print(f"  {fault}: {confirm}, {np.mean([run.speedup or 0 for run in runs]):.2f}")
    for window in (2**10, 2**14, 2**20, 2**30):
        largest = qslide.estimate(window, memory=512 if window > 1024 else 128).largest_query_error
        print(f"  window {window}: wins up to {largest} (modelled)")
    print("gate noise, iterations: query error; success on Aer, in the model, in the worst case")
    for noise in (1e-4, 3e-4, 1e-3):
        for iterations in (1, 2):
            print(
                f"  {noise}, {iterations}:", *(f"{e:.3f}" for e in against_noise(noise, iterations))
            )
