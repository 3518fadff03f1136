"""One run of a sweep, in any process, and how long such runs will take."""

import hashlib
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from classical.checks.errors import InputError
from classical.encoding import Encoded, encode
from classical.runs.task import make_task
from qslide.experiments.contest import Contest
from qslide.experiments.inputs import given_or_generated
from qslide.experiments.lineup import Lineup
from qslide.experiments.rivals import Rival
from qslide.experiments.sweeps.store import Record, identity
from qslide.search.lists import Designer

_PACKAGES = ("qslide", "qiskit", "qiskit-aer", "numpy", "numba")


class Shared(NamedTuple):
    """What every run needs beside its parameters."""

    data: Encoded | None
    rivals: Mapping[str, Rival] | None
    search: Designer | None
    force: bool


def perform(run: Record, shared: Shared) -> Record:
    """Its `revision` is that of the code which did it."""
    began, contest = time.perf_counter(), _contest(run, shared)
    row = asdict(contest.row(run["algorithm"]))
    del row["name"], row["speedup"], row["ledger"]
    source = fingerprint(contest.task.data) | run["input"]
    done = {"revision": contest.lineup.revision(run["algorithm"]), "input": source}
    seconds = round(time.perf_counter() - began, 4)
    return run | row | done | {"seconds": seconds, "versions": _versions()}


def predicted_seconds(runs: Sequence[Record], shared: Shared) -> float:
    """On one core. One run stands for all its seeds."""
    kinds = {identity(run | {"seed": 0}): run for run in runs}
    total = 0.0
    for kind, count in Counter(identity(run | {"seed": 0}) for run in runs).items():
        with suppress(InputError):  # it will be reported when its turn comes
            total += count * _contest(kinds[kind], shared).seconds(kinds[kind]["algorithm"])
    return total


def _contest(run: Record, shared: Shared) -> Contest:
    window, asked, x = run["window"], run["length_requested"], shared.data
    if x is None:
        x = given_or_generated(
            x, run["input"]["kind"], window, run["seed"], length_for(asked, window)
        )
    elif asked == "prefix":
        x = encode(x.ranks[: 2 * window - 1])
    options = {
        key: run[key] for key in ("space", "memory", "epsilon", "seed", "k", "rank", "noise")
    }
    options |= {"engine": run["engine_requested"], "query_error": run["query_error"] or None}
    task = make_task(run["stat"], x, window, workers=1, force=shared.force, **options)
    return Contest(task, Lineup.of(task.stat, shared.rivals, shared.search))


def length_for(given: Any, window: int) -> Any:
    return window if given == "window" else given


def fingerprint(data: Encoded) -> Record:
    """The ranks are all that an algorithm sees, so they identify the input."""
    digest = hashlib.sha256(data.ranks.astype("<i4").tobytes()).hexdigest()
    return {"length": len(data.ranks), "sha256": digest}


@cache
def _versions() -> dict[str, str]:
    return {package: version(package) for package in _PACKAGES}
