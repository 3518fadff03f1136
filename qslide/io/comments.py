"""The comments above the values of a text file, one of which may be its header."""

import re
from collections.abc import Callable
from dataclasses import replace

from classical.core.encoding.text import LINE_END
from qslide.io.aligned import AlignedText, as_tsv, cut_at_each_space
from qslide.io.decimals import is_numeric
from qslide.io.delimited import Row, as_delimited, sample, sampled_part, usual_width
from qslide.io.headers import find_header_by_name, is_number_or_date
from qslide.io.layout import Layout, all_numbers, detect_delimiter

_COMMENTS = re.compile(r"([\r\n]*#([ \t#][^\r\n]*)?(\r\n|\r|\n))+")
_REMARK = re.compile(r"[:=] | \d|\w \w+\.$|\b(by|from|created|exported|generated) | today", re.I)
_TIGHT_DELIMITER = re.compile(r"\t|[;,|]\S")
_BETWEEN_NAMES = re.compile(r"\s*[\t;,|]\s*")


def strip_comments(
    text: str, body: int, layout: Layout, aligned: Callable[[str], AlignedText]
) -> tuple[str, Layout, list[str]]:
    """Blank the comments before `body`, except one that names the table's columns.

    The result is the new text, its layout, and notes for the user.
    """
    wanted = layout.column
    if wanted and wanted.startswith("#") and text.startswith(wanted):  # as in "# of items"
        return text, layout, []
    wants_header = layout.header or (wanted and layout.header is None)
    if wants_header and (found := _header_among_comments(text, body, layout, aligned)):
        text, note = found
        return text, replace(layout, header=True), [note]

    comments = _COMMENTS.match(text, 0, body)
    if not comments:
        return text, layout, []
    rest = text[comments.end() :]
    values_start_with_hash = layout.header is False and comments.end() < body
    if not rest.strip() or values_start_with_hash:
        return text, layout, []
    count = len(LINE_END.findall(comments[0]))
    return "\n" * count + rest, layout, [f"comments up to line {count} skipped"]


def _header_among_comments(
    text: str, end: int, layout: Layout, aligned: Callable[[str], AlignedText]
) -> tuple[str, str] | None:
    """Find the last line before `end` that names the columns, in any way to read it.

    The result is the text with that line as its header and the others blank, and a note.
    """
    if not end:
        return None
    *lines, _ = LINE_END.split(text[:end])
    body = text[end:]
    start = sampled_part(body, layout.delimiter)
    is_unaligned = layout.delimiter == " " and " " in start and bool(cut_at_each_space(start))
    for at, line in reversed(list(enumerate(lines))):
        if not line:
            continue
        bare = line.lstrip("#")
        is_remark = _REMARK.search(bare.strip()) and not _TIGHT_DELIMITER.search(bare)
        least_width = None
        if line[1:2].isspace() and at == len(lines) - 1 and not is_remark:  # a likely header
            least_width = 2 if any(lines[:at]) else 1
        in_place = () if is_unaligned else (bare.rjust(len(line)),)
        spellings = (*in_place, bare.lstrip(" "), line)
        for names in (*_with_delimiter_of(start, bare, layout), *spellings):
            top = "\n" * at + names + "\n" * (len(lines) - at)
            if _is_header(top, start, body, layout, aligned, least_width):
                note = f"line {at + 1} taken as the header"
                if names == line and line.startswith("# "):
                    note += ", with # as a name"
                return top + body, note
    return None


def _with_delimiter_of(start: str, names: str, layout: Layout) -> list[str]:
    """Return `names` with the delimiter of a first row of numbers, if they have another.

    NumPy's savetxt writes a header as it was typed, whatever the delimiter of the rows.
    """
    row = LINE_END.split(start.strip(), 1)[0]
    mark = _delimiter_of_numbers(row, layout)
    if mark is None:
        return []
    parts = _BETWEEN_NAMES.split(names.strip())
    has_another = len(parts) > 1 if mark == " " else mark not in names
    if not has_another:
        return []
    if len(parts) == 1:
        parts = names.split()
    return [as_delimited([parts], mark).rstrip()]


def _delimiter_of_numbers(row: str, layout: Layout) -> str | None:
    """Return the first delimiter that cuts `row` into several numbers, if any does."""
    usual = "\t;| " if layout.decimal == "comma" else "\t;|, "
    for mark in layout.delimiter or usual:
        cells = [cell.strip() for cell in row.split(None if mark == " " else mark)]
        if len(cells) > 1 and all(is_numeric(cell) for cell in cells if cell):
            return mark
    return None


def _is_header(
    top: str,
    start: str,
    body: str,
    layout: Layout,
    aligned: Callable[[str], AlignedText],
    least_width: int | None,
) -> bool:
    """Return whether the line in `top` names the columns of a `body` with no header of its own.

    The `start` of the body decides, unless `top` may open a quote or spaces align the columns.
    Where the rows leave it open, it takes `least_width` names, unless that is None.
    """
    text = top + (body if '"' in top else start)
    wanted = layout.column or "1"
    try:
        delimiter = layout.delimiter or detect_delimiter(text, layout)
        delimited = delimiter not in (None, " ")
        if delimiter == " ":
            least_width = None
            cut = cut_at_each_space(text) if layout.delimiter and " " in start else None
            if table := as_tsv(cut) if cut else aligned(top + body).as_tab_separated(wanted):
                text = table
                delimiter = "\t"
        first, *below = sample(text, delimiter)
    except ValueError:
        return False
    _, names = first
    if not below or len(names) != usual_width(below):
        return False
    if len(names) == 1 and all("  " in cells[0] for _, cells in below):
        return False
    if not wanted.isdecimal():
        named = find_header_by_name([first], wanted) == 0
        return named and find_header_by_name(below[:1], wanted) is None
    _, row = below[0]
    row = [row[0].removeprefix("#") if row[0][1:].isdecimal() else row[0], *row[1:]]
    if any(map(is_numeric, row)):
        if layout.header or (delimited and names != row):
            return True
        # Under "# x y", the row 1,5 is two numbers; under "# x", it is one.
        paired = len(names[0].lstrip("#").split()) > 1 and all("," in each[0] for _, each in below)
        return least_width == len(names) == 1 and bool(layout.decimal or not paired)
    if any(map(is_number_or_date, row)):
        return bool(layout.header) or least_width is not None
    if least_width is None or len(names) < least_width or names == row:
        return False
    return not has_header(below) and (layout.table or not all(map(all_numbers, row)))


def has_header(head: list[Row]) -> bool:
    """Return whether a column has numbers or dates below a first row of text."""
    columns = zip(*(cells for _, cells in head[1:]), strict=False)
    filled = ([cell for cell in column if cell] for column in columns)
    return any(cells and all(map(is_number_or_date, cells)) for cells in filled)
