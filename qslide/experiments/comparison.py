"""Every method for one statistic, side by side on one input."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from classical.checks.limits import DEFAULT_EPSILON
from classical.encoding.encoded import As, Missing, Split
from classical.machine.randomness import settle_seed
from classical.runs.signatures import names_mistakes
from classical.runs.task import Task, Window, make_task
from qslide.engines.settings import EngineName
from qslide.experiments.contest import Contest
from qslide.experiments.inputs import Kind, given_or_generated
from qslide.experiments.lineup import CLASSICAL, TUNED, UNBOUNDED, Lineup
from qslide.experiments.rehearsing import rehearse
from qslide.experiments.rivals import Rival
from qslide.experiments.rows import Row
from qslide.experiments.tables import Table
from qslide.experiments.verdict import ratio, verdict
from qslide.search.lists import Designer


@dataclass(frozen=True, kw_only=True)
class Comparison(Table[Row]):
    stat: str
    length: int
    seed: int
    engine: str | None


@names_mistakes
def compare(
    x: Any = None,
    window: Window = None,
    *,
    stat: str = "f0",
    space: int | None = None,
    memory: int | None = None,
    generate: Kind | None = None,
    length: int | None = None,
    algorithms: Iterable[str] | None = None,
    rivals: Mapping[str, Rival] | None = None,
    search: Designer | None = None,
    k: int | None = None,
    rank: int | None = None,
    engine: EngineName = "auto",
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    query_error: float | None = None,
    noise: Any = None,
    sampler: Any = None,
    pass_manager: Any = None,
    max_jobs: int | None = None,
    workers: int | None = None,
    force: bool = False,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Comparison:
    """Run each method for `stat` on `x`, or on a generated input, and check all their outputs.

    The row "classical" is the cheapest classical algorithm within `memory` bits or, given a
    `space`, within the bits of the row "quantum-tuned". "classical-paper" and "quantum-paper"
    follow the paper, and "unbounded" has no limit on memory. What would take too long to execute is
    modelled, and counted in `queries_modelled`.

    generate, length: the kind of input to make if there is no `x`, and its length (2 window - 1).
    algorithms: the rows to show, beside "classical" and "unbounded". By default, all.
    rivals: your own algorithms, by name. function(tape, window) returns the outputs.
    search: your own function(size, share), giving iteration counts, for a row "quantum-own".

    With no input and no sizes, it is window 1,024 in 128 bits, where quantum wins. The other
    keywords are those of `qslide.run`.
    """
    if (
        x is None
        and stat == "f0"
        and (window, length, space, memory, noise, sampler) == (None,) * 6
    ):
        window, memory = (1024, 128) if engine in ("auto", "analytic") else (None, None)
    given: dict[str, Any] = dict(locals())
    for name in ("stat", "generate", "length", "algorithms", "rivals", "search"):
        del given[name]
    given["seed"] = seed = settle_seed(seed)

    def seconds(task: Task) -> float:
        lineup = Lineup.of(task.stat)
        return Contest(task, lineup).seconds(TUNED) if TUNED in lineup.chosen(algorithms) else 0

    if x is None:
        rehearse(stat, generate, length, given, seconds)
    task = make_task(stat, **given | {"x": given_or_generated(x, generate, window, seed, length)})
    lineup = Lineup.of(task.stat, rivals, search)
    return compared(task, Contest(task, lineup), [CLASSICAL, *lineup.chosen(algorithms), UNBOUNDED])


def compared(task: Task, contest: Contest, wanted: list[str]) -> Comparison:
    names, notes = contest.lineup.chosen(wanted), [*task.warnings, *task.notes]
    rows, left_out = contest.rows(names)
    notes += [f"{name} is left out: {why}" for name in names if (why := left_out.get(name))]
    reads = rows[CLASSICAL].queries
    shown = [replace(rows[n], speedup=ratio(reads, rows[n].queries)) for n in names if n in rows]
    return Comparison(
        stat=task.stat.name,
        length=task.length,
        window=task.window,
        space=task.space if task.memory is None else None,
        memory=contest.memory,
        epsilon=task.epsilon,
        query_error=task.options.get("query_error", 0),
        seed=task.seed,
        engine=next((row.engine for row in shown if row.engine), None),
        rows=tuple(shown),
        summary=verdict(contest, shown),
        notes=(*notes, *(f"{row.name}: {note}" for row in shown for note in row.notes)),
    )
