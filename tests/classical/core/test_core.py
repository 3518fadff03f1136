import dataclasses
import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import classical
from classical.core.held import position_of
from classical.core.pile import Pile, expected_sort_reads, first_key, next_key, tree_bits
from classical.core.tape import Tape, View, position, stretch, subview
from classical.core.workspace import Workspace


def pile_order(values, space):
    tape = Tape.of(np.array(values, np.int32))
    pile = Pile.over(stretch(0, len(values)), space, Workspace())
    keys = [first_key(tape, pile)]
    while len(keys) < len(values):
        keys.append(next_key(tape, pile, keys[-1]))
    return [position_of(key) for key in keys], pile, tape.reads


@given(st.lists(st.integers(0, 30), min_size=1, max_size=200), st.integers(1, 40))
def test_the_pile_sorts_stably_within_the_papers_bits(values, space):
    order, pile, _ = pile_order(values, space)
    assert order == sorted(range(len(values)), key=values.__getitem__)
    word = max(1, int(np.ceil(np.log2(len(values)))))
    assert tree_bits(pile.buckets) <= space * word
    assert len(pile.bits) <= space
    assert all(0 <= bits < 2**word for bits in pile.bits)


@pytest.mark.parametrize("space", [1, 4, 16])
def test_a_pop_costs_about_n_over_s(space):
    values = np.random.default_rng(0).permutation(2048)
    reads = pile_order(values, space)[2]
    assert reads / 2048 <= 8 * 2048 / (11 * space) + 12
    assert reads == pytest.approx(expected_sort_reads(2048, space), rel=0.05)


@given(st.integers(0, 8), st.integers(0, 8), st.integers(0, 8))
def test_a_subview_is_a_slice(cut, one, other):
    view, (start, stop) = View(3, 8, cut, 5), sorted((one, other))
    whole = [*range(3, 3 + cut), *range(8 + cut, 16)]
    part = subview(view, start, stop)
    assert [position(part, index) for index in range(part.size)] == whole[start:stop]


def test_a_result_is_frozen_and_travels():
    result = classical.f0("abracadabra", 4)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.queries = 0
    with pytest.raises(ValueError, match="read-only"):
        result.values[0] = 0
    with pytest.raises(TypeError):
        result.queries_by_phase["blocks"] = 0
    assert pickle.loads(pickle.dumps(result)) == result != classical.f0("abracadabra", 5)
    assert json.loads(json.dumps(result.to_dict()))["values"] == result.to_frame().f0.tolist()


def test_html_escapes_the_users_text():
    assert "<b>" not in classical.max(["<b>", "<a>"], 2)._repr_html_()


def test_ctrl_c_stops_a_compiled_loop():
    classical.ed([1, 2], algorithm="average")
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):  # one call into compiled code, of 10^14 reads
            classical.ed(np.arange(100_000), algorithm="average", force=True)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_it_runs_where_no_cache_can_be_written():
    code = (
        "import numba.core.caching as c; c.CacheImpl._locator_classes = []\n"
        "import classical; print(classical.max([1, 3, 2], 2).values)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[3 3]\n"
