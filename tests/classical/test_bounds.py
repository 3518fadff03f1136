import pytest

from classical import BOUNDS, space_in_bits


def test_values_worked_by_hand():
    assert space_in_bits(1024, 8) == 80
    assert space_in_bits(1025, 8) == 88
    assert BOUNDS["fk-lower"](2400, 12) == 100
    assert BOUNDS["fk-upper"](16, 4) == 1024
    assert BOUNDS["f0-quantum-upper"](16, 4) == pytest.approx(256)
    assert BOUNDS["ed-upper"](16, 4) == pytest.approx(1024)
    assert [name for name, bound in BOUNDS.items() if bound.constant_known] == ["fk-lower"]


def test_the_quantum_theorems_range_opens_at_65536():
    applies = BOUNDS["f0-quantum-upper"].applies
    assert applies(65536, 4096)
    assert not any(applies(65535, bits) for bits in range(1, 65536))
