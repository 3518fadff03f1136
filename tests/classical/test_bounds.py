import re
from math import comb, log2

import pytest

from classical import BOUNDS, space_in_bits


def test_values_worked_by_hand():
    assert space_in_bits(1024, 8) == 80
    assert space_in_bits(1025, 8) == 88
    assert BOUNDS["fk-lower"](2400, 12) == 100
    assert BOUNDS["fk-upper"](16, 4) == 1024
    assert BOUNDS["f0-quantum-upper"](16, 4) == pytest.approx(256)
    assert BOUNDS["ed-upper"](16, 4) == pytest.approx(1024)
    assert [name for name, bound in BOUNDS.items() if bound.constant_known] == [
        "fk-lower",
        "fk-lower-finite",
        "f0-lower-in-order",
        "ed-lower",
    ]


def test_the_quantum_theorems_range_opens_at_65536():
    applies = BOUNDS["f0-quantum-upper"].applies
    assert applies(65536, 4096)
    assert not any(applies(65535, bits) for bits in range(1, 65536))


@pytest.mark.parametrize("name", [name for name in BOUNDS if "T(" not in BOUNDS[name].formula])
@pytest.mark.parametrize(("n", "bits"), [(1024, 50), (10**6, 777)])
def test_each_bound_computes_the_formula_that_it_shows(name, n, bits):
    text = re.sub(r"log\^([\d.]+) n", r"(log n)^\1", BOUNDS[name].formula).replace("log n", "L")
    text = re.sub(r"(?<=[\w)]) (?=[\w(])", "*", text).replace("^", "**")
    assert BOUNDS[name](n, bits) == pytest.approx(
        eval(text, {"n": n, "t": n, "S": bits, "L": log2(n), "epsilon": 0.01})
    )


def test_the_formulas_are_the_papers():
    assert {name: bound.formula for name, bound in BOUNDS.items()}.items() >= {
        "fk-lower": "n^2 / (4800 S)",
        "fk-upper": "n^2 log^2 n / S",
        "f0-quantum-upper": "n^1.5 log^1.5 n / S^0.5",
        "ed-upper": "n^1.5 log^2.5 n / S^0.5",
        "ed-sliding-upper": "n^1.5 log^3.5 n / S^0.5",
        "ed-average-upper": "n",
        "max-upper": "n log n",
        "ed-log-space-upper": "n^1.5",
        "ed-sliding-log-space-upper": "n^1.5 log n",
        "order-lower": "t^2 / S",
        "median-lower": "(n/2)^2 / S",
    }.items()


@pytest.mark.parametrize(("n", "epsilon"), [(2, 0.01), (100, 0.01), (1000, 0.3), (50, 0.5)])
def test_fewer_reads_than_the_distinctness_bound_see_a_pair_too_rarely(n, epsilon):
    enough = next(q for q in range(n + 1) if comb(q, 2) >= (1 - 2 * epsilon) * comb(n, 2))
    assert enough - 2 < BOUNDS["ed-lower"](n, 0, epsilon) <= enough
