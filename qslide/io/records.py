"""Text that is no table: JSON, JSON Lines, and FASTA or FASTQ sequences."""

import json
import re
from typing import Any, NamedTuple

from classical.checks.errors import InputError
from classical.encoding.encoded import Where
from classical.encoding.text import LINE_END, split_text
from qslide.io.headers import column_name

_JSON = json.JSONDecoder(parse_int=str, parse_float=str)  # so that no digit is lost
_FASTA = (".fasta", ".fa", ".fna", ".faa", ".ffn", ".fas")
_SEQUENCE = re.compile(r"[A-Z*.-]+|[acgtunACGTUN-]+")


class JsonItems(NamedTuple):
    items: list[Any]
    where: Where

    def cells(self, column: str | None) -> list[Any]:
        items = self.items
        if items and all(isinstance(item, dict) for item in items):
            name = column_name(list(dict.fromkeys(key for item in items for key in item)), column)
            items = [item.get(name) for item in items]
        elif column is not None:
            raise InputError("these JSON values have no columns, so --column does not apply")
        for index, item in enumerate(items):
            if isinstance(item, list | dict):
                raise InputError(f"{self.where(index)} holds several values, not one")
        return [json.dumps(item) if isinstance(item, bool) else item for item in items]


def read_json(text: str, suffix: str) -> JsonItems | None:
    """Parse a JSON array or JSON Lines, or return None for text that is not JSON."""
    opening = text[:4096].lstrip()[:1]
    if suffix in (".jsonl", ".ndjson") or (opening == "{" and _starts_with_record(text)):
        return _json_lines(text)
    if suffix != ".json" and opening not in ("[", "{"):
        return None
    try:
        items = _JSON.decode(text)
    except (ValueError, RecursionError) as error:
        if suffix != ".json" and (opening == "{" or re.search(r"\]\s*[^\s,\]]", text)):
            return None  # such as a table whose first name is in brackets
        raise InputError(f"not valid JSON ({error}); for plain text, use --split") from None
    if not isinstance(items, list):
        raise InputError("the JSON must be an array of values, or of objects with --column")
    return JsonItems(items, "array index {}".format)


def _starts_with_record(text: str) -> bool:
    first, *rest = LINE_END.split(text.strip(), maxsplit=1)
    try:
        values = _JSON.decode(first).values()
    except (ValueError, RecursionError):
        return False
    return bool(rest) or not any(isinstance(value, list | dict) for value in values)


def _json_lines(text: str) -> JsonItems:
    items, lines = [], []
    for number, line in enumerate(LINE_END.split(text), 1):
        if line.strip():
            try:
                items.append(_JSON.decode(line))
            except (ValueError, RecursionError) as error:
                reason = getattr(error, "msg", error)
                raise InputError(f"line {number} is not valid JSON: {reason}") from None
            lines.append(number)
    return JsonItems(items, lambda index: f"line {lines[index]}")


def read_sequences(text: str, suffix: str) -> tuple[str, str] | None:
    """Return the lines of letters of a FASTA or FASTQ file and a note, or None for other text."""
    opening = text[:4096].lstrip()[:1]
    if opening not in (">", "@") and suffix not in _FASTA:
        return None
    lines = split_text(text, "lines")
    if opening == "@" and len(lines) % 4 == 0 and all(line[0] == "+" for line in lines[2::4]):
        kind, count, letters = "FASTQ", len(lines) // 4, lines[1::4]
    else:
        kind, count = "FASTA", sum(line[0] == ">" for line in lines)
        letters = [line for line in lines if line[0] not in ">;"]
    if suffix not in _FASTA and not (letters and all(map(_SEQUENCE.fullmatch, letters))):
        return None
    joined = "\n".join("".join(line.split()) for line in letters)
    note = f"{kind}: the letters of {count:,} sequences, end to end" if count > 1 else kind
    return joined.upper(), note + ", in upper case" * (joined != joined.upper())
