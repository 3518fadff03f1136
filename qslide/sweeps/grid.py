"""A sweep: every window, space, algorithm and seed of a grid, each run once."""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any, Literal

from classical.core.checks.errors import InputError, one_of, probability, whole
from classical.core.checks.limits import DEFAULT_EPSILON, check_length
from classical.core.encoding import Encoded, encode
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.runs.options import (
    Designer,
    EngineName,
    EngineSettings,
    check_query_error,
)
from classical.core.runs.statistics import OwnStatistic, statistic
from classical.core.runs.task import Request, check_space_or_memory
from classical.own.algorithm import Function, metered_if
from classical.own.identity import digest_of
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import CLASSICAL, CLASSICAL_PAPER, RowSpecs, names_in
from qslide.engines.processes import cores
from qslide.generated import KINDS, Kind, given_or_generated
from qslide.sweeps import pools
from qslide.sweeps.completing import MAX_RUNS, Sweep, complete
from qslide.sweeps.single_run import (
    Shared,
    fingerprint,
    length_for,
    parcels_for,
    perform,
    predicted_seconds,
)
from qslide.sweeps.store import Record, identity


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
    rivals: Mapping[str, Function] | None = None,
    search: Designer | None = None,
    stat: str | OwnStatistic = "f0",
    generate: Kind | None = None,
    length: int | Literal["window"] | None = None,
    engine: EngineName = "analytic",
    epsilon: float = DEFAULT_EPSILON,
    tolerance: float | None = None,
    k: int | None = None,
    rank: int | None = None,
    query_error: float | Iterable[float] | None = None,
    noise: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    meter: bool = True,
    label: str = "input",
    announce: Callable[[int, float], None] | None = None,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> Sweep:
    """Run a grid of comparisons' rows, and append each finished run to a file.

    The grid is every window, every `space` or every `memory`, every `query_error`, and every seed.
    The keywords that are not listed are those of `qslide.compare`.

    Args:
        x: The input. With none, each run generates its own.
        window: One length of a window, or several.
        space: One space, or several. By default 8.
        memory: One limit in bits, or several, in place of `space`.
        query_error: One chance that a query in superposition is faulty, or several.
        out: The file. Runs that it holds already are not repeated.
        prefixes: For window n, take only the first 2n - 1 values of `x`.
        seeds: How many seeds to run, from `seed` on.
        length: Of the generated inputs. "window" makes each a single window.
        workers: How many processes to use. By default one for each core. Where none can be
            started, the runs are done in this one.
        scheduler: The address of a Dask cluster to use in their place.
        label: A name for `x`, which plots show.
        announce: Is told the number of runs to do and their predicted seconds, before they begin.

    Returns:
        A `Sweep`, with the `records` of the grid's finished runs.

    Example:
        >>> import qslide
        >>> qslide.sweep(window=8, seeds=2, algorithms=["classical"], out="runs.jsonl", workers=1)
        Sweep(2 runs, 0 resumed, failures=())
    """
    data = None if x is None else encode(x, missing=missing, as_=as_, split=split)
    refuse_window_all(window)
    windows = numbers_in("window", window)
    asked = names_in(algorithms)
    rivals = metered_if(meter, rivals)
    specs = RowSpecs.of(statistic(stat), rivals, search, asked)
    spaces = [None] if space is None else numbers_in("space", space)
    memories = [None] if memory is None else numbers_in("memory", memory)
    rooms = list(product(spaces, memories))
    workers = cores() if workers is None else whole("workers", workers, 1)
    names = _usual(specs) if asked is None else specs.select(asked)
    faults = faults_in(query_error)
    noise = probability("noise", noise) if noise else None  # a sweep's file cannot hold a model
    if len(windows) * len(rooms) * len(faults) * len(names) * whole("seeds", seeds, 1) > MAX_RUNS:
        raise InputError(f"the grid has more than {MAX_RUNS:,} runs; split it into several sweeps")
    if noise and engine == "analytic":
        engine = "aer"

    # The smallest run is checked here, so that a mistake shows once and not in every run.
    sample = given_or_generated(data, generate, windows[0], seed, length_for(length, windows[0]))
    settings = EngineSettings(name=engine, noise=noise)
    request = Request(
        stat=stat,
        window=windows[0],
        k=k,
        rank=rank,
        epsilon=epsilon,
        tolerance=tolerance,
        seed=seed,
        engine=settings,
    )
    RowRunner(request.task(sample), specs)
    if data is None:
        source = _generated_source(generate, length, windows[-1], prefixes)
    else:
        source = _given_source(data, label, windows[-1], prefixes)
        data.warn_of_notes(stacklevel=2)

    common = {
        "epsilon": epsilon,
        "k": k,
        "rank": rank,
        "noise": noise,
        "stat": _label(stat, tolerance),
        "engine_requested": engine,
        "length_requested": "prefix" if prefixes else length,
        "input": source,
    }
    rows = [
        {"algorithm": name, "revision": specs.revision(name), "query_error": fault}
        for fault, name in product(faults, names)
    ]
    planned = {}
    for size, room, own_seed, row in product(windows[::-1], rooms, range(seed, seed + seeds), rows):
        run = row | {"window": size, **_room(size, *room), "seed": own_seed, **common}
        planned[identity(run)] = run
    shared = Shared(statistic(stat), data, rivals, search, force, tolerance)

    def do(tasks: list[Record]) -> pools.Finished:
        if announce and tasks:
            at_once = min(workers, len(tasks))
            if scheduler is None:
                at_once = pools.processes_for(len(tasks), workers)
            announce(len(tasks), predicted_seconds(tasks, shared) / at_once)
        return pools.finished(perform, tasks, parcels_for(tasks, shared), workers, scheduler)

    return complete(planned, Path(out), do)


