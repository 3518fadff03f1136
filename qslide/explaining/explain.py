"""Tracing a quantum run and the best classical one, as `compare` makes them."""

from dataclasses import replace
from typing import Any

from classical.core.checks.errors import InputError
from classical.core.checks.footprint import COMPARISON_BYTES
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.machine.randomness import given_or_drawn_seed
from classical.core.runs.options import EngineName, EngineSettings
from classical.core.runs.signatures import refuses_unknown_keywords
from classical.core.runs.statistics import OwnStatistic
from classical.core.runs.task import Request, Task, Window
from classical.distinctness.pairs import NO_PAIR
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.own.algorithm import Function, metered_if
from qslide.comparisons.comparing import DEMO_MEMORY, DEMO_WINDOW, comparison_of
from qslide.comparisons.row_specs import CLASSICAL, TUNED, UNBOUNDED
from qslide.explaining.explanation import Explanation
from qslide.explaining.following import (
    Followed,
    Phase,
    chosen_block,
    first_of,
    stands_for,
    statistic_for,
)
from qslide.explaining.pair_steps import steps_of
from qslide.explaining.racing import race
from qslide.explaining.recorder import MOST_SEARCHES
from qslide.explaining.trace import Block
from qslide.generated import Kind, given_or_generated, refuse_before_generating

_ALL_BLOCKS = range(1 << 62)
_EARLY_BLOCKS = 20  # up to this one, a trace still starts at the first block


