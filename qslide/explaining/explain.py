"""Tracing the tuned quantum run and the best classical one, as `compare` makes them."""

from typing import Any

import numpy as np

from classical.checks.errors import InputError, name_of, whole
from classical.checks.limits import DEFAULT_EPSILON
from classical.encoding.encoded import As, Missing, Split
from classical.machine import events
from classical.machine.randomness import given_or_drawn_seed
from classical.machine.tape import stretch
from classical.moments.blocks import Boundary
from classical.moments.paper import scan
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.own.algorithm import Function
from classical.runs.options import EngineName, EngineSettings
from classical.runs.signatures import refuses_unknown_keywords
from classical.runs.statistics import Problem
from classical.runs.task import Request, Task, Window
from qslide.comparisons.comparison import comparison_of
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import CLASSICAL, TUNED, UNBOUNDED, RowSpecs
from qslide.explaining.explanation import Explanation
from qslide.explaining.own_function import FunctionRecorder
from qslide.explaining.trace import Block, Race, Recorder
from qslide.generated import Kind, given_or_generated

_SEARCHES = {FIRST_WINDOW: 1500, BLOCKS: 4500}  # that a trace details


@refuses_unknown_keywords
def explain(
    x: Any = None,
    window: Window = None,
    *,
    stat: str | Problem = "f0",
    algorithm: Function | None = None,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    block: int | range = 0,
    generate: Kind | None = None,
    length: int | None = None,
    engine: EngineName = "analytic",
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    force: bool = False,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Explanation:
    """Follow the tuned quantum run of F_0 on `x`, beside the best classical one in as many bits.

    Args:
        x: The input. With no arguments it is generated, for window 1,024 in 128 bits.
        stat: Any but "f0" needs an `algorithm`.
        algorithm: Your own function(tape, window), to follow in place of the tuned run. One that
            makes no search is entered as a rival beside that run.
        space: The run holds twice as many values. By default 2.
        block: The block of the sliding phase to show first, from 0, or a range of them to trace. A
            run of more than about 6,000 searches is traced in detail only from that block on. The
            other keywords are those of `qslide.compare`.

    Returns:
        An `Explanation`, with the `comparison`, the traced `blocks`, and `to_html()`.

    Example:
        >>> import qslide
        >>> story = qslide.explain(window=16, seed=1)
        >>> story.race["quantum"][-1][1] == story.comparison["quantum-tuned"].queries
        True
    """
    if x is None and (window, length, space, memory) == (None,) * 4:
        window, memory = 1024, 128
    seed, space = given_or_drawn_seed(seed), 2 if space is None and memory is None else space
    settings = EngineSettings(engine, workers=1)
    request = Request(stat, window, k, rank, space, memory, epsilon, seed, force, engine=settings)
    task = request.task(given_or_generated(x, generate, window, seed, length), missing, as_, split)
    kind = (generate or "uniform") if x is None else None
    if not (algorithm is None or callable(algorithm)):
        raise InputError(f"explain follows the tuned run or a function of yours, not {algorithm!r}")
    rivals = None if algorithm is None else {name_of(algorithm): algorithm}
    runner = RowRunner(task, RowSpecs.of(task.stat, rivals))
    first = whole("block", block.start if isinstance(block, range) else block, 0)
    if isinstance(block, range) and not block:
        raise InputError(f"the range of blocks from {block.start:,} is empty; it must rise")
    for name in runner.specs.rivals:
        with events.tracing(own := FunctionRecorder(name, task.data.ranks), detail=False):
            row = runner.row(name)
        if row.engine:
            return _of_a_function(task, runner, kind, name, own, first)
    if stat != "f0":
        raise InputError(
            f"there is no search to explain: {task.stat.name} needs a function that searches"
        )
    return _of_the_tuned_run(task, runner, kind, block)


def _of_a_function(
    task: Task, runner: RowRunner, kind: str | None, name: str, own: FunctionRecorder, first: int
) -> Explanation:
    """Explain a function. How far it has come is not known, so its own queries measure that."""
    if first >= len(own.blocks):
        raise InputError(f"block must be below {len(own.blocks):,}, the number traced in this run")
    names = runner.specs.select(runner.specs.keys() & {CLASSICAL, UNBOUNDED})
    comparison, whole_way = comparison_of(task, runner, names, kind), 2 * task.length - task.window
    quantum = runner.row(name).queries
    classical = runner.row(CLASSICAL if CLASSICAL in names else UNBOUNDED).queries
    spans = {}
    for each in own.blocks:
        start, stop = (each.queries_before + done for done in (0, each.queries))
        spans[each.phase, each.number] = start * whole_way / quantum, stop * whole_way / quantum
        each.classical_reads = round(each.queries * classical / quantum)
    return Explanation(
        comparison=comparison,
        data=task.data,
        blocks=tuple(own.blocks),
        block=own.blocks[first],
        race={
            "quantum": [(0, 0), (whole_way, quantum)],
            "classical": [(0, 0), (whole_way, classical)],
        },
        outputs=runner.right.values,
        spans=spans,
        notes=(*comparison.notes, *["only the first searches are shown"] * (not own.complete)),
        function=name,
    )


def _of_the_tuned_run(
    task: Task, runner: RowRunner, kind: str | None, block: int | range
) -> Explanation:
    if task.outputs == 1 or task.window < 4:
        raise InputError("there is no search to explain: use a window from 4 to below the length")
    first = block.start if isinstance(block, range) else block
    if not isinstance(block, range):
        block = range(0 if 2 * task.outputs <= _SEARCHES[BLOCKS] else first, 2 * task.length)
    wanted = {FIRST_WINDOW: range(task.length), BLOCKS: block}
    with events.tracing(recorder := Recorder(task.data.ranks, wanted, _SEARCHES), detail=False):
        runner.row(TUNED)
    classical = _classical_race(runner)
    if first >= len(recorder.sliding):
        raise InputError(f"block must be below {len(recorder.sliding):,}, the number in this run")
    spans = _spans(task, recorder.blocks)
    quantum = [(spans[b.phase, b.number][1], b.queries_before + b.queries) for b in recorder.blocks]
    detailed = [each for each in recorder.blocks if each.searches]
    if not (shown := [each for each in recorder.sliding[first:] if each.searches]):
        raise InputError("these blocks make no search; use a longer window, or another block")
    answered, reads = np.transpose(classical)
    for each in detailed:
        each.scan_reads = _scan_reads(task, each)
        ends = np.interp(spans[each.phase, each.number], answered, reads)
        each.classical_reads = round(ends[1] - ends[0])
    comparison = comparison_of(
        task, runner, runner.specs.select([CLASSICAL, TUNED, UNBOUNDED]), kind
    )
    part = f"{len(detailed):,} of the run's {len(recorder.blocks):,} blocks are shown in detail"
    return Explanation(
        comparison=comparison,
        data=task.data,
        blocks=tuple(detailed),
        block=shown[0],
        race={"quantum": [(0, 0), *quantum], "classical": classical},
        outputs=runner.right.values,
        spans=spans,
        notes=(*comparison.notes, *[part] * (len(detailed) < len(recorder.blocks))),
    )


def _classical_race(runner: RowRunner) -> Race:
    """Follow the classical run by its progress. It is taken to go straight in between."""
    within: dict[str, list[tuple[float, int]]] = {FIRST_WINDOW: [], BLOCKS: []}

    def listen(event: object) -> None:
        if isinstance(event, events.Progress) and event.done < event.total:
            within[event.stage].append((event.done / event.total, event.queries))

    with events.tracing(listen, detail=False):
        row, task = runner.row(CLASSICAL), runner.task
    race: Race = [(0, 0)]
    for phase, size in ((FIRST_WINDOW, task.window), (BLOCKS, 2 * task.outputs - 2)):
        start, before = race[-1]
        points = [*within[phase], (1, row.queries_by_phase[phase])]
        race += [(start + share * size, before + reads) for share, reads in points]
    return race


def _spans(task: Task, blocks: list[Block]) -> dict[tuple[str, int], tuple[float, float]]:
    """Return the span of questions that each block answers, by its phase and number.

    A first window that goes by ranges of values is spread evenly over its questions.
    """
    scale = task.window / max(each.steps.stop for each in blocks if each.phase == FIRST_WINDOW)
    return {
        (each.phase, each.number): (each.steps.start * factor, each.steps.stop * factor)
        for each in blocks
        for factor in [scale if each.phase == FIRST_WINDOW else 1]
    }


def _scan_reads(task: Task, block: Block) -> int:
    values, tape = np.array(sorted(block.asked)), task.tape()
    boundary = Boundary(values, values, np.zeros_like(values))
    scan(tape, stretch(block.searched.start, block.searched.stop), boundary, len(values), True, 0)
    return tape.reads + block.queries - sum(r.queries for s in block.searches for r in s.rounds)
