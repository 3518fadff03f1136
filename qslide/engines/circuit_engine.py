"""What the engines that run circuits share: the oracle, the checks and the counting."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from classical.machine.randomness import Stream, below, uniform
from classical.machine.tape import Tape, View, Words, charge, position, read, stretch
from classical.structures.held import key_of, position_of, value_of
from qslide.circuits.oracle import Oracle, Table
from qslide.circuits.predicates import Pattern, between, equal_to
from qslide.circuits.sizes import index_bits, value_bits
from qslide.engines.base import ITERATIONS, MOST_STATES, NOTHING, ROUNDS, clean_chance


class CircuitEngine(ABC):
    """An `Engine` that leaves one thing open: how the rounds of an oracle get measured."""

    def __init__(self, tape: Tape, random: Stream, distinct: int, fault: float = 0) -> None:
        self.tape, self.random, self.tally = tape, random, np.zeros(3, np.int64)
        self.circuits = 0
        self._padding, self._fault = distinct, fault

    @abstractmethod
    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        """One measured index for each iteration count. The caller may stop at any point."""

    def mark_none(self, items: View, states: int, slots: int) -> None:
        self._items, self._slots = items, dict[int, Pattern]()
        self.oracle = Oracle(self._table(items, states))

    def mark(self, slot: int, value: int) -> None:
        (self._slots[slot],) = equal_to([int(value)], index_bits(self.oracle.states))
        self.oracle = self.oracle.marking(self._slots.values())

    def unmark(self, slot: int) -> None:
        self._slots.pop(slot, None)
        self.oracle = self.oracle.marking(self._slots.values())

    def mark_between(self, start: int, stop: int, low: int, high: int) -> None:
        size, width = stop - start, value_bits(self._padding)
        bits = index_bits(size)

        def on_registers(key: int) -> int:
            index = min(max(position_of(key) - start, 0), 1 << bits)
            return min((value_of(key) << bits) + index, 1 << bits + width)

        self._items = stretch(start, stop)
        patterns = between(on_registers(low), on_registers(high))
        self.oracle = Oracle(self._table(self._items, size), tuple(patterns))

    def measure(self, rounds: Words, count: int) -> int:
        oracle, wanted = self.oracle, rounds[:count].tolist()
        self.tally[MOST_STATES] = max(self.tally[MOST_STATES], oracle.states)
        for iterations, index in zip(wanted, self.outcomes(oracle, wanted), strict=True):
            charge(self.tape, 2 * iterations)
            self.tally[ITERATIONS] += iterations
            self.tally[ROUNDS] += 1
            if self._fault and uniform(self.random) >= clean_chance(self._fault, iterations):
                index = below(self.random, oracle.states)
            if index >= self._items.size:  # a padding state, or noise: its check is still paid
                charge(self.tape, 1)
                continue
            at = position(self._items, index)
            value = read(self.tape, at)
            checked = value << index_bits(oracle.states) | index
            if any(checked >> free == prefix for prefix, free in oracle.patterns):
                return key_of(value, at)
        return NOTHING

    def _table(self, items: View, states: int) -> Table:
        cut, stop = items.start + items.cut, items.start + items.size + items.skip
        ranks = self.tape.ranks
        padding = [self._padding] * (states - items.size)
        values = ranks[items.start : cut].tolist() + ranks[cut + items.skip : stop].tolist()
        return _shared(Table((*values, *padding), value_bits(self._padding)))


@lru_cache(64)
def _shared(table: Table) -> Table:
    """An equal table from before, whose gates are built already."""
    return table