@refuses_unknown_keywords
def explain(
    x: Any = None,
    window: Window = None,
    *,
    stat: str | OwnStatistic | None = None,
    algorithm: str | Function | None = None,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    phase: Phase | None = None,
    block: int | range | None = None,
    generate: Kind | None = None,
    length: int | None = None,
    engine: EngineName = "analytic",
    epsilon: float = DEFAULT_EPSILON,
    tolerance: float | None = None,
    seed: int | None = None,
    force: bool = False,
    meter: bool = True,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Explanation:
    """Follow a quantum run on `x`, beside the best classical one in as many bits.

    The keywords that are not listed are those of `qslide.compare`.

    Args:
        x: The input. With no sizes either, it is generated: for window 1,024 in 128 bits or, for
            element distinctness, as one window with one equal pair.
        stat: By default "f0", or "ed" for an algorithm that answers only that.
        algorithm: A quantum algorithm's name, by default "tuned", or your own function(tape,
            window). One that makes no search is entered as a rival beside the tuned run.
        space: By default 2, where `compare` has 8. The nested search and the walks get all that
            they can use.
        phase: For F_0, "first-window" shows a block of the first window's count.
        block: The block to show first, from 0, or a range of them to trace. A run of more than
            about 6,000 searches is traced in detail only from that block on. By default it is 0,
            and the page opens on the first block that shows Grover's search well.

    Returns:
        An `Explanation`, with the `comparison`, the traced `blocks` or `steps`, and `to_html()`.
        Its `settings` are the keywords with which `qslide.compare` makes the same quantum run.

    Example:
        >>> import qslide
        >>> story = qslide.explain(window=16, seed=1)
        >>> story.race["quantum"][-1][1] == story.comparison["quantum-tuned"].queries
        True
    """
    stat = statistic_for(stat, algorithm)
    seed = given_or_drawn_seed(seed)
    is_block_chosen = block is not None
    block = 0 if block is None else block
    first_of(block)  # a mistake in it shows before any work is done
    is_unsized = all(each is None for each in (x, window, length, space, memory))
    if x is None and window in (None, "all") and length is None and stat == "ed":
        window = "all"
        generate = generate or "planted"
        length = 4096 if stands_for(algorithm, "ed", "nested") else 256
    elif is_unsized and not stands_for(algorithm, "f0", "paper"):
        window = DEMO_WINDOW
        memory = DEMO_MEMORY
    settings = EngineSettings(name=engine, workers=1)
    request = Request(
        stat=stat,
        window=window,
        k=k,
        rank=rank,
        space=space,
        memory=memory,
        epsilon=epsilon,
        tolerance=tolerance,
        seed=seed,
        force=force,
        engine=settings,
    )
    if x is None:
        refuse_before_generating(request, generate, length, lambda _: 0, COMPARISON_BYTES)
    kind = (generate or "uniform") if x is None else None
    x = given_or_generated(x, generate, window, seed, length)
    followed = Followed.of(request.task(x, missing, as_, split), metered_if(meter, algorithm), kind)
    if space is None and memory is None:
        followed = followed.with_usual_space()
    story = _explanation(followed, phase, block)
    same_runs = _settings(story, followed.task, kind, k=k, rank=rank)
    return replace(story, settings=same_runs, is_block_chosen=is_block_chosen)


def _settings(
    story: Explanation, task: Task, kind: str | None, **of_the_statistic: int | None
) -> dict[str, Any]:
    """Return the keywords that `compare` needs to make the same run, since its defaults differ."""
    settings: dict[str, Any] = {}
    if task.stat.name != "f0":
        settings["stat"] = task.stat.function or task.stat.name
    settings |= {name: value for name, value in of_the_statistic.items() if value is not None}
    if kind and kind != "uniform":
        settings["generate"] = kind
    if kind and task.length != 2 * task.window - 1:
        settings["length"] = task.length
    settings["window"] = task.window
    if task.memory is None:
        settings["space"] = task.space
    else:
        settings["memory"] = task.memory
    if task.epsilon != DEFAULT_EPSILON:
        settings["epsilon"] = task.epsilon
    if task.tolerance is not None:
        settings["tolerance"] = task.tolerance
    if not story.function:
        settings["algorithms"] = story.algorithm
    return settings | {"engine": task.engine.name, "seed": task.seed}


def _wanted(followed: Followed, phase: Phase | None, block: int | range) -> dict[str, range]:
    """Return the blocks of each phase to trace in detail."""
    first = first_of(block)
    is_short = followed.algorithm == "tuned" and 2 * followed.task.outputs <= MOST_SEARCHES[BLOCKS]
    if isinstance(block, range):
        chosen = block
    elif first <= _EARLY_BLOCKS or is_short:
        chosen = _ALL_BLOCKS
    else:
        chosen = _ALL_BLOCKS[first:]
    return {FIRST_WINDOW: _ALL_BLOCKS, BLOCKS: _ALL_BLOCKS, followed.phase_for(phase): chosen}


def _explanation(followed: Followed, phase: Phase | None, block: int | range) -> Explanation:
    task = followed.task
    runner = followed.runner
    wanted = _wanted(followed, phase, block)
    recorder = followed.record(wanted)
    if not runner.row(followed.row).engine:  # a classical function, which is shown as a rival
        if task.stat.quantity != "f0" or task.stat.function:
            raise InputError(f"there is no search to explain: {followed.algorithm} made none")
        followed = followed._replace(row=TUNED)
        wanted = _wanted(followed, phase, block)
        recorder = followed.record(wanted)

    calls = recorder.pair_rounds
    if calls:
        spent = sum(calls[0].rounds[each.number].queries for each in calls)
        shown = Block(BLOCKS, 0, 0, queries=spent, searched=range(task.length))
        recorder.blocks.append(shown)
    else:
        shown = chosen_block(recorder, followed.phase_for(phase), first_of(block))
    ways, spans = race(followed, recorder.blocks)
    names = runner.specs.select(runner.specs.keys() & {CLASSICAL, followed.row, UNBOUNDED})
    comparison = comparison_of(task, runner, names)

    detailed, notes = recorder.in_detail(shown)
    return Explanation(
        comparison=comparison,
        algorithm=followed.algorithm,
        row=followed.row,
        data=task.data,
        blocks=detailed,
        block=shown,
        race=ways,
        outputs=runner.right.values,
        run_outputs=runner.outputs[followed.row],
        spans=spans,
        notes=(*comparison.notes, *notes),
        counts_values=followed.counts_values,
        function=followed.row if followed.is_function else None,
        steps=steps_of(calls[0].rounds) if calls else (),
        pair=calls[-1].pair if calls else NO_PAIR,
        pair_rounds=calls[0].rounds if calls else (),
    )
