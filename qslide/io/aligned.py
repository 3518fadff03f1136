"""Tables whose columns are separated or aligned by spaces."""

import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError
from classical.core.encoding.text import LINE_END
from qslide.io.decimals import is_numeric
from qslide.io.delimited import as_delimited, rows
from qslide.io.headers import has_name
from qslide.io.quotes import NO_DELIMITER

_GAP = re.compile(" {2,}")


class AlignedText:
    """An AlignedText converts a table aligned by spaces to TSV, once for all of its columns."""

    def __init__(self, text: str) -> None:
        lines = map(str.strip, LINE_END.split(text))
        table = [_GAP.split(line) if line else [] for line in lines]
        self._text = text
        self._names = next(filter(None, table), [])
        self._last_rows = table[-3:]
        width = len(self._names)
        cut_alike = set(map(len, table)) <= {0, width}
        self._by_gaps = None
        has_gaps = sum(len(row) > 1 for row in table) > (width > 1)  # below the first line
        self._may_hide_empty_cells = has_gaps and any(" " in "".join(row) for row in table)
        has_quoted_cells = '"' in text and any(cell[0] == '"' for row in table for cell in row)
        if width > 1 and cut_alike and not has_quoted_cells:
            self._by_gaps = as_tsv(table)

    def as_tab_separated(self, wanted: str) -> str | None:
        """Return the table as TSV, or None if splitting at every space gives its cells already.

        That fails for spaces inside cells and for empty cells. Gaps of two spaces or more are
        the separators if they cut every line alike and leave the `wanted` column whole.
        """
        return self._by_gaps if self._by_gaps and self._is_whole(wanted) else self._by_position

    def _is_whole(self, wanted: str) -> bool:
        if not wanted.isdecimal():
            return has_name(self._names, wanted)
        spaced = (cell for row in self._last_rows for cell in row if " " in cell)
        holds_several_numbers = any(all(map(is_numeric, cell.split())) for cell in spaced)
        return not holds_several_numbers

    @cached_property
    def _by_position(self) -> str | None:
        word_counts = {sum(map(bool, cells)) for _, cells in rows(self._text, " ")} - {0}
        if len(word_counts) < 2:
            return self._with_hidden_empty_cells(max(word_counts, default=0))
        table = _split_by_position(self._text)
        names = next(filter(None, table))
        if len(names) < 2 or not all(names[1:]):
            raise InputError(
                "the lines have different numbers of words, and do not stand in columns under the "
                "first; save the table as CSV"
            )
        if len(names) < max(word_counts):
            self._refuse_single_spaces(max(word_counts))
        return as_tsv(table)

    def _refuse_single_spaces(self, words: int) -> None:
        """Refuse lines that all have as many cells as `words`, if each space ends a cell."""
        lines = LINE_END.split(self._text)
        if all(line.count(" ") + 1 == words for line in lines if line):
            short = (at for at, line in enumerate(lines, 1) if line and len(line.split()) < words)
            raise InputError(
                f"line {next(short, 1)} could have an empty cell between single spaces; if so, "
                "say --delimiter ' ', or else save the table as CSV"
            )

    def _with_hidden_empty_cells(self, words: int) -> str | None:
        """Return the table as TSV if a cell of several words makes up for an empty one."""
        if not self._may_hide_empty_cells:
            return None
        table = _split_by_position(self._text)
        names = next(filter(None, table))
        gap_in_a_cell = any("  " in cell for row in table for cell in row)
        is_named = all(names[1:]) or (len(names) == words and len(self._names) > 1)
        if gap_in_a_cell or not is_named or all(map(all, table)):
            return None
        lines = LINE_END.split(self._text)
        for number, (line, cells) in enumerate(zip(lines, table, strict=True), 1):
            if not all(cells) and "  " not in line:
                raise InputError(
                    f"line {number} could have one cell for each word, or an empty cell; "
                    "save the table as CSV"
                )
        return as_tsv(table)


def cut_at_each_space(text: str) -> list[list[str]] | None:
    """Return the cells between single spaces, or None if runs of spaces are there to align them."""
    marked = rows(text.replace(" ", NO_DELIMITER), NO_DELIMITER)
    table = [[cell.replace(NO_DELIMITER, " ") for cell in cells] for _, cells in marked]
    filled = [row for row in table if any(row)]
    most_words = max((sum(map(bool, row)) for row in filled), default=0)
    if not any(any(row[most_words:]) for row in filled):
        return table
    is_rectangle = len(set(map(len, filled))) == 1
    return table if is_rectangle and all(map(any, zip(*filled, strict=True))) else None


def as_tsv(table: list[list[str]]) -> str:
    return as_delimited(table, "\t").rstrip("\r\n")


def _split_by_position(text: str) -> list[list[str]]:
    """Split the lines into cells at the positions where every line has a space.

    The first line names the columns. A stretch with no name that is one space from its neighbour
    belongs to that neighbour. Where wider gaps part the names, so does one with only a name.
    """
    lines = [line.expandtabs().rstrip() for line in LINE_END.split(text)]
    header, *below = filter(None, lines)
    length = max(map(len, lines))
    in_rows = _filled(below, length)
    has_gaps = "  " in header.strip()

    def is_column(start: int, stop: int) -> bool:
        return bool(header[start:stop].strip() and (in_rows[start:stop].any() or not has_gaps))

    spans: list[tuple[int, int]] = []
    for match in re.finditer(b"\1+", (in_rows | _filled([header], length)).tobytes()):
        start, stop = match.span()
        adjoins = spans and start == spans[-1][1] + 1
        if adjoins and not (is_column(start, stop) and is_column(*spans[-1])):
            start, _ = spans.pop()
        spans.append((start, stop))
    return [[line[start:stop].strip() for start, stop in spans] if line else [] for line in lines]


def _filled(lines: list[str], length: int) -> NDArray[np.bool_]:
    """Return for each position whether any of the `lines` has more than a space there."""
    filled = np.zeros(length, bool)
    for line in lines:
        characters = np.frombuffer(line.encode("utf-32-le"), np.uint32)
        filled[: len(line)] |= characters != ord(" ")
    return filled
