"""Rows of cells from delimited text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import StringIO
from itertools import islice

from classical.checks.errors import InputError

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells without the spaces around them."""

_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 200
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_SEP_LINE = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.I)


def rows(text: str, delimiter: str | None) -> Iterator[Row]:
    """Yield every row of `text`.

    A blank line has no cells. With no `delimiter`, every other line has one.
    """
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    delimiter, raw = delimiter or "\x1f", list[str]()
    mark = re.escape(delimiter)
    cell = f' *+"(?:[^"]++|"")*+"{"" if delimiter == " " else " *"}| *+(?!")[^{mark}\\r\\n]*'
    well_quoted = re.compile(f"(?:{cell})(?:{mark}(?:{cell}))*\\s*")

    def lines() -> Iterator[str]:
        for match in _LINE.finditer(text):
            raw.append(match[0])
            yield match[0]

    line = 1
    for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
        if raw and '"' in raw[0] and not well_quoted.fullmatch("".join(raw)):
            if len(raw) > 1 or raw[0].count('"') % 2:
                raise InputError(
                    f"a quote that opens on line {line} is not closed at the end of a cell"
                )
            cells = raw[0].split(delimiter)  # as in: "Hi" there. These quotes are text.
        yield line, [cell.strip() for cell in cells]
        line += len(raw)
        raw.clear()


def as_delimited(table: Iterable[Iterable[str]], delimiter: str) -> str:
    csv.writer(text := StringIO(), delimiter=delimiter).writerows(table)
    return text.getvalue()


def strip_sep_line(text: str) -> tuple[str, str | None]:
    """Remove Excel's first line "sep=;", and return the text and the delimiter that it names.

    Line numbers stay as they were.
    """
    declared = _SEP_LINE.match(text)
    return (text[declared.end() :], declared[1]) if declared else (text, None)


def sample(text: str, delimiter: str | None) -> list[Row]:
    """Return the first rows that hold anything."""
    return list(_first_nonempty(rows(text, delimiter)))


def sampled_part(text: str, delimiter: str | None) -> str:
    """Return a start of `text` with the same sample, by `delimiter` or by any that is detected.

    Quotes can join lines into one row, so a text that has any so early is returned whole.
    """
    blank = rf"\s{_DELIMITERS}{re.escape(delimiter or '')}"
    start = re.match(rf'(?:[{blank}]*+[^{blank}"][^"\r\n]*+[\r\n]){{{_SAMPLE_ROWS}}}', text)
    return start[0] if start else text


def _first_nonempty(found: Iterator[Row]) -> Iterator[Row]:
    return islice((row for row in found if any(row[1])), _SAMPLE_ROWS)


def usual_width(head: list[Row]) -> int:
    widths = Counter(len(cells) for _, cells in reversed(head))
    return max(widths, key=lambda width: (widths[width], width), default=1)


def most_consistent_delimiter(text: str) -> str | None:
    """Return the delimiter that cuts the most rows into the same number of cells.

    Commas come last among equals, since they also occur in numbers and in names.
    """
    best, most = None, 0
    for delimiter in _DELIMITERS:
        head: list[Row] = []
        with suppress(InputError):  # a quote left open: judge by the rows before it
            head += _first_nonempty(rows(text, delimiter)) if delimiter in text else ()
        width = usual_width(head)
        agreeing = sum(len(cells) == width for _, cells in head)
        if width > 1 and agreeing > most:
            best, most = delimiter, agreeing
    return best
