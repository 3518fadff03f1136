"""Finding the values in a text file: a column of a table, or a plain list."""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import NamedTuple

from classical.core.checks.errors import InputError
from classical.core.encoding.dates import is_date_or_time
from classical.core.encoding.text import LINE_END
from qslide.io.aligned import AlignedText, as_tsv, cut_at_each_space
from qslide.io.comments import strip_comments
from qslide.io.decimals import is_numeric
from qslide.io.delimited import Doubts, Row, rows, sample, strip_sep_line, usual_width
from qslide.io.headers import column_index, count_heading_rows, find_header_by_name, guess_header
from qslide.io.inner_comments import blank_inner_comments
from qslide.io.layout import WORD, Layout, all_numbers, detect_delimiter, find_header_line
from qslide.io.notes import on_lines
from qslide.io.row_names import ADVICE_ON_ROW_NAMES, complete_header
from qslide.io.tabs import Padding
from qslide.io.titles import blank_above, blank_front_matter, blank_long_title

_UNDERLINE = re.compile(r":?[-=]{2,}:?")
_TOTAL = re.compile(r'[\r\n]"?(grand )?(totals?|sum)\b[^\r\n]*\Z', re.I)


class _Table(NamedTuple):
    """A _Table says where the rows of data are: in `text`, from line `first` on.

    The lines in `comments` are blank in `text`, but are no empty rows.
    """

    text: str
    delimiter: str | None
    first: int
    names: list[str]
    width: int
    comments: frozenset[int]
    padding: Padding | None


@dataclass
class Column:
    """A Column holds the cells that were read, the line of each, and notes for the user.

    Until the cells of a table's column are read, `table` and `index` say where they are.
    """

    delimiter: str | None
    notes: list[str] = field(default_factory=list)
    table: _Table | None = None
    index: int = 0
    cells: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))

    def where(self, index: int) -> str:
        return f"line {self.lines[index]}"

    def fill(self, found: Iterable[tuple[int, str]]) -> "Column":
        shared: dict[str, str] = {}  # one string for each spelling keeps long files small
        for line, cell in found:
            self.cells.append(shared.setdefault(cell, cell))
            self.lines.append(line)
        return self


def read_columns(text: str, layouts: Iterable[Layout]) -> Iterator[Column]:
    """Yield the column that each layout asks for, parsing a table once for all of its columns.

    An error in finding a column is raised in that column's turn, after those before it.
    """
    aligned = lru_cache(1)(AlignedText)
    found = []
    failure = None
    try:
        for layout in layouts:
            found.append(_find_column(text, layout, aligned))
    except InputError as error:
        failure = error
    for column, notes in found:
        if column.table:
            of_that_table = [each for each, _ in found if each.table == column.table]
            _read_table(column.table, of_that_table)
        column.notes += notes
        yield column
    if failure:
        raise failure


def _find_column(
    text: str, layout: Layout, aligned: Callable[[str], AlignedText]
) -> tuple[Column, list[str]]:
    """Return the column, and notes on the comments and the title that were passed over."""
    text, declared = strip_sep_line(text)
    layout = replace(layout, delimiter=layout.delimiter or declared)
    text, notes = blank_front_matter(text)
    text, body, skipped, kept = blank_inner_comments(text, layout)
    text, layout, on_comments = strip_comments(text, body, layout, aligned)
    text, on_title = blank_long_title(text, layout)
    text, on_row_names = complete_header(text, layout)
    notes += on_comments + on_title + on_row_names
    notes += on_lines("comments skipped", skipped)
    notes += on_lines("rows that start with # read as data", kept)
    comments = frozenset(skipped)
    delimiter = layout.delimiter or detect_delimiter(text, layout)
    if delimiter == " " and layout.column is not None:
        text, delimiter, on_spaces = _between_spaces(text, layout, aligned)
        layout = replace(layout, delimiter=delimiter)
        notes += on_spaces
    head = sample(text, delimiter)
    if not head:
        raise InputError("the input has no values")
    if layout.column is None and not layout.header and _is_plain_list(head, layout):
        return _plain_list(text, delimiter, layout, comments), notes
    return _table_column(text, delimiter, head, layout, comments), notes


def _between_spaces(
    text: str, layout: Layout, aligned: Callable[[str], AlignedText]
) -> tuple[str, str, list[str]]:
    """Return a table that spaces separate in a form for `rows`, its delimiter, and notes."""
    notes: list[str] = []
    words = sample(text, " ")
    line = find_header_line(words, layout)
    if words and line > words[0][0]:
        text, notes = blank_above(text, line)
    if layout.delimiter:
        cells = cut_at_each_space(text)
        if cells is not None:
            return (text, " ", notes) if all(map(all, cells)) else (as_tsv(cells), "\t", notes)
        notes.append("runs of spaces taken to align the columns, and not as empty cells")
    table = aligned(text).as_tab_separated(str(layout.column))
    return (table, "\t", notes) if table else (text, " ", notes)


def _is_plain_list(head: list[Row], layout: Layout) -> bool:
    """Return whether every cell is a value: there is one line, or nothing like a header."""
    if len(head) == 1:
        return True
    if layout.table:
        return False
    if layout.header is False or all(map(all_numbers, head[0][1])):
        return True
    if usual_width(head) == 1:
        return not count_heading_rows(head)
    ragged = len({len(cells) for _, cells in head}) > 1
    return ragged and not any(map(is_numeric, head[-1][1]))


