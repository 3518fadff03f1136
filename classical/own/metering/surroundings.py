"""This module watches what was set before the first query, which is free until it changes."""

import dis
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.machinery import EXTENSION_SUFFIXES
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, GeneratorType, ModuleType
from typing import Any

import numpy as np

from classical.own.metering.iterators import is_a
from classical.own.metering.objects import EMPTY, PLAIN, attributes_of, content, is_inert, parts
from classical.own.metering.snapshots import Snapshot, is_same, state_of
from classical.own.metering.whose import Owner, is_ours

_MOST_CHANGED = 1024
_FORGOTTEN = object()  # in place of a value that the meter must not keep alive


@dataclass(eq=False)
class Space:
    """A space is the globals of a module, or the attributes of a class."""

    holder: object  # the dictionary, or the class
    names: Mapping[str, Any]
    prefix: str  # of its entries in a ledger
    is_users: bool
    keys: set[str] = field(default_factory=set)


@dataclass(eq=False)
class Name:
    """A name is one entry of a space, with the value that it had at the first query."""

    space: Space
    key: str
    value: Any

    @property
    def identity(self) -> tuple[int, str]:
        return id(self.space.holder), self.key

    @property
    def now(self) -> Any:
        return self.space.names.get(self.key, EMPTY)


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


