"""The finite lower bound: its lemma by exhaustion, its tails by sampling, and its arithmetic."""

import math
from collections import defaultdict
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

import classical
import qslide
from classical import lower_bound
from classical.catalogue import ALGORITHMS
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.choosing import choose
from classical.core.runs.task import Request

BOUND = classical.BOUNDS["fk-lower-finite"]

STATISTICS = {
    "f0": lambda window: len(set(window)),
    "parity": lambda window: len(set(window)) % 2,
    "f2": lambda window: sum(window.count(value) ** 2 for value in set(window)),
}


def factor(x, j, alphabet, window, most_values, raised=0, last_in="the input"):
    """Return 2 to the weight of output j, exactly."""
    rest, right = set(x[j + 1 : j + window]), set(x[j + 1 :])
    if x[j] in (right if last_in == "the input" else rest) or len(right) == alphabet:
        return Fraction(1)
    return 1 + Fraction(max(0, len(rest) - most_values) + raised, alphabet - len(right))


@cache
def largest_mean(alphabet, window, length, most_values, stat="f0", **changes):
    """Try all reads, all answers that show few enough values, and all claims."""
    outputs = range(length - window + 1)
    inputs = list(product(range(alphabet), repeat=length))
    right = [[STATISTICS[stat](x[j : j + window]) for j in outputs] for x in inputs]
    factors = [
        [factor(x, j, alphabet, window, most_values, **changes) for j in outputs] for x in inputs
    ]
    # Whole numbers over one denominator keep the sums exact.
    scale = math.lcm(*range(1, alphabet + 1))
    factors = np.array([[int(each * scale) for each in row] for row in factors])
    inputs, right = np.array(inputs), np.array(right)
    largest = Fraction(0)
    for reads in subsets(range(length)):
        shown = sum((inputs[:, reads] == value).any(axis=1) for value in range(alphabet))
        allowed = shown <= most_values
        answers = inputs[allowed][:, reads] @ alphabet ** np.arange(len(reads))
        for claimed in subsets(outputs)[1:]:
            claims = right[allowed][:, claimed] @ (window**2 + 1) ** np.arange(len(claimed))
            _, case = np.unique(claims * alphabet**length + answers, return_inverse=True)
            total = np.bincount(case, factors[allowed][:, claimed].prod(axis=1)).max()
            fitting_inputs = alphabet ** (length - len(reads))
            largest = max(largest, Fraction(int(total), scale ** len(claimed) * fitting_inputs))
    return largest


def subsets(items):
    return [list(each) for size in range(len(items) + 1) for each in combinations(items, size)]


@pytest.mark.parametrize("stat", STATISTICS)
@pytest.mark.parametrize(
    "shape", [(3, 3, 5, 1), (4, 3, 5, 1), (4, 4, 6, 1), (4, 4, 6, 2), (3, 3, 6, 1), (5, 4, 5, 2)]
)
def test_the_lemma_holds_for_all_reads_answers_and_claims(shape, stat):
    assert largest_mean(*shape, stat) == 1


def test_the_lemma_fails_if_a_weight_is_raised():
    assert largest_mean(4, 4, 6, 1, raised=2) > 1


def test_the_lemma_fails_if_last_means_only_absent_from_the_window():
    assert largest_mean(4, 4, 7, 1) == 1
    assert largest_mean(4, 4, 7, 1, last_in="its window") > 1


def distinct(rows):
    return 1 + (np.diff(np.sort(rows), axis=1) != 0).sum(axis=1)


@pytest.mark.parametrize(("draws", "alphabet"), [(20, 40), (100, 200), (399, 200)])
@pytest.mark.parametrize("risk", [0.5, 0.05])
def test_the_number_of_different_values_keeps_to_its_tail_bounds(draws, alphabet, risk):
    counts = distinct(np.random.default_rng(0).integers(alphabet, size=(4000, draws)))
    least = lower_bound.least_distinct(draws, alphabet, math.log(risk))
    most = lower_bound.most_distinct(draws, alphabet, math.log(risk))
    assert max((counts < least).mean(), (counts > most).mean()) <= risk
    assert (least + most) / 2 == pytest.approx(counts.mean(), abs=0.2)


def last_and_weights(x, window, most_values):
    """Return for each output whether it is last, and the weight that it then has."""
    outputs = len(x) - window + 1
    is_last = np.zeros(len(x), bool)
    is_last[len(x) - 1 - np.unique(x[::-1], return_index=True)[1]] = True
    in_right = np.cumsum(is_last[::-1])[::-1][1 : outputs + 1]
    in_rest = classical.f0(x[1:], window - 1, method="unbounded").values
    weights = np.log2(1 + np.maximum(0, in_rest - most_values) / (window - in_right))
    return is_last[:outputs], weights


