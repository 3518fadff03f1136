"""The `qslide` program: its commands, and how it ends."""

import inspect
import os
import sys
import warnings
from typing import Annotated

import typer

from classical.core.checks.errors import InputError
from classical.core.checks.shortage import shortage_behind
from classical.core.runs.versions import __version__
from qslide.cli import circuit, estimate, explain, options, runs, sweeps
from qslide.cli.terminal import say

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    runs.compare,
    explain.explain,
    runs.run,
    sweeps.sweep,
    sweeps.plot,
    estimate.estimate,
    circuit.circuit,
):
    # Typer cuts a command's summary short to fit one line, but wraps one that it is given.
    summary = (inspect.getdoc(command) or "").partition("\n\n")[0]
    epilog = options.catalogue() if command is runs.run else None
    app.command(short_help=summary, epilog=epilog)(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"qslide {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Quantum and classical sliding-window algorithms, with honest query counts.

    A window slides along a sequence, and an algorithm gives an answer at each place, such as the
    number of distinct values. A query is one look at the input. `qslide COMMAND -h` lists a
    command's options.

    \b
    Example:
      qslide compare
      qslide explain --html run.html
    """


def run() -> None:
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    try:
        try:
            app(prog_name="qslide")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        _end(1)
    except Exception as error:
        message = _message_for(error)
        if message is None:
            raise
        _end(2, message)


def _message_for(error: Exception) -> str | None:
    """Say what went wrong, unless it is a fault in qslide, which deserves its traceback."""
    if shortage := shortage_behind(error):
        return shortage
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ValueError) and "set_int_max_str_digits" in str(error):
        return "an answer has more digits than Python prints; --format json gives it as text"
    if not isinstance(error, OSError):
        return None
    if error.errno is None:  # a library's own, as when it cannot load
        return str(error)
    return f"{error.filename or 'cannot write'}: {error.strerror}"


def _end(status: int, message: str | None = None) -> None:
    if message:
        say(f"error: {message}")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.stdout.flush()  # which drops what could not be written, or exit would try again
    sys.exit(status)
