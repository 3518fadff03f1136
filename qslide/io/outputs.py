"""Writing a file so that nothing is lost: not by a full disk, and not by a slip in its name."""

import os
import re
import stat
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from classical.checks.errors import InputError

_SWEEP = re.compile(rb'\s*\{"format": ?"qslide-sweep"')
_KINDS = {
    "png": ("a PNG picture", rb"\x89PNG"),
    "pdf": ("a PDF", rb"%PDF"),
    "svg": ("an SVG picture", rb"(?s)\s*(<[?!].*)?<svg"),
    "qasm": ("OpenQASM", rb"(\s*//.*\n)*\s*OPENQASM"),
    "qpy": ("a QPY file", rb"QISKIT"),
    "html": ("a page of qslide's", rb"(?s)<!doctype html>.*<title>qslide"),
    "csv": ("a table of qslide's", rb"(space|memory),algorithm,"),
    "tex": ("a table of qslide's", rb"% qslide"),
}
_IMAGES = ("png", "svg", "pdf")


class Output(NamedTuple):
    """An Output is a file to write, if `path` is given.

    It may replace only a file of the same `kind`.
    """

    path: Path | None
    kind: str

    @classmethod
    def image(cls, path: Path | None) -> "Output":
        kind = path.suffix.lower().lstrip(".") if path else _IMAGES[0]
        if kind not in _IMAGES:
            raise InputError(f"the name of a picture must end in .png, .svg or .pdf, unlike {path}")
        return cls(path, kind)

    def check(self) -> None:
        path, (what, opening) = self.path, _KINDS[self.kind]
        if path is None or _is_stream(path):
            return
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not path.resolve().parent.is_dir():
            raise InputError(f"cannot write {path}: No such file or directory: {path.parent}")
        if not path.exists():
            return
        if not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: Permission denied")
        with path.open("rb") as file:
            head = file.read(4096)
        if _SWEEP.match(head):
            raise InputError(f"{path} holds a sweep, and is left as it is; write to another file")
        if head and not re.match(opening, head):
            raise InputError(f"{path} is not {what}, and is left as it is; use another name")

    def write(self, content: bytes) -> None:
        """Write `content` to a new file beside the path, which then takes the old one's place."""
        assert self.path
        self.check()
        try:
            if _is_stream(self.path):
                self.path.write_bytes(content)
            else:
                _replace(self.path.resolve(), content)
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None


def check_outputs(source: str | Path | None, *outputs: Output) -> None:
    """Refuse, before the work is done, an output that is unwritable, the input or named twice."""
    taken = set()
    for output in outputs:
        if output.path is not None and not _is_stream(output.path):
            refuse_the_input(source, output.path)
            if (identity := _identity(output.path)) in taken:
                raise InputError(f"{output.path} is named for two outputs; give each its own file")
            taken.add(identity)
            output.check()


def refuse_the_input(source: str | Path | None, path: Path) -> None:
    """Raise an error if `path` is the input file.

    A `source` of "-" is whatever file standard input comes from.
    """
    if source is not None and _identity(0 if str(source) == "-" else source) == _identity(path):
        raise InputError(f"{path} is the input; write to another file")


def _identity(file: str | Path | int) -> object:
    """Return a value that is the same for every name of a file."""
    try:
        found = os.stat(file)
    except OSError:
        return file if isinstance(file, int) else Path(file).resolve()
    return found.st_dev, found.st_ino


def _is_stream(path: Path) -> bool:
    """Return whether `path` is a pipe or device, which has nothing to lose and is not replaced."""
    return str(path) in ("/dev/stdout", "/dev/stderr") or (
        path.exists() and not path.is_file() and not path.is_dir()
    )


def _replace(path: Path, content: bytes) -> None:
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".qslide-")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.umask(mask := os.umask(0o077))
        os.chmod(name, stat.S_IMODE(path.stat().st_mode) if path.exists() else 0o666 & ~mask)
        os.replace(name, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(name)
