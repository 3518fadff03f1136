"""Tracing a user's function. Its *blocks* are runs of searches over the same positions."""

from classical.machine import events
from classical.machine.tape import Ranks
from classical.moments.questions import BLOCKS
from qslide.engines.base import Searched
from qslide.explaining.trace import Block, record_search

_MOST_SEARCHES, _MOST_VALUES = 4500, 1 << 20  # that a trace details


class FunctionRecorder:
    """This listener notes the searches of the function called `name`, as far as there is room."""

    def __init__(self, name: str, ranks: Ranks) -> None:
        self.blocks: list[Block] = []
        self.complete = True
        self._name, self._ranks, self._running = name, ranks, False
        self._queries = self._searches = self._values = 0

    def __call__(self, event: object) -> None:
        match event:
            case events.Progress(algorithm, "running"):
                self._running = algorithm == f"own {self._name}"
                events.set_detail(self._running)
            case events.Read() if self._running:
                self._queries += 1
            case events.Charge(queries) if self._running:
                self._queries += queries
            case Searched() if self._running:
                self._record(event)

    def _record(self, event: Searched) -> None:
        items, last = event.items, self.blocks[-1] if self.blocks else Block(BLOCKS, -1, 0)
        searched = range(items.start, items.start + items.size)
        if (searched, event.states) != (last.searched, last.states):
            self.blocks.append(Block(BLOCKS, last.number + 1, last.queries_before + last.queries))
        block = self.blocks[-1]
        spent_before, block.queries = block.queries, self._queries - block.queries_before
        search = record_search(event, block, self._ranks)
        # A scan reads up to the first match, and the function's own reads stay as they are.
        scanned = search.positions[0] + 1 - searched.start if search.marked else len(searched)
        block.scan_reads += scanned + search.queries_before - block.queries_before - spent_before
        self._searches, self._values = self._searches + 1, self._values + len(search.held)
        if self._searches >= _MOST_SEARCHES or self._values >= _MOST_VALUES:
            self._running = self.complete = False
            events.set_detail(False)