def _plain_list(
    text: str, delimiter: str | None, layout: Layout, comments: frozenset[int]
) -> Column:
    """Read every cell of `text` as a value.

    Separators split numbers, and the values of a lone line. Elsewhere they could be text.
    """
    empty: list[int] = []
    doubts = Doubts()

    def cells() -> Iterable[tuple[int, str]]:
        for line, row in rows(text, delimiter, doubts):
            if not any(row):
                empty.append(line)
                continue
            if not row[-1]:  # a line may end with its separator
                row.pop()
            for cell in row:
                yield line, cell

    column = Column(delimiter).fill(cells())
    distinct = dict.fromkeys(column.cells)
    lines = column.lines
    spaced = [
        cell for cell in distinct if len(WORD.findall(cell)) > 1 and not is_date_or_time(cell)
    ]
    numbers = all(map(all_numbers, distinct))
    if not numbers and lines[0] != lines[-1]:
        if delimiter is None and spaced:
            raise InputError(
                f"{spaced[0]!r:.60} could be one value or several; "
                "settle it with --split lines or --split words"
            )
        if delimiter and layout.delimiter is None and layout.header is None:
            raise InputError(
                f"{delimiter!r} could be part of a value or lie between values; settle it with "
                "--split lines, with --no-header if every cell is a value, or with --column"
            )
    if spaced and (numbers or delimiter is None) and layout.delimiter in (None, " "):
        pairs = zip(lines, column.cells, strict=True)
        column = Column(delimiter).fill(
            (line, word) for line, cell in pairs for word in WORD.findall(cell) or [cell]
        )
    empty = [line for line in empty if line > lines[0] and line not in comments]
    column.notes += on_lines("empty rows skipped", empty) + doubts.notes()
    if numbers and layout.delimiter is None:
        column.notes += _note_on_split_number(text, delimiter, spaced, len(column.cells))
    if not numbers and layout.header is None:
        column.notes.append(f"line {lines[0]} taken as data; --header makes it a name")
    return column


def _note_on_split_number(
    text: str, delimiter: str | None, spaced: list[str], count: int
) -> list[str]:
    """Point out a line that was read as several numbers, but could be one."""
    if delimiter == "," and is_numeric(line := text.strip()):
        mark = "comma" if count == 2 else "point"
        return [f"{line!r} read as {count} values; --decimal {mark} makes it one number"]
    if line := next(filter(is_numeric, spaced), ""):
        advice = "--split lines --decimal point makes it one number"
        return [f"{line!r} read as {len(line.split())} values; {advice}"]
    return []


def _table_column(
    text: str, delimiter: str | None, head: list[Row], layout: Layout, comments: frozenset[int]
) -> Column:
    """Find the header and the wanted column of a table, whose cells are read later."""
    wanted = layout.column
    width = usual_width(head)
    notes = []
    by_number = wanted and wanted.isdecimal() and int(wanted) <= width
    top = None
    if wanted and not by_number and layout.header is not False:
        top = find_header_by_name(head, wanted)
    is_header = top is not None
    if top is None:
        top, is_header = guess_header(head, layout.header)
        if layout.header is None:
            taken = "data; --header makes it the header"
            if is_header:
                taken = "the header; --no-header makes it data"
            notes.append(f"line {head[top][0]} taken as {taken}")
    first, top_cells = head[top]
    names = top_cells if is_header else []
    hint = "" if layout.table else "; or, if every cell is a value, say --no-header"
    index = column_index(names, head[top:], wanted, hint)
    if names:
        notes.insert(0, f"column {names[index]!r}")
    if top:
        notes.append(f"the title above line {first} skipped")
    if width > 1 and _TOTAL.search(text[-2000:].rstrip()):
        notes.append("the last row looks like a total, and was read as data")
    first_of_data = first + 1 if is_header else first
    padding = None
    if delimiter == "\t" and layout.delimiter is None:
        padding = Padding.of(names, [cells for _, cells in head[top:]])
    table = _Table(text, delimiter, first_of_data, names, len(names) or width, comments, padding)
    return Column(delimiter, notes, table, index)


def _read_table(table: _Table, columns: list[Column]) -> None:
    """Fill `columns` in one pass over `table`, and note on each the rows that were left out."""
    text, delimiter, first, names, width, comments, padding = table
    rightmost = max(column.index for column in columns)
    text_lines = cache(lambda: LINE_END.split(text))
    kept = array("q")
    empty = []
    headers = []
    short = []
    doubts = Doubts()
    notes = []
    shared: dict[str, str] = {}
    for line, cells in rows(text, delimiter, doubts):
        if line < first:
            continue
        if any(cells[width:]):
            advice = "quote the values that hold the delimiter, or name another --delimiter"
            if names and not kept and len(cells) == width + 1:
                advice += f"; {ADVICE_ON_ROW_NAMES}"
            raise InputError(
                f"line {line} has {len(cells)} cells where {width} were expected; {advice}"
            )
        if not any(cells):
            if line in comments:
                continue
            is_quoted_empty_cell = width == 1 and '"' in text_lines()[line - 1]
            if not is_quoted_empty_cell:
                empty.append(line)
                continue
        elif width > 1 and names and (cells == names or (line == first and _is_underline(cells))):
            headers.append(line)
            continue
        elif cells == names:
            notes.append(f"line {line} repeats the header, and was read as data")
            names = []
        if padding:
            padding.check(line, cells, rightmost)
        if len(cells) < width:
            short.append(line)
        kept.append(line)
        for column in columns:
            cell = cells[column.index] if column.index < len(cells) else ""
            column.cells.append(shared.setdefault(cell, cell))
    notes += doubts.notes()
    notes += on_lines("rows with too few cells read as data", short)
    notes += on_lines("empty rows skipped", empty)
    notes += on_lines("a repeated or underlined header skipped", headers)
    for column in columns:
        column.table = None
        column.lines = kept
        column.notes += notes


def _is_underline(cells: list[str]) -> bool:
    return all(map(_UNDERLINE.fullmatch, filter(None, cells)))
