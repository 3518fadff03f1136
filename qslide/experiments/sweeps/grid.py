"""A sweep: every window, space, algorithm and seed of a grid, each run once."""

import hashlib
import time
from collections.abc import Iterable
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import cache
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from classical.core import progress
from classical.core.errors import InputError, whole
from classical.core.limits import DEFAULT_EPSILON, DEFAULT_SPACE, check_length
from classical.core.problem import Problem
from classical.encoding import Encoded, Reading, encode
from qslide.algorithms.api import Stat
from qslide.engines.runner import cores
from qslide.engines.settings import EngineName
from qslide.experiments.comparison import make_contest
from qslide.experiments.inputs import Kind, given_or_generated
from qslide.experiments.rows import row_names
from qslide.experiments.sweeps import pools
from qslide.experiments.sweeps.store import Record, appending, identity
from qslide.experiments.tables import flattened

if TYPE_CHECKING:
    import pandas as pd

MAX_RUNS = 1_000_000

_PACKAGES = ("qslide", "qiskit", "qiskit-aer", "numpy", "numba")


@dataclass(frozen=True)
class Sweep:
    """`records` are the grid's finished runs, of which `resumed` were in the file already.
    `failures` describe the runs that failed; they are not stored, and are tried again next time."""

    records: tuple[Record, ...]
    resumed: int
    failures: tuple[str, ...]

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
    space: int | Iterable[int] = DEFAULT_SPACE,
    seeds: int = 5,
    seed: int = 0,
    algorithms: Iterable[str] | None = None,
    stat: Stat = "f0",
    generate: Kind | None = None,
    engine: EngineName = "analytic",
    epsilon: float = DEFAULT_EPSILON,
    k: int | None = None,
    rank: int | None = None,
    noise: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    label: str = "input",
    **reading: Unpack[Reading],
) -> Sweep:
    """Run the grid on `x`, or on generated inputs, and append each finished run to `out`.

    Runs that `out` holds already are not repeated. There are `seeds` seeds from `seed` on. Runs go
    to `workers` processes (all cores), or to the Dask cluster at `scheduler`. `label` names `x`.
    """
    data = None if x is None else encode(x, **reading)
    windows, spaces = _numbers("window", window), _numbers("space", space)
    workers = cores() if workers is None else whole("workers", workers, 1)
    names = _algorithms(stat, algorithms)
    if len(windows) * len(spaces) * len(names) * whole("seeds", seeds, 1) > MAX_RUNS:
        raise InputError(f"the grid has more than {MAX_RUNS:,} runs; split it into several sweeps")
    engine = "aer" if noise and engine == "analytic" else engine
    fixed = {"epsilon": epsilon, "k": k, "rank": rank, "noise": noise or None}
    sample = given_or_generated(data, generate, windows[0], seed)  # a mistake shows once, here
    make_contest(stat, sample, windows[0], fixed | {"engine": engine, "seed": seed}).answer()
    if data is None:
        check_length(2 * windows[-1] - 1)
        source: Record = {"kind": generate or "uniform"}
    else:
        Problem.of(data, windows[-1], None)
        source = {"kind": "given", "label": label, **_fingerprint(data)}

    shared = fixed | {"stat": stat, "engine_requested": engine, "input": source}
    grid = (
        {"algorithm": name, "window": n, "space": min(s, n), "seed": each, **shared}
        for n, s, each, name in product(windows[::-1], spaces, range(seed, seed + seeds), names)
    )
    planned = {identity(run): run for run in grid}
    with appending(Path(out)) as (stored, append):
        done = {key: record for record in stored if (key := identity(record)) in planned}
        tasks = [(run, force) for key, run in planned.items() if key not in done]
        resumed, failures = len(done), []
        progress.report("runs", resumed, len(planned))
        with closing(_pool(tasks, data, workers, scheduler)) as finished:
            for (run, _), outcome in finished:
                if isinstance(outcome, BaseException):
                    which = "{algorithm}, window {window}, space {space}, seed {seed}".format(**run)
                    failures.append(f"{which}: {str(outcome) or type(outcome).__name__}")
                else:
                    done[identity(run)] = append(outcome)
                progress.report("runs", len(done) + len(failures), len(planned))
    return Sweep(tuple(done[key] for key in planned if key in done), resumed, tuple(failures))


def execute(task: tuple[Record, bool], data: Encoded | None) -> Record:
    """One run, in any process."""
    (run, force), began = task, time.perf_counter()
    kind = run["input"]["kind"] if data is None else None
    x = given_or_generated(data, kind, run["window"], run["seed"])
    options = {key: run[key] for key in ("space", "epsilon", "seed", "k", "rank", "noise")}
    options |= {"engine": run["engine_requested"], "workers": 1, "force": force}
    contest = make_contest(run["stat"], x, run["window"], options)
    row = asdict(contest.rows(run["algorithm"], contest.answer())[0])
    del row["name"], row["speedup"]
    source = run["input"] | _fingerprint(contest.job.problem.data)
    seconds = round(time.perf_counter() - began, 4)
    return run | row | {"input": source, "seconds": seconds, "versions": _versions()}


def _pool(tasks: list[Any], data: Any, workers: int, scheduler: str | None) -> pools.Finished:
    if scheduler is not None and tasks:
        return pools.on_cluster(execute, tasks, data, scheduler)
    if min(workers, len(tasks)) > 1:
        return pools.in_processes(execute, tasks, data, min(workers, len(tasks)))
    return pools.in_this_process(execute, tasks, data)


def _numbers(name: str, given: Any) -> list[int]:
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not listed:
        raise InputError(f"a sweep needs at least one {name}")
    return sorted({whole(name, each, 1) for each in listed})


def _algorithms(stat: str, given: Iterable[str] | None) -> list[str]:
    known = row_names(stat)
    names = known if given is None else [given] if isinstance(given, str) else list(given)
    if unknown := set(names) - set(known):
        raise InputError(f"{stat} has no algorithm {min(unknown)!r}; it has {', '.join(known)}")
    return names


def _fingerprint(data: Encoded) -> Record:
    """The ranks are all that an algorithm sees, so they identify the input."""
    digest = hashlib.sha256(data.ranks.astype("<i4").tobytes()).hexdigest()
    return {"length": len(data.ranks), "sha256": digest}


@cache
def _versions() -> dict[str, str]:
    return {package: version(package) for package in _PACKAGES}
