"""Titles that the search for a header would take for rows, for their form or their length."""

import re
from contextlib import suppress

from classical.core.checks.errors import InputError
from classical.core.encoding.text import LINE_END
from qslide.io.delimited import DELIMITERS, Row, sample, usual_width
from qslide.io.headers import has_name, has_number_or_date, is_number_or_date
from qslide.io.layout import Layout

_FENCED = re.compile(
    r"\s*+(-{3,}+|\+{3,}+|={3,}+)[ \t,;]*+(?=[\r\n])"
    r"([\s\S]*?)[\r\n](?:\1|\.\.\.)[ \t,;]*+(?![^\r\n])"
)
_SETTING = re.compile(r'[\r\n]"?\w[\w .-]*+(:\s|=)')


def blank_above(text: str, line: int) -> tuple[str, list[str]]:
    """Return `text` with the lines above `line` made blank, and a note."""
    rest = LINE_END.split(text, line - 1)[-1]
    return "\n" * (line - 1) + rest, [f"the title above line {line} skipped"]


def blank_front_matter(text: str) -> tuple[str, list[str]]:
    """Blank the settings between two rules at the top, such as "title: Hens" between "---"."""
    fenced = _FENCED.match(text)
    if not fenced or not _SETTING.search(fenced[2] + "\n"):
        return text, []
    if fenced.end() == len(text):
        return "", []
    return blank_above(text, len(LINE_END.findall(fenced[0])) + 2)


def blank_long_title(text: str, layout: Layout) -> tuple[str, list[str]]:
    """Blank a title that has as many lines as its table, and so would pass for a single column."""
    if layout.header is False:
        return text, []
    for delimiter in layout.delimiter or DELIMITERS:
        head: list[Row] = []
        if delimiter in text and delimiter != " ":
            with suppress(InputError):  # reading the table will report it
                head = sample(text, delimiter)
        may_be_prose = f"{delimiter} " in text
        if line := _line_below_title(head, layout.column, may_be_prose):
            return blank_above(text, line)
    return text, []


def _line_below_title(head: list[Row], wanted: str | None, may_be_prose: bool) -> int | None:
    """Return the line of a header below lines of one cell, if those are half of `head` or more."""
    wide = [row for row in head if any(row[1][1:])]
    if len(wide) < 2 or 2 * len(wide) > len(head):
        return None
    width = usual_width(wide)
    (line, names), *below = [row for row in wide if len(row[1]) == width]
    title = [cells for at, cells in head if at < line]
    is_solid = 2 * (len(below) + 1) > len(head) - len(title)
    if not below or not is_solid or has_number_or_date(names):
        return None
    if wanted and not wanted.isdecimal():
        is_named_above = any(has_name(cells, wanted) for cells in title)
        return line if has_name(names, wanted) and not is_named_above else None
    if is_number_or_date(title[-1][0]):
        return None
    if all(has_number_or_date(cells) for _, cells in below):
        return line
    if wanted and len(title[0]) == 1 and not may_be_prose:
        raise InputError(
            f"line {line} could be a header below a title, or a value; name the --column, or say "
            "--split lines if each line is a value"
        )
    return None
