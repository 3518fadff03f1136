"""Tables whose columns are parted by spaces."""

import csv
import re
from io import StringIO

import numpy as np

from classical.checks.errors import InputError
from classical.encoding.text import LINE_END
from qslide.io.delimited import rows


def by_position(text: str) -> str | None:
    """A table with spaces inside cells, or empty cells, as tab-separated text. None if its rows
    have equally many words, so that spaces simply part them.

    A column ends where every line has a space. The first line names the columns, and a stretch with
    no name that is one space from its neighbour belongs to it.
    """
    if (
        len(
            {
                len(cells)
                for _, cells in rows(text, " ")
                for cells in [[*filter(None, cells)]]
                if cells
            }
        )
        < 2
    ):
        return None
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
    cells = ([line[start:stop].strip() for start, stop in spans] if line else [] for line in lines)
    csv.writer(table := StringIO(), delimiter="\t").writerows(cells)
    return table.getvalue().rstrip("\r\n")
