"""A sweep: every window, space, algorithm and seed of a grid, each run once."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from classical.checks.errors import InputError, probability, whole
from classical.checks.limits import DEFAULT_EPSILON, check_length
from classical.encoding import encode
from classical.encoding.encoded import As, Missing, Split
from classical.runs import progress
from classical.runs.algorithm import UnsuitedError
from classical.runs.statistics import statistic
from classical.runs.task import make_task, settle_room
from qslide.engines.runner import cores
from qslide.engines.settings import EngineName, check_query_error
from qslide.experiments.contest import Contest
from qslide.experiments.inputs import Kind, given_or_generated
from qslide.experiments.lineup import CLASSICAL, CLASSICAL_PAPER, Lineup
from qslide.experiments.rivals import Rival
from qslide.experiments.sweeps import pools
from qslide.experiments.sweeps.performing import (
    Shared,
    fingerprint,
    length_for,
    perform,
    predicted_seconds,
)
from qslide.experiments.sweeps.store import Record, appending, identity
from qslide.experiments.tables import flattened
from qslide.search.lists import Designer

if TYPE_CHECKING:
    import pandas as pd

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Sweep:
    """`records` are the grid's finished runs, of which `resumed` were in the file already.
    `failures` describe the runs that failed; they are not stored, and are tried again next time.
    `left_out` describe those that cannot be, such as an algorithm in too little memory."""

    records: tuple[Record, ...]
    resumed: int
    failures: tuple[str, ...]
    left_out: tuple[str, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(map(flattened, self.records))

    def __repr__(self) -> str:
        return f"Sweep({len(self.records)} runs, {self.resumed} resumed, failures={self.failures})"


def sweep(
    x: Any = None,
    *,
    window: int | Iterable[int],
    out: str | Path,
    space: int | Iterable[int] | None = None,
    memory: int | Iterable[int] | None = None,
    prefixes: bool = False,
    seeds: int = 5,
    seed: int = 0,
    algorithms: Iterable[str] | None = None,
    rivals: Mapping[str, Rival] | None = None,
    search: Designer | None = None,
    stat: str = "f0",
    generate: Kind | None = None,
    length: int | Literal["window"] | None = None,
    engine: EngineName = "analytic",
    epsilon: float = DEFAULT_EPSILON,
    k: int | None = None,
    rank: int | None = None,
    query_error: float | Iterable[float] | None = None,
    noise: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    label: str = "input",
    announce: Callable[[int, float], None] | None = None,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Sweep:
    """Run the grid on `x`, or on generated inputs, and append each finished run to `out`.

    The grid is every window, every `space` (by default 8) or every `memory`, every `query_error`,
    and `seeds` seeds from `seed` on, for the rows of `qslide.compare`. Runs that `out` holds
    already are not repeated. Runs go to `workers` processes (all cores), or to the Dask cluster at
    `scheduler`. `label` names `x`. A `length` of "window" makes each generated input a single
    window. With `prefixes`, window n takes only the first 2n - 1 values of `x`. `announce` is told
    the number of runs to do and their predicted seconds, before they begin.
    """
    data = None if x is None else encode(x, missing=missing, as_=as_, split=split)
    windows, lineup = _numbers("window", window), Lineup.of(statistic(stat), rivals, search)
    spaces = [None] if space is None else _numbers("space", space)
    rooms = [*product(spaces, [None] if memory is None else _numbers("memory", memory))]
    workers = cores() if workers is None else whole("workers", workers, 1)
    names = _usual(lineup) if algorithms is None else lineup.chosen(algorithms)
    faults = sorted({check_query_error(each) for each in _listed("query error", query_error or 0)})
    noise = probability("noise", noise) if noise else None  # a sweep's file cannot hold a model
    if len(windows) * len(rooms) * len(faults) * len(names) * whole("seeds", seeds, 1) > MAX_RUNS:
        raise InputError(f"the grid has more than {MAX_RUNS:,} runs; split it into several sweeps")
    engine = "aer" if noise and engine == "analytic" else engine
    fixed = {"epsilon": epsilon, "k": k, "rank": rank, "noise": noise}
    sample = given_or_generated(
        data, generate, windows[0], seed, length_for(length, windows[0])
    )  # a mistake shows once, here
    Contest(make_task(stat, sample, windows[0], engine=engine, seed=seed, **fixed), lineup)
    if data is None and prefixes:
        raise InputError(
            "prefixes are of your own input; a generated one has 2n - 1 values already"
        )
    if data is None:
        check_length(
            whole("length", length_for(length, windows[-1]) or 2 * windows[-1] - 1, windows[-1])
        )
        source: Record = {"kind": generate or "uniform"}
    else:
        make_task("f0", data, windows[-1])
        if prefixes and 2 * windows[-1] - 1 > len(data.ranks):
            raise InputError(
                f"with prefixes, window {windows[-1]:,} needs {2 * windows[-1] - 1:,} values, "
                f"and the input has {len(data.ranks):,}"
            )
        source = {"kind": "given", "label": label, **fingerprint(data)}

    asked = "prefix" if prefixes else length
    common = fixed | {
        "stat": stat,
        "engine_requested": engine,
        "length_requested": asked,
        "input": source,
    }
    rows = [
        {"algorithm": name, "revision": lineup.revision(name), "query_error": fault}
        for fault, name in product(faults, names)
    ]
    grid = (
        row | {"window": n, **_room(n, *room), "seed": each, **common}
        for n, room, each, row in product(windows[::-1], rooms, range(seed, seed + seeds), rows)
    )
    shared = Shared(data, rivals, search, force)
    return _complete(
        {identity(run): run for run in grid}, Path(out), shared, workers, scheduler, announce
    )


def _complete(
    planned: dict[Any, Record],
    out: Path,
    shared: Shared,
    workers: int,
    scheduler: str | None,
    announce: Callable[[int, float], None] | None,
) -> Sweep:
    with appending(out) as (stored, append):
        done = {key: record for record in stored if (key := identity(record)) in planned}
        tasks = [run for key, run in planned.items() if key not in done]
        resumed, failures, left_out = len(done), [], []
        if announce and tasks:
            announce(len(tasks), predicted_seconds(tasks, shared) / min(workers, len(tasks)))
        progress.report("runs", resumed, len(planned))
        with closing(_pool(tasks, shared, workers, scheduler)) as finished:
            for run, outcome in finished:
                if isinstance(outcome, UnsuitedError):
                    left_out.append(f"{_described(run)}: {outcome}")
                elif isinstance(outcome, BaseException):
                    why = str(outcome) or type(outcome).__name__
                    failures.append(f"{_described(run)}: {why}")
                elif outcome["revision"] != run["revision"]:
                    failures.append(
                        f"{_described(run)}: the worker has revision {outcome['revision']} of this "
                        f"algorithm, not {run['revision']}; install one qslide on every machine"
                    )
                else:
                    done[identity(run)] = append(outcome)
                progress.report("runs", len(done) + len(failures) + len(left_out), len(planned))
    records = tuple(done[key] for key in planned if key in done)
    return Sweep(records, resumed, tuple(failures), tuple(left_out))


def _pool(tasks: list[Any], shared: Shared, workers: int, scheduler: str | None) -> pools.Finished:
    if scheduler is not None and tasks:
        return pools.on_cluster(perform, tasks, shared, scheduler)
    if min(workers, len(tasks)) > 1:
        return pools.in_processes(perform, tasks, shared, min(workers, len(tasks)))
    return pools.in_this_process(perform, tasks, shared)


def _room(window: int, space: int | None, memory: int | None) -> Record:
    space, memory, _ = settle_room(space, memory, window)
    return {"space": space if memory is None else None, "memory": memory}


def _described(run: Record) -> str:
    room = f"space {run['space']}" if run["memory"] is None else f"memory {run['memory']}"
    room += f", query error {run['query_error']:g}" * bool(run["query_error"])
    return f"{run['algorithm']}, window {run['window']}, {room}, seed {run['seed']}"


def _listed(name: str, given: Any) -> list[Any]:
    if not (listed := list(given) if isinstance(given, Iterable) else [given]):
        raise InputError(f"a sweep needs at least one {name}")
    return listed


def _numbers(name: str, given: Any) -> list[Any]:
    return sorted({whole(name, each, 1) for each in _listed(name, given)})


def _usual(lineup: Lineup) -> list[str]:
    """All rows but those that only show what the classical row was chosen from."""
    kept = (CLASSICAL, CLASSICAL_PAPER)
    return [n for n, entry in lineup.entries.items() if entry.method != "classical" or n in kept]
