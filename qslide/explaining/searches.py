"""From an engine's event to a search of a trace, with what only the simulator knows of it.

Each function also describes the searched states in the `block`. The caller sets `queries_before`.
"""

from collections.abc import Sequence

import numpy as np

from classical.core.machine.tape import Ranks, View
from classical.core.structures.keys import position_of, value_of
from qslide.engines.analytic import angle_of, success_chance
from qslide.engines.base import NOTHING, Searched
from qslide.engines.candidate_search import CandidatesSearched
from qslide.explaining.trace import Block, Round, Search
from qslide.nesting.search import NestedSearched
from qslide.nesting.tree import Amplified
from qslide.search.counting import Counted

_POSITIONS_KEPT = 24
_POSITIONS_OUTLINED = 256


def search_of_positions(event: Searched, block: Block, ranks: Ranks, alphabet: int) -> Search:
    held: Sequence[int] = event.values
    if event.keys.stop:
        held = range(value_of(event.keys.start), min(value_of(event.keys.stop), alphabet))
    else:
        block.asked.update(held)
    block.states = int(event.states)
    marked = _marked_positions(event.items, held, block, ranks)
    found = None if event.found == NOTHING else int(position_of(event.found))
    rounds = _rounds(event.rounds, block, len(marked), found)
    return Search(held, len(marked), _shown(marked, found), rounds, 0)


def search_of_candidates(event: CandidatesSearched, block: Block, ranks: Ranks) -> Search:
    candidates = event.candidates
    block.kind = "candidates"
    block.searched = range(candidates.count)
    block.states = event.states
    block.reads = candidates.reads
    marked = np.flatnonzero(candidates.solutions(ranks)).tolist()
    found = None if event.found == NOTHING else event.found
    tried = candidates.positions[: marked[0] + 1] if marked else candidates.positions
    return Search(
        held=(),
        marked=len(marked),
        positions=_shown(marked, found),
        rounds=_rounds(event.rounds, block, len(marked), found),
        queries_before=0,
        looks_at=() if found is None else tuple(candidates.positions[found].tolist()),
        scan_reads=len(np.unique(tried)),
    )


def nested_search(event: NestedSearched, block: Block) -> Search:
    amplified = event.amplified
    tree = amplified.tree
    block.kind = "candidates"
    block.searched = range(tree.shape.outer)
    block.states = tree.shape.outer
    block.attempt = amplified.attempt
    block.reads = amplified.attempt.queries
    marked = amplified.solutions
    found = None if event.found == NOTHING else event.found
    outcomes = [None] * (len(event.rounds) - 1) + [found]
    rounds = tuple(
        Round(j, amplified.success_chance(j), outcome, block.reads, checks=checks, refused=refused)
        for (j, checks, refused), outcome in zip(event.rounds, outcomes, strict=True)
    )
    looks_at = [] if found is None else np.union1d(tree.outer[found], tree.inner[found]).tolist()
    return Search(
        held=(),
        marked=len(marked),
        positions=_shown(marked, found),
        rounds=rounds,
        queries_before=0,
        looks_at=tuple(looks_at[:_POSITIONS_OUTLINED]),
        scan_reads=_nested_scan_reads(amplified),
        angle=amplified.angle,
    )


def _nested_scan_reads(amplified: Amplified) -> int:
    """Count the positions read by trying each candidate until its witness, up to a solution."""
    tree = amplified.tree
    tried = amplified.solutions[0] + 1 if amplified.solutions else tree.shape.outer
    witnesses = amplified.witnesses[:tried]
    is_reached = witnesses.cumsum(axis=1) - witnesses == 0
    return len(np.union1d(tree.outer[:tried], tree.inner[:tried][is_reached]))


def count_of_matches(event: Counted, block: Block, ranks: Ranks) -> Search:
    block.kind = "count"
    block.states = event.items.size
    block.within = event.within
    marked = _marked_positions(event.items, event.values, block, ranks)
    angle = angle_of(block.states, len(marked))
    rounds = tuple(
        Round(j, success_chance(angle, j), None, times=times, hits=hits, possible=possible)
        for (j, times, hits), possible in zip(event.batches, event.ranges, strict=True)
    )
    return Search(event.values, len(marked), _shown(marked, None), rounds, 0, scan_reads=block.size)


def _marked_positions(items: View, held: Sequence[int], block: Block, ranks: Ranks) -> list[int]:
    start, size, cut, skip = map(int, items)
    block.searched = range(start, start + size + skip)
    block.skipped = range(start + cut, start + cut + skip)
    marks = np.isin(ranks[start : block.searched.stop], held)
    marks[cut : cut + skip] = False
    return list((start + np.flatnonzero(marks)).tolist())


def _shown(marked: list[int], found: int | None) -> tuple[int, ...]:
    """Return the first few of the marked, and the one that was found."""
    shown = set(marked[:_POSITIONS_KEPT])
    if found is not None:
        shown.add(found)
    return tuple(sorted(shown))


def _rounds(
    iterations: Sequence[int], block: Block, marked: int, found: int | None
) -> tuple[Round, ...]:
    angle = angle_of(block.states, marked)
    outcomes = [None] * (len(iterations) - 1) + [found]  # only the last round can succeed
    return tuple(
        Round(each, success_chance(angle, each), outcome, block.reads)
        for each, outcome in zip(iterations, outcomes, strict=True)
    )