def test_sampled_inputs_have_the_weights_that_the_proof_counts_on():
    window = 20_000
    length = 2 * window - 1
    proof = lower_bound.proof(window, 40, length, window // 2)
    least = np.concatenate([np.full(len(each.outputs), each.weight) for each in proof.bands])
    totals = []
    for seed in range(60):
        x = qslide.generate("uniform", window, seed)
        is_last, weights = last_and_weights(x, window, proof.most_values)
        assert (weights >= least).all()
        assert len(np.unique(x[: proof.stage_reads])) <= proof.most_values
        totals.append(least[is_last].sum())
    assert 0.85 * min(totals) < proof.total_weight < min(totals)
    mean = lower_bound.least_total_weight(proof.bands, length, log_risk=0)
    assert mean == pytest.approx(np.mean(totals), rel=0.005)
    half_way = lower_bound.least_total_weight(proof.bands, length, math.log(0.5))
    assert (np.array(totals) < half_way).mean() <= 0.5


@pytest.mark.parametrize(("window", "length"), [(5000, 9999), (20_000, 27_000)])
def test_a_band_has_the_least_chance_and_weight_of_its_outputs(window, length):
    proof = lower_bound.proof(window, 40, length, window // 2)
    outputs = length - window + 1
    log_risk = math.log(0.0025 / (2 * outputs))
    unshown = lower_bound.least_distinct(window - 1, window, log_risk) - proof.most_values
    assert [j for band in proof.bands for j in band.outputs] == list(range(outputs))
    for band in proof.bands:
        rights = [length - 1 - j for j in band.outputs]
        absent = [window - lower_bound.least_distinct(each, window, log_risk) for each in rights]
        assert 1 - 1e-6 < band.chance / min((1 - 1 / window) ** each for each in rights) <= 1
        assert 1 - 1e-6 < band.weight / math.log2(1 + unshown / max(absent)) <= 1


def test_one_value_changes_the_total_weight_by_at_most_the_largest():
    weights = [5, 3, 2, 0, 0]
    totals = defaultdict(list)
    for x in product(range(3), repeat=5):
        total = sum(weights[j] for j in range(5) if x[j] not in x[j + 1 :])
        for at in range(5):
            totals[at, x[:at], x[at + 1 :]].append(total)
    assert max(max(each) - min(each) for each in totals.values()) == max(weights)


def stages_by_the_page(window, bits, stage_reads):
    """Follow docs/lower-bound.md in 50 digits, with a weight of its own for every output."""
    with localcontext(prec=50):
        n, d, ln2 = Decimal(window), Decimal("0.0025"), Decimal(2).ln()
        length = 2 * window - 1

        def absent(draws):
            return (1 - 1 / n) ** draws

        def deviation(draws, risk):
            return (draws * -risk.ln() / 2).sqrt()

        risk = d / (window * Decimal(2) ** (bits + 1))
        most = math.ceil(n * (1 - absent(stage_reads)) + deviation(stage_reads, risk))
        in_rest = n * (1 - absent(window - 1)) - deviation(window - 1, d / (2 * window))
        spread = -(d / (2 * window)).ln() / 2
        mean = heaviest = 0
        for right in range(window - 1, length):
            chance = absent(right)
            weight = math.log2(1 + (in_rest - most) / (n * chance + (right * spread).sqrt()))
            mean += chance * Decimal(weight)
            heaviest = max(heaviest, Decimal(weight))
        return (mean - heaviest * deviation(length, d)) / (bits + 1 - d.ln() / ln2)


@pytest.mark.parametrize(("window", "bits"), [(5000, 20), (16_384, 64), (30_000, 320)])
def test_the_roundings_only_lower_the_bound_and_by_little(window, bits):
    stages = stages_by_the_page(window, bits, window * 2 // 5)
    ours = lower_bound.proof(window, bits, 2 * window - 1, window * 2 // 5).stages
    assert 0 < 0.99 * float(stages) - 1 < ours <= stages


def test_its_size():
    assert 1.13e12 < BOUND(2**26, 448) < 1.15e12
    assert BOUND(2**50, 10_000) * 10_000 / 2**100 == pytest.approx(0.117, abs=0.001)
    assert BOUND(100, 64) == BOUND(1, 0) == BOUND(2**20, 2**20) == 0
    assert BOUND(2**20, 320, 0.995) == 0 < BOUND(2**20, 320, 0.3) == BOUND(2.0**20, 319.5)
    assert BOUND.applies(2**20, 320) and not BOUND.applies(100, 64)


def test_a_shorter_input_has_a_lower_bound_and_a_longer_one_the_same():
    lengths = [2**20, 2**20 + 2**19, 2**21 - 1, 2**23]
    none, half, usual, longer = (lower_bound.least_reads(2**20, 320, each) for each in lengths)
    assert 0 == none < half < usual == longer == BOUND(2**20, 320)


@pytest.mark.parametrize(
    ("window", "bits", "message"),
    [
        (0, 64, "at least 1"),
        (2**50 + 1, 64, "at most"),
        (10.5, 64, "whole number"),
        (1000, -1, "from 0 up"),
        (1000, math.nan, "from 0 up"),
    ],
)
def test_sizes_outside_its_range_are_refused(window, bits, message):
    with pytest.raises(classical.InputError, match=f"of the lower bound must be .*{message}"):
        BOUND(window, bits)


@pytest.mark.slow
@pytest.mark.parametrize(("stat", "bits"), [("f0", 100), ("f0-parity", 110), ("fk", 400)])
def test_no_classical_run_of_ours_is_below_either_bound(stat, bits):
    window = 16_384
    task = Request(stat=stat, memory=bits, seed=0).task(qslide.generate("uniform", window, 0))
    counts = []
    for algorithm in ALGORITHMS:
        if algorithm.method == "classical" and algorithm.quantity_for(task.stat):
            try:
                choice = choose(ALGORITHMS, task, "classical", algorithm.name)
            except UnsuitedError:
                continue
            counts.append(choice.queries if choice.plan.forecast else choice.run().queries)
    assert len(counts) >= 2
    assert min(counts) > BOUND(window, bits) > 0
    if stat != "fk":  # ours that do not write in order are above this bound too
        assert (
            min(counts) > classical.BOUNDS["f0-lower-in-order"](window, bits) > BOUND(window, bits)
        )
