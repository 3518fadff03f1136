"""Messages and progress on standard error, and tables on standard output."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from classical.runs import progress
from qslide.io.writing import printable


def say(message: str) -> None:
    print(f"qslide: {printable(message)}", file=sys.stderr)


def print_text(text: str) -> None:
    import textwrap

    print(textwrap.fill(printable(text), 96, break_on_hyphens=False, break_long_words=False))


def print_table(names: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """The first column is flush left. A narrow terminal never cuts a number short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for at, name in enumerate(names):
        table.add_column(name, justify="right" if at else "left")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=10_000).print(table)


@contextmanager
def showing_progress() -> Iterator[None]:
    """A progress line that disappears at the end, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn()
    console = Console(stderr=True)
    with Progress(*columns, TimeElapsedColumn(), console=console, transient=True) as bar:
        console.show_cursor(True)  # Ctrl-C gives no chance to bring it back
        task = bar.add_task("working", total=None)

        def listen(label: str, done: int, total: int) -> None:
            # Just short of the end, or Rich would stop the clock between stages.
            bar.update(task, description=label, completed=min(done / total, 0.999), total=1)

        with progress.listening(listen):
            yield
