import json
import math
import re

import numpy as np
import pytest

import qslide
from tests import direct

X = qslide.generate("uniform", 64, 3)


@pytest.fixture(scope="module")
def story():
    return qslide.explain(X, seed=3)


def trace_in(page):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])


@pytest.mark.parametrize(("engine", "size"), [("analytic", 127), ("aer-diagonal", 23)])
def test_the_trace_is_of_the_run_that_compare_makes(engine, size):
    story = qslide.explain(X[:size], seed=3, engine=engine)
    table = qslide.compare(X[:size], space=2, seed=3, engine=engine, algorithms="quantum-tuned")
    for side, row in (("quantum", "quantum-tuned"), ("classical", "classical")):
        assert story.race[side][-1][1] == story.comparison[row].queries == table[row].queries
        assert story.race[side] == sorted(story.race[side])
    assert story.outputs.tolist() == direct.moments(X[:size].tolist(), (size + 1) // 2, 0)


def test_every_round_follows_from_the_input_and_grovers_law(story):
    ranks, gap = np.unique(X, return_inverse=True)[1], []
    for block in story.blocks:
        spent = 0
        for search in block.searches:
            marked = [at for at in block.searched if ranks[at] in search.held]
            angle = math.asin(math.sqrt(len(marked) / block.states))
            assert search.marked == len(marked)
            assert search.queries_before >= block.queries_before + spent
            for each in search.rounds:
                assert each.chance == pytest.approx(math.sin(each.queries * angle) ** 2)
                assert each.found in (None, *marked)
                spent += 2 * each.iterations + 1
                gap.append((each.found is not None) - each.chance)
        assert spent <= block.queries <= spent + 4 * 64
    assert abs(sum(gap)) < 2 * math.sqrt(len(gap) / 4)


def test_the_default_is_a_win_on_a_small_page():
    story = qslide.explain(seed=1)
    assert story.comparison["quantum-tuned"].speedup > 1
    assert story.block.queries < story.block.scan_reads
    page = story.to_html()
    assert len(page) < 3e6
    assert not re.search(r"https?:|\bsrc=", page)


def test_a_long_run_is_detailed_from_the_chosen_block():
    story = qslide.explain(window=8192, space=4, block=700, seed=1)
    trace = trace_in(page := story.to_html())
    assert len(page) < 3e6
    assert trace["blocks"][trace["opening"]]["title"].endswith("block 700")
    assert any("shown in detail" in note for note in trace["notes"])
    chosen = qslide.explain(X, block=range(2, 5), seed=1)
    assert [each.number for each in chosen.blocks if each.phase == "blocks"] == [2, 3, 4]


def test_a_notebook_shows_text_as_text():
    shown = qslide.explain([f"<b>{v}" for v in X], seed=1)._repr_html_()
    assert "<b>" not in shown
    assert "&lt;b&gt;" in shown


@pytest.mark.parametrize(
    ("options", "message"),
    [({"block": 999}, "block must be below"), ({"window": "all"}, "no search")],
)
def test_mistakes(options, message):
    with pytest.raises(qslide.InputError, match=message):
        qslide.explain(X, **options)
