"""The searches of a user's function, on the same engines as the built-in algorithms'.

A function is a quantum algorithm from its first search on. Only then does it get an engine.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.core.checks.errors import InputError
from classical.core.compiling import in_python, portable
from classical.core.machine import events
from classical.core.machine.memory import Cells, Ledger, counter, entry, scratch
from classical.core.machine.tape import View, Words
from classical.core.runs.facts import NoEpsilon
from classical.core.runs.options import Options
from classical.core.runs.plan import Outcome
from classical.core.runs.task import Task
from classical.core.runs.timing import Searches
from classical.core.structures.keys import POSITION_BITS
from classical.own.algorithm import Function, OwnRun
from qslide.engines.base import NOTHING, Engine
from qslide.engines.candidate_search import CandidateSearch
from qslide.engines.runner import Runner
from qslide.engines.workloads import CountingWorkload, GroverWorkload
from qslide.nesting.design import Design, nested_design
from qslide.nesting.search import NestedSearch
from qslide.nesting.tree import Amplified
from qslide.nesting.workload import NestedWorkload
from qslide.own.arguments import Reads, Test, Where, candidates_of, matching_ranks
from qslide.own.engines import PHASE, EngineOnDemand
from qslide.own.guard import Guard
from qslide.own.quantifiers import Quantifier, tree_of
from qslide.own.tape import Match, Tape
from qslide.search.certified import Certified
from qslide.search.counting import count_matches, counting_ledger
from qslide.search.guided import Guide, guide_ledger
from qslide.search.lists import padded_list, queries
from qslide.search.schedules import Schedules

# Finds, single rounds and counts take turns with these entries, so the words fit them all.
_PLACES = {
    "place": "how many of its queries the search, round or batch under way has made",
    "place_in_a_check": "how many queries the check of a nested search's candidate has made",
}
_QUBITS = "a search's registers: an index in superposition, and the values that it loads"
_BETWEEN_SEARCHES = ("starting_round", "rarity")  # the entries that outlast a search


@portable
def _find(
    engine: Engine, schedule: Certified, items: View, ranks: Words, likely_marked: float
) -> int:
    engine.mark_all(items, schedule.prepare(items.size), ranks)
    return schedule.find(engine, likely_marked)


@portable
def _one_round(engine: Engine, items: View, ranks: Words, iterations: Words) -> int:
    engine.mark_all(items, items.size, ranks)
    return engine.measure(iterations, 1)


@portable
def _mark(engine: Engine, items: View, states: int, ranks: Words) -> None:
    engine.mark_all(items, states, ranks)


class SearchingRun(OwnRun):
    """This is one run of a function that may search.

    Each find, search and estimate is wrong with at most `epsilon` over the most that the run may
    make, whatever came before it. So all of them are right, but with chance `epsilon`.
    """

    tape_class = Tape
    stage = PHASE  # as progress names it

    def __init__(self, function: Function, task: Task) -> None:
        super().__init__(function, task)
        self._promised_finds: int | None = None
        self._finds = 0
        self._certified = True
        self._guard = Guard(self.tape._shared, self.meter.owner)
        self._on_demand = EngineOnDemand(task)
        self._guide = Guide()
        self._schedules: dict[int, Certified] = {}
        self._starting_round = scratch(1)  # one serves all sizes
        self._search_entries: dict[str, Cells] = {}
        self._most_qubits = 0
        self._absent_rank: int | None = None  # the first that a search looked for

    def outputs(self) -> list[Any]:
        with self._on_demand:
            try:
                outputs = super().outputs()
            except BaseException as error:
                if self._on_demand.runner:
                    self._on_demand.runner.add_spending(error)
                raise
        if self._guard.refusal:  # which the function caught
            raise InputError(self._guard.refusal)
        return outputs

    def outcome(self, values: NDArray[Any]) -> Outcome:
        outcome = super().outcome(values)
        if self._absent_rank is not None:
            note = _absent_note(self._absent_rank, self.task.alphabet)
            outcome = replace(outcome, notes=(*outcome.notes, note))
        if self._on_demand.runner is None:
            return outcome
        search = Ledger(**self._search_entries)
        between = Ledger(**{name: search.entries.get(name, 0) for name in _BETWEEN_SEARCHES})
        measured = {
            phase: ledger.beside(search if phase == "searching" else between)
            for phase, ledger in (outcome.measured or {}).items()
        }
        outcome = self._on_demand.with_counts(outcome)
        no_epsilon = None if self._certified else NoEpsilon.SINGLE_ROUNDS
        return replace(
            outcome,
            qubits=max(outcome.qubits, self._most_qubits),
            facts=replace(outcome.facts, no_epsilon=no_epsilon),
            epsilon=self.task.epsilon if self._certified else None,
            measured=measured,
        )

    def draw(self, bound: int) -> int:
        self._guard.check_draw()
        return super().draw(bound)

    def limit_finds(self, most: int) -> None:
        if self._finds or self._on_demand.runner:
            self._guard.refuse("tape.at_most must come before the first search")
        self._promised_finds = most

    def find(self, where: Where, items: View) -> Match:
        self._take_a_share()
        ranks = self._matching(where)
        if ranks is None or items.size == 0:
            return None
        return self._match(self._find(ranks, items))

    def grover(self, where: Where, items: View, iterations: int) -> Match:
        self._guard.check_open()
        ranks = self._matching(where)
        if ranks is None or items.size == 0:
            return None
        self._certified = False
        runner = self._ready_for(self._workload(items.size))
        self._hold(Ledger(place=entry(counter(2 * iterations), _PLACES["place"])))
        rounds = np.array([iterations])
        key = runner.prepared(_one_round)(self._on_demand.engine, items, ranks, rounds)
        return self._match(key)

    def search(self, count: int, reads: Reads, test: Test, items: View) -> int | None:
        self._take_a_share()
        if count == 0:
            return None
        candidates = candidates_of(count, reads, test, items, self._guard, self._shown)
        states, rounds = self._list_for(count, candidates.reads, self._share, "place")
        self._hold(guide_ledger(states))
        can_be_built = not self._over_candidates(count, candidates.reads, states).unbuildable_test
        search = CandidateSearch(self._on_demand.engine, candidates, states, can_be_built)
        return self._guided(search, states, rounds, candidates.reads)

    def nested_search(self, count: int, reads: Reads, inner: Quantifier, items: View) -> int | None:
        self._take_a_share()
        if count == 0 or inner.count == 0:  # with no inner candidate, `every` is true
            return self.draw(count) if count and inner.is_every else None
        tree = tree_of(count, reads, inner, items, self._guard, self._shown)
        design = nested_design(tree.shape, self._share, self.task.engine.fault)
        self._ready_for_nesting(design)
        check: tuple[int, tuple[int, ...]] = 0, ()
        if inner.is_every:
            k = tree.shape.inner_reads
            check = self._list_for(inner.count, k, design.check_share, "place_in_a_check")
        amplified = Amplified(tree, design.attempt, self.task.data.ranks, self.task.alphabet)
        search = NestedSearch(self._on_demand.engine, amplified, *check)
        return self._guided(search, count, design.rounds, design.attempt.queries)

    def _list_for(
        self, count: int, k: int, share: float, place: str
    ) -> tuple[int, tuple[int, ...]]:
        """Make ready to search candidates with `k` reads, and return the states and the rounds."""
        states, rounds = padded_list(rounded_size(count), share, self._any_is_faulty(k))
        self._ready_for(self._over_candidates(count, k, states))
        self._hold(Ledger(**{place: entry(counter(k * queries(rounds)), _PLACES[place])}))
        return states, rounds

    def _ready_for_nesting(self, design: Design) -> None:
        """Make ready for a nested search. A check keeps its candidate in place of the qubits."""
        shape = design.attempt.shape
        searches = self._workload(shape.outer).searches
        self._ready_for(NestedWorkload(self.task, searches, design=design))
        to_read_a_flag = len(design.rounds) * (shape.outer_reads + shape.inner_reads)
        place = entry(counter(design.queries + to_read_a_flag), _PLACES["place"])
        self._hold(guide_ledger(shape.outer) | Ledger(place=place))

    def _guided(
        self, search: CandidateSearch | NestedSearch, states: int, rounds: tuple[int, ...], k: int
    ) -> int | None:
        found = in_python(self._guide.find)(search, states, rounds, self._any_is_faulty(k))
        return None if found == NOTHING else found

    def _any_is_faulty(self, loads: int) -> float:
        return -math.expm1(loads * math.log1p(-self.task.engine.fault))

    def estimate(self, where: Where, within: int, items: View) -> int:
        self._take_a_share()
        ranks = self._matching(where)
        if ranks is None:
            return 0
        if items.size <= 2 * within:  # the middle is near enough to every count
            return items.size // 2
        searches = self._workload(items.size).searches
        workload = CountingWorkload(self.task, searches, within=within)
        engine = self._marking(ranks, items, workload)
        counted = count_matches(engine, items, ranks, within, self._share)
        self._hold(counting_ledger(counted.batches))
        return counted.matches

    def _match(self, key: int) -> Match:
        if key == NOTHING:
            return None
        rank, position = divmod(int(key), 1 << POSITION_BITS)
        return position, self._shown(np.array([rank])).item(0)

    def _matching(self, where: Where) -> Words | None:
        """List the ranks that match. None is for an empty collection, which takes no search."""
        alphabet = self.task.alphabet
        ranks = matching_ranks(where, alphabet, self._guard)
        if ranks is None:
            return None
        absent = [rank for rank in ranks if not 0 <= rank < alphabet]
        if absent and self._absent_rank is None:
            self._absent_rank = absent[0]
        return np.array([rank for rank in ranks if 0 <= rank < alphabet], np.int64)

    def _find(self, ranks: Words, items: View) -> int:
        """Search for `ranks`. Their share of the alphabet suggests how many items are marked."""
        schedule = self._schedule(rounded_size(items.size))
        likely_marked = len(ranks) * items.size / self.task.alphabet
        runner = self._ready_for(self._workload(int(schedule.lists.sizes[-1])))
        self._hold(schedule.lists.ledger)
        engine = self._on_demand.engine
        return runner.prepared(_find)(engine, schedule, items, ranks, likely_marked)

    def _marking(self, ranks: Words, items: View, search: GroverWorkload) -> Engine:
        """Return an engine for a `search`, with the `items` that hold one of the `ranks` marked."""
        runner = self._ready_for(search)
        engine = self._on_demand.engine
        runner.prepared(_mark)(engine, items, search.searches[0].states, ranks)
        return engine

    @property
    def _most_finds(self) -> int:
        return 2 * self.task.length if self._promised_finds is None else self._promised_finds

    @property
    def _expected_finds(self) -> int:
        """Return the number of searches for which `auto` chooses its engine."""
        return self._most_finds

    @property
    def _share(self) -> float:
        """Return the chance with which the current search may be wrong."""
        return self.task.epsilon / self._most_finds

    def _take_a_share(self) -> None:
        self._guard.check_open()
        self._finds += 1
        if self._finds > self._most_finds:
            self._guard.refuse(
                f"it calls tape.find, tape.search and tape.estimate more than {self._most_finds:,} "
                "times in all, and epsilon was shared among so many; allow more with "
                "tape.at_most(finds=K) before the first search"
            )

    def _schedule(self, size: int) -> Certified:
        if size not in self._schedules:
            task = replace(self.task, options=Options(search="certified"))
            lists = Schedules.of(task, self._share, [size], pad=True).lists
            self._schedules[size] = Certified(lists, scratch(1), self._starting_round)
        return self._schedules[size]

    def _workload(self, states: int) -> GroverWorkload:
        """Describe one search, which may as well find something as not."""
        return GroverWorkload(self.task, (Searches(states, 0.5, 0.5, textbook=False),))

    def _over_candidates(self, count: int, k: int, states: int) -> GroverWorkload:
        """Describe a search whose truth table has each candidate, with each choice of `k` ranks."""
        return replace(self._workload(states), reads=k, truth_table=count * self.task.alphabet**k)

    def _ready_for(self, search: GroverWorkload) -> Runner:
        """Make sure of an engine for a `search`, and note its qubits."""
        qubits = search.widest
        self._most_qubits = max(self._most_qubits, qubits)
        runner = self._on_demand.ready_for(search, qubits, self._expected_finds)
        self._hold(Ledger(qubits=entry(qubits, _QUBITS)))
        events.report(self.stage, len(self.meter.outputs), self.task.outputs)
        return runner

    def _hold(self, ledger: Ledger) -> None:
        """Note the bits that a search takes. Each entry is as wide as any search needs it."""
        for name, cells in ledger.entries.items():
            if cells.width > self._search_entries.get(name, Cells(1, 0)).width:
                self._search_entries[name] = (
                    entry(cells, _PLACES["place"]) if name == "place" else cells
                )


def rounded_size(size: int) -> int:
    """Round the size of a search up by at most 6%, so that a few lists of rounds serve all."""
    return rounded_up(size, digits=5)


def rounded_up(number: int, digits: int) -> int:
    """Round a number up to so many leading binary `digits`."""
    unit = 1 << max(0, number.bit_length() - digits)
    return -(-number // unit) * unit


def _absent_note(rank: int, alphabet: int) -> str:
    return (
        f"a search looked for {rank:,}, but the tape holds ranks, from 0 to {alphabet - 1:,}, in "
        "place of the input's values; to search for the values themselves, use qslide.Problem"
    )
