"""Rows of cells from delimited text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from io import StringIO
from itertools import islice

from classical.core.checks.errors import InputError
from classical.core.encoding.text import LINE_END
from qslide.io.notes import on_lines
from qslide.io.quotes import LINE, NO_DELIMITER, SAMPLE_ROWS, RowReader

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells without the spaces around them."""

DELIMITERS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.I)


@dataclass
class Doubts:
    """Doubts are the lines whose quotes could have been meant otherwise.

    On a `guessed` line they do not follow the standard. From a `joined` line on, they make one row
    of lines that would each pass for a row.
    """

    guessed: list[int] = field(default_factory=list)
    joined: list[int] = field(default_factory=list)

    def notes(self) -> list[str]:
        guessed = on_lines("quotes inside a cell read as part of its text", self.guessed)
        return guessed + on_lines("a quoted cell takes in lines that look like rows", self.joined)


def rows(text: str, delimiter: str | None, doubts: Doubts | None = None) -> Iterator[Row]:
    """Yield every row of `text`, and add to `doubts` on the way.

    A blank line has no cells. With no `delimiter`, every other line has one.

    `csv.reader` is not used, since its limit on a cell's length is one for the whole process, and
    since it takes one way of escaping quotes for the whole file.
    """
    delimiter = delimiter or NO_DELIMITER
    doubts = doubts or Doubts()
    reader = RowReader(text, delimiter)
    line = 1
    at = 0
    while at < len(text):
        found = LINE.match(text, at)
        assert found
        content = found[1]
        end = found.end()
        lines = 1
        if not content:
            cells: list[str] = []
        elif '"' not in content and delimiter != " ":
            cells = content.split(delimiter)
        else:
            cells, end, guessed = reader.read(found)
            if guessed:
                doubts.guessed.append(line)
            if end > found.end():
                spanned = LINE_END.split(text[at:end].rstrip("\r\n"))
                lines = len(spanned)
                if _look_like_rows(spanned, delimiter, len(cells)):
                    doubts.joined.append(line)
        yield line, [cell.strip() for cell in cells]
        line += lines
        at = end


def _look_like_rows(lines: list[str], delimiter: str, width: int) -> bool:
    wide_enough = sum(line.count(delimiter) + 1 >= width for line in lines)
    return width > 1 and wide_enough > 1


def as_delimited(table: Iterable[Iterable[str]], delimiter: str) -> str:
    text = StringIO()
    csv.writer(text, delimiter=delimiter).writerows(table)
    return text.getvalue()


def strip_sep_line(text: str) -> tuple[str, str | None]:
    """Remove Excel's first line "sep=;", and return the text and the delimiter that it names.

    Line numbers stay as they were.
    """
    declared = _SEP_LINE.match(text)
    if not declared:
        return text, None
    named = None if declared[1] in '"\r' else declared[1]  # neither can be a delimiter
    return text[declared.end() :], named


def sample(text: str, delimiter: str | None) -> list[Row]:
    """Return the first rows that hold anything."""
    return list(first_nonempty(rows(text, delimiter)))


def sampled_part(text: str, delimiter: str | None) -> str:
    """Return a start of `text` with the same sample, by `delimiter` or by any that is detected.

    Quotes can join lines into one row, so a text that has any so early is returned whole.
    """
    blank = rf"\s{DELIMITERS}{re.escape(delimiter or '')}"
    start = re.match(rf'(?:[{blank}]*+[^{blank}"][^"\r\n]*+[\r\n]){{{SAMPLE_ROWS}}}', text)
    return start[0] if start else text


def first_nonempty(found: Iterator[Row]) -> Iterator[Row]:
    return islice((row for row in found if any(row[1])), SAMPLE_ROWS)


def usual_width(head: list[Row]) -> int:
    widths = Counter(len(cells) for _, cells in reversed(head))
    return max(widths, key=lambda width: (widths[width], width), default=1)


def most_consistent_delimiter(text: str) -> str | None:
    """Return the delimiter that cuts the most rows into the same number of cells.

    Among equals, it is the one that leaves the fewest quotes astray. Then commas come last, since
    they also occur in numbers and in names.
    """
    best = None
    most = (0, 0)
    for delimiter in DELIMITERS:
        if delimiter not in text:
            continue
        head: list[Row] = []
        doubts = Doubts()
        with suppress(InputError):  # a quote left open: judge by the rows before it
            head += first_nonempty(rows(text, delimiter, doubts))
        width = usual_width(head)
        agreeing = sum(len(cells) == width for _, cells in head)
        score = (agreeing, -len(doubts.guessed))
        if width > 1 and score > most:
            best = delimiter
            most = score
    return best
