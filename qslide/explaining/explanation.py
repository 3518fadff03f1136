"""A comparison of the tuned quantum run and the best classical one, with the trace of both."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from classical.checks.errors import InputError, whole
from classical.checks.limits import DEFAULT_EPSILON
from classical.encoding import Encoded
from classical.encoding.encoded import As, Missing, Split
from classical.machine.randomness import settle_seed
from classical.machine.tape import Tape, stretch
from classical.moments.blocks import Boundary
from classical.moments.paper import scan
from classical.moments.questions import BLOCKS, FIRST_WINDOW, step_of
from classical.runs import progress
from classical.runs.result import as_list
from classical.runs.signatures import names_mistakes
from classical.runs.task import Task, Window, make_task
from qslide.engines.runner import watching
from qslide.engines.settings import EngineName
from qslide.experiments.comparison import Comparison, compared
from qslide.experiments.contest import Contest
from qslide.experiments.inputs import Kind, given_or_generated
from qslide.experiments.lineup import CLASSICAL, TUNED, UNBOUNDED, Lineup
from qslide.explaining.trace import Block, Recorder

Race = list[tuple[float, int]]
"""Points on a run's way: the questions answered, and the queries made by then."""

_SEARCHES = {FIRST_WINDOW: 1500, BLOCKS: 4500}  # that a trace details


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """`blocks` are those traced in detail, and `block` the one that is shown first. `race` has the
    "quantum" and the "classical" side, and `outputs` are the right ones."""

    comparison: Comparison
    data: Encoded = field(repr=False)
    blocks: tuple[Block, ...] = field(repr=False)
    block: Block = field(repr=False)
    race: Mapping[str, Race] = field(repr=False)
    outputs: NDArray[Any] = field(repr=False)
    spans: Mapping[tuple[str, int], tuple[float, float]] = field(repr=False)  # in questions
    notes: tuple[str, ...]

    def label(self, rank: int) -> str:
        """The user's value, shortened."""
        text = str(as_list(self.data.levels[rank : rank + 1])[0])
        return text if len(text) <= 24 else f"{text[:21]}..."

    def window_at(self, block: Block) -> range:
        """The window as `block` begins."""
        window = self.comparison.window
        start = step_of(window, block.steps.start) - window if block.phase == BLOCKS else 0
        return range(start, start + window)

    def to_html(self) -> str:
        """One self-contained page that plays the run."""
        from qslide.explaining.page import page

        return page(self)

    def _repr_html_(self) -> str:
        from qslide.explaining.telling import closing, opening, table

        names, *rows = table(self)
        lines = "".join(f"<tr>{''.join(f'<td>{escape(c)}</td>' for c in row)}</tr>" for row in rows)
        head = "".join(f"<th>{name}</th>" for name in names)
        before, after = (
            "".join(f"<p>{escape(p)}</p>" for p in f(self)) for f in (opening, closing)
        )
        body = f"{before}<table><tr>{head}</tr>{lines}</table>{after}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


@names_mistakes
def explain(
    x: Any = None,
    window: Window = None,
    *,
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

    `block` is the block of the sliding phase to show first, from 0, or a range of them to trace. A
    run of more than about 6,000 searches is traced in detail only from that block on. `space` is 2
    by default, and with no arguments it is window 512 in 96 bits, where quantum wins. The other
    keywords are those of `qslide.compare`.
    """
    if x is None and (window, length, space, memory) == (None,) * 4:
        window, memory = 512, 96
    seed, space = settle_seed(seed), 2 if space is None and memory is None else space
    task = make_task(
        "f0", given_or_generated(x, generate, window, seed, length), window, space=space,
        memory=memory, engine=engine, epsilon=epsilon, seed=seed, force=force, workers=1,
        missing=missing, as_=as_, split=split,
    )  # fmt: skip
    if task.outputs == 1 or task.window < 4:
        raise InputError("there is no search to explain: use a window from 4 to below the length")
    first = whole("block", block.start if isinstance(block, range) else block, 0)
    if not isinstance(block, range):
        block = range(0 if 2 * task.outputs <= _SEARCHES[BLOCKS] else first, 2 * task.length)
    wanted = {FIRST_WINDOW: range(task.length), BLOCKS: block}

    watched = _Watched(**{each.name: getattr(task, each.name) for each in fields(task)})
    contest = Contest(watched, Lineup.of(task.stat))
    recorder = Recorder(task.data.ranks, wanted, _SEARCHES)
    with watching(recorder):
        contest.row(TUNED)
    classical = _classical_race(contest, watched)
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
    part = f"{len(detailed):,} of the run's {len(recorder.blocks):,} blocks are shown in detail"
    return Explanation(
        comparison=(comparison := compared(task, contest, [CLASSICAL, TUNED, UNBOUNDED])),
        data=task.data,
        blocks=tuple(detailed),
        block=shown[0],
        race={"quantum": [(0, 0), *quantum], "classical": classical},
        outputs=contest.right.values,
        spans=spans,
        notes=(*comparison.notes, *[part] * (len(detailed) < len(recorder.blocks))),
    )


@dataclass(frozen=True, kw_only=True)
class _Watched(Task):
    """Keeps the tapes that it hands out, so that reads can be seen while they are made."""

    tapes: list[Tape] = field(default_factory=list)

    def tape(self) -> Tape:
        self.tapes.append(tape := super().tape())
        return tape


def _classical_race(contest: Contest, task: _Watched) -> Race:
    """The run is seen whenever it reports its progress, and is taken to go straight in between."""
    within: dict[str, list[tuple[float, int]]] = {FIRST_WINDOW: [], BLOCKS: []}

    def listen(algorithm: str, stage: str, done: int, total: int) -> None:
        if total and done < total and (phase := stage.replace(" ", "_")) in within:
            within[phase].append((done / total, task.tapes[-1].reads))

    with progress.listening(listen, beside=True):
        row = contest.row(CLASSICAL)
    race: Race = [(0, 0)]
    for phase, size in ((FIRST_WINDOW, task.window), (BLOCKS, 2 * task.outputs - 2)):
        start, before = race[-1]
        points = [*within[phase], (1, row.queries_by_phase[phase])]
        race += [(start + share * size, before + reads) for share, reads in points]
    return race


def _spans(task: Task, blocks: list[Block]) -> dict[tuple[str, int], tuple[float, float]]:
    """A first window that goes by ranges of values is spread evenly over its questions."""
    scale = task.window / max(each.steps.stop for each in blocks if each.phase == FIRST_WINDOW)
    return {
        (each.phase, each.number): (each.steps.start * factor, each.steps.stop * factor)
        for each in blocks
        for factor in [scale if each.phase == FIRST_WINDOW else 1]
    }


def _scan_reads(task: Task, block: Block) -> int:
    values, tape = np.array(sorted(block.asked)), task.tape()
    held = Boundary(values, values, np.zeros_like(values))
    scan(tape, stretch(block.searched.start, block.searched.stop), held, len(values), True, 0)
    return tape.reads + block.queries - sum(r.queries for s in block.searches for r in s.rounds)
