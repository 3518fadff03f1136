"""Tables whose header has no cell above the names of the rows, as R writes them."""

from contextlib import suppress

from classical.core.checks.errors import InputError
from classical.core.encoding.text import LINE_END
from qslide.io.delimited import DELIMITERS, Row, sample
from qslide.io.headers import has_name, has_number_or_date
from qslide.io.layout import Layout

ADVICE_ON_ROW_NAMES = "if each row starts with its own name, add a cell for that to the header"

_NAME = '"row.names"'  # as R calls that column


def complete_header(text: str, layout: Layout) -> tuple[str, list[str]]:
    """Return `text` with a name above its row names, if it has such, and a note."""
    if layout.header is False:
        return text, []
    for delimiter in layout.delimiter or DELIMITERS + " ":
        head: list[Row] = []
        if delimiter in text:
            with suppress(InputError):  # reading the table will report it
                head = sample(text, delimiter)
        head = head[_count_title_rows(head, layout.column) :]
        if _lacks_one_name(head, layout.column) and _has_row_names(text, head, delimiter):
            line, _ = head[0]
            start = len(text) - len(LINE_END.split(text, line - 1)[-1]) if line > 1 else 0
            note = f"line {line} has one cell too few, so column 1 taken as the names of the rows"
            return text[:start] + _NAME + delimiter + text[start:], [note]
    return text, []


def _count_title_rows(head: list[Row], wanted: str | None) -> int:
    """Count the rows above the first that has the `wanted` name."""
    if not wanted or wanted.isdecimal():
        return 0
    return next((at for at, (_, cells) in enumerate(head) if has_name(cells, wanted)), 0)


def _lacks_one_name(head: list[Row], wanted: str | None) -> bool:
    """Return whether the first row is a header, and each of the others has one cell more."""
    if len(head) < 2:
        return False
    names, *table = (cells for _, cells in head)
    if not all(names) or any(len(row) != len(names) + 1 for row in table):
        return False
    if not any(row[-1] for row in table):  # the rows end with their delimiter
        return False
    if wanted and not wanted.isdecimal():
        return has_name(names, wanted) and not has_name(table[0], wanted)
    is_a_title = has_number_or_date(table[-1]) and not has_number_or_date(table[0])
    return not is_a_title


def _has_row_names(text: str, head: list[Row], delimiter: str) -> bool:
    """Return whether the first cells are row names, and not a sign of a delimiter in a value."""
    (_, names), *below = head
    table = [cells for _, cells in below]
    firsts = [row[0] for row in table]
    if len(set(firsts)) < len(firsts):
        return False
    lines = LINE_END.split(text, head[-1][0])
    starts = [lines[line - 1] for line, _ in head]
    if all(start.startswith('"') for start in starts):
        has_decimal_commas = delimiter == "," and all(
            row[-2].lstrip("-").isdecimal() and row[-1].isdecimal() for row in table
        )
        return all(map(str.isdecimal, firsts)) or (len(names) > 1 and not has_decimal_commas)
    count_up = firsts == [str(number) for number in range(1, len(firsts) + 1)]
    if not count_up or len(firsts) < 2 or has_number_or_date(names):
        return False
    if delimiter == " " and len(names) > 1 and not any("  " in start for start in starts):
        raise InputError(
            f"line {below[0][0]} has one word more than the header; quote the values that hold "
            f"a space, or, {ADVICE_ON_ROW_NAMES}"
        )
    return delimiter not in ", "
