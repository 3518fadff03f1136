"""Exported circuits, run by tools that share no code with Qiskit."""

import io
import json

import numpy as np
import pytest
import qdk.openqasm
import qiskit.qasm3
import qiskit.qpy
from mqt.core.mlir import QCProgram
from qiskit_aer import AerSimulator
from scipy.stats import binomtest

import qslide
from qslide.circuits.qasm import qasm

X = [9, 8, 7, 1, 5, 2, 7, 3, 4, 6, 2, 0, 6, 6, 5, 9, 1]


def law(states, marked, iterations):
    chance = np.sin((2 * iterations + 1) * np.arcsin(np.sqrt(len(marked) / states))) ** 2
    each = chance / max(1, len(marked)), (1 - chance) / max(1, states - len(marked))
    return np.where(np.isin(range(states), marked), *each)


@pytest.mark.parametrize("lookup", ["direct", "unary"])
@pytest.mark.parametrize("states", [1, 2, 3, 5, 6, 7, 8, 11, 13, 16, 22, 27])
def test_other_tools_read_it_and_get_the_stated_outcomes(states, lookup):
    x = [0, *np.random.default_rng(states).integers(6, size=states), 1]
    iterations, shots = 1 + states % 2, 400
    built = qslide.circuit(x, states + 1, space=1, iterations=iterations, lookup=lookup)
    text = qasm(built, "a comment")
    assert "OPENQASM" in str(QCProgram.from_openqasm_str(text).to_openqasm3().source)

    qdk.set_quantum_seed(states)
    outcomes = qdk.openqasm.run(text, shots=shots)
    found = [each[-1] if isinstance(each, tuple) else each for each in outcomes]
    indices = [
        sum(1 << at for at, bit in enumerate(each) if bit == qdk.Result.One) for each in found
    ]
    expected = law(states, [at for at in range(states) if x[1 + at] < 2], iterations)
    seen, possible = np.bincount(indices, minlength=states), expected > 1e-9
    assert len(seen) == states and not seen[~possible].any()
    cells = zip(seen[possible], expected[possible], strict=True)
    assert all(binomtest(count, shots, min(1, chance)).pvalue > 1e-5 for count, chance in cells)


def through_qasm(circuit):
    return qiskit.qasm3.loads(qasm(circuit, ""))


def through_qpy(circuit):
    qiskit.qpy.dump(circuit, file := io.BytesIO())
    return qiskit.qpy.load(io.BytesIO(file.getvalue()))[0]


@pytest.mark.parametrize(
    ("export", "boxed"),
    [
        (through_qasm, False),
        (through_qpy, False),
        (through_qpy, True),
        (lambda c: c.decompose(), True),
    ],
)
@pytest.mark.parametrize("lookup", ["direct", "unary"])
def test_exports_and_boxes_transpile_to_the_same_probabilities(export, boxed, lookup):
    built = qslide.circuit(X, 13, space=2, block=1, iterations=2, lookup=lookup, boxed=boxed)
    assert built.metadata["marked"] == np.flatnonzero(np.isin(X[4:15], [7, 1, 9])).tolist() == [2]
    simulator = AerSimulator()
    loaded = export(built).remove_final_measurements(inplace=False)
    loaded = qiskit.transpile(
        loaded, basis_gates=["u", "cx", "ccx", "if_else"], optimization_level=0
    )
    loaded.save_probabilities(range(4))
    found = simulator.run(loaded, shots=1).result().data()["probabilities"]
    np.testing.assert_allclose(found, np.pad(law(11, [2], 2), (0, 5)), atol=1e-9)


def test_the_description_names_the_users_values():
    days = np.array(["2024-03-01", "2024-01-05", "2024-02-02", "2024-01-01"], "datetime64[D]")
    for x, named in [
        (["sun", "fog", "ice", "hail"], ["hail", "sun"]),
        (days, [*map(str, days[::-3])]),
    ]:
        assert (
            json.loads(json.dumps(qslide.circuit(x, 3, space=1).metadata))["target_values"] == named
        )
