"""The `qslide` program without the time that it takes to start a process."""

import subprocess
import sys
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import NamedTemporaryFile
from unittest.mock import patch

from qslide.cli import program


def run(command: str | list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    """Run the program in `folder`, with its own handling of errors, warnings and exit status."""
    arguments = ["qslide", *(command.split() if isinstance(command, str) else command)]
    stderr = StringIO()
    status = 0
    # After an error the program points its standard output elsewhere, so that must be a real file.
    with NamedTemporaryFile("r") as printed, open(printed.name, "w") as stdout:
        with (
            chdir(folder),
            patch.object(sys, "argv", arguments),
            redirect_stdout(stdout),
            redirect_stderr(stderr),
            warnings.catch_warnings(),
        ):
            try:
                program.run()
            except SystemExit as ending:
                status = ending.code
        return subprocess.CompletedProcess(arguments, status, printed.read(), stderr.getvalue())
