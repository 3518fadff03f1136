"""This module keeps the values that each variable took, from which its width follows."""

import math
from typing import Any

from classical.machine.memory import bits_for


class Variable:
    """A variable is one name, one part of what a name holds, or all the entries of a container."""

    def __init__(
        self,
        label: str,
        *,
        bound: bool = False,
        parent: "Variable | None" = None,
        key: object = None,
    ) -> None:
        self.label, self.parent, self.key = label, parent, key
        self.bound = bound  # it is the end or the step of a stretch, and has no name in the code
        self.single: bool = parent is None or parent.single  # it is not inside a container
        self.early = False  # it was set before the first query
        self.parameter = False  # it is an argument of a helper, and is never assigned
        self.low: float = math.inf
        self.high: float = -math.inf
        self.floats: set[Any] = set()  # two of them, at most
        self.states: dict[object, int] = {}  # what else it held, and how many states that is
        self.terms: set[Variable] = set()  # it is a sum, as wide as these together
        self.most = 1  # the most copies that were held at once
        self.parts: dict[object, Variable] = {}

    def part(
        self, key: object, suffix: str = "", bound: bool = False, single: bool = True
    ) -> "Variable":
        """Return the variable for a part. All the links of a chain share their variables."""
        if (found := self.parts.get(key)) is None:
            found = self
            while found is not None and found.key != key:
                found = found.parent
            if found is None:
                found = Variable(self.label + suffix, bound=bound, parent=self, key=key)
            found.single &= single and found.parent is self
            self.parts[key] = found
        return found

    def cover(self, low: int, high: int) -> None:
        """Note that the variable took whole numbers from `low` to `high`."""
        if low < self.low:
            self.low = low
        if high > self.high:
            self.high = high

    def note(self, number: Any) -> None:
        """Note None, or a number that is not whole. An infinity is one more state, as None is."""
        if number is None or number in (math.inf, -math.inf):
            self.states[number] = 1
        elif isinstance(number, complex):
            self.states[complex] = 1 << 128
        elif len(self.floats) < 2:
            self.floats.add(number)

    def constant(self) -> Any:
        """Return the only number that the variable ever held, or else None."""
        if self.states or self.terms or len(self.floats) + (self.low <= self.high) != 1:
            return None
        return min(self.floats) if self.floats else self.low if self.low == self.high else None

    def width(self) -> int:
        """Return the bits that tell apart all that the variable held."""
        states = sum(
            state.most if isinstance(state, Variable) else number
            for state, number in self.states.items()
        )
        if self.low <= self.high:
            states += (int(max(self.high, -self.low)) + 1) << (self.low < 0)
        return bits_for(states + (bool(self.floats) << 64)) + sum(
            each.width() for each in self.terms
        )
