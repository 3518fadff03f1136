"""Where a test of distinctness may meet a pair, only the means of many seeds make a claim."""

import json
import re

import numpy as np
import pytest

import qslide
from qslide.plots.selecting import experiment_in
from tests.qslide.cli import in_process

ZIPF = {"stat": "ed", "generate": "zipf", "length": 256, "memory": 64, "engine": "analytic"}


def test_a_lucky_run_claims_nothing_and_its_advice_leads_to_a_claim(tmp_path):
    tables = [qslide.compare(window="all", algorithms="tuned", seed=s, **ZIPF) for s in range(8)]
    speedups = [table["tuned"].speedup for table in tables]
    assert min(speedups) < 3 / 4 and max(speedups) > 4 / 3
    assert {table.claim for table in tables} == {"none"}

    sweep, plot = re.findall("`qslide (.*?)`", tables[0].summary)
    assert in_process.run(f"{sweep} --workers 1", tmp_path).returncode == 0
    (fit,) = qslide.fits(tmp_path / "means.jsonl").query("algorithm != 'classical'").itertuples()
    assert fit.speedup_low < fit.speedup < fit.speedup_high < 1 and fit.runs == 30
    assert (
        f"{fit.speedup_low:.2f} to {fit.speedup_high:.2f}" in in_process.run(plot, tmp_path).stdout
    )


def test_nor_does_one_run_on_a_users_input_with_a_pair():
    x = qslide.generate("planted", 64, 0, 64)
    options = {"stat": "ed", "space": 64, "engine": "analytic", "seed": 0}
    with_a_pair = qslide.compare(x, "all", algorithms="general-walk", **options)
    without = qslide.compare(np.arange(64), "all", algorithms="nested", **options)
    explained = qslide.explain(x, "all", algorithm="general-walk", seed=0).comparison
    assert with_a_pair.claim == explained.claim == "none" != without.claim
    assert explained.summary.startswith("One run claims nothing")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    out = tmp_path_factory.mktemp("model") / "runs"
    options = {"window": 4, "memory": 99, "seeds": 1, "workers": 1, "algorithms": "classical"}
    return qslide.sweep(stat="ed", out=out, **options).records[0] | {"peak_bits": 99}


@pytest.fixture
def judged(model, tmp_path):
    """Write each row's runs, whose other fields are the model's, and judge the row "quantum-a"."""

    def judge(source, **rows):
        common = model | {"input": {"length": 7, "sha256": "0", "label": "x"} | source}
        lines = [
            common | {"algorithm": name.replace("_", "-"), "seed": seed} | run
            for name, runs in rows.items()
            for seed, run in enumerate(runs)
        ]
        (tmp_path / "runs").write_text("".join(json.dumps(line) + "\n" for line in lines))
        return experiment_in(tmp_path / "runs").speedups("quantum-a", 99).iloc[0]

    return judge


def costs(*queries, shuffled=None):
    pairs = zip(queries, shuffled or queries, strict=True)
    return [{"queries": own, "queries_shuffled": other} for own, other in pairs]


STEADY = costs(*[100] * 10)
SURE = [50, 52, 48, 50, 51, 49, 50, 50, 50, 50]
LUCKY = [5] * 8 + [230] * 2


@pytest.mark.parametrize(
    ("source", "quantum", "claim"),
    [
        ({"kind": "zipf"}, costs(*SURE), "quantum"),
        ({"kind": "zipf"}, costs(*LUCKY), "none"),
        ({"kind": "zipf"}, costs(*SURE[:9]), "none"),
        ({"kind": "planted"}, costs(50), "none"),
        ({"kind": "planted"}, costs(500), "none"),
        ({"kind": "zipf"}, costs(*(4 * each for each in SURE)), "classical"),
        ({"kind": "zipf"}, costs(*(4 * each for each in LUCKY)), "none"),
        ({"kind": "constant"}, costs(*SURE), "none"),
        ({"kind": "distinct"}, costs(50), "quantum"),
        ({"kind": "given", "alphabet": 6}, costs(*SURE), "quantum-if-shuffled"),
        ({"kind": "given", "alphabet": 6}, costs(*SURE, shuffled=LUCKY), "none"),
        ({"kind": "given", "alphabet": 6}, costs(50), "none"),
        ({"kind": "given"}, costs(50), "none"),
        ({"kind": "given", "alphabet": 7}, costs(50), "quantum-if-shuffled"),
    ],
)
def test_a_plot_needs_the_whole_interval(judged, source, quantum, claim):
    assert judged(source, classical=STEADY, quantum_a=quantum).claim == claim


@pytest.mark.parametrize("flaw", [{"peak_bits": 100}, {"keeps_epsilon": False}, {"noise": 0.1}])
def test_a_plot_gives_no_win_to_a_row_over_the_bits_or_epsilon(judged, flaw):
    classical = [run | {"noise": flaw.get("noise")} for run in STEADY]
    quantum = [run | flaw for run in costs(*SURE)]
    assert judged({"kind": "zipf"}, classical=classical, quantum_a=quantum).claim == "none"


def test_several_quantum_rows_share_the_chance_of_a_lucky_win(judged):
    narrow_win = costs(*[44, 80] * 5)
    others = {f"quantum_{name}": STEADY for name in "bcdefg"}
    alone = judged({"kind": "zipf"}, classical=STEADY, quantum_a=narrow_win)
    among = judged({"kind": "zipf"}, classical=STEADY, quantum_a=narrow_win, **others)
    assert among.low < alone.low < alone.speedup == among.speedup
    assert among.high == alone.high


def test_a_row_cannot_take_its_luckier_candidate_for_each_seed(judged):
    tried = [{"hold": 10, "tuned": 190}, {"hold": 210, "tuned": 10}] * 5
    runs = [{"queries": 10, "tried": each} for each in tried]
    found = judged({"kind": "zipf"}, classical=STEADY, quantum_a=runs)
    assert (found.speedup, found.claim) == (1, "close")


def test_a_sweep_keeps_what_each_candidate_made(tmp_path):
    options = {"window": 12, "space": 2, "seeds": 1, "workers": 1, "algorithms": "quantum-tuned"}
    x = qslide.generate("zipf", 12, 0)
    (record,) = qslide.sweep(x, stat="ed", out=tmp_path / "runs", **options).records
    assert record["tried"].keys() == record["tried_shuffled"].keys() == {"hold", "tuned"}
    assert record["queries"] == min(record["tried"].values())
    assert record["queries_shuffled"] == min(record["tried_shuffled"].values())
