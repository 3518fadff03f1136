"""What a comparison, a plot and an estimate may claim."""

import json

import numpy as np
import pytest

import qslide
from qslide.comparisons.claims import claim_for, passes_at
from qslide.sweeps.store import HEADER

ANALYTIC = {"engine": "analytic", "seed": 0}
TUNED = {"engine": "analytic", "seed": 1, "algorithms": "quantum-tuned"}


@pytest.mark.parametrize(
    ("speedup", "kind", "shuffled", "claim"),
    [
        (4 / 3, "uniform", None, "quantum"),
        (1.33, "uniform", None, "close"),
        (0.95, "zipf", None, "close"),
        (0.76, "distinct", None, "close"),
        (0.75, "uniform", None, "classical"),
        (9, "constant", None, "none"),
        (1.01, None, 1.34, "quantum-if-shuffled"),
        (1, None, 9, "close"),
        (1.2, None, 1.3, "close"),
        (9, None, 1.3, "none"),
        (9, None, None, "none"),
        (0.5, None, 9, "classical"),
    ],
)
def test_the_table_of_claims(speedup, kind, shuffled, claim):
    assert claim_for(speedup, kind, shuffled) == claim


@pytest.mark.slow
@pytest.mark.parametrize(
    ("window", "claim", "opening"),
    [
        (128, "classical", "Classical wins on this input"),
        (330, "close", "It is too close to call"),
        (1500, "quantum", "Quantum wins on uniform random input"),
    ],
)
def test_a_comparison_and_an_estimate_say_their_claim(window, claim, opening):
    table, modelled = (
        qslide.compare(window=window, memory=96, **TUNED),
        qslide.estimate(window, memory=96),
    )
    assert (table.claim, table.proved, table.shuffled_speedup) == (claim, False, None)
    assert table.summary.startswith(opening) and table.to_dict()["claim"] == claim
    assert all(f"{row.queries:,}" in table.summary for row in table.rows)
    assert modelled.claim == claim and opening[:14] in modelled.summary
    assert modelled["quantum-tuned"].qubits <= 96


@pytest.mark.slow
def test_a_users_input_wins_only_as_values_in_random_order():
    x = qslide.generate("uniform", 1500, 1)
    table = qslide.compare(x, memory=96, **TUNED)
    assert table.claim == "quantum-if-shuffled"
    assert 4 / 3 < table.shuffled_speedup != table["quantum-tuned"].speedup
    assert table.summary.startswith("Quantum wins on these values in random order")
    assert qslide.explain(x, memory=96, seed=1).comparison.summary == table.summary


def test_a_lead_that_a_shuffle_takes_away_is_no_claim():
    """Each value fills one long run.

    The scans of the classical side must then go far to meet it.
    """
    x = np.random.default_rng(0).permutation(120).repeat(100)
    table = qslide.compare(x, 6000, memory=80, **TUNED)
    assert table["quantum-tuned"].speedup > 4 / 3 > table.shuffled_speedup
    assert table.claim == "none" and table.summary.startswith("No speedup is claimed")


def distinctness(size, generate="distinct", **options):
    options = {"stat": "ed", "engine": "analytic", "seed": 0, "space": size, **options}
    return qslide.compare(None, "all", generate=generate, length=size, **options)


def test_a_worst_case_must_be_below_the_lower_bound_and_not_just_below_n():
    table = distinctness(20, epsilon=0.3, algorithms="quantum-walk")
    assert 20 * 0.4**0.5 <= table["quantum-walk"].options["most_queries"] < 20
    assert not table.proved and "is proved" not in table.summary


def test_a_classical_count_at_the_bound_needs_no_margin():
    table = distinctness(50, algorithms="general-walk")
    assert 1.03 < table["general-walk"].speedup < 4 / 3
    assert (table.claim, table.proved, table.lower_bound) == ("quantum", True, 50)
    assert "unbounded memory" not in table.summary


def test_where_a_value_repeats_the_classical_count_is_not_at_the_bound():
    tables = [distinctness(50, "planted", algorithms="general-walk", seed=s) for s in range(12)]
    narrow = [each for each in tables if 1.03 < each["general-walk"].speedup < 4 / 3]
    assert {(each.claim, each.proved, each.lower_bound) for each in narrow} == {
        ("none", True, None)
    }


def test_the_bound_on_distinctness_is_that_of_one_window_however_long_the_input():
    sizes = {"window": 30, "length": 200, "space": 200, "generate": "distinct"}
    table = qslide.compare(stat="ed", algorithms="walk", **sizes, **ANALYTIC)
    assert 30 < table["quantum-walk"].options["most_queries"] < 190
    assert (table.proved, table.lower_bound) == (False, 30)


def test_a_row_with_a_promise_takes_no_part_in_the_claim(tmp_path):
    sizes = {"stat": "ed", "generate": "planted", "window": 64, "memory": 1024, **ANALYTIC}
    table = qslide.compare(algorithms="walk", **sizes)
    assert table["quantum-walk"].speedup > 4 / 3
    assert table.claim == "none"
    assert "quantum-walk has a promise that the classical side lacks" in table.summary
    sizes |= {"window": [48, 64], "generate": "distinct", "seeds": 1, "workers": 1}
    runs = qslide.sweep(algorithms=["classical", "walk"], out=tmp_path / "runs", **sizes)
    assert qslide.fits(runs).set_index("algorithm").claim["quantum-walk"] == "none"


