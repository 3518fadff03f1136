import math
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import classical
import qslide
from classical.own.identity import digest_of
from tests import direct

SMALL = {"window": 20, "space": 2, "engine": "analytic", "seed": 1}


def each_window(tape, window):
    return [len(set(tape[at : at + window])) for at in range(len(tape) - window + 1)]


def generous(factor):
    """An ordinary closure. It runs qslide's list several times over."""
    return lambda size, share: [*qslide.schedule(size, share).iterations] * factor


def knows_the_period(tape, window):
    """Right only where the input has period 23, which it checks in a few places."""
    for at in range(23, len(tape), 6):
        assert tape[at] == tape[at - 23]
    for _ in range(len(tape) - window + 1):
        yield 23


def keeps_a_copy(tape, window):
    copy = []
    for rank in tape:
        copy.append(rank)
    for start in range(len(copy) - window + 1):
        yield len(set(copy[start : start + window]))


def hides_a_copy(tape, window):
    with ThreadPoolExecutor(1) as pool:
        copy = pool.submit(list, tape).result()
    return direct.moments(copy, window, 0)


PERIODIC = {"x": np.arange(599) % 23, "memory": 70, "engine": "analytic", "seed": 1}


def test_a_rival_is_counted_checked_and_measured():
    rivals = {"naive": each_window, "copy": keeps_a_copy, "wrong": lambda tape, n: [tape[0]] * 20}
    comparison = qslide.compare(rivals=rivals, algorithms="quantum-tuned", **SMALL)
    naive, copy, wrong = (comparison[name] for name in rivals)  # shown though they are not listed
    assert (naive.queries, naive.correct, copy.queries, copy.correct) == (20 * 20, True, 39, True)
    assert (wrong.queries, wrong.correct) == (1, False)
    assert copy.peak_bits >= 38 * 4 > comparison.memory
    assert "copy" in {line["name"] for line in copy.ledger}
    assert comparison.summary == qslide.compare(**SMALL).summary  # none of them competes
    assert "naive" in comparison._repr_html_()


def test_a_right_rival_within_the_memory_competes_and_is_named():
    comparison = qslide.compare(rivals={"period": knows_the_period}, **PERIODIC)
    assert comparison["period"].queries < comparison["classical"].queries
    assert comparison["period"].peak_bits <= 70
    assert comparison.claim == "classical"
    assert "your classical function period made 192 queries" in comparison.summary
    assert "logic of period was checked on this input only" in comparison.summary


def test_a_rival_whose_memory_is_not_seen_does_not_compete_and_says_where():
    comparison = qslide.compare(rivals={"hidden": hides_a_copy}, **PERIODIC)
    assert (comparison["hidden"].correct, comparison["hidden"].peak_bits) == (True, None)
    assert any("hidden: its memory was not measured" in note for note in comparison.notes)
    assert "hidden" not in comparison.summary


@pytest.mark.parametrize("package", [qslide, classical])
def test_a_function_is_an_algorithm_of_any_statistic(package):
    result = package.f0("abracadabra", 4, algorithm=keeps_a_copy, memory=20)
    assert result.values.tolist() == direct.moments("abracadabra", 4, 0)
    assert (result.method, result.queries, result.seed) == ("classical", 11, None)
    assert result.options == {"algorithm": "keeps_a_copy"}
    assert result.notes == (f"it held {result.peak_bits} bits, over the limit of 20",)
    wrong = package.max("abc", 2, algorithm=lambda tape, n: [1, 1])
    assert (wrong.values.tolist(), wrong.details["wrong_outputs"]) == (["b", "b"], 1)
    assert wrong.notes == ("1 of its 2 outputs are wrong",)


def test_an_error_names_the_users_file_and_line():
    def helper(rank):
        return np.zeros(3).reshape(rank + 4)

    line = helper.__code__.co_firstlineno + 1
    with pytest.raises(qslide.InputError, match=rf"ValueError.* at .*test_rivals.py line {line}$"):
        qslide.f0("abc", algorithm=lambda tape, n: [helper(tape[0])])


def test_a_problem_of_ones_own_has_only_the_users_rows():
    def ends(window):
        return window[0], window[-1]

    def two_reads(tape, window):
        return [(tape[at], tape[at + window - 1]) for at in range(len(tape) - window + 1)]

    assert qslide.run(ends, "abca", 3).values.tolist() == [(0, 2), (1, 0)]
    rivals = {"two": two_reads, "wrong": lambda tape, n: [(0, 0)] * 2}
    comparison = qslide.compare("abcdefgh", 7, stat=ends, rivals=rivals)
    assert [(row.name, row.queries, row.correct) for row in comparison.rows] == [
        ("two", 4, True),
        ("wrong", 0, False),
        ("unbounded", 8, True),
    ]
    assert (comparison.stat, comparison.claim, comparison.proved) == ("ends", "none", False)
    assert comparison["unbounded"].speedup == 0.5
    assert "0 bits, but gave wrong outputs" in comparison.summary
    assert comparison.summary.endswith("Nothing is claimed about algorithms that nobody entered.")
    with pytest.raises(qslide.InputError, match="give a function as the algorithm"):
        qslide.run(ends, "abca", method="quantum")
    with pytest.raises(qslide.InputError, match="statistic 'lambda' failed with IndexError"):
        qslide.run(lambda window: window[9], "abca")


def test_a_digest_follows_the_helpers_and_constants_of_the_same_file():
    def digest(source):
        exec(source + "\ndef main(tape, window): return helper(tape)", space := {"__name__": "m"})
        return digest_of(space["main"])

    sources = [f"STEP = {a}\ndef helper(t): return t[{b}::STEP]" for a, b in ("10", "20", "11")]
    assert len({*map(digest, sources)}) == 3
    assert digest(sources[0]) == digest(sources[0] + "\nUNUSED = 1")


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


@pytest.mark.slow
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
    assert sum("_cost in" in each and "not measured" not in each for each in legend) == 1


def test_a_note_points_to_problem_where_ranks_would_mislead():
    def notes(x, where):
        algorithm = lambda tape, window: [tape.find(where) and len(tape)]  # noqa: E731
        return " ".join(qslide.run(len, x, "all", algorithm=algorithm, engine="analytic").notes)

    assert notes([2, 0, 1], {1}) == ""
    assert re.search(r"see ranks, from 0 to 2.*qslide.Problem", notes([7, 42, 13], {1}))
    assert re.search(r"42.*qslide.Problem", notes([2, 0, 1], {42}))
