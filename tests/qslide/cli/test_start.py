import signal
import subprocess
import sys

import pytest

from tests import direct

CTRL_C_AT_THE_FIRST_SLOW_IMPORT = """
import runpy, signal, sys

def press(event, arguments):
    if event == "import" and arguments[0].split(".")[0] in ("typer", "numpy", "classical"):
        signal.raise_signal(signal.SIGINT)

sys.addaudithook(press)
"""


@pytest.mark.parametrize(
    "start", ["from qslide.cli.main import main; main()", "runpy.run_module('qslide')"]
)
def test_ctrl_c_during_the_start_gives_no_traceback(start):
    command = [sys.executable, "-c", CTRL_C_AT_THE_FIRST_SLOW_IMPORT + start]
    done = subprocess.run(command, capture_output=True, preexec_fn=direct.restore_ctrl_c)
    assert (done.returncode, done.stderr) == (-signal.SIGINT, b"")
