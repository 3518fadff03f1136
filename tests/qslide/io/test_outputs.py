import os
import resource
import subprocess
import sys

import pytest

import qslide


@pytest.fixture
def folder(tmp_path):
    qslide.sweep(window=[8, 16], algorithms=["unbounded"], out=tmp_path / "runs.jsonl", workers=1)
    (tmp_path / "in.html").write_text("1 2 3 1 2 3 4 5 6 7 8")
    (tmp_path / "mine.csv").write_text("a,b\n1,2\n")
    (tmp_path / "old.png").write_bytes(b"\x89PNG, and a good one")
    (tmp_path / "link.png").symlink_to("runs.jsonl")
    return tmp_path


def refused(command, folder, **options):
    """The message, once it is certain that no file has changed and none is left behind."""
    before = {path: path.read_bytes() for path in folder.iterdir()}
    program = f"{sys.executable} -m qslide {command}"
    done = subprocess.run(program, shell=True, cwd=folder, capture_output=True, **options)
    assert done.returncode == 2
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    return done.stderr.decode()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("circuit --qasm runs.jsonl", "holds a sweep"),
        ("plot runs.jsonl --out link.png", "is the input"),
        ("plot runs.jsonl --table mine.csv", "is not a table of qslide's"),
        ("explain - --html in.html < in.html", "is the input"),
        ("circuit --qasm both --qpy ./both", "two outputs"),
    ],
)
def test_no_output_replaces_what_it_should_not(folder, command, message):
    assert message in refused(command, folder)


def test_a_failed_write_keeps_the_old_file_and_names_it(folder):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    quiet = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    message = refused("plot runs.jsonl --out old.png", folder, preexec_fn=little_room, env=quiet)
    assert "cannot write old.png" in message
