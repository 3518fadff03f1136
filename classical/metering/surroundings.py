"""This module watches what was set before the first query, which is free until it changes."""

import dis
import gc
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from operator import is_
from types import CellType, CodeType, FunctionType, GeneratorType, ModuleType
from typing import Any

import numpy as np

from classical.metering.frames import EMPTY
from classical.metering.objects import BUFFERS, PLAIN, is_inert, is_library, is_ours, parts
from classical.metering.tape import MeteredTape

_WHOLE = {int, bool}
_UNCHANGING = (tuple, frozenset, str, bytes, range)


@dataclass(eq=False)
class Name:
    """This is a global variable, or an attribute of a module or a class."""

    label: str
    space: dict[str, Any]
    key: str
    value: Any


@dataclass(eq=False)
class Fixed:
    """This is an object as it was at the first query."""

    value: Any
    choices: int  # among how many objects a reference to it chooses
    state: list[Any] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    length: int | None = None
    owners: list["Fixed | Name"] = field(default_factory=list)
    entries: list["Fixed"] = field(default_factory=list)


_CHANGED: dict[object, Fixed | Name] = {}
"""These outlived a run that changed them. The next run may write the same values over the old
ones, which would look like no change, so they are never free again."""
_MOST_CHANGED = 1024


def content(cell: CellType) -> Any:
    """Return what a cell holds, or `EMPTY`."""
    try:
        return cell.cell_contents
    except ValueError:
        return EMPTY


def _same(these: list[Any], those: list[Any]) -> bool:
    return len(these) == len(those) and all(map(is_, these, those))


def _state(values: list[Any], dicts: list[Any]) -> list[Any]:
    return [*gc.get_referents(*values), *chain(*dicts)]


def _own_state(value: Any) -> list[Any]:
    return _state([value], [value] if isinstance(value, dict) else [])


def _copy(value: Any) -> Any:
    return value.tobytes() if isinstance(value, np.ndarray) else bytes(value)


