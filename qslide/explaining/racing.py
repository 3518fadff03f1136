"""Both sides' queries along a run, and each block's place on the way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from classical.core.machine import events
from classical.core.machine.tape import stretch
from classical.core.runs.task import Task
from classical.moments.blocks import Boundary
from classical.moments.paper import scan
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from qslide.comparisons.row_specs import CLASSICAL, UNBOUNDED
from qslide.explaining.following import Followed
from qslide.explaining.trace import Block, Race
from qslide.explaining.traced_comparison import Spans


class _Leg(NamedTuple):
    """A _Leg is the part of the way that one phase covers, with the quantum side's queries."""

    start: int
    stop: int
    queries: int


def race(followed: Followed, blocks: Sequence[Block]) -> tuple[dict[str, Race], Spans]:
    """Return both sides' ways, and the blocks' spans. Give each block its classical costs."""
    runner = followed.runner
    task = runner.task
    row = runner.row(followed.row)
    if not followed.counts_values:
        other = CLASSICAL if CLASSICAL in runner.specs else UNBOUNDED
        return straight_race(task, blocks, row.queries, runner.row(other).queries)
    legs = {
        FIRST_WINDOW: _Leg(0, task.window, row.queries_by_phase[FIRST_WINDOW]),
        BLOCKS: _Leg(task.window, _questions(task), row.queries_by_phase[BLOCKS]),
    }
    return _against(_by_progress(followed), task, legs, blocks)


def straight_race(
    task: Task, blocks: Sequence[Block], queries: int, reads: int | None
) -> tuple[dict[str, Race], Spans]:
    """Do the same where only the totals compare: the quantum `queries` and classical `reads`."""
    legs = {BLOCKS: _Leg(0, _questions(task), queries)}
    ways, spans = _against([(0, 0), (_questions(task), reads or 0)], task, legs, blocks)
    if reads is None:
        del ways["classical"]
    return ways, spans


def _questions(task: Task) -> int:
    return 2 * task.length - task.window


def _against(
    classical: Race, task: Task, legs: dict[str, _Leg], blocks: Sequence[Block]
) -> tuple[dict[str, Race], Spans]:
    quantum, spans = _by_blocks(legs, blocks)
    answered, reads = np.transpose(classical)
    for block in blocks:
        if block.searches:
            plain_reads = block.queries - sum(search.queries for search in block.searches)
            block.scan_reads = _scan_reads(task, block) + plain_reads
            low, high = np.interp(spans[block.phase, block.number], answered, reads).tolist()
            block.classical_reads = round(high - low)
    return {"quantum": quantum, "classical": classical}, spans


def _by_blocks(legs: dict[str, _Leg], blocks: Sequence[Block]) -> tuple[Race, Spans]:
    """Follow the quantum run by its blocks, and return its way and the span of each block.

    A block that does some of a phase's steps is placed by them. Any other is placed by its queries.
    """
    points: Race = [(0, 0)]
    spans = {}
    queries_before = 0
    for phase, leg in legs.items():
        own = [block for block in blocks if block.phase == phase]
        for block in own:
            queries_after = block.queries_before + block.queries
            if block.steps:
                of_block = block.steps.start, block.steps.stop
                of_phase = own[0].steps.start, own[-1].steps.stop
            else:
                of_block = block.queries_before, queries_after
                of_phase = queries_before, queries_before + leg.queries
            low, high = np.interp(of_block, of_phase, (leg.start, leg.stop)).tolist()
            spans[phase, block.number] = low, high
            points.append((high, queries_after))
        queries_before += leg.queries
        points.append((leg.stop, queries_before))
    return points, spans


def _by_progress(followed: Followed) -> Race:
    """Follow the classical run by its progress. It is taken to go straight in between."""
    within: dict[str, list[tuple[float, int]]] = {FIRST_WINDOW: [], BLOCKS: []}

    def listen(event: object) -> None:
        if isinstance(event, events.Progress) and event.done < event.total:
            within[event.stage].append((event.done / event.total, event.queries))

    with events.tracing(listen, detail=False):
        row = followed.runner.row(CLASSICAL)
    task = followed.runner.task
    points: Race = [(0, 0)]
    for phase, size in ((FIRST_WINDOW, task.window), (BLOCKS, 2 * task.outputs - 2)):
        start, before = points[-1]
        shares = [*within[phase], (1, row.queries_by_phase[phase])]
        points += [(start + share * size, before + reads) for share, reads in shares]
    return points


def _scan_reads(task: Task, block: Block) -> int:
    """Count the reads of a classical scan that does the work of the block's searches."""
    if block.kind != "positions":
        return sum(search.scan_reads or 0 for search in block.searches)
    if isinstance(block.searches[0].held, range):  # one pass finds a minimum
        return block.size
    if block.steps:  # one pass looks for all of its values
        values = np.array(sorted(block.asked))
        tape = task.tape()
        boundary = Boundary(values, values, np.zeros_like(values))
        items = stretch(block.searched.start, block.searched.stop)
        scan(tape, items, boundary, len(values), True, 0)
        return tape.reads
    reads = 0
    for search in block.searches:  # each scan ends at its first match
        last = search.positions[0] if search.marked else block.searched[-1]
        reads += last + 1 - block.searched.start
        if last >= block.skipped.stop:
            reads -= len(block.skipped)
    return reads
