"""A problem's sweep: its file, its fits and tables, its figure, and its commands."""

import csv
import json
import math
import re
import shutil
from io import StringIO
from pathlib import Path
from statistics import stdev

import pytest

import qslide
from classical import InputError
from qslide.plots.selecting import experiment_in
from qslide.plots.tabulating import as_csv, as_latex
from qslide.problems.ready import search
from qslide.sweeps.store import read_records
from tests.qslide.cli import in_process

SEARCH = qslide.PROBLEMS["search"]
OF_WINDOWS = r"window|space|\bbits|digest|unbounded|revision|memory"


def reads_all(tape):
    return sum(tape)


def reads_ten_roots(tape):
    """Make a search, and then as many reads as bring the queries to about 10 sqrt(n)."""
    tape.find({1}, stop=1)
    return sum(tape[0] for _ in range(10 * math.isqrt(len(tape)) - 1))


@pytest.fixture(scope="module")
def known():
    """Runs whose exponents are 1 and 0.5, and which cross at 100."""
    problem = qslide.Problem(
        lambda size, random: [1] * size, lambda *_: True, [reads_all, reads_ten_roots], "known"
    )
    return problem.sweep([16, 64, 256, 1024], seeds=3, workers=1)


def test_a_plots_quantum_algorithms_share_the_chance_of_a_lucky_win():
    scan, grover = SEARCH.algorithms.values()

    def low_end(**algorithms):
        problem = qslide.Problem(SEARCH.inputs, SEARCH.check, {"scan": scan, **algorithms})
        runs = problem.sweep([64], seeds=5, workers=1)
        return experiment_in(runs).speedups("first", 0).low[64]

    assert low_end(first=grover, second=grover) < low_end(first=grover)


def test_fits_recover_known_exponents_and_the_crossover(known):
    fits = qslide.fits(known).set_index("algorithm")
    assert fits.exponent.tolist() == pytest.approx([1, 0.5])
    found = fits.loc["reads_ten_roots", ["close_from", "crossover", "wins_from", "claim"]]
    assert found.tolist() == [56, 100, 178, "quantum"]
    experiment = experiment_in(known)
    assert r"1,024 & 320 $\pm$ 0 & 3.20 (3.20--3.20) & quantum" in as_latex(experiment)
    assert r"0.50 $\pm$ 0.00 & 100 & 178" in as_latex(experiment)
    assert not re.search(OF_WINDOWS, as_latex(experiment) + as_csv(experiment))


@pytest.mark.slow
def test_one_panel_for_a_paper_has_the_crossover_and_fits_its_page(known):
    figure = qslide.plot(known, size=(3.4, 2.6))
    figure.draw_without_rendering()
    (axes,) = figure.axes
    texts = [text.get_text() for text in axes.get_legend().get_texts()]
    assert texts[2:] == ["crossover at n ≈ 100", "quantum wins from n ≈ 178"]
    assert axes.get_position().height > 0.65
    assert axes.bbox.contains(*axes.get_legend().get_window_extent().max)
    assert min(text.get_fontsize() for text in axes.get_legend().get_texts()) > 6.5


def test_a_sweep_resumes_and_judges_each_size_as_a_comparison_does(tmp_path):
    out = tmp_path / "runs"
    SEARCH.sweep([64], seeds=10, out=out, workers=1)
    assert SEARCH.sweep([64, 256], seeds=10, out=out, workers=1).resumed == 20
    table = SEARCH.compare(256, seeds=10, seed=0)
    row, _ = csv.DictReader(StringIO(as_csv(experiment_in(out))))
    cells = [float(row[f"{name}_256"]) for name in ("speedup", "speedup_low", "speedup_high")]
    assert cells == pytest.approx([table.speedup, *table.interval])
    assert row["claim"] == table.claim


def test_an_exponents_error_is_not_less_than_its_spread_between_sweeps():
    problem = qslide.Problem(SEARCH.inputs, SEARCH.check, [search.scan])
    sweeps = (problem.sweep([8, 16, 32], seeds=8, seed=8 * each, workers=1) for each in range(12))
    fits = [qslide.fits(each).iloc[0] for each in sweeps]
    assert min(fit.exponent_error for fit in fits) > 0.5 * stdev(fit.exponent for fit in fits)


