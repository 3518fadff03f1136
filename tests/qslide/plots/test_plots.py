import csv
import json
from io import StringIO

import pytest

import qslide
from classical import InputError
from qslide.plots.selecting import experiment_in
from qslide.plots.tabulating import as_csv, as_latex
from qslide.sweeps.store import HEADER


def write(path, windows, modelled_from=10**9, source=None):
    """Runs whose exponents are 2 and 1.5, and which cross at 100."""
    with path.open("a") as file:
        for n in windows:
            for name, queries in [("classical", n**2), ("quantum-tuned", 10 * n**1.5)]:
                for seed, noise in enumerate((0.9, 1.1)):
                    record = HEADER | dict.fromkeys(
                        ["length_requested", "k", "rank", "noise", "engine_requested"]
                    )
                    record |= {
                        "revision": 2,
                        "query_error": 0,
                        "memory": None,
                        "allowed_bits": 99,
                        "peak_bits": 99,
                    }
                    record |= {
                        "stat": "f0",
                        "algorithm": name,
                        "window": n,
                        "space": 1,
                        "seed": seed,
                    }
                    record |= {
                        "epsilon": 0.01,
                        "input": source or {"kind": "uniform"},
                        "correct": True,
                    }
                    modelled = name == "classical" and n >= modelled_from
                    record |= {"queries": queries * noise, "queries_modelled": int(modelled)}
                    print(json.dumps(record), file=file)
    return path


@pytest.mark.parametrize(
    ("windows", "crossover", "basis"),
    [
        ([16, 64, 256], 100, "interpolated"),
        ([4, 16, 64], 100, "modelled: extrapolated"),
        ([16, 64, 4096], 100, "interpolated, partly modelled"),
        ([256, 512, 1024], 0, "ahead from 256, the smallest window"),
    ],
)
def test_fits_recover_known_exponents_and_crossovers(tmp_path, windows, crossover, basis):
    fits = qslide.fits(write(tmp_path / "runs", windows, modelled_from=2000))
    assert fits.exponent.tolist() == pytest.approx([2, 1.5])
    assert (fits.crossover.fillna(0)[1], fits.crossover_basis[1]) == (crossover, basis)


@pytest.mark.slow
def test_the_figure_marks_modelled_points_bounds_and_the_crossover(tmp_path):
    axes = qslide.plot(write(tmp_path / "runs", [16, 256, 1024, 4096], modelled_from=2000)).axes[0]
    legend = " ".join(text.get_text() for text in axes.get_legend().get_texts())
    for part in ("n^{2.00}", "n^{1.50}", "wins from n ≈ 178", "lower bound", "hollow: modelled"):
        assert part in legend
    faces = next(c for c in axes.collections if len(c.get_offsets()) == 4).get_facecolors()
    assert [tuple(face) == (1, 1, 1, 1) for face in faces] == [False, False, False, True]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "opening"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_formats_and_a_title_that_is_not_mathematics(tmp_path, suffix, opening):
    source = {"kind": "given", "label": r"Cost $\frac{ in $", "sha256": "0" * 64, "length": 99}
    qslide.plot(write(tmp_path / "runs", [16], source=source), out := tmp_path / f"figure.{suffix}")
    assert out.read_bytes().startswith(opening)


def test_different_experiments_are_never_pooled(tmp_path):
    path = write(write(tmp_path / "runs", [16, 64]), [16], source={"kind": "zipf"})
    with pytest.raises(InputError, match=r"--select.*uniform.*zipf"):
        qslide.fits(path)
    assert qslide.fits(path, select="zipf").windows.tolist() == [1, 1]


def test_repeated_runs_count_once_and_no_crossover_lies_past_the_input(tmp_path):
    source = {"kind": "given", "label": "short", "sha256": "0" * 64, "length": 80}
    path = write(write(tmp_path / "runs", [16, 64], source=source), [16, 64], source=source)
    fits = qslide.fits(path)
    assert fits.runs.tolist() == [4, 4]
    assert fits.crossover_basis[1] == "not reached"


@pytest.mark.slow
def test_one_panel_for_a_paper(tmp_path):
    runs, out = write(tmp_path / "runs", [16, 64, 256]), tmp_path / "one.pdf"
    figure = qslide.plot(runs, out, panel="window", size=(5, 4), title="Mine, at $5")
    assert (len(figure.axes), *figure.get_size_inches()) == (1, 5, 4)
    assert b"/Type3" not in out.read_bytes()
    assert not any(axes.get_xlabel().startswith("space") for axes in qslide.plot(runs).axes)


def test_tables_have_means_intervals_and_speedups(tmp_path):
    source = {"kind": "given", "label": "50%_of & more", "sha256": "abcdef", "length": 999}
    experiment = experiment_in(write(tmp_path / "runs", [16, 400], source=source), None)
    _, tuned = csv.DictReader(StringIO(as_csv(experiment)))
    cells = [float(tuned[f"{name}_400"]) for name in ("mean", "interval", "speedup")]
    assert cells == pytest.approx([80_000, 12.7062 * 8000, 2], rel=1e-4)
    assert r"50\%\_of \& more" in as_latex(experiment)
    assert r"400 & 80,000 $\pm$ 101,650 & 2.00" in as_latex(experiment)


@pytest.mark.slow
def test_a_file_has_an_exponent_only_over_its_prefixes(tmp_path):
    x = qslide.generate("uniform", 256, 0)
    grid = {"window": [32, 64, 128, 256], "algorithms": ["unbounded"], "seeds": 1, "workers": 1}
    assert qslide.fits(qslide.sweep(x, out=tmp_path / "a", **grid)).exponent.isna().all()
    runs = qslide.sweep(x, out=tmp_path / "b", prefixes=True, **grid)
    assert sorted(record["queries"] for record in runs.records) == [63, 127, 255, 511]
    assert qslide.fits(runs).exponent.tolist() == pytest.approx([1], abs=0.01)
