"""From a user's file to an encoded input."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from classical.core.checks.errors import InputError, choice
from classical.core.encoding import Encoded, encode
from classical.core.encoding.cells import encode_cells
from classical.core.encoding.dates import DATE_ORDERS, is_date_or_time
from classical.core.encoding.encoded import AT_INDEX, As, Missing, Split, Where
from classical.core.encoding.keys import encode_key
from classical.core.encoding.text import split_text
from qslide.io import binary, workbooks
from qslide.io.arrow import arrow_column
from qslide.io.columns import read_columns
from qslide.io.decimals import DecimalMark, with_decimal_points
from qslide.io.decoding import decode
from qslide.io.layout import Layout
from qslide.io.quotes import SAMPLE_ROWS
from qslide.io.records import JsonItems, read_json
from qslide.io.sequences import SEQUENCE_SUFFIXES, read_sequences
from qslide.io.sources import File, read_content

MAX_CELL = 1 << 20  # characters

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")


def read(
    file: File,
    column: str | int | Sequence[str | int] | None = None,
    *,
    split: Split | None = None,
    as_: As | None = None,
    missing: Missing = "error",
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: DecimalMark | None = None,
    header: bool | None = None,
    sheet: str | None = None,
) -> Encoded:
    r"""Read a column of a table, or a list of values, from a file.

    The keywords decide what the file leaves open.

    Args:
        file: A path or an open file; "-" is standard input.
        column: A column's name, or its number from 1. A list of columns makes a key of several.
        split: Cut the text into "words", "chars" or "lines", instead of reading it as a table.
        as_: Compare as "text", as a "number", or as "day-first" or "month-first" dates, instead
            of guessing.
        missing: Raise an "error" at a missing value, "drop" it, or "keep" all as one value.
        encoding: The text's encoding, such as "cp1252". By default it is detected.
        delimiter: The one character between cells, or "tab". By default it is detected.
        decimal: Whether the decimal mark is a "point" or a "comma".
        header: Whether the first row names the columns. By default this is guessed.
        sheet: The name of a workbook's sheet. By default the first visible one is read.

    Returns:
        The encoded values, which every function takes as its input. `levels[ranks]` are the
        values, and `notes` says what was assumed or skipped. Results repeat the notes on values.

    Example:
        >>> import qslide
        >>> from pathlib import Path
        >>> _ = Path("prices.csv").write_text("item,price\ntea,3\njam,2\npie,3\n")
        >>> data = qslide.read("prices.csv", "price")
        >>> data.levels[data.ranks].tolist()
        [3, 2, 3]
    """
    for name, value, literal in (("as", as_, As), ("decimal", decimal, DecimalMark)):
        if value is not None:
            choice(name, value, literal)
    if delimiter in ("tab", r"\t"):
        delimiter = "\t"
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"delimiter must be one character or 'tab', not {delimiter!r}")
    listed = column if isinstance(column, list | tuple) else [column]
    names = [None if each is None else str(each) for each in listed] or [None]
    given = {"encoding": encoding, "delimiter": delimiter, "decimal": decimal, "header": header}
    reader = _Reader(names, as_, split, given | {"sheet": sheet})
    columns = reader.columns(file)
    first, *others = columns
    if any(each.size != first.size for each in others):
        raise InputError("these columns begin on different lines; say --header or --no-header")
    if others:
        data = encode_key([each.encoded for each in columns], missing, first.where)
    else:
        data = first.encoded(missing)
    file_notes = reader.file_notes()
    notes = dict.fromkeys((*file_notes, *reader.value_notes, *data.notes))  # each once, in order
    return replace(data, notes=tuple(notes), file_notes=file_notes)


class _Column(NamedTuple):
    encoded: Callable[[Missing], Encoded]
    where: Where
    size: int


@dataclass
class _Reader:
    """A _Reader takes the named columns from a file of any format, and collects the notes.

    Whatever is not taken out of `options` had no effect, and is pointed out.
    """

    names: list[str | None]
    as_: As | None
    split: Split | None
    options: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    value_notes: list[str] = field(default_factory=list)

    def file_notes(self) -> tuple[str, ...]:
        unused = (name for name, value in self.options.items() if value is not None)
        return (*self.notes, *(f"--{name} does not apply to this input" for name in unused))

    def columns(self, file: File) -> list[_Column]:
        raw, suffix, decoded = read_content(file)
        kind = None if decoded else binary.detect_format(raw, suffix)
        if kind and self.split:
            raise InputError(f"split applies to text, and this input is {kind}")
        if kind == binary.NPY:
            self._refuse_columns(kind)
            return [self._from_array(binary.read_npy(raw))]
        if kind == binary.WORKBOOK:
            return self._from_workbook(workbooks.Workbook(raw))
        if kind:
            found = [arrow_column(raw, kind, name) for name in self.names]
            self.notes += [f"column {name!r}" for name, _ in found]
            return [self._from_array(values) for _, values in found]
        text, guess = decode(raw, "utf-8" if decoded else self.options.pop("encoding"))
        if guess:
            self.notes.append(guess)
        del raw
        return self._from_text(text, suffix)

    def _from_workbook(self, book: workbooks.Workbook) -> list[_Column]:
        stated = self.options.pop("sheet")
        sheet, text = book.choose(stated)
        note = f"sheet {sheet!r}"
        if stated is None and len(book.names) > 1:
            note += f" of {len(book.names)}; --sheet takes another"
        self.notes.append(note)
        try:
            return self._from_table(text, ",", True, sheet=True)
        except InputError as error:
            if len(book.names) == 1:
                raise
            named = [name for name in self.names if name and not name.isdecimal()]
            elsewhere = book.where_else(sheet, named) if named else None
            raise InputError(elsewhere or f"{error} ({note})") from None

    def _from_text(self, text: str, suffix: str) -> list[_Column]:
        split = self.split
        table = suffix in _TABLE_SUFFIXES
        said_to_be_a_table = table or self.options["delimiter"] or any(self.names)
        may_be_sequences = suffix in SEQUENCE_SUFFIXES or not said_to_be_a_table
        if may_be_sequences and (sequences := read_sequences(text, suffix)):
            self._refuse_columns("a file of sequences")
            text, note = sequences
            split = split or "chars"
            self.notes.append(note)
        if split is not None:
            self._refuse_columns("text cut by --split")
            cells = split_text(text, split)
            if self.options["decimal"] and self.as_ != "text":
                cells, _ = with_decimal_points(cells, self.options.pop("decimal"), None, AT_INDEX)
            return [self._from_cells(cells, AT_INDEX)]
        if found := read_json(text, suffix):
            return [self._from_json(found, name) for name in self.names]
        return self._from_table(text, self.options.pop("delimiter"), table)

    def _from_json(self, found: JsonItems, name: str | None) -> _Column:
        cells, notes = found.cells(name)
        self.value_notes += notes
        return self._from_cells(cells, found.where)

    def _from_table(
        self, text: str, delimiter: str | None, table: bool, sheet: bool = False
    ) -> list[_Column]:
        header = self.options.pop("header")
        decimal = None if self.as_ == "text" else self.options.pop("decimal")
        layouts = [Layout(name, delimiter, header, decimal, table) for name in self.names]
        columns = []
        for found in read_columns(text, layouts):
            cells = found.cells
            where = found.where
            if sheet:
                cells = ["" if cell == workbooks.ERROR_CELL else cell for cell in cells]
                where = partial(workbooks.name_row, text, found.lines)
            self.notes += found.notes
            if self.as_ != "text":
                cells, guess = with_decimal_points(cells, decimal, found.delimiter, where)
                self.value_notes += guess
            columns.append(self._from_cells(cells, where))
        return columns

    def _from_cells(self, cells: list[Any], where: Where) -> _Column:
        texts = filter(str.__instancecheck__, cells)  # `isinstance`, with no loop in Python
        if max(map(len, texts), default=0) > MAX_CELL:
            at = next(at for at, cell in enumerate(cells) if len(str(cell)) > MAX_CELL)
            raise InputError(
                f"the value at {where(at)} is over the limit of {MAX_CELL:,} characters; "
                "if it is many values, use --split"
            )
        encoded = partial(encode_cells, cells, as_=self._as_for(cells), where=where)
        return _Column(encoded, where, len(cells))

    def _from_array(self, x: Any) -> _Column:
        as_ = self._as_for(x)
        return _Column(lambda missing: encode(x, missing=missing, as_=as_), AT_INDEX, 0)

    def _as_for(self, values: Iterable[Any]) -> As | None:
        """Return how to compare `values`. In a key, the order of dates is only for its dates."""
        if len(self.names) == 1 or self.as_ not in DATE_ORDERS:
            return self.as_
        filled = filter(None, (str(value) for value in values if value is not None))
        first = islice(filled, SAMPLE_ROWS)
        has_dates = any(is_date_or_time(text) and not text.isdecimal() for text in first)
        return self.as_ if has_dates else None

    def _refuse_columns(self, what: str) -> None:
        if self.names != [None]:
            raise InputError(f"{what} has no columns, so --column does not apply")
