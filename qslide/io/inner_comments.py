"""Which lines that start with # are rows, and the comments between and below those."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from classical.core.checks.errors import InputError
from classical.core.encoding.text import LINE_END
from qslide.io.comments import has_header
from qslide.io.delimited import Row, first_nonempty, most_consistent_delimiter, rows, usual_width
from qslide.io.headers import (
    TITLE_ROWS,
    has_name,
    has_number_or_date,
    is_number_after_hash,
    is_number_or_date,
    normalize_name,
)
from qslide.io.layout import WORD, Layout, all_numbers, detect_delimiter
from qslide.io.quotes import LINE, NO_DELIMITER, RowReader

_AT_THE_TOP = re.compile(r"([\r\n]*#[^\r\n]*(\r\n|\r|\n))*")
# With no space after its #, a line that has a delimiter or a quote is a row, as in: #fff,white.
_HASH_LINE = re.compile(r'[\r\n]( *#(?:#*[ \t][^\r\n]*|[^\t;,|"\r\n]*+(?![^\r\n])))')
_TAG = re.compile(r"[\r\n]#\w")
_COMMENT_MARK = re.compile(r" *(?:#+[ \t]+(?=\S)|#\s*\Z)")


class Uncommented(NamedTuple):
    """An Uncommented is a text in which the lines in `skipped` were made blank.

    The lines in `kept` start as comments do, but are rows. The comments at the top end at `body`.
    """

    text: str
    body: int
    skipped: list[int]
    kept: list[int]


def blank_inner_comments(text: str, layout: Layout) -> Uncommented:
    """Blank the comments, except those at the very top, which are for `strip_comments`."""
    if "#" not in text:
        return Uncommented(text, 0, [], [])
    leading = _AT_THE_TOP.match(text)
    assert leading
    if not leading[0] and not _HASH_LINE.search(text):
        return Uncommented(text, 0, [], [])
    table = _Shape(text[leading.end() :], layout)
    reader = RowReader(text, table.delimiter or NO_DELIMITER)
    body = _first_row_at_the_top(leading[0], table, layout)
    header_end = _end_of_named_line(text, layout)
    pieces = []
    skipped: list[int] = []
    kept: list[int] = []
    copied = 0
    counted = 0
    number = 1
    for line, is_comment in _hash_lines(text, body, header_end, table, reader):
        number += len(LINE_END.findall(text, counted, line.start(1)))
        counted = line.start(1)
        if is_comment:
            skipped.append(number)
            pieces.append(text[copied : line.start(1)])
            copied = line.end(1)
        else:
            kept.append(number)
    return Uncommented("".join([*pieces, text[copied:]]), body, skipped, kept)


def _first_row_at_the_top(top: str, table: "_Shape", layout: Layout) -> int:
    """Return where the rows start in `top`, whose lines start with #, or else return its end."""
    wanted = layout.column or "1"
    by_name = not wanted.isdecimal() or int(wanted) > table.width
    if table.has_own_header(wanted if by_name else None):
        return len(top)
    header_end = _end_of_named_line(top, layout)
    lines = [
        (number, line, table.cells_of(line[1]))
        for number, line in enumerate(LINE.finditer(top), 1)
        if line[1] and line.start() >= header_end
    ]
    lacks_header = (by_name or layout.header) and not header_end
    may_follow_header = False
    for at, (number, line, cells) in enumerate(lines):
        is_tight = not _COMMENT_MARK.match(line[1])
        is_numbered = is_tight and any(map(is_number_after_hash, cells[:1]))
        if lacks_header and len(cells) == table.width and not (at and is_numbered):
            lacks_header = False
        elif table.fits(line[1], cells):
            later = [row for _, _, row in lines[at + 1 :]]
            if table.holds_values(cells, later if is_tight else None) or (is_tight and header_end):
                return line.start()
            if is_tight and may_follow_header and table.has_numbers and layout.header is not False:
                raise InputError(
                    f"line {number} starts with #, and could be a row or the header; name the "
                    "--column, or say --no-header"
                )
        may_follow_header = len(cells) == table.width > 1 and ", " not in line[1]
    return len(top)


def _end_of_named_line(text: str, layout: Layout) -> int:
    """Return the end of the first line with the wanted name, or 0. It may be a header with a #."""
    name = normalize_name(layout.column or "")
    if not name or name.isdecimal():
        return 0
    word = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
    for line in islice(LINE.finditer(text), TITLE_ROWS):
        if word.search(normalize_name(line[1])):
            return line.end(1)
    return 0


