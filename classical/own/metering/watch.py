"""This module notices whether some calls change anything that their functions can reach."""

import gc
import pickle
import random
from collections.abc import Callable, Iterator
from types import GeneratorType
from typing import Any

import numpy as np

from classical.own.metering.iterators import is_a
from classical.own.metering.objects import parts
from classical.own.metering.surroundings import Fixed, Name, Surroundings
from classical.own.metering.whose import Owner

_SEEDED = (random.Random, np.random.Generator, np.random.RandomState)


class Watch(Surroundings):
    """A watch is on all that some `functions` can reach, as it is now.

    It raises `Unseen` if that includes an object whose contents Python does not show.
    """

    def __init__(self, owner: Owner, **functions: Callable[..., Any]) -> None:
        super().__init__(owner)
        self._hidden: list[tuple[object, object]] = []  # objects, each with its hidden state
        self.watch_arguments(**functions)
        self.update()

    @property
    def size(self) -> int:
        """Count the objects and entries that `first_change` has to look at."""
        return sum(1 + (node.length or 0) for node in self.fixed.values())

    def first_change(self) -> str | None:
        """Name something that has changed since the watch began, if anything has."""
        for value, state in self._hidden:
            if _hidden_state(value) != state:
                return f"a {type(value).__name__}"
        self.update()
        if not self.changed:
            return None
        changed = (node for key, node in self.original.items() if key not in self.fixed)
        variables = [
            name
            for node in changed
            for name, value in node.attributes.items()
            if id(value) in self.original and id(value) not in self.fixed
        ]
        globals_ = [name.space.prefix + name.key for name in self.changed]
        return repr(variables[0] if variables else globals_[0])

    def _may_hold_input(self, name: Name) -> bool:
        """Take a module that a call imports as it is then. Any later call's change shows."""
        return False

    def _release_if_unsafe(self, node: Fixed) -> None:
        """Keep watching what the meter gives up on, by the state that a snapshot does not show."""
        value = node.value
        if is_a(value, (Iterator, *_SEEDED)) and not is_a(value, random.SystemRandom):
            self._hidden.append((value, _hidden_state(value)))
        if type(value) is GeneratorType:
            for each in gc.get_referents(value):
                self.add(each, node)


def _hidden_state(value: Any) -> object:
    if is_a(value, random.Random):
        return random.Random.getstate(value)
    if is_a(value, np.random.RandomState):
        return pickle.dumps(np.random.RandomState.get_state(value, legacy=False))
    if is_a(value, np.random.Generator):
        return pickle.dumps(value.bit_generator.state)
    if type(value) is GeneratorType:
        return value.gi_frame and value.gi_frame.f_lasti
    found = parts(value)
    return found.stretch, [each for each in found.fields.values() if type(each) is int]
