"""Generated inputs, and what the record of each kind says of them."""

import numpy as np
import pytest

import qslide
from qslide.generated import KINDS

RELEASED = {
    "uniform": [3, 3, 3, 2, 0, 1, 3, 2, 1],
    "distinct": [8, 5, 0, 3, 6, 1, 4, 2, 7],
    "planted": [0, 2, 1, 1, 3, 8, 6, 7, 4],
    "zipf": [0, 2, 1, 0, 1, 2, 0, 1, 0],
    "constant": [0, 0, 0, 0, 0, 0, 0, 0, 0],
}


@pytest.mark.parametrize("kind", RELEASED)
def test_a_seed_gives_the_input_that_it_always_gave(kind):
    assert qslide.generate(kind, 5, seed=3).tolist() == RELEASED[kind]


def test_no_two_kinds_share_their_draws():
    assert len({recipe.stream for recipe in KINDS.values()}) == len(KINDS)


@pytest.mark.parametrize("kind", KINDS)
def test_a_record_is_true_of_its_inputs(kind):
    recipe = KINDS[kind]
    first, second = (qslide.generate(kind, 2000, seed) for seed in range(2))
    assert recipe.is_random == (not np.array_equal(first, second))
    assert recipe.may_repeat == (len(set(first)) < len(first))
    assert recipe.alphabet(len(first), 2000) == pytest.approx(len(set(first)), rel=0.15)