class _Shape:
    """A _Shape describes the rows that do not start with #, and judges the others by them."""

    def __init__(self, text: str, layout: Layout) -> None:
        self._has_tags = bool(_TAG.search(text))
        text = _HASH_LINE.sub("\n", text)
        self.delimiter = layout.delimiter or _delimiter(text, layout)
        self._is_delimited = self.delimiter not in (None, " ")
        head: list[Row] = []
        with suppress(InputError):  # reading the table will report it
            head += first_nonempty(rows(text, self.delimiter))
        if not self._is_delimited:
            head = [(line, WORD.findall(" ".join(cells))) for line, cells in head]
        table = [cells for _, cells in head]
        below = table[len(table) // 2 :]  # safely past any title and header
        self._head = head
        self._below = below
        self.width = usual_width(head)
        self._only_numbers = bool(table) and all(all(map(all_numbers, row)) for row in table)
        self._starts_with_numbers = bool(below) and all(is_number_or_date(row[0]) for row in below)
        self.has_numbers = bool(below) and all(map(has_number_or_date, below))

    def has_own_header(self, name: str | None) -> bool:
        """Return whether no row can stand above these, as there are none or a header is first."""
        if not self._head:
            return True
        _, first = self._head[0]
        if name and has_name(first, name) and not name.isdecimal():
            return True
        return has_header(self._head) and not has_number_or_date(first)

    def cells_of(self, line: str) -> list[str]:
        if not self._is_delimited:
            return WORD.findall(line)
        cells, _ = _row(line, 0, RowReader(line, str(self.delimiter)))
        return cells

    def fits(self, line: str, cells: list[str]) -> bool:
        """Return whether `line` would be a row further down, and has numbers where those have."""
        if self._is_numbered_row(line):
            return True
        if len(cells) != self.width or (self.may_be_comment(line) and self.is_comment(line, cells)):
            return False
        columns = list(zip(cells, *self._below, strict=False))
        return all(
            not cell or is_number_after_hash(cell) or not all(map(is_number_or_date, others))
            for cell, *others in columns[1:] or columns
        )

    def holds_values(self, cells: list[str], later: list[list[str]] | None) -> bool:
        """Return whether `cells` are no names: one is a number, or comes again in its column."""
        if is_number_after_hash(cells[0]) or has_number_or_date(cells[1:]):
            return True
        if later is None:
            return False
        others = [*later, *(row for _, row in self._head)]
        pairs = (pair for row in others if row != cells for pair in zip(cells, row, strict=False))
        return any(cell and cell == other for cell, other in pairs)

    def may_be_comment(self, line: str) -> bool:
        """Return whether `line` starts with "# ", or else has nothing of a row about it."""
        if _COMMENT_MARK.match(line):
            return True
        if self.width == 1:
            return False
        if self._is_delimited:
            return str(self.delimiter) not in line
        if self._is_numbered_row(line):
            return False
        return self._starts_with_numbers and not has_number_or_date(WORD.findall(line))

    def _is_numbered_row(self, line: str) -> bool:
        """Return whether `line` is a row between spaces that starts as "#101" does."""
        if self._is_delimited or self._only_numbers or _COMMENT_MARK.match(line):
            return False
        words = WORD.findall(line)
        return is_number_after_hash(words[0]) and (len(words) == self.width or "  " in line)

    def is_comment(self, line: str, cells: list[str]) -> bool:
        """Return whether a `line` that may be a comment is one, given its `cells` as a row."""
        if self._only_numbers:
            return True
        remark = line.lstrip("# \t")
        if not self._is_delimited or self.width == 1:
            is_like_a_row = all_numbers(remark) and bool(remark or self.width == 1)
            may_be_value = is_like_a_row or (self._has_tags and self.width == 1)
            return self._starts_with_numbers or not may_be_value
        is_full = len(cells) >= self.width and not any(cells[self.width :])
        if not is_full or (not any(cells[1:]) and not all_numbers(remark.rstrip(self.delimiter))):
            return True
        is_sentence = self.delimiter in (",", ";") and f"{self.delimiter} " in line
        has_number = has_number_or_date([cells[0].lstrip("# "), *cells[1:]])
        expects_number = self._starts_with_numbers or (is_sentence and self.has_numbers)
        return expects_number and not has_number


def _delimiter(text: str, layout: Layout) -> str | None:
    try:
        return detect_delimiter(text, layout)
    except InputError:  # a header among the comments may yet settle it
        return most_consistent_delimiter(text)


def _hash_lines(
    text: str, body: int, header_end: int, table: _Shape, reader: RowReader
) -> Iterator[tuple[re.Match[str], bool]]:
    """Yield each line after `body` that may be a comment, and whether it is one.

    The rows are followed, so that no line inside a quoted cell is taken.
    """
    at = body
    for line in _HASH_LINE.finditer(text, body):
        if line.end() == header_end or not table.may_be_comment(line[1]):
            continue
        at = _first_row_from(line.start(1), text, at, reader)
        if at > line.start(1):
            continue
        cells, end = _row(text, at, reader)
        is_comment = table.is_comment(line[1], cells)
        at = line.end() if is_comment else end
        yield line, is_comment


def _first_row_from(goal: int, text: str, at: int, reader: RowReader) -> int:
    """Return the start of the first row at or after `goal`, given that a row starts at `at`."""
    while at < goal and text.find('"', at, goal) >= 0:
        _, at = _row(text, at, reader)
    return max(at, goal)


def _row(text: str, at: int, reader: RowReader) -> tuple[list[str], int]:
    """Return the cells and the end of the row at `at`. A line that is no row has no cells."""
    line = LINE.match(text, at)
    assert line
    try:
        cells, end, _ = reader.read(line)
    except InputError:
        return [], line.end()
    return [cell.strip() for cell in cells], end