def refuse_window_all(window: object) -> None:
    if isinstance(window, str) and window == "all":
        raise InputError(
            'a sweep needs numbers for its windows, not "all". To make each generated input one '
            'window of that size, add --length window (length="window"). For a problem with no '
            "window, use qslide.Problem"
        )


def _label(stat: str | OwnStatistic, tolerance: float | None) -> str:
    """Name a statistic. A user's problem is another one if it is edited, or its tolerance is."""
    if not callable(stat):
        return stat
    label = f"{statistic(stat).name} ({digest_of(stat)})"
    return f"{label} within {100 * tolerance:.10g}%" if tolerance else label


def _generated_source(kind: Kind | None, length: Any, largest: int, prefixes: bool) -> Record:
    """Check that an input can be generated for the `largest` window, and describe it."""
    if prefixes:
        raise InputError(
            "prefixes are of your own input; a generated one has 2n - 1 values already"
        )
    longest = length_for(length, largest) or 2 * largest - 1
    check_length(whole("length", longest, largest))
    one_of("the generated input", kind or "uniform", KINDS)
    return {"kind": kind or "uniform"}


def _given_source(data: Encoded, label: str, largest: int, prefixes: bool) -> Record:
    """Check that the user's input is long enough for the `largest` window, and describe it."""
    Request(stat="f0", window=largest).task(data)
    if prefixes and 2 * largest - 1 > len(data.ranks):
        raise InputError(
            f"with prefixes, window {largest:,} needs {2 * largest - 1:,} values, "
            f"and the input has {len(data.ranks):,}"
        )
    return {"kind": "given", "label": label, **fingerprint(data)}


def _room(window: int, space: int | None, memory: int | None) -> Record:
    space, memory, _ = check_space_or_memory(space, memory, window)
    return {"space": space if memory is None else None, "memory": memory}


def _listed(name: str, given: Any) -> list[Any]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    listed = list(given) if is_several else [given]
    if not listed:
        raise InputError(f"a sweep needs at least one {name}")
    return listed


def numbers_in(name: str, given: Any) -> list[Any]:
    return sorted({whole(name, each, 1) for each in _listed(name, given)})


def faults_in(given: Any) -> list[float]:
    return sorted({check_query_error(each) for each in _listed("query error", given or 0)})


def _usual(specs: RowSpecs) -> list[str]:
    """List all rows but those that only show what the classical row was chosen from."""
    kept = (CLASSICAL, CLASSICAL_PAPER)
    return [n for n, spec in specs.items() if spec.method != "classical" or n in kept]
