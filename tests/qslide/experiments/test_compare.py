import io

import numpy as np
import pytest
import qiskit.qasm3
import qiskit.qpy
from qiskit_aer import AerSimulator

import qslide
from qslide.experiments import rows


def test_rows_speedups_and_the_sentence():
    comparison = qslide.compare(window=512, space=2, engine="analytic", seed=1)
    names = ["classical", "quantum-paper", "quantum-tuned", "unbounded"]
    assert comparison.to_frame().index.tolist() == names
    for row in comparison.rows:
        assert row.correct
        assert row.queries == sum(row.queries_by_phase.values())
        assert row.speedup == comparison["classical"].queries / row.queries
    assert comparison["unbounded"].queries == 1023
    assert comparison.summary.startswith("Quantum wins")
    assert "QRAM" in comparison._repr_html_()
    assert qslide.compare(window=16, space=2, engine="analytic").summary.startswith(
        "Classical wins"
    )


def test_a_row_is_the_run_with_the_same_seed():
    x = qslide.generate("zipf", 100, 4)
    run = qslide.f0(x, space=3, engine="analytic", seed=4, search="certified", first_window="grow")
    comparison = qslide.compare(window=100, generate="zipf", space=3, engine="analytic", seed=4)
    assert comparison["quantum-tuned"].queries == run.queries


def test_wrong_outputs_are_shown_and_claim_no_win():
    runs = [
        qslide.compare(np.arange(511) % 23, space=1, engine="analytic", epsilon=0.99, seed=seed)
        for seed in range(30)
    ]
    wrong = [run for run in runs if not run["quantum-tuned"].correct]
    assert wrong
    assert all(run["quantum-tuned"].wrong_outputs > 0 for run in wrong)
    assert not any("quantum-tuned" in run.summary for run in wrong)


@pytest.mark.parametrize("stat", ["f0", "fk"])
@pytest.mark.parametrize("kind", ["uniform", "distinct", "planted", "zipf", "constant"])
def test_modelled_classical_counts_equal_executed_ones(stat, kind, monkeypatch):
    options = {
        "window": 700,
        "space": 3,
        "stat": stat,
        "generate": kind,
        "engine": "analytic",
        "seed": 0,
    }
    executed = qslide.compare(**options)["classical"]
    monkeypatch.setattr(rows, "_CLASSICAL_SECONDS", 0)
    modelled = qslide.compare(**options)["classical"]
    assert (modelled.queries_modelled, executed.queries_modelled) == (executed.queries, 0)
    assert modelled.queries_by_phase == executed.queries_by_phase
    assert (modelled.peak_words, modelled.correct) == (executed.peak_words, None)


def test_a_slow_klauck_sort_is_modelled_and_said_to_be(monkeypatch):
    monkeypatch.setattr(rows, "_PAPER_SECONDS", 0)
    comparison = qslide.compare(window=64, engine="analytic", seed=0)
    paper = comparison["quantum-paper"]
    assert paper.queries_modelled == paper.queries_by_phase["first_window"]
    assert "would take very long" in comparison.notes[0]


def test_the_classical_side_of_ed_is_the_cheapest_of_four():
    comparison = qslide.compare(window=64, stat="ed", generate="planted", engine="analytic", seed=0)
    four = [row.queries for row in comparison.rows if row.name.startswith("classical-")]
    assert len(four) == 4
    assert comparison["classical"].queries == min(four) == comparison["classical-f0"].queries
    assert all(row.correct for row in comparison.rows)


@pytest.mark.parametrize("stat", ["fk", "max", "min", "median", "order"])
def test_statistics_with_no_quantum_method(stat):
    comparison = qslide.compare(window=40, stat=stat, rank=3 if stat == "order" else None)
    assert [(row.name, row.correct) for row in comparison.rows] == [
        ("classical", True),
        ("unbounded", True),
    ]


def test_generated_inputs():
    kinds = {
        k: qslide.generate(k, 500, 1)
        for k in ("uniform", "distinct", "planted", "zipf", "constant")
    }
    assert {len(x) for x in kinds.values()} == {999}
    assert [len(set(kinds[k])) for k in ("distinct", "planted", "constant")] == [999, 998, 1]
    assert len(set(kinds["planted"][:500])) == 499
    assert np.bincount(kinds["zipf"]).max() > 100 > 10 > np.bincount(kinds["uniform"]).max()
    assert not np.array_equal(kinds["uniform"], qslide.generate("uniform", 500, 2))


def through_qasm(circuit):
    return qiskit.qasm3.loads(qiskit.qasm3.dumps(circuit))


def through_qpy(circuit):
    qiskit.qpy.dump(circuit, file := io.BytesIO())
    return qiskit.qpy.load(io.BytesIO(file.getvalue()))[0]


@pytest.mark.parametrize("export", [through_qasm, through_qpy])
@pytest.mark.parametrize("lookup", ["direct", "unary"])
def test_an_exported_circuit_gives_the_same_probabilities(export, lookup):
    x = [9, 8, 7, 1, 5, 2, 7, 3, 4, 6, 2, 0, 6, 6, 5, 9, 1]
    built = qslide.circuit(x, 13, space=2, block=1, iterations=2, lookup=lookup)
    marked = np.isin(x[4:15], [7, 1, 9])
    assert built.metadata["marked"] == np.flatnonzero(marked).tolist() == [2]
    loaded = export(built)
    del loaded.data[-4:]  # the final measurements
    loaded.save_probabilities(range(4))
    simulator = AerSimulator()
    loaded = qiskit.transpile(loaded, simulator, optimization_level=0)
    chance = np.sin(5 * np.arcsin(11**-0.5)) ** 2
    expected = np.pad(np.where(marked, chance, (1 - chance) / 10), (0, 5))
    found = simulator.run(loaded, shots=1).result().data()["probabilities"]
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_the_quantum_side_of_ed_may_go_by_f0_as_the_classical_side_does():
    options = {"window": 200, "space": 2, "generate": "planted", "engine": "analytic", "seed": 1}
    ed, f0 = qslide.compare(stat="ed", **options), qslide.compare(**options)
    assert ed["quantum-tuned"].queries == f0["quantum-tuned"].queries
    assert ed["quantum-tuned"].correct
    assert "by F_0" in ed["quantum-tuned"].notes[0]
