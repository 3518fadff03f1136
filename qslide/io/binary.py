"""Files that are not text: arrays, Parquet, Feather and workbooks; and the names of the others."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any
from zipfile import BadZipFile, ZipFile

import numpy as np

from classical.checks.errors import InputError, one_of
from classical.checks.limits import check_length
from qslide.io.delimited import as_delimited
from qslide.io.headers import column_index, column_name
from qslide.io.sources import check_size

NPY, PARQUET, FEATHER, WORKBOOK = "a .npy array", "a Parquet file", "a Feather file", "a workbook"

_SIGNATURES = {
    rb"\x93NUMPY": NPY,
    rb"PAR1[\x15\x19]": PARQUET,
    rb"ARROW1\0|FEA1\0|\xff\xff\xff\xff..\0\0": FEATHER,
    rb"\xd0\xcf\x11\xe0": WORKBOOK,
    rb"PK\x03\x04": "a zip archive",
    rb".{257}ustar[\0 ]": "a tar archive",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"%PDF-": "a PDF",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x89HDF": "an HDF5 file",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never opened",
}


def detect_format(raw: bytes, suffix: str) -> str | None:
    """Return which of the four readable binary formats `raw` has, or None if it may be text."""
    kind = next(
        (name for signature, name in _SIGNATURES.items() if re.match(signature, raw, re.S)), None
    )
    if kind == "a zip archive" and _is_workbook(raw):
        return WORKBOOK
    if kind not in (None, NPY, PARQUET, FEATHER, WORKBOOK):
        raise InputError(f"the input is {kind}; save the column as CSV")
    return NPY if suffix == ".npy" and not kind else kind


def _is_workbook(raw: bytes) -> bool:
    try:
        members = ZipFile(BytesIO(raw)).infolist()
    except BadZipFile:
        return False
    check_size(sum(each.file_size for each in members), "the archive, unpacked,")
    return any(each.filename.startswith(("xl/workbook", "content.xml")) for each in members)


@contextmanager
def _as_input_errors(kind: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise InputError(
            f'{kind} needs the extra files: in the clone, pip install ".[files]"'
        ) from None
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each reader has errors of its own
        pickled = "it holds Python objects, which are never unpickled; save numbers or strings"
        reason = pickled if "allow_pickle" in str(error) else error
        raise InputError(f"cannot read the {kind.removeprefix('a ')}: {reason}") from None


def read_npy(raw: bytes) -> Any:
    with _as_input_errors(NPY):
        return np.lib.format.read_array(BytesIO(raw), allow_pickle=False)


def arrow_column(raw: bytes, kind: str, column: str | None) -> tuple[str, Any]:
    """Return the name and the values of a column of a Parquet or Feather file."""
    with _as_input_errors(kind):
        from pyarrow import BufferReader, feather, ipc, parquet

        if kind == PARQUET:
            file = parquet.ParquetFile(BufferReader(raw))
            check_length(file.metadata.num_rows)
            name = column_name(file.schema_arrow.names, column)
            return name, file.read([name]).column(name)
        stream = raw.startswith(b"\xff")
        table = ipc.open_stream(raw).read_all() if stream else feather.read_table(BufferReader(raw))
        at = column_index(names := table.column_names, [(0, names)], column, "")
        return names[at], table.column(at)


def sheet_as_csv(raw: bytes, sheet: str | None) -> tuple[str, str]:
    """Return a note that names the sheet, and its rows as CSV, so that the rules for text apply."""
    with _as_input_errors(WORKBOOK):
        from python_calamine import CalamineWorkbook

        book = CalamineWorkbook.from_filelike(BytesIO(raw))
        names = book.sheet_names
        one_of("sheet", name := names[0] if sheet is None else sheet, names)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    others = f" of {len(names)}; --sheet takes another" * (sheet is None and len(names) > 1)
    return f"sheet {name!r}{others}", as_delimited((map(_cell_text, row) for row in rows), ",")


def _cell_text(cell: Any) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
