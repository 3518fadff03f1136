"""The bytes of a path, of standard input or of an open file, unpacked and within the limit."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import IO, Any, NamedTuple

from classical.checks.errors import InputError

File = str | PathLike[str] | IO[Any]

MAX_BYTES = 1 << 31

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[BytesIO], Any]]] = {
    ".gz": (rb"\x1f\x8b", gzip.open),
    ".bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    ".xz": (rb"\xfd7zXZ\0", lzma.open),
}


class Content(NamedTuple):
    """A Content holds the bytes of a file after decompression.

    `suffix` is that of the decompressed file. `decoded` says that it came as text, and is UTF-8.
    """

    raw: bytes
    suffix: str
    decoded: bool


def read_content(file: File) -> Content:
    opened = hasattr(file, "read")
    if not opened and not isinstance(file, str | PathLike):
        raise InputError(f"give a file's name or an open file, not a {type(file).__name__}")
    name = str(getattr(file, "name", "the open file") if opened else file)
    try:
        if isinstance(file, str | PathLike):
            check_size(0 if name == "-" else Path(file).stat().st_size, name)
            with open(0 if name == "-" else file, "rb", closefd=name != "-") as source:
                raw, decoded = _read_all(source, name)
        else:
            raw, decoded = _read_all(file, name)
        for signature, decompress in _COMPRESSIONS.values():
            if re.match(signature, raw):
                raw, _ = _read_all(decompress(BytesIO(raw)), f"{name}, unpacked,")
    except InputError:
        raise
    except (OSError, EOFError, ValueError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', 0) or error}") from None
    suffixes = [each for each in Path(name.lower()).suffixes if each not in _COMPRESSIONS]
    return Content(raw, "".join(suffixes[-1:]), decoded)


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} is over the limit of 2 GiB; save just the column that you need")


def _read_all(source: IO[Any], name: str) -> tuple[bytes, bool]:
    whole, decoded = BytesIO(), False
    while chunk := source.read(1 << 24):
        decoded = isinstance(chunk, str)
        whole.write(chunk.encode() if decoded else chunk)
        check_size(whole.tell(), name)
    return whole.getvalue(), decoded
