"""JSON and JSON Lines."""

import json
import re
from typing import Any, NamedTuple

from classical.core.checks.errors import InputError
from classical.core.encoding.encoded import Where
from classical.core.encoding.text import LINE_END
from qslide.io.headers import column_name


class _Bare(str):
    """A _Bare is the spelling of a value that has no quotes around it, so no digit is lost."""

    __slots__ = ()


_JSON = json.JSONDecoder(parse_int=_Bare, parse_float=_Bare)


class JsonItems(NamedTuple):
    items: list[Any]
    where: Where

    def cells(self, column: str | None) -> tuple[list[Any], list[str]]:
        """Return the values of `column` as text, and a note if that makes two of them one."""
        items = self.items
        if items and all(isinstance(item, dict) for item in items):
            keys = dict.fromkeys(key for item in items for key in item)
            name = column_name(list(keys), column)
            items = [item.get(name) for item in items]
        elif column is not None:
            raise InputError("these JSON values have no columns, so --column does not apply")
        for index, item in enumerate(items):
            if isinstance(item, list | dict):
                raise InputError(f"{self.where(index)} holds several values, not one")
        items = [_Bare(json.dumps(item)) if isinstance(item, bool) else item for item in items]
        cells = [str(item) if isinstance(item, _Bare) else item for item in items]
        return cells, self._note_on_quotes(items)

    def _note_on_quotes(self, items: list[Any]) -> list[str]:
        bare = {item for item in items if isinstance(item, _Bare)}
        for index, item in enumerate(items):
            if type(item) is str and item in bare:
                return [f'"{item:.60}" at {self.where(index)} and {item:.60} read as one value']
        return []


def read_json(text: str, suffix: str) -> JsonItems | None:
    """Parse a JSON array or JSON Lines, or return None for text that is not JSON."""
    opening = text[:4096].lstrip()[:1]
    if suffix in (".jsonl", ".ndjson"):
        if not _is_one_array(text, opening):
            return _json_lines(text)
        suffix = ".json"
    if opening == "{" and _starts_with_record(text):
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


def _is_one_array(text: str, opening: str) -> bool:
    """Return whether a file that is named as JSON Lines holds one array instead."""
    if opening != "[":
        return False
    first, *rest = LINE_END.split(text.strip(), maxsplit=1)
    try:
        _JSON.decode(first)
    except (ValueError, RecursionError):
        return True
    return not rest


def _starts_with_record(text: str) -> bool:
    first, *rest = LINE_END.split(text.strip(), maxsplit=1)
    try:
        values = _JSON.decode(first).values()
    except (ValueError, RecursionError):
        return False
    return bool(rest) or not any(isinstance(value, list | dict) for value in values)


def _json_lines(text: str) -> JsonItems:
    items = []
    lines = []
    for number, line in enumerate(LINE_END.split(text), 1):
        if line.strip():
            try:
                items.append(_JSON.decode(line))
            except (ValueError, RecursionError) as error:
                reason = getattr(error, "msg", error)
                if line.strip() == "{":
                    reason = "JSON Lines needs each object on one line, and this one spans several"
                raise InputError(f"line {number} is not valid JSON: {reason}") from None
            lines.append(number)
    return JsonItems(items, lambda index: f"line {lines[index]}")
