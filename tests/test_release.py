"""A program written against the releases, with each of their public names. It must keep working.

It is added to for each release, and never edited to suit a change.
"""

import json
import pickle
import subprocess
import sys

import pytest

import classical
import qslide

X = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5]
RESULT = {
    "stat", "method", "length", "window", "space", "epsilon", "seed", "engine", "queries",
    "queries_modelled", "queries_by_phase", "grover_iterations", "circuits", "qubits", "peak_words",
    "notes", "values",
}  # fmt: skip
ROW = {
    "name", "queries", "queries_modelled", "queries_by_phase", "speedup", "correct",
    "wrong_outputs", "engine", "peak_words", "grover_iterations", "circuits", "qubits", "options",
    "notes",
}  # fmt: skip
ANSWERS = {
    "f0": [5, 5, 6, 5, 5, 5],
    "f0_parity": [1, 1, 0, 1, 1, 1],
    "fk": [8, 8, 6, 8, 8, 8],
    "ed": [0, 0, 1, 0, 0, 0],
    "max": [9, 9, 9, 9, 9, 9],
    "min": [1, 1, 1, 1, 2, 2],
    "median": [3, 2, 4, 5, 5, 5],
}


@pytest.mark.parametrize("name", ANSWERS)
def test_statistics(name):
    reading = {"missing": "drop", "as_": "number", "split": None}
    common = {"space": 2, "force": True, **reading}
    for result in (
        getattr(classical, name)(X, 6, **common),
        getattr(classical, name)(x=X, window=6, method="unbounded"),
        getattr(qslide, name)(X, 6, engine="analytic", epsilon=1e-6, seed=1, workers=1, **common),
        qslide.run(name.replace("_", "-"), X, method="classical", k=None, search=None),
    ):
        assert isinstance(result, classical.Result)
        assert result.values.tolist() == ANSWERS[name]
        assert result.to_dict().keys() >= RESULT
        assert result.to_frame().attrs == result.summary()
    assert pickle.loads(pickle.dumps(getattr(qslide, name))) is getattr(qslide, name)


def test_options_of_single_statistics():
    assert classical.fk(X, "all", k=3, first_window="sort").options == {
        "k": 3,
        "first_window": "sort",
    }
    assert classical.order(X, 6, rank=2, seed=1).values[0] == qslide.order(X, rank=2).values[0] == 1
    for algorithm in ("collide", "deterministic", "average"):
        result = classical.ed(X, "all", algorithm=algorithm, epsilon=1e-6, seed=0)
        assert X[result.details["duplicate"][0]] == X[result.details["duplicate"][1]]
        assert result.options["algorithm"] == algorithm
    for search in ("bbht", "certified"):
        assert qslide.ed(X, method="quantum", search=search, engine="analytic").details["duplicate"]
        for first in ("klauck", "klauck-model", "grow"):
            result = qslide.f0(X, search=search, first_window=first, engine="analytic", space=3)
            assert result.options.items() >= {"search": search, "first_window": first}.items()
            assert result.space == 3


def test_the_papers_algorithms_make_the_same_queries():
    x = qslide.generate("uniform", 300, seed=1)
    assert classical.f0(x, 300, space=4).queries == 34_013
    assert qslide.f0(x, 300, space=4, engine="analytic", seed=1).queries == 848_263
    assert classical.median(x, space=4, seed=1).queries == 25_800
    assert classical.ed(range(99), space=2, seed=1).queries == 113_944


def test_other_classical_names():
    found = classical.collide([1, 0, 0], starts=[0, 2])
    assert (found.collisions, found.reached) == ({0: {1, 2}}, 3)
    assert min(found.queries, found.peak_words) > 0
    sliding = classical.sliding_ed(
        X, 6, lambda items: len(set(items)) == len(items), error=0.1, one_sided=True, epsilon=0.1
    )
    assert sliding.values.tolist() == ANSWERS["ed"]
    assert classical.sort_by_order(X, space=2).values.tolist() == sorted(X, reverse=True)
    bound = classical.BOUNDS["fk-lower"]
    assert (bound.kind, bound.constant_known, bound.applies(16, 4)) == ("lower", True, True)
    assert bound(4800, classical.space_in_bits(16, 3)) == 400
    with pytest.raises(classical.InputError):
        qslide.f0(X, 99)


