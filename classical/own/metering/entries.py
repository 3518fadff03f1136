"""This module counts the entries of a container in bulk, where they are all of one plain shape."""

from collections.abc import Collection
from itertools import chain
from operator import countOf
from typing import Any

import numpy as np

from classical.own.metering.objects import MOST_FIELDS, WHOLE
from classical.own.metering.variables import Variable

_MOST_REMEMBERED = 1 << 16
_WHOLE_OR_NONE = {*WHOLE, type(None)}


class Entries:
    """These are the entries of the containers that one variable holds.

    While they are whole numbers or short tuples of them, or None, those that were seen before are
    remembered. One pass in C then shows that a container has nothing new.
    """

    def __init__(self, variable: Variable) -> None:
        self._variable = variable
        self._seen: set[Any] = set()
        self._fields: list[Variable] = []  # those of the tuples, if the entries are such

    def copies(self, group: Collection[Any]) -> dict[Variable, int] | None:
        """Note a group's values, and return how many copies of each variable it holds.

        Return None if its entries must be visited one by one.
        """
        if isinstance(group, np.ndarray):
            self._variable.cover(int(group.min()), int(group.max()))
            return {self._variable: len(group)}
        if not self._note(group):
            return None
        copies = {self._variable: len(group)}
        if self._fields:
            nones = countOf(group, None) if None in self._seen else 0
            copies |= dict.fromkeys(self._fields, len(group) - nones)
        return copies

    def _note(self, group: Collection[Any]) -> bool:
        if not _are_plain(group):  # or hashing them could run the user's code
            return False
        if self._seen and self._seen.issuperset(group):
            return True
        new = set(group) - self._seen if self._seen else group
        present = [each for each in new if each is not None]
        fields = self._cover(present) if present else self._fields
        if self._seen and fields != self._fields:
            self._seen = set()  # the shape has changed
            return self._note(group)
        if fields is None:
            return False
        if len(present) < len(new):
            self._variable.note(None)
            self._seen.add(None)
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen.update(present)
        self._fields = fields
        return True

    def _cover(self, entries: list[Any]) -> list[Variable] | None:
        """Note the range of some entries, and return their fields; None if they are not plain."""
        kinds = set(map(type, entries))
        if kinds <= WHOLE:
            self._variable.cover(min(entries), max(entries))
            return []
        lengths = set(map(len, entries)) if kinds == {tuple} else set()
        if len(lengths) != 1 or not 0 < max(lengths) <= MOST_FIELDS:
            return None
        columns = list(zip(*entries, strict=True))
        names = [f"{at} of {len(columns)}" for at in range(len(columns))]
        self._variable.states[tuple, *names] = 1
        fields = [self._variable.part((tuple, name)) for name in names]
        for field, column in zip(fields, columns, strict=True):
            field.cover(min(column), max(column))
        return fields


def _are_plain(group: Collection[Any]) -> bool:
    """Say whether all entries are whole numbers, or all tuples of them, but for any None."""
    kinds = set(map(type, group))
    if kinds <= _WHOLE_OR_NONE:
        return True
    if not kinds <= {tuple, type(None)}:
        return False
    return WHOLE.issuperset(map(type, chain.from_iterable(filter(None, group))))
