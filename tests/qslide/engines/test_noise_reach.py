import pytest
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error

import qslide

TUNED = {"space": 1, "search": "certified", "first_window": "grow", "seed": 3, "epsilon": 0.5}
ONE, TWO = depolarizing_error(0.1, 1), depolarizing_error(0.1, 2)
MISREAD = ReadoutError([[0.9, 0.1], [0.1, 0.9]])


def model(method=None, *arguments):
    noise = NoiseModel()
    if method:
        getattr(noise, f"add_{method}_error")(*arguments)
    return noise


@pytest.mark.parametrize(
    ("noise", "reason"),
    [
        (model(), "it has no errors"),
        (model("all_qubit_quantum", depolarizing_error(0, 1), "sx"), "it has no errors"),
        (model("quantum", ONE, "sx", [40]), "on sx"),
        (model("quantum", TWO, "cx", [0, 40]), "on cx"),
        (model("all_qubit_quantum", ONE, ["id", "reset"]), "on id, reset"),
        (model("readout", MISREAD, [40]), "on measure"),
        (model("quantum", ONE, "sx", [0]), None),
        (model("all_qubit_quantum", ONE, "measure"), None),
        (model("readout", MISREAD, [0]), None),
        (model("all_qubit_readout", MISREAD), None),
    ],
)
def test_a_model_that_touches_nothing_is_noted(noise, reason):
    notes = qslide.f0("abab", 3, noise=noise, **TUNED).notes
    assert [reason in note for note in notes if "free of noise" in note] == [True] * bool(reason)
    assert ("no longer holds" in notes[-1]) == (reason is None)


def test_a_comparison_notes_it_too():
    table = qslide.compare("abab", 3, space=1, noise=model(), algorithms=["quantum-tuned"], seed=1)
    assert any(note.startswith("quantum-tuned: the noise model touched") for note in table.notes)