def test_other_quantum_names(tmp_path):
    result = qslide.sort(X, space=2, search="certified", engine="analytic", epsilon=1e-6, seed=0)
    assert [X[at] for at in result.details["positions"]] == result.values.tolist() == sorted(X)
    cost = qslide.sort_cost(100, 2, 0.1, "bbht")
    assert cost.modelled and cost.queries > cost.asymptotic > 0
    listed = qslide.schedule(100, 0.01)
    assert listed.miss <= 0.01 and 1 <= listed.hardest <= listed.size
    assert listed.queries == sum(2 * each + 1 for each in listed.iterations)
    circuit = qslide.circuit(X, 6, space=2, block=1, iterations=2, lookup="unary", boxed=False)
    assert circuit.metadata.keys() >= {"first_position", "states", "marked", "success_probability"}
    assert circuit.metadata["targets"] == [0, 2, 3, 4]
    (file := tmp_path / "a.csv").write_text("a;b\n1,5;x\n2;y\n")
    options = {"encoding": "utf-8", "delimiter": ";", "decimal": "comma", "header": True}
    assert qslide.max(qslide.read(file, "a", **options), "all").values.tolist() == [2]


@pytest.mark.parametrize(
    ("stat", "more"),
    [("f0", []), ("ed", [f"classical-{a}" for a in ("collide", "deterministic", "average", "f0")])],
)
def test_compare(stat, more):
    table = qslide.compare(window=12, stat=stat, generate="planted", engine="analytic", seed=1)
    for name in ("classical", "quantum-paper", "quantum-tuned", "unbounded", *more):
        assert vars(table[name]).keys() >= ROW
        assert table[name].speedup == table["classical"].queries / table[name].queries
        assert table.to_frame().loc[name, "queries"] == table[name].queries
    assert (table.rows[0].name, table.rows[-1].name) == ("classical", "unbounded")
    fields = {"window", "space", "epsilon", "rows", "summary", "notes", "stat", "length", "seed"}
    assert table.to_dict().keys() >= fields


def test_estimate():
    table = qslide.estimate(4096, 2, epsilon=0.1)
    row = table["quantum-tuned"]
    assert table.modelled and row.queries == row.queries_modelled < table["classical"].queries
    assert row.speedup > 1 > row.speedup_gate_level
    assert min(row.crossover, row.qubits, row.toffolis, *row.queries_by_phase.values()) > 0


def test_sweep_and_plot(tmp_path):
    names, out = ["classical", "quantum-tuned"], tmp_path / "runs.jsonl"
    done = qslide.sweep(window=[8, 16], space=[1, 2], seeds=2, algorithms=names, out=out, workers=1)
    assert (len(done.records), done.resumed, done.failures) == (16, 0, ())
    assert done.records[0].keys() >= ROW - {"name", "speedup"} | {"algorithm", "input", "seconds"}
    assert len(done.to_frame()) == 16
    assert qslide.plot(out, tmp_path / "a.svg", space=2, select="uniform").axes
    columns = "space algorithm exponent exponent_error windows runs crossover crossover_basis"
    assert set(qslide.fits(done, select="f0").columns) >= set(columns.split())


def test_the_command_line(tmp_path):
    (tmp_path / "a.csv").write_text("n\n" + "\n".join(map(str, X)))
    command = (
        "run f0 a.csv --column n --as number --missing drop --encoding utf-8 --delimiter , "
        "--header --decimal point --window 6 --space 2 --method quantum --search certified "
        "--first-window grow --engine analytic --epsilon 1e-6 --seed 1 --workers 1 --force "
        "--format json"
    )
    shown = subprocess.check_output(
        [sys.executable, "-m", "qslide", *command.split()], cwd=tmp_path
    )
    assert json.loads(shown).keys() >= RESULT | {"search", "first_window"}
    assert json.loads(shown)["values"] == ANSWERS["f0"]


# What the second release added.

SMALL = {"engine": "analytic", "seed": 1}
LEDGER_LINE = {"phase", "name", "number", "width", "bits"}


@pytest.mark.parametrize(
    ("stat", "method", "names"),
    [
        ("f0", "classical", "paper counters sorted nearly-sorted outliers set fingerprints"),
        ("f0", "classical", "carousel bitmap"),
        ("f0", "quantum", "paper tuned"),
        ("f0", "unbounded", "one-pass"),
        ("ed", "classical", "collide deterministic average first-pair first-repeat set"),
        ("ed", "quantum", "hold nested walk tuned"),
        ("ed", "unbounded", "copy"),
        ("max", "classical", "extremes bands"),
    ],
)
def test_algorithms_by_name_within_a_memory(stat, method, names):
    x, right = [*range(9), *range(8, 20)], {"f0": 7, "ed": 0, "max": 11}[stat]
    for name in names.split():
        options = {"method": method, "algorithm": name, "memory": 400, "epsilon": 1e-6, **SMALL}
        result = qslide.run(stat, x, 8, **options)
        assert result.values[5] == right
        assert method == "unbounded" or result.peak_bits <= result.memory == 400
        assert all(line.keys() == LEDGER_LINE for line in result.to_dict()["ledger"])


