"""The bound for outputs in order: its lemma against the best guesser, and its arithmetic."""

import math
from collections import Counter, defaultdict
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

import classical
from classical import in_order_bound

BOUND = classical.BOUNDS["f0-lower-in-order"]
ANY_ORDER = classical.BOUNDS["fk-lower-finite"]


def equalities(count):
    """List each way in which so many values may be equal, numbered as they first occur."""
    patterns = [()]
    for _ in range(count):
        patterns = [(*each, new) for each in patterns for new in range(len(set(each)) + 1)]
    return patterns


@cache
def chance_of(occurring, lacking, draws, alphabet):
    """Return the chance that some given values all occur in the draws, and some others do not."""
    terms = (
        (-1) ** more * math.comb(occurring, more) * (alphabet - lacking - more) ** draws
        for more in range(occurring + 1)
    )
    return sum(terms) / alphabet**draws


def differences(pattern, shared, modulus):
    """The first half of the `pattern` leaves, one value in each step, and the second enters."""
    steps = len(pattern) // 2
    counts = [len(shared | set(pattern[at : at + steps])) for at in range(steps + 1)]
    return tuple((count - counts[0]) % modulus for count in counts)


def best_guesser(window, alphabet, steps, reads, modulus=99):
    """Sum the chance of the likeliest differences, over all that the guesser can know.

    That is which of the moving values are equal, and which of them it saw in the shared part.
    """
    total = 0
    for pattern in equalities(2 * steps):
        values = len(set(pattern))
        if values > alphabet:
            continue
        chances = defaultdict(Counter)
        for fates in product(("seen", "hidden", "absent"), repeat=values):
            seen, hidden, absent = map(fates.count, ("seen", "hidden", "absent"))
            chance = chance_of(seen, hidden + absent, reads, alphabet)
            chance *= chance_of(hidden, absent, window - steps - reads, alphabet)
            shared = {value for value in range(values) if fates[value] != "absent"}
            known = tuple(fate == "seen" for fate in fates)
            chances[known][differences(pattern, shared, modulus)] += chance
        of_the_pattern = math.perm(alphabet, values) / alphabet ** (2 * steps)
        total += of_the_pattern * sum(max(each.values()) for each in chances.values())
    return total


def test_that_guesser_is_the_best_over_all_inputs():
    window, alphabet, steps, reads = 5, 4, 2, 1
    cases = defaultdict(Counter)
    for x in product(range(alphabet), repeat=window + steps):
        counts = [len(set(x[at : at + window])) for at in range(steps + 1)]
        known = x[: steps + reads], x[window:]
        cases[known][tuple(count - counts[0] for count in counts)] += 1
    right = sum(max(each.values()) for each in cases.values())
    exact = Fraction(right, alphabet ** (window + steps))
    assert best_guesser(window, alphabet, steps, reads) == pytest.approx(exact)


@pytest.mark.parametrize("modulus", [99, 2])
@pytest.mark.parametrize(("window", "steps"), [(12, 1), (30, 2), (200, 1), (200, 2), (2000, 3)])
def test_the_lemma_bounds_the_best_guesser_and_closely(window, steps, modulus):
    for reads in (0, window // 4, window // 2, window * 3 // 4, window - steps):
        best = best_guesser(window, window, steps, reads, modulus)
        bound = math.exp(in_order_bound.log_chance_of_guessing(window, window, steps, reads))
        assert best <= bound
        assert window < 2000 or bound < 1.07 * best


def chance_of_success(window, bits, outputs, steps, reads):
    """Evaluate M n 2^(S+1) P(m, q) as docs/lower-bound.md has it, in 60 digits."""
    with localcontext(prec=60):
        alphabet, shared = Decimal(window), Decimal(window - steps)
        p = 2 * steps / alphabet
        f = 1 - (-reads / (alphabet - 2 * steps)).exp()
        z = (-shared / (alphabet - 2 * steps)).exp()
        u = 1 - f - z
        r = f**2 + 2 * f * max(z, u) + u**2 + z**2
        guess = r**steps * (shared * p**2 / (1 - p) + 4 * steps**2 * (r**-2 - 1) / alphabet).exp()
        stages = math.ceil(Fraction(outputs, steps)) - 1
        return stages * outputs * Decimal(2) ** (bits + 1) * guess


@pytest.mark.parametrize(
    ("window", "bits", "outputs"),
    [(2**14, 64, 2**14), (2**16, 128, 252 * 200), (2**23, 448, 2**23), (2**50, 10_000, 2**50)],
)
def test_the_steps_are_the_fewest_for_which_the_theorem_holds(window, bits, outputs):
    for hundredths in range(42, 53):
        reads = window * hundredths // 100
        proof = in_order_bound.proof(window, bits, window + outputs - 1, reads)
        assert 0 < proof.stages * proof.steps < outputs <= (proof.stages + 1) * proof.steps
        assert chance_of_success(window, bits, outputs, proof.steps, reads) <= Decimal("0.01")
        assert chance_of_success(window, bits, outputs, proof.steps - 1, reads) > Decimal("0.0099")


def test_its_size():
    assert BOUND(2**16, 128) == 8_008_260
    assert BOUND(2**23, 448) == 46_586_963_670
    assert BOUND(2**50, 10**6) * 10**6 / 2**100 == pytest.approx(0.326, abs=0.001)
    assert BOUND(1, 0) == BOUND(5, 0) == BOUND(2**20, 2**20) == BOUND(2**20, 320, 0.99) == 0
    assert in_order_bound.least_reads(2**20, 320, 2**20) == 0
    assert in_order_bound.least_reads(2**20, 320, 2**23) == BOUND(2**20, 320)


def test_where_its_own_proof_says_nothing_it_pays_for_numbering_the_outputs():
    assert in_order_bound.best_proof(2**14, 320, 2**15 - 1).reads == 0
    assert BOUND(2**14, 320) == ANY_ORDER(2**14, 320 + 14) < ANY_ORDER(2**14, 320)
    assert BOUND(2**14 + 1, 20) >= in_order_bound.by_numbering(2**14 + 1, 20)
    assert in_order_bound.by_numbering(2**14 + 1, 20) == ANY_ORDER(2**14 + 1, 20 + 15)
