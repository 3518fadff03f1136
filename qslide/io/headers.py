"""Which row of a table names its columns, and which column the user means."""

from classical.core.checks.errors import InputError
from classical.core.encoding.dates import is_date_or_time
from classical.core.encoding.text import compose_accents
from qslide.io.decimals import is_numeric
from qslide.io.delimited import Row, usual_width

TITLE_ROWS = 20


def normalize_name(name: str) -> str:
    return " ".join(compose_accents(name).casefold().split())


def has_name(cells: list[str], name: str) -> bool:
    return normalize_name(name) in map(normalize_name, cells)


def is_number_or_date(cell: str) -> bool:
    return is_numeric(cell) or is_date_or_time(cell)


def is_number_after_hash(cell: str) -> bool:
    """Return whether `cell` is a number or a date, with or without a # before it, as in #101."""
    return is_number_or_date(cell) or is_number_or_date(cell.lstrip("# "))


def count_heading_rows(head: list[Row]) -> int:
    """Count the rows of text above a single column of numbers or dates; for others, return 0."""
    values = [is_number_after_hash(cells[0]) for _, cells in head]
    if True not in values:
        return 0
    count = values.index(True)
    below = values[count:]
    return count if count <= len(below) and all(below) else 0


def has_number_or_date(cells: list[str]) -> bool:
    return any(map(is_number_or_date, cells))


def _occurs_in_column(cell: str, index: int, rows: list[list[str]]) -> bool:
    return any(index < len(row) and row[index] == cell for row in rows)


def _has_several_columns(head: list[Row]) -> bool:
    return 2 * sum(any(cells[1:]) for _, cells in head) > len(head)


def _first_table_row(head: list[Row]) -> int:
    """Return the index in `head` of the first row below the title.

    The rows of a title are narrower than the table, or fill only their first cell.
    """
    if not _has_several_columns(head):
        return max(0, count_heading_rows(head) - 1)
    width = usual_width(head)
    full = (at for at, (_, cells) in enumerate(head) if any(cells[1:]) and len(cells) >= width)
    first = next(full, 0)
    if has_number_or_date(head[first][1]):  # then values above it are rows with empty cells
        return next((at for at in range(first) if is_number_or_date(head[at][1][0])), first)
    return first


def find_header_by_name(head: list[Row], column: str) -> int | None:
    """Return the index in `head` of the header that has the name `column`, or None.

    Below the table's first row, a cell with that text is more likely a value. It counts only if
    its row is all text, it does not recur, and something sets the row off from what is above it.
    """
    first = _first_table_row(head)
    wide = _has_several_columns(head)
    name = normalize_name(column)
    found = None
    for at, (_, cells) in enumerate(head[:TITLE_ROWS]):
        names = list(map(normalize_name, cells))
        if name not in names or (wide and not any(cells[1:])):
            continue
        if at > first:
            index = names.index(name)
            below = [row for _, row in head[at + 1 :]]
            is_a_value = has_number_or_date(cells) or _occurs_in_column(cells[index], index, below)
            if is_a_value or not _is_set_off(head, at, wide):
                continue
        found = at
        if wide or at > first:  # in one column, a title can be the name again
            break
    return found


def _is_set_off(head: list[Row], at: int, wide: bool) -> bool:
    """Return whether something sets the row `head[at]` off from those above it."""
    line, cells = head[at]
    follows_a_blank_line = line > head[at - 1][0] + 1
    precedes_values = at + 1 < len(head) and has_number_or_date(head[at + 1][1])
    if wide:
        filled = sum(map(bool, cells))
        follows_a_title = all(sum(map(bool, row)) < filled for _, row in head[:at])
    else:
        _, top_cells = head[0]
        follows_a_title = at == 1 and " " in top_cells[0]
    return follows_a_blank_line or follows_a_title or precedes_values


def guess_header(head: list[Row], header: bool | None) -> tuple[int, bool]:
    """Return the index of the table's first row, and whether that row is a header.

    It is one unless it looks like the rest.
    """
    at = _first_table_row(head)
    _, first = head[at]
    if header and has_number_or_date(first):  # then what seemed a title is the header
        width = usual_width(head)
        wide_enough = (above for above in range(at) if len(head[above][1]) >= width)
        return next(wide_enough, at), True
    if header:
        return at, True
    if header is not None:
        return 0, False
    below = [cells for _, cells in head[at + 1 :]]
    numbered = ["", *map(str, range(len(first) - 1))]  # as pandas heads columns with no names
    if first == numbered and all(row[0] for row in below):
        return at, True
    if below and all(is_number_after_hash(row[0]) for row in (first, below[-1])):
        return at, False
    for index, cell in enumerate(first):
        if cell and (is_number_or_date(cell) or _occurs_in_column(cell, index, below)):
            return at, False
    lines = [line for line, _ in head[:3]]
    one_text_column = not _has_several_columns(head) and not count_heading_rows(head)
    stands_apart = len(lines) == 3 and lines[1] > lines[0] + 1 and lines[2] == lines[1] + 1
    if one_text_column and stands_apart:
        raise InputError(
            f"line {lines[0]} could be a title or the header; name the --column, or say --header"
        )
    return at, True


def column_name(names: list[str], column: str | None) -> str:
    """Return the one of `names` that `column` means, for a format that stores its names."""
    return names[column_index(names, [(0, names)], column, "")]


def column_index(names: list[str], head: list[Row], column: str | None, hint: str) -> int:
    """Return the index of the column that the user means, by its name or its number from 1."""
    used = sorted({at for _, cells in head for at, cell in enumerate(cells) if cell})
    if names:
        used = [at for at in used if at < len(names)]
    listed = ", ".join(repr(names[at]) if names and names[at] else str(at + 1) for at in used)
    if column is None:
        if len(used) == 1:
            return used[0]
        raise InputError(f"there are several columns; choose one with --column: {listed}{hint}")
    matches = [at for at, name in enumerate(names) if name == column]
    if not matches:
        wanted = normalize_name(column)
        matches = [at for at, name in enumerate(names) if normalize_name(name) == wanted]
    if len(matches) > 1:
        numbers = " or ".join(f"--column {at + 1}" for at in matches)
        raise InputError(f"several columns are named {column!r}; choose with {numbers}")
    if matches:
        return matches[0]
    if column.isdecimal() and int(column) - 1 in used:
        return int(column) - 1
    raise InputError(f"there is no column {column!r}; the columns are {listed}")
