"""The engine that draws each measurement from its exact law, with no circuit.

With t of N states marked and sin^2(a) = t / N, j iterations give a marked state with probability
sin^2((2j + 1) a), each as likely as any other. An unmarked outcome tells an algorithm nothing but
that it failed, so which one it was is not drawn; its check is charged all the same.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from classical.core.compiling import (
    compiled,
    method,
    portable,
    prefetch,
    trace_point,
)
from classical.core.machine import events
from classical.core.machine.randomness import Stream, below, random_word, uniform
from classical.core.machine.tape import Ranks, Tape, View, Words, charge
from classical.core.structures.fenwick import add_weight, find_unit
from classical.core.structures.keys import key_of
from classical.core.structures.occurrences import Occurrences, first_from
from classical.core.structures.sorting import first_at_least, sort_in_place
from classical.distinctness.pairs import Pair
from qslide.circuits.candidates import Candidates
from qslide.engines.base import (
    MARKED_TWICE,
    NO_SUCH_SLOT,
    NOTHING,
    Amplification,
    Searched,
    check_items,
    check_rising,
    clean_chance,
)
from qslide.engines.counts import ITERATIONS, MOST_STATES, ROUNDS, new_tally
from qslide.engines.pair_rounds import PairRound, run_pair_rounds

# The entries of `oracle`. The last three serve a range of keys.
_STATES, _MARKED, _TARGETS, _START, _GAP_START, _GAP_STOP, _STOP = range(7)
_LOW, _HIGH, _FIRST_KEY = range(7, 10)
# The columns of `targets`.
_VALUE, _FIRST, _BEFORE_GAP, _AFTER_GAP, _WEIGHT = range(5)

_CACHED = 1 << 16  # values; the tables of a shorter input stay in the processor's cache


@portable
def angle_of(states: int, marked: int) -> float:
    return math.asin(math.sqrt(marked / states))


@portable
def success_chance(angle: float, iterations: int) -> float:
    return math.sin((2 * iterations + 1) * angle) ** 2


class Analytic(NamedTuple):
    """This `Engine` draws each measurement from its exact law, in compiled code.

    All but `tape` and `tally` are the simulator's own tables.
    """

    tape: Tape
    tally: Words
    random: Stream
    occurrences: Occurrences
    keys: Words  # the keys of each range given to `mark_between`, sorted on first use
    range_starts: Ranks  # for each position, 1 more than the start of the last range that had it
    range_stops: Ranks  # for the start of each range whose keys are still sorted, its stop
    oracle: Words
    targets: Words  # for each target, where its marked positions are in `occurrences`
    weights: Words  # a Fenwick tree of how many there are
    fault: float

    @classmethod
    def on(
        cls,
        tape: Tape,
        random: Stream,
        occurrences: Occurrences,
        most_targets: int,
        ranged: int,
        fault: float = 0,
    ) -> "Analytic":
        """Make an engine for up to `most_targets` values at once.

        It can also mark ranges of keys in the first `ranged` positions.
        """
        return cls(
            tape=tape,
            tally=new_tally(),
            random=random,
            occurrences=occurrences,
            keys=np.zeros(ranged, np.int64),
            range_starts=np.zeros(ranged, np.int32),
            range_stops=np.zeros(ranged, np.int32),
            oracle=np.zeros(_FIRST_KEY + 1, np.int64),
            targets=np.zeros((most_targets, _WEIGHT + 1), np.int64),
            weights=np.zeros(most_targets, np.int64),
            fault=float(fault),
        )

    @property
    def circuits(self) -> int:
        return 0

    @method
    def mark_none(self, items: View, states: int, slots: int) -> None:
        check_items(items, states)
        if slots > len(self.weights):
            raise ValueError("the engine was made for fewer slots")
        for slot in range(slots):
            self.weights[slot] = self.targets[slot, _WEIGHT] = 0
            self.targets[slot, _VALUE] = NOTHING
        oracle = self.oracle
        oracle[_STATES] = states
        oracle[_MARKED] = 0
        oracle[_TARGETS] = slots
        oracle[_START] = items.start
        oracle[_GAP_START] = items.start + items.cut
        oracle[_GAP_STOP] = items.start + items.cut + items.skip
        oracle[_STOP] = items.start + items.size + items.skip
        if len(self.occurrences.positions) > _CACHED:
            steps = min(slots // 2 + 1, 32)
            _look_ahead(self, items.start - steps, steps)
            _look_ahead(self, oracle[_STOP], steps)

    @method
    def mark(self, slot: int, value: int) -> None:
        table = self.occurrences
        oracle = self.oracle
        if not 0 <= slot < oracle[_TARGETS]:
            raise ValueError(NO_SUCH_SLOT)
        target = self.targets[slot]
        first = first_from(table, value, oracle[_START])
        before_gap = first_from(table, value, oracle[_GAP_START]) - first
        weight = before_gap
        if oracle[_GAP_STOP] < oracle[_STOP]:
            target[_AFTER_GAP] = first_from(table, value, oracle[_GAP_STOP])
            weight += first_from(table, value, oracle[_STOP]) - target[_AFTER_GAP]
        target[_VALUE] = value
        target[_FIRST] = first
        target[_BEFORE_GAP] = before_gap
        _weigh(self, slot, weight)

    @method
    def mark_all(self, items: View, states: int, values: Words) -> None:
        check_rising(values)
        self.mark_none(items, states, len(values))
        for slot in range(len(values)):
            self.mark(slot, values[slot])

    @method
    def unmark(self, slot: int) -> None:
        self.targets[slot, _VALUE] = NOTHING
        _weigh(self, slot, 0)

    @method
    def mark_between(self, start: int, stop: int, low: int, high: int) -> None:
        if not 0 <= start < stop <= len(self.keys):
            raise ValueError("the engine was not made for ranges of keys at these positions")
        if self.range_stops[start] != stop:
            _sort_range(self, start, stop)
        oracle = self.oracle
        first, end = oracle[_FIRST_KEY], oracle[_FIRST_KEY] + oracle[_MARKED]
        # Minimum finding narrows its range, so the keys to mark are among those marked before.
        is_the_same_range = oracle[_START] == start and oracle[_STOP] == stop
        narrower = is_the_same_range and oracle[_LOW] == low and high <= oracle[_HIGH]
        marked_some_keys = oracle[_TARGETS] == 0 and first < end
        if not (narrower and marked_some_keys):
            first = first_at_least(self.keys, start, stop, low)
            end = stop
        oracle[_STATES] = stop - start
        oracle[_TARGETS] = 0
        oracle[_START] = start
        oracle[_GAP_START] = oracle[_GAP_STOP] = oracle[_STOP] = stop
        oracle[_LOW], oracle[_HIGH] = low, high
        oracle[_FIRST_KEY] = first
        oracle[_MARKED] = first_at_least(self.keys, first, end, high) - first if first < end else 0

    @method
    def measure(self, rounds: Words, count: int) -> int:
        states, marked = self.oracle[_STATES], self.oracle[_MARKED]
        angle = angle_of(states, marked) if marked else 0.0
        done = iterations = 0
        found = False
        while marked and done < count and not found:
            iterations += rounds[done]
            draw = uniform(self.random)
            turned = (2 * rounds[done] + 1) * angle
            if self.fault:
                clean = clean_chance(self.fault, rounds[done])
                chance = clean * success_chance(angle, rounds[done]) + (1 - clean) * marked / states
                found = draw < chance
            else:  # a sine is below its angle, which settles most failures without computing one
                found = draw < turned * turned and draw < success_chance(angle, rounds[done])
            done += 1
        if not marked:
            done = count
            iterations = _total(rounds, count)
        charge(self.tape, 2 * iterations + done)
        self.tally[ITERATIONS] += iterations
        self.tally[ROUNDS] += done
        self.tally[MOST_STATES] = max(self.tally[MOST_STATES], states)
        key = _marked_key(self, below(self.random, marked)) if found else NOTHING
        _trace_search(self, rounds, done, key)
        return key

    def hits(self, iterations: int, rounds: int) -> int:
        states, marked = int(self.oracle[_STATES]), int(self.oracle[_MARKED])
        clean = clean_chance(self.fault, iterations)
        if_clean = success_chance(angle_of(states, marked), iterations)
        chance = min(1.0, clean * if_clean + (1 - clean) * marked / states)
        charge(self.tape, rounds * (2 * iterations + 1))
        self.tally[ITERATIONS] += rounds * iterations
        self.tally[ROUNDS] += rounds
        self.tally[MOST_STATES] = max(self.tally[MOST_STATES], states)
        return int(np.random.default_rng(random_word(self.random)).binomial(rounds, chance))

    def candidate_outcomes(
        self, candidates: Candidates, states: int, rounds: Sequence[int]
    ) -> Iterator[int]:
        is_marked = np.zeros(states, np.bool_)
        is_marked[: candidates.count] = candidates.solutions(self.tape.ranks)
        marked = np.flatnonzero(is_marked)
        unmarked = np.flatnonzero(~is_marked)
        angle = angle_of(states, len(marked))
        for iterations in rounds:
            succeeds = uniform(self.random) < success_chance(angle, iterations)
            outcomes = marked if succeeds or len(unmarked) == 0 else unmarked
            yield int(outcomes[below(self.random, len(outcomes))])

    def amplified_outcomes(self, rounds_of: Amplification, rounds: Sequence[int]) -> Iterator[int]:
        return (rounds_of.draw(iterations, self.random) for iterations in rounds)

    def measure_pairs(
        self, rounds: Sequence[PairRound], items: View, random: np.random.Generator
    ) -> Iterator[Pair]:
        def measure(number: int, values: Ranks) -> Pair:
            return rounds[number].draw(values, random, False)

        return run_pair_rounds(self, self.fault, rounds, items, random, measure)


@trace_point
def _trace_search(engine: Analytic, rounds: Words, done: int, key: int) -> None:
    states, _, slots, start, gap_start, gap_stop, stop, low, high, _ = engine.oracle.tolist()
    gap = gap_stop - gap_start
    items = View(start, stop - start - gap, gap_start - start, gap)
    values = tuple(each for each in engine.targets[:slots, _VALUE].tolist() if each != NOTHING)
    if len(set(values)) < len(values):
        raise ValueError(MARKED_TWICE)
    keys = range(0) if slots else range(low, high)
    events.emit(Searched(items, states, values, keys, tuple(rounds[:done].tolist()), int(key)))


@compiled
def _sort_range(engine: Analytic, start: int, stop: int) -> None:
    """Sort the keys of a range. Any other that overlaps it must be sorted anew when it is used."""
    for at in range(start, stop):
        if engine.range_starts[at]:
            engine.range_stops[engine.range_starts[at] - 1] = 0
        engine.range_starts[at] = start + 1
        engine.keys[at] = key_of(int(engine.tape.ranks[at]), at)
    sort_in_place(engine.keys[start:stop], stop - start)
    engine.range_stops[start] = stop


@compiled
def _look_ahead(engine: Analytic, start: int, count: int) -> None:
    """Start fetching the tables' entries for the values that are likely to be marked next.

    Those are the values beside the searched positions. It only saves the simulation time.
    """
    starts, positions = engine.occurrences
    ranks = engine.tape.ranks
    for at in range(max(0, start), min(start + count, len(ranks))):
        prefetch(positions, starts, ranks[at])
        prefetch(starts, ranks, at + count)


@compiled(always=True)
def _total(rounds: Words, count: int) -> int:
    total = 0
    for at in range(count):
        total += rounds[np.uint64(at)]  # an unsigned index needs no test for being negative
    return total


@compiled
def _weigh(engine: Analytic, slot: int, weight: int) -> None:
    """Set how many items a slot marks."""
    change = weight - engine.targets[slot, _WEIGHT]
    engine.targets[slot, _WEIGHT] = weight
    add_weight(engine.weights, engine.oracle[_TARGETS], slot, change)
    engine.oracle[_MARKED] += change


@compiled
def _marked_key(engine: Analytic, unit: int) -> int:
    """Return the key of marked item number `unit`."""
    if engine.oracle[_TARGETS] == 0:
        return int(engine.keys[engine.oracle[_FIRST_KEY] + unit])
    slot, unit = find_unit(engine.weights, engine.oracle[_TARGETS], unit)
    target = engine.targets[slot]
    before = target[_BEFORE_GAP]
    entry = target[_FIRST] + unit if unit < before else target[_AFTER_GAP] + unit - before
    return key_of(target[_VALUE], int(engine.occurrences.positions[entry]))
