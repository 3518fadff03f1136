import math

import numpy as np
import pytest

import qslide
from tests import direct

SMALL = {"window": 20, "space": 2, "engine": "analytic", "seed": 1}


def each_window(tape, window):
    return [len(set(tape[at : at + window])) for at in range(len(tape) - window + 1)]


def generous(factor):
    """An ordinary closure. It runs qslide's list several times over."""
    return lambda size, share: [*qslide.schedule(size, share).iterations] * factor


def test_a_rival_is_counted_and_checked_but_not_measured():
    rivals = {"naive": each_window, "copy": lambda tape, n: [len(np.array(tape))] * 20}
    comparison = qslide.compare(rivals=rivals, **SMALL)
    naive, copy = comparison["naive"], comparison["copy"]
    assert (naive.queries, naive.correct, naive.peak_bits) == (20 * 20, True, None)
    assert (copy.queries, copy.correct, copy.wrong_outputs) == (39, False, 20)
    assert "naive: its memory is not measured" in " ".join(comparison.notes)
    assert "naive" in comparison._repr_html_()
    assert comparison.summary == qslide.compare(**SMALL).summary


def test_a_rival_for_an_order_statistic_gives_ranks():
    def largest(tape, window):
        return direct.order(tape, window, window)

    comparison = qslide.compare(["b", "z", "a", "c"], 2, stat="max", rivals={"mine": largest})
    assert (comparison["mine"].correct, comparison["mine"].queries) == (True, 4)


@pytest.mark.parametrize(
    ("rivals", "message"),
    [
        ({"mine": lambda tape, n: 1 / 0}, "rival 'mine' failed with ZeroDivisionError"),
        ({"mine": lambda tape, n: [tape[len(tape)]]}, "rival 'mine' failed with IndexError"),
        ({"mine": lambda tape, n: None}, "rival 'mine' failed with TypeError"),
        ({"mine": lambda tape, n: [1]}, "'mine' gave 1 outputs for 20 windows"),
        ({"mine": lambda tape, n: np.ones((20, 2))}, "'mine' must give one number"),
        ({"classical": each_window}, "cannot be named"),
        ({"quantum-mine": each_window}, "cannot be named"),
        ({"mine": 3}, "must map names to functions"),
        ([each_window], "must map names to functions"),
    ],
)
def test_a_rivals_mistake_is_reported_by_name(rivals, message):
    with pytest.raises(qslide.InputError, match=message):
        qslide.compare(rivals=rivals, **SMALL)


@pytest.mark.parametrize("engine", ["analytic", "aer-diagonal", "aer"])
def test_a_closure_is_a_search_on_every_engine(engine):
    x, options = "abcdbeafgh", {"space": 1, "engine": engine, "seed": 0, "first_window": "grow"}
    ours = qslide.f0(x, 6, search="certified", **options)
    same, twice = (qslide.f0(x, 6, search=generous(factor), **options) for factor in (1, 2))
    assert twice.values.tolist() == direct.moments(x, 6, 0)
    assert ours.queries == same.queries < twice.queries
    assert twice.options["search"] == "own"


@pytest.mark.parametrize("run", [qslide.f0, qslide.sort, lambda x, **o: qslide.ed(x, **o)])
def test_a_list_that_misses_its_share_is_refused_with_the_marked_count(run):
    def for_one_marked(size, share):
        return [round(math.pi / 4 * math.sqrt(size) - 0.5)] * 40

    method = {} if run in (qslide.f0, qslide.sort) else {"method": "quantum"}
    with pytest.raises(qslide.InputError, match="refused") as caught:
        run(range(200), search=for_one_marked, engine="analytic", **method)
    marked, size = (int(word) for word in str(caught.value).split(" with ")[1].split()[:4:3])
    assert direct.miss_chances(size, for_one_marked(size, 0))[marked - 1] > 0.01


@pytest.mark.parametrize(
    ("given", "message"),
    [([], "refused: with 1 marked"), ([1.5], "whole number"), ([-1], "at least 0"), (7, "failed")],
)
def test_a_list_that_is_no_list_of_counts(given, message):
    with pytest.raises(qslide.InputError, match=message):
        qslide.f0(range(20), search=lambda size, share: given)


def test_both_go_through_a_sweep_on_workers_and_a_plot(tmp_path):
    def sweep(factor):
        rivals = {"_cost in $ and $": each_window, "broken": lambda tape, n: tape[n * 9]}
        own = {"rivals": rivals, "search": generous(factor), "out": tmp_path / "runs"}
        names = ["classical", "quantum-own", *rivals]
        return qslide.sweep(window=[8, 16], seeds=1, workers=2, algorithms=names, **own)

    first = sweep(2)
    assert len(first.records) == 6
    assert ["rival 'broken' failed" in each for each in first.failures] == [True, True]
    assert (sweep(2).resumed, sweep(3).resumed) == (6, 4)  # an edited function is run anew
    figure = qslide.plot(tmp_path / "runs", tmp_path / "figure.png")
    legend = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert sum("quantum-own" in each and "wins" not in each for each in legend) == 2
    assert sum("memory not measured" in each for each in legend) == 1
