"""One run of a sweep, in any process, and how long such runs will take."""

import hashlib
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any, NamedTuple, NoReturn

from classical.core.checks.errors import InputError
from classical.core.checks.shortage import shortage_behind
from classical.core.encoding import Encoded, encode
from classical.core.runs.options import Designer, EngineSettings
from classical.core.runs.statistics import Statistic
from classical.core.runs.task import Request
from classical.core.runs.versions import versions
from classical.own.algorithm import Function
from classical.own.sending import Parcel
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import CLASSICAL, OWN_SEARCH, RowSpecs
from qslide.generated import expected_sizes, generate
from qslide.sweeps.store import Record, identity


class Shared(NamedTuple):
    """This is what every run needs beside its parameters."""

    stat: Statistic
    data: Encoded | None
    rivals: Mapping[str, Function] | None
    search: Designer | None
    force: bool
    tolerance: float | None


class Parcels(NamedTuple):
    """These carry the input, and for each of the `rows` all else that it needs."""

    data: Parcel[Encoded | None]
    rows: Mapping[str, Parcel[Shared]]


def parcels_for(runs: Sequence[Record], shared: Shared) -> Parcels:
    """Give each row only the functions that it calls, so that no other can make it fail."""
    rows = {}
    for name, run in {run["algorithm"]: run for run in runs}.items():
        specs = _specs(run, shared)
        called = _rows_called(run, specs)
        rivals = {
            rival: function if rival in called else _not_sent
            for rival, function in (shared.rivals or {}).items()
        }
        search = shared.search if name == OWN_SEARCH else None
        needed = shared._replace(data=None, rivals=rivals, search=search)
        rows[name] = Parcel(needed, f"the functions that the row {name!r} needs")
    return Parcels(Parcel(shared.data, "the input's values"), rows)


def _rows_called(run: Record, specs: RowSpecs) -> list[str]:
    """List the run's own row, and the rivals if their bits set its memory."""
    name = run["algorithm"]
    gets_others_bits = name == CLASSICAL or specs[name].on_request
    if gets_others_bits and run["memory"] is None and not specs.sets_the_memory:
        return [name, *specs.rivals]
    return [name]


def _not_sent(*_: object) -> NoReturn:
    """Stand for a rival in another row's run, which asks only whether there are rivals."""
    raise AssertionError("a run called a rival that it was not sent")


def perform(run: Record, parcels: Parcels) -> Record:
    """Do one run, and return its record. Its `revision` is that of the code which did it."""
    try:
        shared = parcels.rows[run["algorithm"]].contents
        return _record_of(run, shared._replace(data=parcels.data.contents))
    except Exception as error:
        if shortage := shortage_behind(error):  # its signs would not reach another process
            raise MemoryError(shortage) from error
        raise


def _record_of(run: Record, shared: Shared) -> Record:
    began = time.perf_counter()
    specs = _specs(run, shared)
    x = _given_input(run, shared)
    if x is None:
        length = length_for(run["length_requested"], run["window"])
        x = generate(run["input"]["kind"], run["window"], run["seed"], length)
    task = _request(run, shared).task(x)
    kind = run["input"]["kind"] if shared.data is None else None
    runner = RowRunner(task, specs, kind)
    name = run["algorithm"]
    made = runner.row(name)
    row = asdict(made) | {"keeps_epsilon": made.facts.keeps_epsilon}
    competes = name == CLASSICAL or specs[name].method in ("quantum", "own")
    if shared.data is not None and CLASSICAL in specs and competes:
        shuffled = runner.shuffled()
        row["queries_shuffled"] = _on_a_shuffle(shuffled, name)
        if name in shuffled.tried:
            row["tried_shuffled"] = shuffled.tried[name]
    if name in runner.tried:
        row["tried"] = runner.tried[name]
    has_functions = any(specs[each].own for each in _rows_called(run, specs))
    if isinstance(made.revision, str) and not has_functions:
        row["revision"] = with_planned_digest(made.revision, run)
    del row["name"], row["speedup"], row["ledger"], row["facts"]
    source = fingerprint(task.data) | run["input"] | {"alphabet": task.alphabet}
    seconds = round(time.perf_counter() - began, 4)
    return run | row | {"input": source, "seconds": seconds, "versions": dict(versions())}


def with_planned_digest(revision: int | str, run: Record) -> str:
    """Complete this qslide's revision with the digest of the user's code that the plan has."""
    number, _, _ = str(revision).partition("-")
    _, _, digest = run.get("revision", "").partition("-")
    return f"{number}-{digest}"


def _on_a_shuffle(shuffled: RowRunner, name: str) -> int | None:
    """Return a row's queries on a shuffle of the input; None if a user's function fails there."""
    if name not in shuffled.specs.rivals:
        return shuffled.row(name).queries
    with suppress(InputError):
        row = shuffled.row(name)
        return row.queries if row.correct else None
    return None


def predicted_seconds(runs: Sequence[Record], shared: Shared) -> float:
    """Predict the time of `runs` on one core. One run stands for all its seeds."""
    alike: dict[object, list[Record]] = {}
    for run in runs:
        alike.setdefault(identity(run | {"seed": 0}), []).append(run)
    return sum(len(each) * _seconds(each[-1], shared) for each in alike.values())


def _seconds(run: Record, shared: Shared) -> float:
    request = _request(run, shared)
    x = _given_input(run, shared)
    with suppress(InputError):  # it will be reported when its turn comes
        specs = _specs(run, shared)
        if x is not None:  # then the row is also run on a shuffle
            return 2 * specs.seconds(run["algorithm"], request.task(x))
        length = length_for(run["length_requested"], run["window"])
        return specs.seconds(
            run["algorithm"], expected_sizes(request, run["input"]["kind"], length)
        )
    return 0


def _given_input(run: Record, shared: Shared) -> Any:
    if shared.data is not None and run["length_requested"] == "prefix":
        return encode(shared.data.ranks[: 2 * run["window"] - 1])
    return shared.data


def _specs(run: Record, shared: Shared) -> RowSpecs:
    return RowSpecs.of(shared.stat, shared.rivals, shared.search, [run["algorithm"]])


def _request(run: Record, shared: Shared) -> Request:
    fault = run["query_error"] or None
    settings = EngineSettings(
        name=run["engine_requested"], query_error=fault, noise=run["noise"], workers=1
    )
    given = {key: run[key] for key in ("window", "k", "rank", "space", "memory", "epsilon", "seed")}
    return Request(
        stat=shared.stat.function or shared.stat.name,
        **given,
        tolerance=shared.tolerance,
        force=shared.force,
        engine=settings,
    )


def length_for(given: Any, window: int) -> Any:
    return window if given == "window" else given


def fingerprint(data: Encoded) -> Record:
    """Return the input's length, and a hash of its ranks.

    The ranks are all that an algorithm sees, so they identify the input.
    """
    digest = hashlib.sha256(data.ranks.astype("<i4").tobytes()).hexdigest()
    return {"length": len(data.ranks), "sha256": digest}
