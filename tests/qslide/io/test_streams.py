"""Outputs that name an open descriptor."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from classical import InputError
from qslide.io.outputs import Output, check_outputs


@pytest.fixture
def log(tmp_path):
    (path := tmp_path / "log").write_text("old\n")
    return path


@pytest.mark.parametrize(
    "folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd", "/dev/./fd"]
)
def test_a_descriptor_is_added_to_by_any_name(log, folder):
    if not Path(folder).exists():
        pytest.skip(f"this system has no {folder}")
    with log.open("ab") as file:
        (link := log.with_name("link.qasm")).symlink_to(name := Path(folder, str(file.fileno())))
        check_outputs(None, *(outputs := [Output(name, "qasm"), Output(link, "qpy")]))
        for output in outputs:
            output.write(b"new\n")
    assert log.read_text() == "old\nnew\nnew\n"


@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_standard_streams_keep_their_log_and_their_order(log, mode):
    names = ["/dev/stdout", "/dev/stderr", "/dev/fd/1", str(log)]
    program = f"""
from pathlib import Path
from qslide.io.outputs import Output
for name in {names}:
    print("before")
    Output(Path(name), "qasm").write(b"content ")
print("after")
"""
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    with log.open(mode) as file:
        subprocess.run([sys.executable, "-c", program], stdout=file, stderr=file, env=buffered)
    assert log.read_text() == "old\n" * (mode == "ab") + "before\ncontent " * 4 + "after\n"


def test_a_descriptor_is_refused_before_the_work(log):
    def named(file):
        return Output(Path(f"/dev/fd/{file.fileno()}"), "qasm")

    with log.open("rb") as reading, log.open("ab", buffering=0) as adding:
        log.write_text("OPENQASM")
        for source, outputs, message in [
            (None, [named(reading)], "not open for writing"),
            (None, [Output(Path("/dev/fd/9999"), "qasm")], "not open for writing"),
            (log, [named(adding)], "is the input"),
            (None, [named(adding), Output(log, "qasm")], "two outputs"),
        ]:
            with pytest.raises(InputError, match=message):
                check_outputs(source, *outputs)
        log.write_text('{"format": "qslide-sweep"}\n')
        with pytest.raises(InputError, match="holds a sweep"):
            named(adding).check()
