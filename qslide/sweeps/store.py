"""The sweep file: one JSON line for each finished run. docs/sweeps.md gives the format."""

import json
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import portalocker

from classical.core.checks.errors import InputError

Record = dict[str, Any]

HEADER = {"format": "qslide-sweep", "version": 2}
PARAMETERS = (
    "stat", "algorithm", "revision", "window", "space", "memory", "epsilon", "seed",
    "engine_requested", "k", "rank", "noise", "query_error", "length_requested",
)  # fmt: skip

# A run over windows needs nothing of version 3, so it stays readable by the releases before.
_PROBLEM_HEADER = HEADER | {"version": 3}
_PROBLEM_PARAMETERS = (
    "problem", "problem_revision", "algorithm", "revision", "size", "epsilon", "seed",
    "engine_requested", "noise", "query_error",
)  # fmt: skip

_REQUIRED = {*PARAMETERS, "input", "queries", "queries_modelled", "correct"}
_REQUIRED_OF_A_PROBLEM = {
    *_PROBLEM_PARAMETERS, "input", "queries", "correct", "engine", "circuits", "qubits",
    "keeps_epsilon", "shot_by_shot", "notes",
}  # fmt: skip
# A line with no field `keeps_epsilon` says by one of these notes that its run does not. They are
# part of the format, and stay as they are whatever a new run's notes say.
_NO_EPSILON = {
    "with faulty queries this variant has no epsilon guarantee; the tuned one has",
    "it calls tape.grover, whose rounds may fail, so epsilon does not apply",
}
_OPENING = b'{"format": "qslide-sweep"'


def is_of_a_problem(record: Record) -> bool:
    return "problem" in record


def identity(record: Record) -> tuple[Any, ...]:
    """Return a key that is equal for two records of the same run."""
    if is_of_a_problem(record):
        return tuple(record[name] for name in _PROBLEM_PARAMETERS)
    source = record["input"]
    given = source["sha256"] if source["kind"] == "given" else source["kind"]
    return (given, *(record[name] for name in PARAMETERS))


def read_records(path: Path) -> list[Record]:
    """Return the finished runs in a file.

    A half-written last line is passed over.
    """
    with _open(path, "rb") as file:
        return _parse(path, file)[0]


@contextmanager
def appending(path: Path | None) -> Iterator[tuple[list[Record], Callable[[Record], Record]]]:
    """Lock the file, and give its finished runs and a function that stores one more.

    With no `path`, nothing is stored.
    """
    if path is None:
        yield [], _with_header
        return
    with _open(path, "a+b") as file:
        try:
            portalocker.lock(file, portalocker.LOCK_EX | portalocker.LOCK_NB)
        except portalocker.AlreadyLocked:
            raise InputError(
                f"another sweep is writing to {path}; wait, or use another file"
            ) from None
        except (portalocker.LockException, OSError):
            unsafe = f"{path} is on a file system without locks; run only one sweep on it at a time"
            warnings.warn(unsafe, stacklevel=2)
        file.seek(0)
        records, whole_bytes = _parse(path, file)
        file.truncate(whole_bytes)
        file.seek(max(0, whole_bytes - 1))
        if file.read(1) not in (b"", b"\n"):
            file.write(b"\n")

        def append(record: Record) -> Record:
            line = json.dumps(_with_header(record))
            file.write(line.encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
            return dict(json.loads(line))

        yield records, append


def _with_header(record: Record) -> Record:
    return (_PROBLEM_HEADER if is_of_a_problem(record) else HEADER) | record


def _open(path: Path, mode: str) -> IO[bytes]:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a regular file")
    try:
        return path.open(mode)
    except OSError as error:
        raise InputError(f"cannot open {path}: {error.strerror}") from None


def _parse(path: Path, file: IO[bytes]) -> tuple[list[Record], int]:
    """Return a file's records, and the number of bytes that they take up."""
    records = []
    size = 0
    for number, line in enumerate(file, 1):
        if line.strip():
            try:
                record = json.loads(line)
            except ValueError:
                is_cut_short = not line.endswith(b"\n")
                if is_cut_short and _OPENING.startswith(line[: len(_OPENING)]):
                    break
                record = None
            records.append(_checked(record, f"line {number} of {path}"))
        size += len(line)
    return records, size


def _checked(record: Any, place: str) -> Record:
    if not isinstance(record, dict) or record.get("format") != HEADER["format"]:
        raise InputError(f"{place} is not a run of a qslide sweep; the file was left as it is")
    if record.get("version") == 1:
        record = _from_version_1(record)
    elif record.get("version") not in (HEADER["version"], _PROBLEM_HEADER["version"]):
        raise InputError(f"{place} has format version {record.get('version')}; upgrade qslide")
    required = _REQUIRED_OF_A_PROBLEM if is_of_a_problem(record) else _REQUIRED
    if absent := required - record.keys():
        raise InputError(f"{place} has no {min(absent)!r}; the file was left as it is")
    if "keeps_epsilon" not in record:
        return dict(record) | {"keeps_epsilon": _NO_EPSILON.isdisjoint(record.get("notes", ()))}
    return dict(record)


def _from_version_1(record: Record) -> Record:
    """Convert a record of format version 1 to the current one.

    Only the copy in memory changes, never the file.
    """
    added = {
        "revision": 1,
        "memory": None,
        "query_error": 0,
        "length_requested": None,
        "allowed_bits": None,
        "peak_bits": None,
    }
    if record.get("algorithm") == "classical" and record.get("stat") in ("f0", "f0-parity", "fk"):
        added["algorithm"] = "classical-paper"  # type: ignore[assignment]
    return record | added
