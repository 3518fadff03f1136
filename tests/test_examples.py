"""The files in examples/ are right on any input, and the commands that they show work."""

import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qslide
from examples import (
    all_matches,
    approximate_median,
    find_a_value,
    fingerprints,
    minimum,
    paper_block,
    string_matching,
    triangle,
)
from tests import direct
from tests.qslide.cli import in_process

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
SURE = {"engine": "analytic", "epsilon": 1e-6, "seed": 0}


@settings(max_examples=30)
@given(direct.problems(24))
def test_they_agree_with_direct_evaluation_and_are_measured(problem):
    x, window, _ = problem
    recurs = [each[0] in each[1:] for each in direct.windows(x, window)]
    for stat, function, right in [
        (find_a_value.first_recurs, find_a_value.scan, recurs),
        (find_a_value.first_recurs, find_a_value.search, recurs),
        ("min", minimum.durr_hoyer, direct.order(x, window, 1)),
        ("f0", paper_block.by_blocks, direct.moments(x, window, 0)),
        ("f0", fingerprints.fingerprints, direct.moments(x, window, 0)),
    ]:
        result = qslide.run(stat, x, window, algorithm=function, **SURE)
        assert result.values.tolist() == right
        assert result.peak_bits is not None
        assert all("qslide.Problem" in note for note in result.notes)


@pytest.mark.parametrize(
    ("stat", "function", "bits"),
    [
        (find_a_value.first_recurs, find_a_value.scan, 14),
        (find_a_value.first_recurs, find_a_value.search, 29),
        ("min", minimum.durr_hoyer, 31),
        ("f0", paper_block.by_blocks, 130),
        ("f0", fingerprints.fingerprints, 114),
    ],
)
def test_their_memory_is_the_same_on_every_python(stat, function, bits):
    x = qslide.generate("uniform", 16, seed=1)
    assert qslide.run(stat, x, algorithm=function, engine="analytic", seed=0).peak_bits == bits


def answers(problem, x):
    """List each algorithm's answer, once the problem's own check has taken it."""
    runs = [problem.run(name, x, **SURE) for name in problem.algorithms]
    assert all(run.correct for run in runs)
    return [run.answer for run in runs]


@settings(max_examples=30)
@given(st.text("ab", min_size=4, max_size=24))
def test_string_matching_and_listing_agree_with_pythons_own(text):
    shifts = [match.start() for match in re.finditer(f"(?={text[:4]})", text[4:])]
    assert set(answers(string_matching.problem, text)) <= set(shifts or [None])
    places = [match.start() for match in re.finditer("a", text)]
    assert answers(all_matches.problem, [int(each == "a") for each in text]) == [places] * 2


@settings(max_examples=30)
@given(st.sets(st.sampled_from(list(itertools.combinations(range(6), 2))), max_size=9))
def test_triangles_are_found_where_there_are_any(edges):
    x = [(low, high) in edges for high in range(6) for low in range(high)]
    triples = itertools.combinations(range(6), 3)
    has_one = any(edges >= {(a, b), (a, c), (b, c)} for a, b, c in triples)
    assert answers(triangle.problem, x) == [has_one] * 2


def test_the_approximate_medians_are_checked_by_the_positions_that_they_aim_at():
    x = np.random.default_rng(0).permutation(3000) * 7
    assert all(
        abs(median - 7 * 1499.5) <= 7 * 15.5 for median in answers(approximate_median.problem, x)
    )
    is_right = [approximate_median.problem.check(x, 7 * rank) for rank in (1483, 1484, 1515, 1516)]
    assert is_right == [False, True, True, False]


@pytest.mark.parametrize("file", sorted(ROOT.glob("examples/*.py")), ids=lambda file: file.name)
def test_the_command_line_in_its_docstring_runs(file):
    shown = re.search(r'^qslide .*?(?="""$)', file.read_text().replace("\\\\", ""), re.M | re.S)[0]
    few_seeds = " --seeds 3" if "--problem" in shown else ""
    done = in_process.run(f"{shown.removeprefix('qslide')} --seed 0 --format json{few_seeds}", ROOT)
    assert done.returncode == 0, done.stderr
    rows = json.loads(done.stdout)["rows"]
    assert len(rows) > 1
    assert not any(row.get("wrong_runs") or row.get("wrong_outputs") for row in rows)
