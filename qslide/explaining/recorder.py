"""Recording a trace from the events of the run itself."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from classical.core.machine import events
from classical.core.machine.tape import Ranks
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from qslide.engines.base import Searched
from qslide.engines.candidate_search import CandidatesSearched
from qslide.engines.pair_rounds import PairMeasured
from qslide.engines.runner import BlockEnded, BlockStarted
from qslide.explaining.searches import (
    count_of_matches,
    nested_search,
    search_of_candidates,
    search_of_positions,
)
from qslide.explaining.trace import Block, Search
from qslide.nesting.search import NestedSearched
from qslide.nesting.workload import too_large_for_gates
from qslide.search.counting import Counted

AnySearch = Searched | CandidatesSearched | NestedSearched | Counted

MOST_SEARCHES = {FIRST_WINDOW: 1500, BLOCKS: 4500}
"""A trace details about so many searches of each phase, and fewer if they are long."""

# A search with more rounds or values than these counts as several. Like the limits above, they are
# judgements that keep a trace small, and not fits.
_USUAL_ROUNDS = 30
_USUAL_VALUES = 250


class Recorder:
    """This listener notes the blocks of one `algorithm`, and the searches of those `wanted`.

    Some algorithms announce their blocks. Any other search belongs to the phase `unannounced`, and
    begins a block if it looks at other positions than the last, or for another minimum.
    """

    def __init__(
        self,
        algorithm: str,
        ranks: Ranks,
        wanted: Mapping[str, range],
        unannounced: str,
        keeps_oracles: bool,
    ) -> None:
        self.blocks: list[Block] = []
        self.pair_rounds: list[PairMeasured] = []  # those of the first call
        self.complete = True
        self._algorithm = algorithm
        self._ranks = ranks
        self._alphabet = int(ranks.max()) + 1
        self._wanted = wanted
        self._unannounced = unannounced
        self._keeps_oracles = keeps_oracles
        self._running = False
        self._detailed = False
        self._announced = False
        self._queries = 0
        self._used = Counter[str]()  # of each phase's MOST_SEARCHES
        self._numbers = Counter[str]()  # of each phase's next block
        self._last: object = None

    def __call__(self, event: object) -> None:
        match event:
            case events.Progress(algorithm, "running"):
                self._running = algorithm == self._algorithm
                self._set_detail(self._running and bool(self._wanted[self._unannounced]))
            case _ if not self._running:
                pass
            case events.Read():
                self._queries += 1
            case events.Charge(queries):
                self._queries += queries
            case BlockStarted(phase, queries):
                self._announced = True
                self._queries = queries
                block = self._begin(phase, queries)
                self._set_detail(block.number in self._wanted[phase] and self._has_room(phase))
            case BlockEnded(steps, queries):
                self.blocks[-1].steps = steps
                self.blocks[-1].queries = queries
                self._set_detail(False)
            case Searched() | CandidatesSearched() | NestedSearched() | Counted() if self._detailed:
                self._searched(event)
            case PairMeasured() if self._detailed:
                first_call = event.number == len(self.pair_rounds)
                if first_call:
                    self.pair_rounds.append(event)
                self._set_detail(first_call)

    def in_detail(self, shown: Block) -> tuple[tuple[Block, ...], tuple[str, ...]]:
        """Return the blocks that were traced in detail, and a note if those are not all."""
        detailed = tuple(each for each in self.blocks if each.searches) or (shown,)
        all_were_wanted = all(each.number in self._wanted[each.phase] for each in self.blocks)
        if self.complete and all_were_wanted:
            return detailed, ()
        return detailed, (f"only {len(detailed):,} of the run's blocks are shown in detail",)

    def _set_detail(self, wanted: bool) -> None:
        self._detailed = wanted
        events.set_detail(wanted)

    def _has_room(self, phase: str) -> bool:
        """Say whether another block can be detailed. If not, the trace is incomplete."""
        if self._used[phase] < MOST_SEARCHES[phase]:
            return True
        self.complete = False
        return False

    def _begin(self, phase: str, queries_before: int) -> Block:
        self.blocks.append(Block(phase, self._numbers[phase], queries_before))
        self._numbers[phase] += 1
        return self.blocks[-1]

    def _searched(self, event: AnySearch) -> None:
        subject = _subject_of(event)
        if not self._announced and subject != self._last:
            self._last = subject
            phase = self._unannounced
            if self._numbers[phase] >= self._wanted[phase].stop or not self._has_room(phase):
                self._set_detail(False)
                return
            last = self.blocks[-1] if self.blocks else Block(phase, 0, 0)
            self._begin(phase, last.queries_before + last.queries)
        block = self.blocks[-1]
        block.queries = self._queries - block.queries_before
        if block.number in self._wanted[block.phase]:
            search = self._search_of(event, block)
            self._add(replace(search, queries_before=self._queries - search.queries), block)
            for_rounds = len(search.rounds) // _USUAL_ROUNDS
            for_values = 0 if isinstance(search.held, range) else len(search.held) // _USUAL_VALUES
            self._used[block.phase] += 1 + for_rounds + for_values
            if self._used[block.phase] > 2 * MOST_SEARCHES[block.phase]:  # one endless block
                self.complete = False
                self._set_detail(False)

    def _search_of(self, event: AnySearch, block: Block) -> Search:
        if isinstance(event, Searched):
            return search_of_positions(event, block, self._ranks, self._alphabet)
        if isinstance(event, Counted):
            return count_of_matches(event, block, self._ranks)
        # The test may depend on what the function changes later, so its gates are built now.
        is_wanted = self._keeps_oracles and not block.searches
        if isinstance(event, NestedSearched):
            amplified = event.amplified
            if is_wanted and not too_large_for_gates(amplified.attempt, self._alphabet):
                block.amplified = amplified.with_its_test()
            return nested_search(event, block)
        if is_wanted and event.can_be_built:
            block.oracle = event.candidates.oracle(self._ranks, self._alphabet, event.states)
        return search_of_candidates(event, block, self._ranks)

    def _add(self, search: Search, block: Block) -> None:
        if block.kind == "positions" and block.searches and _goes_on(block.searches[-1], search):
            last = block.searches.pop()
            search = replace(
                search, rounds=last.rounds + search.rounds, queries_before=last.queries_before
            )
        block.searches.append(search)


def _subject_of(event: AnySearch) -> object:
    """Return a key that is equal for searches that can share a block. No two counts can."""
    if isinstance(event, Searched):
        return event.items, event.keys.start
    if isinstance(event, CandidatesSearched):
        return event.candidates.count, event.candidates.reads
    if isinstance(event, NestedSearched):
        return event.amplified.attempt
    return object()


def _goes_on(last: Search, search: Search) -> bool:
    """Say whether `search` is only further rounds of the `last`, as BBHT's later runs are."""
    at_once = last.queries_before + last.queries == search.queries_before
    return at_once and last.held == search.held and last.rounds[-1].found is None
