"""A function gets the same figure wherever it was written, and wherever it runs."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import classical
import qslide

pytestmark = pytest.mark.slow

GUIDE = Path(__file__).resolve().parents[3] / "docs" / "own-algorithms.md"

SWEEP = """
import json
import qslide

def recount(tape, window):
    for start in range(len(tape) - window + 1):
        yield len({tape[i] for i in range(start, start + window)})

def broken(tape, window):
    yield tape[len(tape)]

if __name__ == "__main__":
    rivals = {"recount": recount, "broken": broken}
    done = qslide.sweep(
        window=8, seeds=2, algorithms=list(rivals), rivals=rivals, out="runs.jsonl", workers=2
    )
    problem = qslide.Problem(lambda size, random: "ab", lambda x, a: a == "b", [lambda t: t[1]])
    assert [run["correct"] for run in problem.sweep(2, 2, workers=2).records] == [True, True]
    here = qslide.f0(qslide.generate("uniform", 8, 0), algorithm=recount)
    there = next(each for each in done.records if each["seed"] == 0)
    print(json.dumps([here.peak_bits, there["peak_bits"], here.notes, done.failures[0]]))
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_guides_function_has_one_figure_in_a_file_and_in_a_pipe(tmp_path):
    example = r"```python\n(import qslide\n\n\ndef least.*?)```\n\n```text\n(.*?)```"
    code, shown = re.search(example, GUIDE.read_text(), re.S).groups()
    (tmp_path / "least.py").write_text(code)
    assert python(tmp_path / "least.py") == python("-", input=code) == shown


def test_a_script_has_its_figure_and_its_lines_in_a_sweeps_workers(tmp_path):
    (tmp_path / "script.py").write_text(SWEEP)
    here, there, notes, failure = json.loads(python("script.py", cwd=tmp_path))
    assert (there, notes) == (here, [])
    assert failure.endswith("at script.py line 10")


def test_so_has_a_notebook_whose_workers_have_no_file_to_read(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SWEEP.lstrip())])
    NotebookClient(notebook, timeout=200, resources={"metadata": {"path": tmp_path}}).execute()
    printed = "".join(each.text for each in notebook.cells[0].outputs if each.name == "stdout")
    here, there, notes, failure = json.loads(printed)
    assert (there, notes) == (here, [])
    assert failure.endswith(".py line 9")


def test_a_piped_comprehension_gets_an_upper_figure_and_advice(tmp_path):
    here, there, notes, _ = json.loads(python("-", input=SWEEP, cwd=tmp_path))
    assert min(here, there) > 15 * 3
    assert "upper figure" in notes[0]
    assert "put it in a file" in notes[0]


def test_a_call_of_qslides_own_algorithm_is_charged_and_wins_nothing():
    def borrowed(tape, window):
        return classical.f0(tape, window, method="unbounded").values

    sizes = {"window": 1024, "memory": 128, "seed": 1, "engine": "analytic"}
    comparison = qslide.compare(**sizes, algorithms="quantum-tuned", rivals={"mine": borrowed})
    assert comparison["mine"].correct
    assert comparison["mine"].peak_bits >= comparison["unbounded"].peak_bits == 20_238
    assert comparison.claim == "quantum"
