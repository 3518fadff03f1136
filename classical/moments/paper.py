"""The paper's deterministic, comparison-based algorithm for F_k: O(n^2 / space) reads.

Blocks of `space` outputs share one scan of the positions common to their windows. The first window
is sorted, or grown a block at a time.
"""

from dataclasses import replace

from classical.compiling import compiled
from classical.machine.memory import Ledger, Memory, bits_for, counter
from classical.machine.tape import Tape, View, in_order, read, stretch
from classical.moments.blocks import Boundary, boundary_ledger, common_part, load_boundary, slide
from classical.moments.derived import cheapest_way
from classical.moments.questions import BLOCKS, FIRST_WINDOW, Answers, moments, no_answers, phases
from classical.moments.uniform import paper_reads
from classical.runs import progress
from classical.runs.algorithm import Algorithm, Outcome
from classical.runs.task import Forecast, Sizes, Task
from classical.structures.held import locate, value_of
from classical.structures.pile import Pile, first_key, next_key, pile_ledger


@compiled
def _scan_blocks(
    tape: Tape,
    boundary: Boundary,
    window: int,
    space: int,
    stop_early: bool,
    order: int,
    first: int,
    last: int,
    answers: Answers,
) -> None:
    for start in range(first, last, space):
        stop = min(start + space, last)
        distinct = load_boundary(tape, boundary, window, start, stop)
        scan(tape, common_part(window, start, stop), boundary, distinct, stop_early, order)
        slide(boundary, distinct, window, start, stop, answers)


@compiled
def scan(
    tape: Tape, common: View, boundary: Boundary, distinct: int, stop_early: bool, order: int
) -> None:
    """Count the boundary values in the common part; for F_0, only until all have been seen."""
    unseen = distinct
    for cursor in range(common.size):
        at = common.start + in_order(order, cursor, common.size)
        slot = locate(boundary.values, distinct, read(tape, at))
        if slot >= 0:
            unseen -= boundary.counts[slot] == 0
            boundary.counts[slot] += 1
            if stop_early and unseen == 0:
                return


@compiled
def _enter_in_order(
    tape: Tape, pile: Pile, key: int, run: int, first: int, end: int, answers: Answers
) -> tuple[int, int]:
    """Pop further items. In sorted order a value's frequency is the length of its run so far."""
    for popped in range(first, end):
        last, key = key, first_key(tape, pile) if key < 0 else next_key(tape, pile, key)
        run = run + 1 if value_of(key) == value_of(last) else 1
        answers[popped] = run
    return key, run


def _run(task: Task, memory: Memory) -> Outcome:
    window, space, answers, reads = task.window, task.space, no_answers(task), {}
    stride = space * max(1, min(1 << 14, (1 << 26) // window))
    for phase, start, stop in phases(task):
        tape, batches = task.tape(), progress.batches(phase, start, stop, stride)
        if phase == FIRST_WINDOW and task.options["first_window"] == "sort":
            pile, key, run = Pile.over(stretch(0, window), space, memory[phase]), -1, 0
            for first, last in batches:
                key, run = _enter_in_order(tape, pile, key, run, first, last, answers)
        elif start < stop:
            boundary, order = Boundary.of(memory[phase]), task.chosen[phase]
            for first, last in batches:
                _scan_blocks(tape, boundary, window, space, not task.k, order, first, last, answers)
        reads[phase] = tape.reads
    return Outcome(moments(task, answers), reads)


def _memory(task: Sizes) -> Memory:
    scanning = boundary_ledger(task, task.window) | Ledger(cursor=bits_for(task.window))
    sorting = pile_ledger(task.window, task.space, task.key_bits) | Ledger(
        total=task.total_bits, popped=bits_for(task.window), run=counter(task.window)
    )
    first = sorting if task.options.get("first_window") == "sort" else scanning
    return {FIRST_WINDOW: first} | ({BLOCKS: scanning} if task.outputs > 1 else {})


def _settle(task: Task) -> Task:
    """The cheaper first window, unless one is given, and the cheapest scan order for each phase."""
    wanted, by_sort = task.options.get("first_window"), task.with_options(first_window="sort")
    if wanted is None and task.memory is not None and PAPER.bits(by_sort) > task.memory:
        wanted = "grow"
    first_window, orders, reads = cheapest_way(task, wanted)
    task = task.with_options(k=task.k, first_window=first_window)
    return replace(task, chosen=orders, forecast=Forecast(reads))


PAPER = Algorithm(
    name="paper",
    about="the paper's block algorithm, which compares values and nothing else",
    answers=("f0", "fk"),
    options={"first_window": ("sort", "grow")},
    rows={"classical-paper": {}},
    settle=_settle,
    memory=_memory,
    seconds=lambda task: task.reads * (1 + task.space.bit_length()) * 1e-9,
    run=_run,
    modelled=lambda task: (task, paper_reads(task.window, task.space)),
)
