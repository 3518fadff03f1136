"""The start of the `qslide` program, which settles Ctrl-C before it imports anything slow."""

import gc
import signal


def main() -> None:
    # The system's own handling ends the process at once, even inside Aer, NumPy or the compiler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(100_000)  # imports and the compiler make many objects, and little garbage
    from qslide.cli.program import run

    try:
        run()
    finally:
        gc.freeze()  # or Python would look through them all once more as it exits


def __getattr__(name: str) -> object:
    """Load the Typer application `app` on first use."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from qslide.cli.program import app

    return app
