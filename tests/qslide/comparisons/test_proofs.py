"""When a speedup for a moment counts as proved. The bound itself is tested with `classical`."""

from dataclasses import replace

import pytest

import classical
import qslide
from classical import in_order_bound, lower_bound
from classical.core.runs.task import Request
from qslide.comparisons import proofs
from qslide.comparisons.modelled import model_row
from qslide.estimates.models import at_window

BOUND = classical.BOUNDS["fk-lower-finite"]
IN_ORDER = classical.BOUNDS["f0-lower-in-order"]
SMALL = {"window": 40, "memory": 90, "engine": "analytic", "seed": 1, "algorithms": "tuned"}


@pytest.mark.parametrize(
    ("options", "applies"),
    [
        ({}, True),
        ({"stat": "f0-parity"}, True),
        ({"stat": "fk", "k": 2}, True),
        ({"stat": "fk", "k": 1}, False),
        ({"stat": "max"}, False),
        ({"generate": "zipf"}, False),
        ({"x": qslide.generate("uniform", 3000, 1)}, False),
    ],
)
def test_the_bound_is_shown_where_it_applies(options, applies):
    table = qslide.compare(window=3000, memory=80, seed=1, algorithms="unbounded", **options)
    assert table.lower_bound == table.to_dict()["lower_bound"]
    assert table.lower_bound == (BOUND(3000, 80) if applies else None)
    assert ("\nlower bound " in repr(table)) == ("99% of the inputs" in table.summary)
    assert ("99% of the inputs" in table.summary) == applies
    has_one_in_order = applies and options.get("stat") != "fk"
    assert table.lower_bound_in_order == (IN_ORDER(3000, 80) if has_one_in_order else None)
    assert not table.proved and not table.proved_in_order
    assert "proved" not in repr(table).split("\n\n")[1]


def with_bound(monkeypatch, share, **options):
    """Compare at a size that runs at once, as if the tuned count were this share of the bound."""
    queries = qslide.compare(**SMALL | options)["quantum-tuned"].queries
    monkeypatch.setattr(lower_bound, "least_reads", lambda *_: round(queries / share))
    return qslide.compare(**SMALL | options)


def with_both(monkeypatch, any_order, in_order):
    """Do the same, with a share of its own for each of the bounds."""
    queries = qslide.compare(**SMALL)["quantum-tuned"].queries
    monkeypatch.setattr(lower_bound, "least_reads", lambda *_: round(queries / any_order))
    monkeypatch.setattr(in_order_bound, "least_reads", lambda *_: round(queries / in_order))
    return qslide.compare(**SMALL)


@pytest.mark.parametrize(
    ("share", "epsilon", "proved"),
    [(0.94, 0.01, True), (0.96, 0.01, False), (0.7, 0.25, True), (0.745, 0.25, False)],
)
def test_a_proof_takes_5_percent_of_headroom_and_room_for_epsilon(
    monkeypatch, share, epsilon, proved
):
    monkeypatch.setattr(proofs, "cost_of_raw_values", lambda *_: 1)
    table = with_bound(monkeypatch, share, epsilon=epsilon)
    assert table.proved == table.proved_in_order == proved
    assert ("A speedup over every classical algorithm is proved" in table.summary) == proved
    assert "QRAM" in table.summary.split("\n")[1] or not proved


@pytest.mark.parametrize(("cost", "proved"), [(1.08, True), (1.095, False)])
def test_on_raw_values_there_must_be_room_for_epsilon_too(monkeypatch, cost, proved):
    monkeypatch.setattr(proofs, "cost_of_raw_values", lambda *_: cost)
    assert with_bound(monkeypatch, 0.9).proved == proved


def test_a_row_that_does_not_fit_on_raw_values_proves_nothing():
    sizes = at_window(Request(stat="f0", memory=999).sizes(1, 1), 2**20 + 1)
    with pytest.raises(classical.InputError) as refusal:
        model_row("quantum-tuned", replace(sizes, modelled=True, memory=1))
    least = refusal.value.least
    sizes = replace(sizes, memory=least)
    assert not proofs.is_below(10**30, "quantum-tuned", 1, sizes, least)
    assert proofs.is_below(10**30, "quantum-tuned", 1, sizes, least + 9)


