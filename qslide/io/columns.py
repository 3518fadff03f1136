"""Finding the values in a text file: a column of a table, or a plain list."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

from classical.core.errors import InputError
from classical.encoding.text import LINE_END, composed, parse_date
from qslide.io.decimals import is_numeric
from qslide.io.delimited import Row, find_delimiter, rows, sample, usual_width, without_declaration

_TITLE_ROWS = 20
_TOTAL = re.compile(r'[\r\n]"?(grand )?(totals?|sum)\b[^\r\n]*\Z', re.I)
_COMMA_NUMBER = re.compile(r"[-+]?[\d.]+(,\d+)?([eE][-+]?\d+)?")


@dataclass
class Column:
    name: str | None
    delimiter: str | None
    notes: list[str] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))

    def fill(self, found: Iterable[tuple[int, str]]) -> "Column":
        shared: dict[str, str] = {}  # one string for each spelling keeps long files small
        for line, cell in found:
            self.cells.append(shared.setdefault(cell, cell))
            self.lines.append(line)
        return self


@dataclass(frozen=True)
class Layout:
    """What the user said of the file, and whether its name calls it a table."""

    column: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    decimal_comma: bool = False
    table: bool = False


def read_column(text: str, layout: Layout) -> Column:
    text, declared = without_declaration(text)
    delimiter = layout.delimiter or declared or _delimiter(text, layout)
    head = sample(text, delimiter)
    if not head:
        raise InputError("the input has no values")
    width = usual_width(head)
    if layout.column is None and not layout.header and _is_plain_list(head, width, layout):
        return _plain_list(text, delimiter, head)
    top = _header_row(head, width, layout)
    names = head[top][1] if top is not None else []
    index = _index(names, head[top or 0 :], layout)
    column = Column(names[index] if names else None, delimiter)
    after = head[top][0] if top is not None else 0
    if top:
        column.notes.append(f"the title above line {after} skipped")
    if top is not None and layout.column is None and layout.header is None:
        column.notes.append(f"line {after} taken as the header; --no-header makes it a value")
    if width > 1 and _TOTAL.search(text[-2000:].rstrip()):
        column.notes.append("the last row looks like a total, and was read as data")
    return column.fill(_cells(text, delimiter, after, index, len(names) or width))


def _delimiter(text: str, layout: Layout) -> str | None:
    """Commas may be decimal ones, in a file of one column."""
    delimiter = find_delimiter(text)
    if delimiter is None and layout.column is None and not layout.table and "," in text:
        delimiter = "," if sum("," in c[0] for _, c in sample(text, None)) > 1 else None
    if delimiter != ",":
        return delimiter
    lines = [cells[0] for _, cells in sample(text, None)]
    first = next((at for at, line in enumerate(lines) if _COMMA_NUMBER.fullmatch(line)), None)
    if first is None or not all(_COMMA_NUMBER.fullmatch(line) for line in lines[first:]):
        quoted = sum("," in line for line in lines) and usual_width(sample(text, ",")) == 1
        return None if quoted and layout.table else delimiter
    if first:
        return delimiter if "," in lines[first - 1] and not layout.decimal_comma else None
    if layout.decimal_comma:
        return None
    if len(lines) > 1 and layout.column is None:
        example = next(line for line in lines if "," in line)
        raise InputError(
            f"{example!r} could be one number or two; "
            "settle it with --decimal comma or --delimiter ,"
        )
    return delimiter


def _is_plain_list(head: list[Row], width: int, layout: Layout) -> bool:
    """Whether every cell is a value: there is one line, or nothing that looks like a header."""
    first = [cell for cell in head[0][1] if cell]
    if len(head) == 1:
        return True
    if layout.table:
        return False
    if width > 1:
        ragged = len({len(cells) for _, cells in head}) > 1 and not _has_numbers_below(head)
        return (
            layout.header is False
            or all(map(is_numeric, " ".join(first).split()))
            or (ragged and len(first) > 1)
        )
    return layout.header is False or _leading_text(head) == 0


def _has_numbers_below(head: list[Row]) -> bool:
    return any(map(is_numeric, head[-1][1]))


def _leading_text(head: list[Row]) -> int:
    """In one column of numbers or dates, how many rows of text stand above them; otherwise 0."""
    values = [all(map(is_numeric, cells[0].split())) or parse_date(cells[0]) for _, cells in head]
    count = next((at for at, value in enumerate(values) if value), 0)
    return count if count <= len(head) - count and all(values[count:]) else 0


def _plain_list(text: str, delimiter: str | None, head: list[Row]) -> Column:
    """Spaces separate numbers, and the words of a lone line. Elsewhere they could be either."""
    cells = [cell for _, row in head for cell in row]
    spaced = [cell for cell in cells if len(cell.split()) > 1 and not parse_date(cell)]
    numbers = all(is_numeric(word) for cell in cells for word in cell.split())
    by_words = numbers or (delimiter is None and bool(spaced))
    if by_words and not numbers and len(head) > 1:
        raise InputError(
            f"{spaced[0]!r:.60} could be one value or several; "
            "settle it with --split lines or --split words"
        )
    found = (
        (line, value)
        for line, row in rows(text, delimiter)
        if any(row)
        for cell in (row if row[-1] else row[:-1])  # a line may end with its separator
        for value in (cell.split() if by_words and cell else [cell])
    )
    return Column(None, delimiter).fill(found)


def _folded(name: str) -> str:
    return " ".join(composed(name).casefold().split())


def _header_row(head: list[Row], width: int, layout: Layout) -> int | None:
    """The index in `head` of the row of names. Rows above it are a title."""
    if layout.header is False:
        return None
    wide = sum(any(cells[1:]) for _, cells in head) * 2 > len(head)
    top = head[:_TITLE_ROWS]
    candidates = [at for at, (_, cells) in enumerate(top) if not wide or any(cells[1:])] or [0]
    for at in candidates:
        named = layout.column is not None and _folded(layout.column) in map(_folded, head[at][1])
        if named and (at == candidates[0] or not all(map(is_numeric, head[at - 1][1]))):
            return at
    if wide:
        at = next((at for at in candidates if len(head[at][1]) >= width), candidates[0])
    else:
        gap = len(head) > 2 and head[1][0] > head[0][0] + 1 and head[2][0] == head[1][0] + 1
        comments = next((at for at, (_, cells) in enumerate(top) if cells[0][:2] != "# "), 0)
        at = (
            _leading_text(head) - 1
            if _leading_text(head)
            else max(comments, int(gap and not is_numeric(head[1][1][0])))
        )
    names = [name for name in head[at][1] if name]
    recurs = not wide and any(cells[0] == head[at][1][0] for _, cells in head[at + 1 :])
    is_data = recurs or all(is_numeric(name) or parse_date(name) for name in names)
    return at if layout.header or not is_data else None


def _index(names: list[str], head: list[Row], layout: Layout) -> int:
    used = sorted({at for _, cells in head for at, cell in enumerate(cells) if cell})
    used = [at for at in used if at < len(names)] if names else used
    listed = ", ".join(repr(names[at]) if names and names[at] else str(at + 1) for at in used)
    if layout.column is None:
        if len(used) == 1:
            return used[0]
        plain = "" if layout.table else "; or, if every cell is a value, say --no-header"
        raise InputError(f"there are several columns; choose one with --column: {listed}{plain}")
    matches = [at for at, name in enumerate(names) if name == layout.column] or [
        at for at, name in enumerate(names) if _folded(name) == _folded(layout.column)
    ]
    if len(matches) > 1:
        numbers = " or ".join(f"--column {at + 1}" for at in matches)
        raise InputError(f"several columns are named {layout.column!r}; choose with {numbers}")
    if matches:
        return matches[0]
    if layout.column.isdecimal() and int(layout.column) - 1 in used:
        return int(layout.column) - 1
    raise InputError(f"there is no column {layout.column!r}; the columns are {listed}")


def _cells(
    text: str, delimiter: str | None, after: int, index: int, width: int
) -> Iterable[tuple[int, str]]:
    lines = None
    for line, cells in rows(text, delimiter):
        if line <= after:
            continue
        if any(cells[width:]):
            raise InputError(
                f"line {line} has {len(cells)} cells where {width} were expected; "
                "quote the values that hold the delimiter, or name another --delimiter"
            )
        if not any(cells):  # an empty row, unless it is one column's quoted empty cell
            lines = lines or (LINE_END.split(text) if width == 1 else None)
            if not lines or '"' not in lines[line - 1]:
                continue
        yield line, cells[index] if index < len(cells) else ""
