"""`explain` and `circuit` on a function that searches candidates, or counts."""

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

import qslide
from examples import all_matches, string_matching

TEXT = "abbaabababbbabbab"  # the pattern abba is at shift 8 of the text after it


def search_shifts(tape, window):
    yield string_matching.search_shifts(tape) is not None


def search_until_none(tape, window):
    yield len(all_matches.search_until_none(tape))


def counts_a(tape, window):
    tape.at_most(finds=2)
    yield tape.estimate({0}, 1) + tape.estimate({1}, 2, start=5)


def test_a_trace_of_candidates_has_the_runs_own_rounds():
    options = {"stat": lambda window: True, "seed": 3}
    story = qslide.explain(TEXT, "all", algorithm=search_shifts, **options)
    (search,) = story.block.searches
    assert (story.block.kind, story.block.size, story.block.reads) == ("candidates", 10, 4)
    assert (search.marked, search.rounds[-1].found, search.looks_at) == (1, 8, (12, 13, 14, 15))
    assert search.queries + 4 == story.block.queries == story.sides["quantum"].queries
    assert story.block.scan_reads == 16
    assert "at 8 queries each" in repr(story) and "candidate 8" in repr(story)


def test_each_search_is_traced_with_the_test_as_it_was_then():
    options = {"stat": sum, "algorithm": search_until_none, "seed": 0}
    x = [0, 0, 1, 0, 1, 0, 1]
    story = qslide.explain(x, "all", **options)
    assert [search.marked for search in story.block.searches] == [3, 2, 1, 0]
    assert qslide.circuit(x, "all", **options).metadata["marked"] == [2, 4, 6]


def test_each_count_is_a_block_whose_range_ends_around_its_estimate():
    story = qslide.explain(TEXT, "all", stat=len, algorithm=counts_a, seed=1, tolerance=0.5)
    assert [(block.kind, block.within) for block in story.blocks] == [("count", 1), ("count", 2)]
    assert sum(block.queries for block in story.blocks) == story.sides["quantum"].queries
    ranges = [block.searches[0].rounds[-1].possible for block in story.blocks]
    assert sum((low + high) // 2 for low, high in ranges) == story.run_outputs[0]
    assert story.block.searches[0].marked == TEXT.count("a")
    assert f"middle of the last range, {sum(ranges[0]) // 2}" in " ".join(repr(story).split())
    assert story.sides["quantum"].correct


@pytest.mark.parametrize(
    ("function", "marked"),
    [(search_shifts, [8]), (counts_a, [0, 3, 4, 6, 8, 12, 15])],
)
def test_the_circuit_amplifies_what_the_function_looks_for(function, marked):
    built = qslide.circuit(TEXT, "all", stat=len, algorithm=function, seed=1)
    about = built.metadata
    index = range(len(built.qregs[0]))
    chances = Statevector(built.remove_final_measurements(False)).probabilities(index)
    expected = np.sin(3 * np.arcsin(np.sqrt(len(marked) / about["states"]))) ** 2
    assert about["marked"] == marked
    assert chances[marked].sum() == pytest.approx(expected) == about["success_probability"]


def test_a_test_that_is_too_large_for_gates_is_explained_but_has_no_circuit():
    options = {"stat": len, "algorithm": search_shifts, "seed": 1}
    assert qslide.explain(np.arange(40), "all", **options).block.size == 33
    with pytest.raises(qslide.InputError, match="too large to be made into gates"):
        qslide.circuit(np.arange(40), "all", **options)