def test_the_parameters_that_algorithms_report():
    x = qslide.generate("planted", 40, 1, length=40)
    for stat, method, name, keys in [
        ("f0", "quantum", "tuned", "search first_window held span"),
        ("f0", "classical", "set", "k first_window held"),
        ("ed", "quantum", "nested", "algorithm held inner_iterations most_queries"),
        ("ed", "quantum", "walk", "promise held steps stretches repetitions most_queries"),
    ]:
        result = qslide.run(stat, x, "all", method=method, algorithm=name, space=4, **SMALL)
        assert result.options.keys() >= set(keys.split())
    assert classical.f0(X, 6, memory=200).options["algorithm"]
    assert classical.collide([1, 0, 0], starts=[0, 2]).peak_bits > 0
    assert classical.BOUNDS["ed-lower"](100, 0, 0.32) == pytest.approx(60)


def test_faults_and_samplers():
    from qiskit.primitives import StatevectorSampler

    assert qslide.schedule(99, 0.01, query_error=0.1).queries > qslide.schedule(99, 0.01).queries
    result = qslide.f0(X, 6, algorithm="tuned", query_error=0.01, epsilon=1e-6, **SMALL)
    assert (result.values.tolist(), result.options["query_error"]) == (ANSWERS["f0"], 0.01)
    result = qslide.f0("abaab", 3, algorithm="tuned", sampler=StatevectorSampler(), max_jobs=99)
    assert result.details.keys() >= {"jobs", "jobs_predicted", "shots", "shots_used"}


def test_own_algorithms_in_a_comparison():
    def recount(tape, window):
        return [len(set(tape[at : at + window])) for at in range(len(tape) - window + 1)]

    def twice(size, share):
        return qslide.schedule(size, share).iterations * 2

    table = qslide.compare(X, 6, memory=90, rivals={"mine": recount}, search=twice, **SMALL)
    assert (table["mine"].queries, table["mine"].correct, table.memory) == (36, True, 90)
    assert vars(table["quantum-own"]).keys() >= ROW | {"allowed_bits", "peak_bits", "ledger"}
    names = ["quantum-nested", "quantum-walk"]
    table = qslide.compare(None, "all", stat="ed", generate="distinct", length=9, **SMALL)
    assert all(table[name].correct for name in names) and table.query_error == 0


def test_explain():
    story = qslide.explain(window=24, space=1, block=range(1, 3), generate="uniform", seed=1)
    block = story.block
    assert (block.phase, block.number, block in story.blocks) == ("blocks", 1, True)
    assert min(block.queries, block.scan_reads, block.classical_reads, len(block.searched)) > 0
    search = block.searches[0]
    assert story.label(search.held[0]).isdigit() and search.marked >= 0
    assert all(each.queries == 2 * each.iterations + 1 for each in search.rounds)
    assert all(0 <= each.chance <= 1 and each.found != -1 for each in search.rounds)
    assert story.race["quantum"][-1][1] == story.comparison["quantum-tuned"].queries
    assert len(story.outputs) == 24 and story.to_html().startswith("<!doctype html>")


def test_estimates_by_memory_and_of_distinctness():
    table = qslide.estimate(1024, memory=128, query_error=0.001)
    row = table["quantum-tuned"]
    assert 0 < table.largest_query_error < 1 and row.toffolis <= row.toffolis_unary
    assert row.peak_bits <= table.memory == 128
    row = qslide.estimate(64, 64, stat="ed", length=64)["quantum-walk"]
    assert row.crossover <= row.beats_lower_bound < 64


def test_sweeps_by_memory_and_their_tables(tmp_path):
    grid = {"window": [4, 6], "memory": [80, 99], "query_error": [0, 0.1], "seeds": 1, "workers": 1}
    names, out = ["classical", "quantum-tuned"], tmp_path / "runs.jsonl"
    done = qslide.sweep(X, prefixes=True, label="pi", algorithms=names, out=out, **grid)
    assert (len(done.records), done.left_out) == (16, ())
    assert done.records[0].keys() >= {"revision", "memory", "allowed_bits", "length_requested"}
    assert qslide.plot(done, memory=99, panel="window", size=(5, 4), title="pi").axes
    columns = {"memory", "query_error", "revision", "equal_memory", "runs_wrong", "runs_checked"}
    assert set(qslide.fits(out).columns) >= columns
    plot = f"plot {out} --table table.tex --out a.png --memory 80 --size 5x4 --panel window"
    subprocess.run([sys.executable, "-m", "qslide", *plot.split()], cwd=tmp_path, check=True)
    assert "tabular" in (tmp_path / "table.tex").read_text()


def test_keys_of_several_columns_and_dates(tmp_path):
    (file := tmp_path / "a.csv").write_text(
        "a,b,day\n1,x,02/03/2020\n1,y,01/04/2020\n1,x,3/1/2020\n"
    )
    assert classical.f0(qslide.read(file, ["a", "b"]), "all").values.tolist() == [2]
    latest = classical.max(qslide.read(file, "day", as_="day-first"), "all")
    assert str(latest.values[0]).startswith(("01/04/2020", "2020-04-01"))
