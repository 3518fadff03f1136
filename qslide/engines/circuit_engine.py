"""What the engines that run circuits share: the oracle, the checks and the counting."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from classical.core.machine import events
from classical.core.machine.memory import bits_for
from classical.core.machine.randomness import Stream
from classical.core.machine.tape import Tape, View, Words, charge, position, read, stretch
from classical.core.structures.keys import key_of, position_of, value_of
from classical.distinctness.pairs import Pair
from qslide.circuits.candidates import Candidates
from qslide.circuits.oracle import Oracle, Table
from qslide.circuits.predicates import Pattern, among, between, equal_to
from qslide.circuits.sizes import index_bits, value_bits
from qslide.engines.base import (
    MARKED_TWICE,
    NO_SUCH_SLOT,
    NOTHING,
    Searched,
    check_items,
    check_rising,
)
from qslide.engines.counts import new_tally
from qslide.engines.pair_rounds import PairRound
from qslide.engines.rounds import counted_rounds


class CircuitEngine(ABC):
    """This `Engine` builds the circuits, and leaves it to a subclass to measure them."""

    def __init__(self, tape: Tape, random: Stream, alphabet: int, fault: float = 0) -> None:
        self.tape = tape
        self.random = random
        self.fault = fault
        self.tally = new_tally()
        self.circuits = 0
        self.pair_width = max(1, bits_for(alphabet))
        self._padding = alphabet  # a value that is no rank

    @abstractmethod
    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        """Yield one measured index for each iteration count. The caller may stop at any point."""

    @abstractmethod
    def measure_pairs(
        self, rounds: Sequence[PairRound], items: View, random: np.random.Generator
    ) -> Iterator[Pair]: ...

    def mark_none(self, items: View, states: int, slots: int) -> None:
        check_items(items, states)
        self._items = items
        self._slots = slots
        self._table = self._table_of(items, states)
        self._values: dict[int, int] = {}  # by slot
        self._keys = range(0)
        self._ranges: list[Pattern] = []

    def mark(self, slot: int, value: int) -> None:
        if not 0 <= slot < self._slots:
            raise ValueError(NO_SUCH_SLOT)
        if any(value == held and slot != other for other, held in self._values.items()):
            raise ValueError(MARKED_TWICE)
        self._values[slot] = int(value)

    def mark_all(self, items: View, states: int, values: Words) -> None:
        """Test each run of neighbouring values as a range, which takes far fewer gates."""
        check_rising(values)
        self.mark_none(items, states, 0)
        self._values = dict(enumerate(values.tolist()))
        self._ranges = among(values, index_bits(states))

    def unmark(self, slot: int) -> None:
        self._values.pop(slot, None)

    def mark_between(self, start: int, stop: int, low: int, high: int) -> None:
        bits = index_bits(stop - start)
        width = value_bits(self._padding)

        def on_registers(key: int) -> int:
            index = min(max(position_of(key) - start, 0), 1 << bits)
            return min((value_of(key) << bits) + index, 1 << (bits + width))

        self.mark_none(stretch(start, stop), stop - start, 0)
        self._keys = range(low, high)
        self._ranges = between(on_registers(low), on_registers(high))

    @property
    def oracle(self) -> Oracle:
        bits = index_bits(len(self._table.values))
        patterns = self._ranges or equal_to(self._values.values(), bits)
        return Oracle(self._table, tuple(patterns))

    def measure(self, rounds: Words, count: int) -> int:
        oracle = self.oracle
        wanted = rounds[:count].tolist()
        done = 0
        key = NOTHING
        for index in counted_rounds(self, oracle.states, wanted, self.outcomes(oracle, wanted)):
            done += 1
            key = self._check(oracle, index)
            if key != NOTHING:
                break
        values = tuple(self._values.values())
        ran = tuple(wanted[:done])
        events.emit(Searched(self._items, oracle.states, values, self._keys, ran, key))
        return key

    def hits(self, iterations: int, rounds: int) -> int:
        oracle = self.oracle
        wanted = [iterations] * rounds
        indices = counted_rounds(self, oracle.states, wanted, self.outcomes(oracle, wanted))
        return sum(self._check(oracle, index) != NOTHING for index in indices)

    def candidate_outcomes(
        self, candidates: Candidates, states: int, rounds: Sequence[int]
    ) -> Iterator[int]:
        return self.outcomes(candidates.oracle(self.tape.ranks, self._padding, states), rounds)

    def _check(self, oracle: Oracle, index: int) -> int:
        """Read a measured index, and return its key if it is marked."""
        if index >= self._items.size:  # a padding state, or noise: its check is still paid
            charge(self.tape, 1)
            return NOTHING
        at = position(self._items, index)
        value = read(self.tape, at)
        checked = (value << index_bits(oracle.states)) | index
        marked = any(checked >> free == prefix for prefix, free in oracle.patterns)
        return key_of(value, at) if marked else NOTHING

    def _table_of(self, items: View, states: int) -> Table:
        padding = [self._padding] * (states - items.size)
        values = (*self.tape.look_at(items).tolist(), *padding)
        return _shared(Table(values, value_bits(self._padding)))


@lru_cache(64)
def _shared(table: Table) -> Table:
    """Return an equal table from before, whose gates are built already."""
    return table
