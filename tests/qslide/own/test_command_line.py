"""Functions named as FILE.py:NAME."""

import json
import subprocess
import sys

import pytest

import qslide
from tests.qslide.cli import in_process

pytestmark = pytest.mark.slow

MINE = """
from dataclasses import dataclass
from helper import STEP

@dataclass
class Best:
    rank: int

def span(window):
    return max(window) - min(window)

def scan(tape, window):
    for start in range(0, len(tape) - window + 1, STEP):
        low, high = Best(tape[start]), Best(tape[start])
        for at in range(start, start + window):
            rank = tape[at]
            low.rank, high.rank = min(low.rank, rank), max(high.rank, rank)
        yield high.rank - low.rank

def searching(tape, window):
    tape.find({0})
    yield from scan(tape, window)

def broken(tape, window):
    yield tape[len(tape)]
"""


@pytest.fixture
def command(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "helper.py").write_text("STEP = 1\n")
    (tmp_path / "typo.py").write_text("x = 1\ndef f(:\n")

    def run(line):
        arguments = [sys.executable, "-P", "-m", "qslide", *line.split()]
        return subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_every_command_takes_a_function(command, tmp_path):
    own, rivals = (
        "--stat mine.py:span --engine analytic",
        "--rival mine.py:scan --rival mine.py:searching",
    )
    table = json.loads(command(f"compare {own} {rivals} --window 8 --seed 1 --format json").stdout)
    assert [(row["name"], row["correct"]) for row in table["rows"]] == [
        (name, True) for name in ("scan", "searching", "unbounded")
    ]
    run = command("run mine.py:span --algorithm mine.py:scan --window 8 --seed 1 --format json")
    assert json.loads(run.stdout)["peak_bits"] == table["rows"][0]["peak_bits"] > 0
    assert "searching" in command(f"explain {own} --algorithm mine.py:searching --window 8").stdout
    sweep = f"sweep {own} {rivals} --window 4,8 --seeds 1 --seed 1 --workers 2 --out runs.jsonl"
    assert "6 runs added" in command(sweep).stderr
    assert "0 runs added" in command(sweep).stderr
    lines = map(json.loads, (tmp_path / "runs.jsonl").read_text().splitlines())
    in_worker = next(run for run in lines if (run["algorithm"], run["window"]) == ("scan", 8))
    assert in_worker["peak_bits"] == table["rows"][0]["peak_bits"]
    legend = qslide.plot(tmp_path / "runs.jsonl").axes[0].get_legend().get_texts()
    assert [each.get_text().split()[0] for each in legend] == ["unbounded", "scan", "searching"]


@pytest.mark.parametrize(
    ("rival", "message"),
    [
        ("mine.py:broken", "the rival 'broken' failed with IndexError (position 7 is outside"),
        ("mine.py:broken", "at mine.py line 25"),
        ("mine.py:scna", "has no function 'scna'; it has Best, span, scan"),
        ("mine.py", "name a function as FILE.py:NAME"),
        ("gone.py:f", "there is no file gone.py"),
        ("typo.py:f", "at typo.py line 2"),
    ],
)
def test_a_mistake_is_one_line_with_the_users_file(command, rival, message):
    done = command(f"compare --window 4 --rival {rival}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr


@pytest.mark.parametrize(
    ("answer", "as_json"),
    [
        ("(1, np.arange(2))", [1, [0, 1]]),
        ("{(1, 2): {'a': np.eye(1)}}", {"(1, 2)": {"a": [[1.0]]}}),
        ("[np.inf, {np.int64(1): 10**4400}]", ["inf", {"1": "1" + "0" * 4400}]),
    ],
    ids=["array", "keys", "numbers"],
)
def test_an_answer_of_any_shape_is_checked_and_written(answer, as_json, tmp_path):
    code = f"import numpy as np\nright = lambda w: {answer}\nmine = lambda t, n: [right(t)]"
    (tmp_path / "odd.py").write_text(code)
    command = "run odd.py:right --algorithm odd.py:mine --window all --length 3 --format json"
    fields = json.loads(in_process.run(f"{command} --no-meter", tmp_path).stdout)
    assert (fields["values"], fields["wrong_outputs"], fields["peak_bits"]) == ([as_json], 0, None)