class Surroundings:
    """These are the objects and the global names that the function could reach at its first query.

    `fixed` holds, by identity, the objects that have not changed since. `changed` lists the names
    whose value has, or something that it holds. `doubt` says why the function may reach more.
    """

    def __init__(self, owner: Owner) -> None:
        self.fixed: dict[int, Fixed] = {}
        self.original: dict[int, Fixed] = {}
        self.changed: list[Name] = []
        self.numbers: set[Any] = set()  # those that stand alone, in the code or under a name
        self.is_late = False  # the first query is past, so what turns up now may hold input
        self.doubt: str | None = None
        self._owner = owner
        self._awaited: set[str] = set()  # the modules that the user's code may yet import
        self._names: dict[tuple[int, str], Name] = {}
        self._spaces: dict[int, Space] = {}
        self._modules: list[Space] = []
        self._words: set[str] = set()  # all that the user's code mentions
        self._released: list[Fixed] = []  # since the last `let_go`
        self._met: dict[int, object] = {}
        self._snapshot: Snapshot | None = None  # None if something has been added or released

    def is_known(self, value: Any) -> bool:
        """Say whether a value precedes the first query."""
        return value in self.numbers if type(value) in PLAIN else id(value) in self.fixed

    # Finding what to watch

    def watch_arguments(self, **arguments: object) -> None:
        """Watch the function itself, and its tape."""
        space = Space(arguments, arguments, "", is_users=True)
        for key in arguments:
            self._watch(space, key)

    def meet(self, value: Any) -> None:
        """Watch the names that a function, a class or a module gives access to."""
        if type(value) is FunctionType:
            return self.meet_code(value.__code__, value.__globals__)
        if type(value) is BuiltinFunctionType:
            return self._check_is_python(value.__module__)
        if id(value) in self._met:
            return
        self._met[id(value)] = value
        if is_a(value, ModuleType) and not is_ours(value.__name__):
            self._modules.append(self._space(vars(value), f"{value.__name__}.", value.__name__))
            self._watch_modules()
            self._check_is_python(value.__name__)
        elif is_a(value, type) and self._owner.owns(value.__module__):
            space = self._space(value, f"{value.__name__}.", value.__module__)
            machinery = "_" if issubclass(value, tuple) else "__"
            for key, each in list(space.names.items()):
                is_method = type(each) is FunctionType and not key.startswith("__annotate")
                if is_method or not key.startswith(machinery):
                    self._watch(space, key)
            for base in value.__bases__:
                self.meet(base)

    def _check_is_python(self, module: str) -> None:
        file = getattr(sys.modules.get(module), "__file__", None) or ""
        if file.endswith(tuple(EXTENSION_SUFFIXES)) and self._owner.owns(module):
            self.doubt = f"the module {module} is not written in Python, and may keep anything"

    def meet_code(self, code: CodeType, namespace: dict[str, Any]) -> None:
        """Watch the globals that some code mentions."""
        if id(code) in self._met:
            return
        self._met[id(code)] = code
        if not self._owner.owns(module := namespace.get("__name__")):
            return
        words = {*code.co_names, *(each for each in code.co_consts if type(each) is str)}
        self._words |= words
        space = self._space(namespace, "", module)
        for step in dis.get_instructions(code):
            if step.opname == "IMPORT_NAME":
                self._awaited |= _modules_named(step.argval, namespace)
            elif step.opname in ("LOAD_GLOBAL", "STORE_GLOBAL"):
                self._watch(space, step.argval)
        for each in code.co_consts:
            if type(each) is CodeType:
                self.meet_code(each, namespace)
            elif type(each) not in PLAIN:
                self.add(each)
        if not self.is_late:
            self.numbers |= _numbers_in(code)
        if {"globals", "eval", "exec"} & words:
            for key in [key for key in namespace if not key.startswith("_")]:
                self._watch(space, key)
        if _imports_by_name(code):
            self.doubt = f"{code.co_name} looks a module up by name, so the meter may not know it"
            self._awaited.update(*(_modules_named(each.lstrip("."), namespace) for each in words))
        self._meet_imported()
        self._watch_modules()

    def _meet_imported(self) -> None:
        for name in sorted(self._awaited & sys.modules.keys()):
            self._awaited.discard(name)
            if is_a(sys.modules[name], ModuleType) and (self._owner.owns(name) or not self.is_late):
                self.meet(sys.modules[name])

    def _space(self, holder: Any, prefix: str, module: object) -> Space:
        if id(holder) not in self._spaces:
            names = vars(holder) if is_a(holder, type) else holder
            is_users = self._owner.owns(module)
            self._spaces[id(holder)] = Space(holder, names, prefix, is_users, set(names))
            self._snapshot = None
        return self._spaces[id(holder)]

    def _watch_modules(self) -> None:
        for space in list(self._modules):
            for key in sorted(self._words & space.names.keys()):
                if not key.startswith("__") and space.names[key] is not sys.modules:
                    self._watch(space, key)

    def _watch(self, space: Space, key: str) -> None:
        """Watch one name, and all that it reaches."""
        name = Name(space, key, space.names.get(key, EMPTY))
        if self._names.setdefault(name.identity, name) is name:
            self._snapshot = None
            if self._may_hold_input(name):
                self.changed.append(name)
            else:
                self.add(name.value, name)

    def _may_hold_input(self, name: Name) -> bool:
        """Say whether a name that has just come in sight may have been written to already."""
        return name.identity in _CHANGED or (self.is_late and name.value is not EMPTY)

    def add(self, value: Any, owner: Fixed | Name | None = None, choices: int = 1) -> None:
        """Remember an object as it is now, and all that it holds."""
        if type(value) in PLAIN or value is EMPTY:
            if choices == 1 and not self.is_late:
                self.numbers.add(value)
            return
        is_new = id(value) not in self.original
        node = self._new_node(value, choices) if is_new else self.original[id(value)]
        if owner:
            node.owners.append(owner)
        if is_new:
            self._add_parts(node)
            self._release_if_unsafe(node)
        if owner and id(value) not in self.fixed:
            self._release(owner)

    def _new_node(self, value: Any, choices: int) -> Fixed:
        node = Fixed(value, choices, [] if is_inert(value) else state_of(value))
        self.fixed[id(value)] = self.original[id(value)] = node
        self._snapshot = None
        return node

    def _add_parts(self, node: Fixed) -> None:
        value = node.value
        gives_names = is_a(value, type | ModuleType | FunctionType | BuiltinFunctionType)
        self.meet(value if gives_names else type(value))
        if type(value) is CellType:
            return self.add(content(value), node, node.choices)
        if is_inert(value) or type(value) is GeneratorType:
            return
        found = parts(value)
        node.attributes = {**found.named, **found.fields}
        choices = node.choices * tuple.__len__(value) if is_a(value, tuple) else node.choices
        for each in node.attributes.values():
            self.add(each, node, choices)
        for group in found.groups:
            node.length = len(group)
            for each in () if is_a(group, np.ndarray) else list(group):
                if type(each) not in PLAIN:
                    self.add(each, node, node.choices * len(group))
                    node.entries.append(self.original[id(each)])
        if type(value).__dictoffset__ and id(attributes_of(value)) not in self.original:
            # Its values are watched above. This node notices when the dictionary changes.
            self._new_node(attributes_of(value), 1).owners.append(node)
            node.state = state_of(value)  # asking for the dictionary may have made one

    # Noticing changes

    def _release_if_unsafe(self, node: Fixed) -> None:
        """Release at once an object that may hold input already, or that can change unseen."""
        value = node.value
        if isinstance(earlier := _CHANGED.get(id(value)), Fixed):
            kept = earlier.attributes.items()
            node.attributes = {key: each for key, each in kept if node.attributes.get(key) is each}
            node.length = earlier.length
            self._release(node)
        elif is_a(value, np.ndarray) and self._words & {"empty", "empty_like"}:
            self._release(node)  # it may have been made from the memory of an earlier run's copy
        elif self._must_not_be_kept(value) or self._is_a_librarys_iterator(value):
            self._release(node)

    def _is_a_librarys_iterator(self, value: Any) -> bool:
        return is_a(value, Iterator) and not self._owner.owns(type(value).__module__)

    def _must_not_be_kept(self, value: Any) -> bool:
        """Say whether a further reference to an object would change what the function does."""
        if is_a(value, np.ndarray):
            return "resize" in self._words
        return type(value) is GeneratorType or any(
            "__del__" in vars(b) for b in type(value).__mro__
        )

    def let_go(self) -> None:
        """Drop the references to what is no longer fixed, so that the function alone keeps it.

        What a later run can reach is kept for `remember`, unless its end can be noticed.
        """
        for node in self._released:
            node.state = []
            attributes = node.attributes.items()
            node.attributes = {key: each for key, each in attributes if self._stays(each)}
        for node in self._released:
            if self._must_not_be_kept(node.value):
                self._forget(node)
        for node in self._released:
            if not _is_named(node, set()):
                node.value = _FORGOTTEN
        self._released = []

    def give_up(self) -> None:
        """Release all that no later run can reach, since nothing more will be measured."""
        for node in list(self.fixed.values()):
            if not _is_named(node, set()):
                self._release(node)

    def _stays(self, value: Any) -> bool:
        return type(value) in PLAIN or id(value) in self.fixed

    def _forget(self, node: Fixed | Name) -> None:
        if node.value is not _FORGOTTEN:
            node.value = _FORGOTTEN
            for owner in node.owners if isinstance(node, Fixed) else ():
                self._forget(owner)

    def _release(self, node: Fixed | Name) -> None:
        """Stop treating something as free, along with all that holds it, and its entries."""
        self._snapshot = None
        if isinstance(node, Name):
            if node not in self.changed:
                self.changed.append(node)
        elif self.fixed.pop(id(node.value), None):
            self._released.append(node)
            for other in node.owners:
                self._release(other)
            for entry in node.entries:
                if not callable(entry.value):
                    self._release(entry)

    def update(self) -> None:
        """Release all that has changed since the last call."""
        self.is_late = True
        if self._awaited:
            self._meet_imported()
        if self._snapshot is not None and self._snapshot.still_holds():
            return
        for node in list(self.fixed.values()):
            if not is_inert(node.value) and not is_same(node.state, state_of(node.value)):
                self._release(node)
        for name in list(self._names.values()):
            if name.now is not name.value:
                self._release(name)
        for space in list(self._spaces.values()):
            for key in space.names.keys() - space.keys:
                space.keys.add(key)
                if is_a(space.names[key], ModuleType):  # which was only imported
                    self.meet(space.names[key])
                elif not key.startswith("__") and (space.is_users or key in self._words):
                    self._watch(space, key)
                    self._names[id(space.holder), key].value = EMPTY
        quiet = [name for name in self._names.values() if name not in self.changed]
        self._snapshot = Snapshot(
            [node.value for node in self.fixed.values() if not is_inert(node.value)],
            [space.names for space in self._spaces.values()],
            [(name.space.names, name.key) for name in quiet if name.value is not EMPTY],
        )

    @property
    def has_grown(self) -> bool:
        """Say whether something new has come within reach since the last update."""
        return self._snapshot is None

    def remember(self) -> None:
        """Note, when a run ends, what it has changed that a later run can reach."""
        lasting: set[Fixed | Name] = {name for name in self.changed if name.key != "tape"}
        for name in self._names.values():
            if name.now is not name.value:
                _CHANGED.setdefault(name.identity, name)
        for identity, node in self.original.items():  # an owner comes before its parts
            if identity not in self.fixed and lasting.intersection(node.owners):
                lasting.add(node)
                if node.value is _FORGOTTEN:
                    continue
                _CHANGED.setdefault(identity, replace(node, owners=[], entries=[], state=[]))
        for key in list(_CHANGED)[:-_MOST_CHANGED]:
            _CHANGED.pop(key, None)


def _is_named(node: Fixed, seen: set[Fixed]) -> bool:
    """Say whether a global name, or the function itself, leads to a `node`."""
    seen.add(node)
    owners = (each for each in node.owners if each not in seen)
    return any(isinstance(each, Name) or _is_named(each, seen) for each in owners)


def _modules_named(name: str, namespace: dict[str, Any]) -> set[str]:
    """List the modules that an import of `name` may mean, whether it is relative or not."""
    packages = str(namespace.get("__package__") or "").split(".")
    prefixes = (packages[:length] for length in range(len(packages) + 1))
    return {".".join(filter(None, [*prefix, name])) for prefix in prefixes}


def _imports_by_name(code: CodeType) -> bool:
    names = set(code.co_names)
    return bool(names & {"import_module", "__import__"}) or names >= {"sys", "modules"}


def _numbers_in(code: CodeType) -> set[Any]:
    """Return the numbers that some code spells out. Those of the rewriting's own are left out."""
    if any(name.startswith("@") for name in code.co_varnames):
        return set()
    loads = (step for step in dis.get_instructions(code) if step.opname.startswith("LOAD"))
    return {step.argval for step in loads if type(step.argval) in PLAIN}