@pytest.mark.parametrize(
    ("speedup", "epsilon", "at_the_bound", "claim"),
    [
        (2.4, 0.3, False, "none"),
        (2.6, 0.3, False, "quantum"),
        (1.2, 0.1, True, "close"),
        (1.3, 0.1, True, "quantum"),
        (1e9, 0.5, True, "none"),
        (0.7, 0.9, False, "classical"),
    ],
)
def test_a_win_must_be_more_than_guessing_could_save(speedup, epsilon, at_the_bound, claim):
    assert claim_for(speedup, "uniform", None, at_the_bound, epsilon=epsilon) == claim


def test_nothing_wins_over_a_coin_toss(tmp_path):
    table = distinctness(256, epsilon=0.5, algorithms="general-walk")
    modelled = qslide.estimate(256, 256, stat="ed", length=256, epsilon=0.5)
    for each in (table, modelled):
        assert each["general-walk"].speedup > 4 / 3
        assert (each.claim, each.proved, each.lower_bound) == ("none", False, None)
        assert "a coin toss" in each.summary
    assert sweep_file(tmp_path / "runs", {"kind": "uniform"}, epsilon=0.5).claim == "none"


def test_no_verdict_reasons_from_the_number_of_different_values():
    summary = qslide.explain(algorithm="general-walk", seed=1).comparison.summary
    assert "different values" not in summary and "No speedup is claimed" not in summary


def test_what_is_proved_stands_apart_from_what_happened():
    x = [0, 0, *range(1, 255)]
    table = qslide.compare(x, "all", stat="ed", space=64, engine="analytic", seed=0)
    here, worst_case = table.summary.split("\n")
    assert (table.claim, table.proved) == ("none", True)
    assert table["classical"].queries == 2 < table["general-walk"].queries
    assert here.startswith("One run claims nothing") and "proved" not in here
    assert worst_case.startswith("In the worst case") and "wins" not in worst_case


def test_where_a_speedup_passes_a_level():
    speedups = {100: 0.5, 200: 1.5, 400: 0.8, 1600: 3.2}  # it must stay ahead
    assert passes_at(speedups, 1) == pytest.approx(500)
    assert passes_at(speedups, 6.4) == pytest.approx(3200)
    assert (passes_at(speedups, 0.4), passes_at({1: 0.5, 2: 0.5}, 1)) == (0, None)


def sweep_file(path, source, shuffled=None, rival=None, epsilon=0.01):
    """Write a sweep whose speedup is window / 400, and `shuffled` times that on a shuffle."""
    runs = qslide.sweep(window=4, memory=99, seeds=1, out=path, workers=1, algorithms="classical")
    model = runs.records[0] | {"input": source | {"length": 9999, "sha256": "0", "label": "x"}}
    lines = []
    for n in (100, 200, 400, 800, 1600):
        common = (
            HEADER
            | model
            | {"epsilon": epsilon}
            | {"window": n, "peak_bits": 99, "queries_shuffled": 400}
        )
        lines.append(common | {"queries": n, "queries_shuffled": shuffled and shuffled * n})
        lines.append(common | {"queries": 400, "algorithm": "quantum-tuned"})
        lines += (
            [common | {"queries": 300, "algorithm": "mine", "revision": "3-a"} | rival]
            if rival
            else []
        )
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    return qslide.fits(path).set_index("algorithm").loc["quantum-tuned"]


def test_a_plot_gives_the_range_in_which_it_is_close(tmp_path):
    fit = sweep_file(tmp_path / "runs", {"kind": "uniform"})
    assert (fit.close_from, fit.crossover, fit.wins_from, fit.claim) == (300, 400, 533, "quantum")
    legend = [
        each.get_text() for each in qslide.plot(tmp_path / "runs").axes[0].get_legend().get_texts()
    ]
    assert "quantum-tuned: too close to call from n ≈ 300" in legend
    assert "quantum-tuned wins from n ≈ 533" in legend


@pytest.mark.parametrize(
    ("kind", "shuffled", "rival", "claim", "wins_from"),
    [
        ("given", 0.5, None, "quantum-if-shuffled", 1070),
        ("given", 0.1, None, "none", None),
        ("given", None, None, "none", None),  # an older file, with no shuffles
        ("constant", None, None, "none", None),
        ("uniform", None, {"peak_bits": 99}, "classical", None),
        ("uniform", None, {"peak_bits": 100}, "quantum", 533),
        ("uniform", None, {"peak_bits": None}, "quantum", 533),
        ("uniform", None, {"correct": False}, "quantum", 533),
    ],
)
def test_a_plot_claims_what_a_comparison_would(tmp_path, kind, shuffled, rival, claim, wins_from):
    fit = sweep_file(tmp_path / "runs", {"kind": kind}, shuffled, rival)
    assert (fit.claim, fit.fillna(0).wins_from) == (claim, wins_from or 0)


@pytest.mark.slow
def test_a_sweep_of_a_users_input_also_runs_its_shuffle(tmp_path):
    x, options = qslide.generate("uniform", 1500, 1), TUNED | {"memory": 96}
    table = qslide.compare(x, **options)
    options["algorithms"] = ["classical", "quantum-tuned"]
    runs = qslide.sweep(x, window=1500, seeds=1, workers=1, out=tmp_path / "runs", **options)
    classical, tuned = (record["queries_shuffled"] for record in runs.records)
    assert classical / tuned == table.shuffled_speedup
    assert qslide.fits(runs).claim.iloc[-1] == table.claim
