"""Every method for one statistic, side by side on one input."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from classical.core.checks.footprint import COMPARISON_BYTES
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.machine.randomness import given_or_drawn_seed
from classical.core.runs.options import (
    Designer,
    EngineName,
    EngineSettings,
)
from classical.core.runs.signatures import refuses_unknown_keywords
from classical.core.runs.statistics import OwnStatistic, statistic
from classical.core.runs.task import Request, Task, Window
from classical.own.algorithm import Function, metered_if
from qslide.comparisons.comparison import Comparison
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import CLASSICAL, TUNED, UNBOUNDED, RowSpecs, names_in
from qslide.comparisons.rows import Row
from qslide.comparisons.standings import Standings, ratio
from qslide.comparisons.verdict import verdict
from qslide.generated import Kind, given_or_generated, refuse_before_generating

DEMO_WINDOW = 1024
DEMO_MEMORY = 128
"""These are the sizes of a comparison for which none are given. Quantum wins at them."""


@refuses_unknown_keywords
def compare(
    x: Any = None,
    window: Window = None,
    *,
    stat: str | OwnStatistic = "f0",
    space: int | None = None,
    memory: int | None = None,
    generate: Kind | None = None,
    length: int | None = None,
    algorithms: Iterable[str] | None = None,
    rivals: Mapping[str, Function] | None = None,
    search: Designer | None = None,
    k: int | None = None,
    rank: int | None = None,
    engine: EngineName = "auto",
    epsilon: float = DEFAULT_EPSILON,
    tolerance: float | None = None,
    seed: int | None = None,
    query_error: float | None = None,
    noise: Any = None,
    sampler: Any = None,
    pass_manager: Any = None,
    max_jobs: int | None = None,
    workers: int | None = None,
    force: bool = False,
    meter: bool = True,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Comparison:
    """Run each method for `stat` on one input, count their queries, and check all their outputs.

    The row "classical" is the cheapest classical algorithm within `memory` bits or, given a
    `space`, within the bits of the row "quantum-tuned". "classical-paper" and "quantum-paper"
    follow the paper, and "unbounded" has no limit on memory. What would take too long to execute is
    modelled, and counted in `queries_modelled`.

    The keywords that are not listed are those of `qslide.run`.

    Args:
        x: The input. With none it is generated; with no sizes either, for window 1,024 in 128 bits.
        stat: A statistic's name, or your own function from one window's ranks to the right answer.
        generate: The kind of input to generate. By default "uniform".
        length: The length to generate. By default 2 `window` - 1.
        algorithms: The rows or algorithms to show, beside "classical" and "unbounded". By default,
            all rows. A classical algorithm such as "funnel" gets the bits of the row "classical".
        rivals: Your own algorithms, by name. function(tape, window) returns or yields the outputs.
        search: Your own function(size, share) that returns iteration counts, for a row
            "quantum-own".

    Returns:
        A table with `rows`, a `claim`, and a `summary` that says it in words. `table["classical"]`
        is the row of that name.

    Example:
        >>> import qslide
        >>> table = qslide.compare(window=64, space=2, engine="analytic", seed=1)
        >>> table["quantum-tuned"].correct, table["unbounded"].queries
        (True, 127)
    """
    is_unsized = all(each is None for each in (x, window, length, space, memory, noise, sampler))
    if is_unsized and stat == "f0" and engine in ("auto", "analytic"):
        window = DEMO_WINDOW
        memory = DEMO_MEMORY
    seed = given_or_drawn_seed(seed)
    asked = names_in(algorithms)
    specs = RowSpecs.of(statistic(stat), metered_if(meter, rivals), search, asked)
    settings = EngineSettings(
        name=engine,
        query_error=query_error,
        noise=noise,
        sampler=sampler,
        pass_manager=pass_manager,
        max_jobs=max_jobs,
        workers=workers,
    )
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
    always_shown = specs.keys() & {CLASSICAL, UNBOUNDED}
    names = specs.select([*always_shown, *specs.select(asked)])
    kind = None
    if x is None:
        kind = generate or "uniform"
        seconds = partial(specs.seconds, TUNED if TUNED in names else UNBOUNDED)
        refuse_before_generating(request, generate, length, seconds, COMPARISON_BYTES)
    # A generated input gets no name here, so that its memory is freed once it has become ranks.
    task = request.task(given_or_generated(x, generate, window, seed, length), missing, as_, split)
    return comparison_of(task, RowRunner(task, specs, kind), names)


def comparison_of(task: Task, runner: RowRunner, names: list[str]) -> Comparison:
    """Run the rows of `names`, and put them in a table with their speedups and the verdict."""
    rows, left_out = runner.rows(names)
    reads = _classical_reads(rows)
    made = [rows[name] for name in names if name in rows]
    shown = [replace(row, speedup=ratio(reads, row.queries)) for row in made]
    engines = list(dict.fromkeys(row.engine for row in shown if row.engine))
    notes = (
        *task.warnings,
        *task.notes,
        *(f"{name} is left out: {left_out[name]}" for name in names if name in left_out),
        *(f"{row.name} ran on engine {row.engine}" for row in shown if row.engine in engines[1:]),
        *(f"{row.name}: {note}" for row in shown for note in row.notes),
    )
    standings = Standings(runner, shown)
    judged = verdict(standings)
    bounds = standings.lower_bounds.of_its_own(task.stat)
    return Comparison(
        stat=task.stat.name,
        length=task.length,
        window=task.window,
        space=task.space if task.memory is None and CLASSICAL in rows else None,
        memory=runner.limit,
        epsilon=task.epsilon,
        query_error=task.engine.query_error or 0,
        seed=task.seed,
        engine=", ".join(engines) or None,
        rows=tuple(shown),
        summary=judged.summary,
        claim=judged.claim,
        proved=judged.proved.any_order,
        proved_in_order=judged.proved.in_order,
        shuffled_speedup=judged.shuffled_speedup,
        lower_bound=bounds.any_order,
        lower_bound_in_order=bounds.in_order,
        tolerance=task.tolerance,
        notes=notes,
    )


def _classical_reads(rows: Mapping[str, Row]) -> int:
    """Return the count that speedups are over. A user's own problem has no row "classical"."""
    if CLASSICAL in rows:
        return rows[CLASSICAL].queries
    return min(row.queries for row in rows.values() if row.correct and not row.engine)
