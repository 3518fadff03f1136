"""From a user's file to an encoded input."""

import json
import re
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from classical.checks.errors import InputError, choice
from classical.encoding import Encoded, encode
from classical.encoding.cells import encode_cells
from classical.encoding.encoded import As, Missing, Split
from classical.encoding.text import split_text
from qslide.io.decimals import Decimal, with_decimal_points
from qslide.io.decoding import decode
from qslide.io.headers import column_index
from qslide.io.layout import Layout, read_column

MAX_BYTES = 1 << 31

_TABLES = (".csv", ".tsv", ".tab")


def read(
    file: str | Path,
    column: str | int | None = None,
    *,
    split: Split | None = None,
    as_: As | None = None,
    missing: Missing = "error",
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Decimal | None = None,
    header: bool | None = None,
) -> Encoded:
    """Read a CSV or TSV column, a plain list, a JSON array or a .npy file; "-" is standard input.

    Every function takes the result as its input. The keywords settle what the file leaves open.
    """
    for name, value, literal in (("as", as_, As), ("decimal", decimal, Decimal)):
        if value is not None:
            choice(name, value, literal)
    delimiter = "\t" if delimiter in ("tab", r"\t") else delimiter
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"delimiter must be one character or 'tab', not {delimiter!r}")
    column = None if column is None else str(column)
    raw, suffix = _bytes(file), Path(file).suffix.lower()
    if raw.startswith(b"\x93NUMPY") or suffix == ".npy":
        _refuse_column(column, "a .npy array")
        return encode(_array(raw), missing=missing, as_=as_, split=split)
    text, guess = decode(raw, encoding)
    notes = [guess] if guess else []
    del raw
    if split is not None:
        _refuse_column(column, "text cut by --split")
        cells, place = split_text(text, split), "index {}".format
        if decimal is not None and as_ != "text":
            cells = with_decimal_points(cells, decimal, None, place)
        data = encode_cells(cells, missing, as_, place)
    elif (items := _json(text, suffix == ".json")) is not None:
        data = encode_cells(_json_cells(items, column), missing, as_, "array index {}".format)
    else:
        layout = Layout(column, delimiter, header, decimal, suffix in _TABLES)
        found = read_column(text, layout)
        del text

        def where(index: int) -> str:
            return f"line {found.lines[index]}"

        cells = found.cells
        if as_ != "text":
            cells = with_decimal_points(cells, decimal, found.delimiter, where)
        data = encode_cells(cells, missing, as_, where)
        notes += found.notes
    return replace(data, notes=(*notes, *data.notes))


def _bytes(file: str | Path) -> bytes:
    chunks, size = [], 0
    try:
        if str(file) != "-" and Path(file).stat().st_size > MAX_BYTES:
            size = MAX_BYTES + 1
        with open(0 if str(file) == "-" else file, "rb", closefd=str(file) != "-") as source:
            while size <= MAX_BYTES and (chunk := source.read(1 << 24)):
                chunks.append(chunk)
                size += len(chunk)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    if size > MAX_BYTES:
        raise InputError(f"{file} is over the limit of 2 GiB; save just the column that you need")
    return b"".join(chunks)


def _refuse_column(column: str | None, what: str) -> None:
    if column is not None:
        raise InputError(f"{what} has no columns, so --column does not apply")


def _array(raw: bytes) -> Any:
    try:
        return np.lib.format.read_array(BytesIO(raw), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError) as error:
        pickled = "it holds Python objects, which are never unpickled; save numbers or strings"
        reason = pickled if "allow_pickle" in str(error) else error
        raise InputError(f"cannot read the .npy array: {reason}") from None


def _json(text: str, expected: bool) -> list[Any] | None:
    """Numbers stay as they are spelled, so that no digit is lost."""
    opening = text[:4096].lstrip()[:1]
    if not expected and opening not in ("[", "{"):
        return None
    try:
        items = json.loads(text, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        if not expected and (opening == "{" or re.search(r"\]\s*[^\s,\]]", text)):
            return None  # such as a table whose first name is in brackets
        raise InputError(f"not valid JSON ({error}); for plain text, use --split") from None
    if not isinstance(items, list):
        raise InputError("the JSON must be an array of values, or of objects with --column")
    return items


def _json_cells(items: list[Any], column: str | None) -> list[Any]:
    if items and all(isinstance(item, dict) for item in items):
        names = list(dict.fromkeys(name for item in items for name in item))
        name = names[column_index(names, [(0, names)], column, "")]
        items = [item.get(name) for item in items]
    else:
        _refuse_column(column, "a JSON array of values")
    for index, item in enumerate(items):
        if isinstance(item, list | dict):
            raise InputError(f"array index {index} holds several values, not one")
    return [json.dumps(item) if isinstance(item, bool) else item for item in items]