def test_one_seed_has_other_luck_at_each_size():
    draws = []
    problem = qslide.Problem(SEARCH.inputs, lambda *_: True, [lambda t: draws.append(t.random(99))])
    problem.sweep([2, 3, 4, 5], seeds=1, workers=1)
    assert len(set(draws)) > 1


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_file_stays_whole_when_a_problem_is_added(tmp_path, version):
    old = Path(__file__).parents[1] / "sweeps" / f"sweep-version-{version}.jsonl"
    out = Path(shutil.copy(old, tmp_path))
    SEARCH.sweep([4], seeds=1, out=out, workers=1)
    assert out.read_bytes().startswith(old.read_bytes())
    assert read_records(out)[:-2] == read_records(old)
    assert [record["version"] for record in read_records(out)[-2:]] == [3, 3]
    assert qslide.fits(out, select="search").runs.tolist() == [1, 1]


def test_an_edited_algorithm_is_run_again_and_its_old_curve_does_not_compete(tmp_path):
    out = tmp_path / "runs"
    for scan in (search.scan, lambda tape: list(tape).index(1)):
        algorithms = {"scan": scan, "grover": search.grover}
        problem = qslide.Problem(SEARCH.inputs, SEARCH.check, algorithms)
        runs = problem.sweep([64], seeds=3, out=out, workers=1)
    assert runs.resumed == 3
    assert qslide.fits(out).algorithm.tolist() == ["grover", "scan", "scan (before edit 1)"]
    experiment = experiment_in(out)
    assert experiment.speedups("grover", 0).speedup[64] == 64 / experiment.points.queries.min()


def test_an_algorithm_that_errs_a_little_at_every_size_does_not_compete():
    def careless(tape):
        return search.scan(tape) - (tape.random(16) == 0)

    problem = qslide.Problem(SEARCH.inputs, SEARCH.check, [search.scan, careless])
    fits = qslide.fits(problem.sweep(range(4, 20), seeds=15, workers=1))
    assert fits.sizes_competing.tolist() == [0, 16]


def test_a_failed_run_loses_no_other():
    problem = qslide.Problem(SEARCH.inputs, lambda *_: True, [search.scan, lambda tape: tape[5]])
    with pytest.warns(UserWarning, match=r"2 of 8 runs did not finish.*size 4.*line"):
        assert len(problem.sweep([4, 8], seeds=2, workers=1).records) == 6
    with pytest.raises(InputError, match="no run of the sweep finished"):
        qslide.Problem(SEARCH.inputs, SEARCH.check, [lambda tape: 1 / 0]).sweep(4, 1, workers=1)


MINE = """
import qslide
mine = qslide.Problem(lambda size, random: "ab" * size, lambda x, at: x[at] == "b", {
    "second": lambda tape: tape[1] and 1, "find": lambda tape: tape.find({"b"})[0],
})
def first(tape):
    return tape[0] and 0
"""


@pytest.mark.slow
def test_every_command_takes_a_problem(tmp_path):
    def printed(command):
        done = in_process.run(command, tmp_path)
        assert done.returncode == 0, done.stderr
        assert not re.search(OF_WINDOWS.removesuffix("|memory"), done.stdout + done.stderr)
        return done.stdout

    (tmp_path / "mine.py").write_text(MINE)
    mine = "--problem mine.py:mine --seed 1 --size 4"
    table = json.loads(printed(f"compare {mine} --seeds 5 --rival mine.py:first --format json"))
    assert [(row["name"], row["wrong_runs"]) for row in table["rows"]] == [
        ("second", 0), ("find", 0), ("first", 5),
    ]  # fmt: skip
    assert len(printed(f"compare {mine} --algorithms find --format csv").splitlines()) == 2
    assert "positions 0 to 7" in printed(f"explain {mine} --html page.html")
    assert "for 'b'" in printed(f"circuit {mine}")
    printed(f"sweep {mine},8 --seeds 3 --query-error 0,0.1 --out runs --workers 2")
    assert "level at" in printed("plot runs --out figure.png")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare --problem serch", "search"),
        ("compare --problem search --window 8", "--window has no meaning"),
        ("explain --problem search --algorithm tuned", "it has scan, grover"),
        ("circuit --size 8", "goes with --problem"),
        ("sweep --out runs", "needs --window"),
        ("sweep --window all --out runs", "qslide.Problem"),
        ("compare --problem mine.py:first", "no problem 'first'; it has mine"),
    ],
)
def test_a_mistake_on_the_command_line_is_one_message(tmp_path, command, message):
    (tmp_path / "mine.py").write_text(MINE)
    done = in_process.run(command, tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