class Surroundings:
    """These are the objects and the global names that the function could reach at its first query.

    `fixed` holds, by identity, the objects that have not changed since. `changed` lists the names
    whose value has, or something that it holds.
    """

    def __init__(self) -> None:
        self.fixed: dict[int, Fixed] = {}
        self.original: dict[int, Fixed] = {}
        self.changed: list[Name] = []
        self.numbers: set[Any] = set()  # those that stand alone, in the code or under a name
        self.late = False  # the first query is past, so what turns up now may hold input
        self._names: dict[tuple[int, str], Name] = {}
        self._spaces: dict[int, tuple[str, dict[str, Any], set[str]]] = {}
        self._modules: list[tuple[str, dict[str, Any]]] = []
        self._words: set[str] = set()
        self._met: dict[int, object] = {}
        self._homes: set[str] = set()
        self._stale = True

    def is_users(self, module: str) -> bool:
        """Return whether a module's code is the user's, whose globals are watched."""
        file = getattr(sys.modules.get(module), "__file__", None) or ""
        builtin = module.partition(".")[0] in sys.stdlib_module_names and not file
        own = module == "__main__" or module.partition(".")[0] in self._homes
        return not is_ours(module) and (own or not (builtin or is_library(file)))

    def adopt(self, module: str) -> None:
        """Count a package as the user's, even if it is installed."""
        if (package := module.partition(".")[0]) not in sys.stdlib_module_names:
            self._homes.add(package)

    def meet(self, value: Any) -> None:
        """Watch the names that a function, a class or a module gives access to."""
        if type(value) is FunctionType:
            self.meet_code(value.__code__, value.__globals__)
        elif id(value) not in self._met:
            self._met[id(value)] = value
            if isinstance(value, ModuleType) and not is_ours(value.__name__):
                self._modules.append((f"{value.__name__}.", vars(value)))
                self._watch_space(*self._modules[-1])
                self._watch_modules()
            elif isinstance(value, type) and self.is_users(value.__module__):
                (space,) = gc.get_referents(vars(value))
                self._watch_space(f"{value.__name__}.", space)
                for key, each in list(space.items()):
                    if (
                        not key.startswith("_" if issubclass(value, tuple) else "__")
                        or type(each) is FunctionType
                    ):
                        self.watch(f"{value.__name__}.{key}", space, key)
                for base in value.__bases__:
                    self.meet(base)

    def meet_code(self, code: CodeType, space: dict[str, Any]) -> None:
        """Watch the globals that some code mentions."""
        if id(code) in self._met:
            return
        self._met[id(code)] = code
        if not self.is_users(str(space.get("__name__"))):
            return
        words = {*code.co_names, *(each for each in code.co_consts if type(each) is str)}
        self._words |= words
        self._watch_space("", space)
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME" and step.argval in sys.modules:
                self.meet(sys.modules[step.argval])
            elif step.opname == "LOAD_GLOBAL" or step.opname == "STORE_GLOBAL":
                self.watch(step.argval, space, step.argval)
        for each in code.co_consts:
            if type(each) is CodeType:
                self.meet_code(each, space)
            elif not self.late:
                self.add(each)
        if {"globals", "eval", "exec"} & words:
            for key in [key for key in space if not key.startswith("_")]:
                self.watch(key, space, key)
        self._watch_modules()

    def _watch_space(self, prefix: str, space: dict[str, Any]) -> None:
        self._spaces.setdefault(id(space), (prefix, space, set(space)))
        self._stale = True

    def _watch_modules(self) -> None:
        for prefix, space in list(self._modules):
            for key in sorted(self._words & space.keys()):
                if not key.startswith("__") and prefix + key != "sys.modules":
                    self.watch(prefix + key, space, key)

    def watch(self, label: str, space: dict[str, Any], key: str) -> None:
        """Watch one name, and all that it reaches."""
        if (id(space), key) not in self._names:
            name = self._names[id(space), key] = Name(label, space, key, space.get(key, EMPTY))
            self._stale = True
            if (id(space), key) in _CHANGED or (self.late and name.value is not EMPTY):
                self.changed.append(name)
            else:
                self.add(name.value, name)

    def add(self, value: Any, owner: Fixed | Name | None = None, choices: int = 1) -> None:
        """Remember an object as it is now, and all that it holds."""
        if type(value) in PLAIN or value is EMPTY:
            if choices == 1:
                self.numbers.add(value)
            return
        new = id(value) not in self.original
        if new:
            self.fixed[id(value)] = self.original[id(value)] = Fixed(value, choices)
            self._stale = True
        node = self.original[id(value)]
        node.owners += [owner] if owner else []
        if new:
            self._add_parts(node)
        if owner and id(value) not in self.fixed:
            self._release(owner)

    def _add_parts(self, node: Fixed) -> None:
        value = node.value
        self.meet(value if isinstance(value, type | ModuleType | FunctionType) else type(value))
        if is_inert(value):
            return
        if type(value) is CellType:
            self.add(content(value), node, node.choices)
        elif type(value) is not GeneratorType:
            found = parts(value)
            node.attributes = {**found.named, **found.fields, **dict(found.bounds)}
            choices = node.choices * (len(value) if isinstance(value, tuple) else 1)
            for each in (*found.named.values(), *found.fields.values()):
                self.add(each, node, choices)
            for group in found.groups:
                node.length = len(group)
                if not isinstance(group, np.ndarray):
                    for each in [each for each in group if type(each) not in PLAIN]:
                        self.add(each, node, node.choices * len(group))
                        node.entries.append(self.original[id(each)])
            if type(value).__dictoffset__ and id(vars(value)) not in self.original:
                # Its values are watched above. This node notices when the dictionary changes.
                twin = Fixed(vars(value), 1, _own_state(vars(value)), owners=[node])
                self.fixed[id(twin.value)] = self.original[id(twin.value)] = twin
        node.state = [_copy(value)] if isinstance(value, BUFFERS) else _own_state(value)
        if isinstance(earlier := _CHANGED.get(id(value)), Fixed):
            kept = earlier.attributes.items()
            node.attributes = {key: each for key, each in kept if node.attributes.get(key) is each}
            node.length = earlier.length
            self._release(node)
        elif isinstance(value, np.ndarray) and self._words & {"empty", "empty_like"}:
            self._release(node)  # it may have been made from the memory of an earlier run's copy
        elif isinstance(value, Iterator) and not self.is_users(type(value).__module__):
            self._release(node)  # its position changes unseen, so it is always measured

    def _release(self, node: Fixed | Name) -> None:
        """Stop treating something as free, along with all that holds it, and its entries."""
        self._stale = True
        if isinstance(node, Name):
            if node not in self.changed:
                self.changed.append(node)
        elif self.fixed.pop(id(node.value), None):
            for other in node.owners:
                self._release(other)
            for entry in node.entries:
                if not callable(entry.value):
                    self._release(entry)

    def _gather(self) -> None:
        """Lay out all that is watched, so that a few calls into C can check it."""
        values = [
            node.value
            for node in self.fixed.values()
            if type(node.value) not in _UNCHANGING and not is_inert(node.value)
        ]
        self._buffers = [each for each in values if isinstance(each, BUFFERS)]
        self._flat = [
            each
            for each in values
            if type(each) in (list, set) and _WHOLE.issuperset(map(type, each))
        ]
        apart = set(map(id, self._flat))
        others = [each for each in values if id(each) not in apart]
        self._sized = [each for each in others if isinstance(each, list | dict | set)]
        self._sized += [space for _, space, _ in self._spaces.values()]
        # The parts of functions and tapes are watched by themselves, and an empty dict by its size.
        self._others = [
            each
            for each in others
            if not isinstance(each, FunctionType | MeteredTape) and (type(each) is not dict or each)
        ]
        self._dicts = [each for each in self._others if isinstance(each, dict)]
        names = self._names.values()
        quiet = [name for name in names if name.key and name.value is not EMPTY]
        quiet = [name for name in quiet if name not in self.changed]
        self._where = [name.space for name in quiet], [name.key for name in quiet]
        self._values = [name.value for name in quiet]
        self._copies = [each.copy() for each in self._flat]
        self._sizes, self._bytes = list(map(len, self._sized)), list(map(_copy, self._buffers))
        self._held, self._stale = _state(self._others, self._dicts), False

    def is_unchanged(self) -> bool:
        """Return quickly whether all is as it was at the last check."""
        try:
            return (
                not self._stale
                and self._flat == self._copies
                and [*map(len, self._sized)] == self._sizes
                and (not self._values or all(map(is_, map(dict.get, *self._where), self._values)))
                and (not self._others or _same(_state(self._others, self._dicts), self._held))
                and (not self._buffers or [*map(_copy, self._buffers)] == self._bytes)
            )
        except Exception:  # something that cannot be compared has joined a list of numbers
            return False

    def check(self) -> None:
        """Release all that has changed since the last query."""
        for node in list(self.fixed.values()):
            if isinstance(node.value, BUFFERS):
                if node.state != [_copy(node.value)]:
                    self._release(node)
            elif not is_inert(node.value) and not _same(node.state, _own_state(node.value)):
                self._release(node)
        for name in list(self._names.values()):
            if name.space.get(name.key, EMPTY) is not name.value:
                self._release(name)
        for prefix, space, keys in list(self._spaces.values()):
            for key in space.keys() - keys:
                keys.add(key)
                if not key.startswith("__") and (
                    not prefix
                    or self.is_users(space.get("__module__", space.get("__name__", "")))
                    or key in self._words
                ):
                    self.watch(prefix + key, space, key)
                    self._names[id(space), key].value = EMPTY
        self._gather()

    def remember(self) -> None:
        """Note, when a run ends, what it has changed that a later run can reach."""
        lasting: set[Fixed | Name] = {name for name in self.changed if name.label != "tape"}
        for name in self._names.values():
            if name.space.get(name.key, EMPTY) is not name.value:
                _CHANGED.setdefault((id(name.space), name.key), name)
        for identity, node in self.original.items():  # an owner comes before its parts
            if identity not in self.fixed and lasting.intersection(node.owners):
                lasting.add(node)
                _CHANGED.setdefault(identity, replace(node, owners=[], entries=[], state=[]))
        for key in list(_CHANGED)[:-_MOST_CHANGED]:
            _CHANGED.pop(key, None)

    def settle(self) -> None:
        """Take the present state as the one against which to check."""
        self.late = True
        if self._stale:
            self.check()
