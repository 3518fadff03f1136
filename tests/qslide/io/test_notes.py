"""Whatever is computed from a user's values passes on the notes about them, once."""

import io
import warnings

import pytest

import classical
import qslide
from tests.qslide.cli import in_process

CODES = ["007", "07", "7", "8", "9", "8", "5"]
MERGED = "spelled differently merged"
QUICK = {"engine": "analytic", "seed": 1}


def scan(tape, window):
    yield len({tape[at] for at in range(window)})


WITH_NOTES = {
    "f0": lambda x: qslide.f0(x, 4, **QUICK),
    "run": lambda x: qslide.run("max", x, 4, method="unbounded"),
    "sort": lambda x: qslide.sort(x, **QUICK),
    "compare": lambda x: qslide.compare(x, 4, space=1, **QUICK),
    "explain": lambda x: qslide.explain(x, 4, **QUICK),
    "classical.f0": lambda x: classical.f0(x, 4, memory=64),
    "own": lambda x: classical.f0(x, "all", algorithm=scan),
    "sliding_ed": lambda x: classical.sliding_ed(x, 4, lambda w: len(set(w)) == len(w)),
    "sort_by_order": classical.sort_by_order,
}
WITH_WARNINGS = {
    "sweep": lambda x, out: qslide.sweep(x, window=4, algorithms="unbounded", out=out, workers=1),
    "circuit": lambda x, _: qslide.circuit(x, 4, seed=1),
    "find": lambda x, _: qslide.circuit(x, find=[8]),
}


def from_a_file(values):
    return qslide.read(io.StringIO("\n".join(["code", *values])), "code")


@pytest.mark.parametrize("given", [list, from_a_file])
@pytest.mark.parametrize("name", WITH_NOTES)
def test_results_have_the_notes_on_values(name, given):
    call = WITH_NOTES[name]
    plain = call(given(["7", "7", *CODES[2:]])).notes
    first, *others = call(given(CODES)).notes
    assert MERGED in first
    assert len(others) == len(plain)
    assert not any(MERGED in note or "column" in note for note in (*others, *plain))


@pytest.mark.parametrize("given", [list, from_a_file])
@pytest.mark.parametrize("name", WITH_WARNINGS)
def test_where_there_are_no_notes_the_caller_is_warned(name, given, tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        WITH_WARNINGS[name](given(CODES[2:]), tmp_path / "plain.jsonl")
        WITH_WARNINGS[name](given(CODES), tmp_path / "merged.jsonl")
    ours = [each for each in caught if each.category is UserWarning]
    assert [(MERGED in str(each.message), each.filename) for each in ours] == [(True, __file__)]


@pytest.mark.parametrize(
    ("text", "column", "note"),
    [
        ('[5, "5"]', None, "read as one value"),
        ("k;v\na;0,5\nb;1.250\n", "v", "decimal mark"),
        ("k,v\na,07\nb,7\n", ["k", "v"], MERGED),
        ("k,v\na,\nb,7\n", "v", "1 missing dropped"),
    ],
)
def test_a_readers_notes_on_values_reach_the_result(text, column, note):
    data = qslide.read(io.StringIO(text), column, missing="drop")
    (found,) = classical.f0(data, "all", method="unbounded").notes
    assert note in found


@pytest.mark.parametrize(
    "command",
    [
        "run f0 a.txt --method unbounded",
        "compare a.txt --space 1 --engine analytic",
        "explain a.txt --engine analytic",
        "circuit a.txt --format json",
        "sweep a.txt --algorithms unbounded --workers 1 --out runs.jsonl",
    ],
)
def test_the_command_says_a_note_once(command, tmp_path):
    (tmp_path / "a.txt").write_text("\n".join(CODES))
    done = in_process.run(f"{command} --window 4 --seed 1", tmp_path)
    assert done.returncode == 0
    assert " ".join((done.stdout + done.stderr).split()).count(MERGED) == 1
