"""The files, commands and calls that docs/paper.md gives for the paper's results."""

import json
import re
from importlib.util import find_spec
from pathlib import Path

import pytest

import classical
from tests.qslide.cli.in_process import run

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGE = (DOCS / "paper.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r"^\[`(.+)`\]: (.+)$", PAGE, re.M))
COMMANDS = sorted(set(re.findall(r"`qslide (run [^`]+)`", PAGE)))
CALLS = re.findall(r"`(classical\.[^`]+\))`", PAGE)


def test_every_file_is_linked_and_exists():
    assert set(re.findall(r"\[`([^`]+\.py)`\](?!:)", PAGE)) == set(FILES)
    for name, path in FILES.items():
        assert path.endswith(f"/{name}")
        assert (DOCS / path).is_file(), path


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_runs_its_algorithm(command, tmp_path):
    tiny = "--window 8 --length 15 --seed 1 --format json"
    is_quantum = command.startswith("run f0")
    engine = "--engine analytic" if is_quantum else ""

    done = run(f"{command} {tiny} {engine}", tmp_path)

    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert result["method"] == ("quantum" if is_quantum else "classical")
    assert len(result["values"]) == 8


def test_the_calls_run():
    bound, found, in_order = (eval(call, {"classical": classical}) for call in CALLS)

    assert bound == 2**52 / (4800 * 448)
    assert sorted(found.collisions[1]) == [0, 3]
    assert in_order.values.tolist() == [4, 3, 1, 1]


def test_every_benchmark_exists():
    """They take minutes, so they are not run."""
    names = re.findall(r"`python -m benchmarks (\w+)`", PAGE)

    assert names
    assert all(find_spec(f"benchmarks.{name}") for name in names)
