"""Results as JSON and CSV, in which a user's text stays text."""

import csv
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import IO, Any

from classical.core.runs.text import printable

_FORMULA = re.compile(r"\s*[-=+@\uff0b\uff0d\uff1d\uff20]|[\t\r\n]")
_MOST_BITS = 14_280  # of a whole number within the 4,300 digits that Python reads and prints


def write_json(fields: Mapping[str, Any], out: IO[str]) -> None:
    """Write `fields` as one line of JSON.

    What a JSON number cannot hold exactly, such as infinity or 30 decimals, becomes a string. So
    does a key that JSON cannot have, such as a tuple.
    """
    try:
        text = json.dumps(fields, allow_nan=False, default=_exact)
    except (ValueError, TypeError):  # that is rare, and going through every value is slow
        text = json.dumps(_for_json(fields), default=_exact)
    print(text, file=out)


def _for_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {_key(key): _for_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_for_json, value))
    if isinstance(value, int) and value.bit_length() > _MOST_BITS:
        return str(Decimal(value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _key(key: Any) -> Any:
    return _for_json(key) if isinstance(key, str | int | float | None) else str(key)


def _exact(value: Any) -> float | str:
    fits = isinstance(value, Decimal) and value.is_finite() and Decimal(repr(float(value))) == value
    return float(value) if fits else str(value)


def write_csv(names: Sequence[str], rows: Iterable[Iterable[Any]], out: IO[str]) -> None:
    """Write a header and rows as CSV.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    terminal = out.isatty()

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = "'" + value if _FORMULA.match(value) else value
        return printable(text) if terminal else text

    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(map(cell, row) for row in rows)


def write_records(
    records: Sequence[Mapping[str, Any]], out: IO[str], last: Sequence[str] = ()
) -> None:
    """Write records as CSV. The columns come as they first occur, but for those that go `last`."""
    occurring = dict.fromkeys(name for record in records for name in record)
    names = [name for name in occurring if name not in last]
    names += [name for name in last if name in occurring]
    write_csv(names, (map(record.get, names) for record in records), out)