@pytest.mark.parametrize(
    ("any_order", "in_order", "proved", "row", "opening"),
    [
        (0.9, 0.3, (True, True), "lower bound  ", "A speedup over every classical algorithm is"),
        (
            2,
            0.7,
            (False, True),
            "lower bound in order",
            "A speedup over every classical algorithm th",
        ),
        (6, 2, (False, False), "lower bound in order", "No speedup is proved"),
        (0.9, 0.99, (False, False), "lower bound  ", "No speedup is proved"),
    ],
)
def test_one_bound_is_shown_and_the_verdict_says_who_is_beaten(
    monkeypatch, any_order, in_order, proved, row, opening
):
    table = with_both(monkeypatch, any_order, in_order)
    assert (table.proved, table.proved_in_order) == proved
    (shown,) = [line for line in repr(table).splitlines() if line.startswith("lower bound")]
    bound = table.lower_bound_in_order if "order" in row else table.lower_bound
    assert shown.startswith(row) and shown.split()[-1] == f"{bound:,}"
    sentences = table.summary.split("\n")[1]
    assert sentences.startswith(opening) and f"{bound:,}" in sentences
    assert ("writes its answers in order" in sentences) == ("order" in row)
    assert "not peer reviewed" in sentences


@pytest.mark.slow
def test_an_estimate_finds_the_windows_from_which_each_is_proved():
    table = qslide.estimate(2**23, memory=448)
    assert (table.proved_in_order, table.proved) == (True, False)
    assert table.lower_bound_in_order == IN_ORDER(2**23, 448)
    assert "lower bound in order" in repr(table) and "in order is proved" in table.summary
    tuned = table["tuned"]
    assert 4e6 < tuned.beats_lower_bound_in_order < 6e6 < 4e7 < tuned.beats_lower_bound < 6e7


@pytest.mark.slow
@pytest.mark.parametrize(
    ("window", "bits", "queries", "proved"),
    [(45_000_000, 409, 512_500_000_000, True), (42_000_000, 408, 463_250_000_000, False)],
)
def test_a_count_that_raw_values_lift_above_the_bound_proves_nothing(window, bits, queries, proved):
    """These are the rounded counts of runs on ranks. On raw values only the first stayed below."""
    sizes = at_window(Request(stat="f0", memory=bits).sizes(1, 1), window)
    bound = BOUND(window, bits)
    assert queries < 0.95 * bound
    assert proofs.is_below(bound, "quantum-tuned", queries, sizes, bits) == proved


def searches_once(tape, window):
    tape.find({0}, 0, 2)
    yield from [0] * window


def right_by_rounds(tape, window):
    tape.grover({0}, 0)
    for start in range(window):
        yield sum(tape[at] not in tape[start:at] for at in range(start, start + window))


def keeps_a_copy(tape, window):
    tape.find({0}, 0, 2)
    copy = list(tape)
    return [len(set(copy[start : start + window])) for start in range(window)]


@pytest.mark.parametrize("function", [searches_once, right_by_rounds, keeps_a_copy])
def test_a_row_that_is_wrong_or_has_no_epsilon_or_too_many_bits_proves_nothing(
    monkeypatch, function
):
    monkeypatch.setattr(lower_bound, "least_reads", lambda *_: 10**9)
    table = qslide.compare(**SMALL | {"algorithms": [], "rivals": {"mine": function}})
    assert table["mine"].engine and table["mine"].queries < table.lower_bound / 2
    assert not table.proved


@pytest.mark.parametrize(("last", "bound"), [(4000, BOUND), (2**14, IN_ORDER)])
def test_a_plot_draws_the_higher_bound_under_the_classical_curve(tmp_path, last, bound):
    options = {"memory": 80, "seeds": 1, "algorithms": ["classical"], "workers": 1}
    runs = qslide.sweep(window=[16, 32], out=tmp_path / "runs", **options)
    for record, window in zip(runs.records, (3000, last), strict=True):
        record["window"] = window
    (line,) = [each for each in qslide.plot(runs).axes[0].lines if "lower" in each.get_label()]
    assert list(line.get_ydata()) == [bound(3000, 80), bound(last, 80)]
    assert ("in order" in line.get_label()) == (bound is IN_ORDER)
