"""Tables whose columns are parted by spaces."""

import csv
import re
from io import StringIO

import numpy as np

from classical.checks.errors import InputError
from classical.encoding.text import LINE_END
from qslide.io.decimals import is_numeric
from qslide.io.delimited import rows
from qslide.io.headers import normalize_name

_GAP = re.compile(" {2,}")


def as_tab_separated(text: str, wanted: str) -> str | None:
    """For a table with spaces inside cells, or empty cells. None if spaces simply part its
    cells."""
    table = _by_wide_gaps(text, wanted)
    if table is None:
        word_counts = {sum(map(bool, cells)) for _, cells in rows(text, " ")} - {0}
        if len(word_counts) < 2:
            return None
        table = _by_position(text)
    csv.writer(written := StringIO(), delimiter="\t").writerows(table)
    return written.getvalue().rstrip("\r\n")


def _by_wide_gaps(text: str, wanted: str) -> list[list[str]] | None:
    """If two spaces or more cut every line alike, and leave the `wanted` column whole."""
    table = [_GAP.split(line) if line else [] for line in map(str.strip, LINE_END.split(text))]
    names = next(filter(None, table))
    if len(names) < 2 or {*map(len, table)} - {0, len(names)} or '"' in text:
        return None
    if wanted.isdecimal():
        spaced = (cell for row in table[-3:] for cell in row if " " in cell)
        return None if any(all(map(is_numeric, cell.split())) for cell in spaced) else table
    return table if normalize_name(wanted) in map(normalize_name, names) else None


def _by_position(text: str) -> list[list[str]]:
    """A column ends where every line has a space. The first line names the columns, and a stretch
    with no name that is one space from its neighbour belongs to it."""
    lines = [line.expandtabs().rstrip() for line in LINE_END.split(text)]
    header, filled = next(filter(None, lines)), np.zeros(max(map(len, lines)), bool)
    for line in lines:
        filled[: len(line)] |= np.frombuffer(line.encode("utf-32-le"), np.uint32) != ord(" ")
    spans: list[tuple[int, int]] = []
    for match in re.finditer(b"\1+", filled.tobytes()):
        start, stop = match.span()
        named = spans and header[start:stop].strip() and header[slice(*spans[-1])].strip()
        if spans and start == spans[-1][1] + 1 and not named:
            start = spans.pop()[0]
        spans.append((start, stop))
    if len(spans) < 2 or not all(header[start:stop].strip() for start, stop in spans[1:]):
        raise InputError(
            "the lines have different numbers of words, and do not stand in columns under the "
            "first; save the table as CSV"
        )
    return [[line[start:stop].strip() for start, stop in spans] if line else [] for line in lines]
