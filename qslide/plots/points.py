"""From a sweep's runs to points: means over the seeds, with their intervals."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from classical.core.checks.errors import InputError
from qslide.comparisons.claims import costs_vary
from qslide.comparisons.row_specs import CLASSICAL
from qslide.generated import KINDS
from qslide.sweeps.store import Record

_POINT = ["algorithm", "room", "query_error", "window"]
_OPTIONAL_NUMBERS = ["peak_bits", "allowed_bits", "queries_shuffled"]


def points_of(records: list[Record]) -> pd.DataFrame:
    """Return a row for each algorithm, room, query error and window.

    It has the mean `queries`, the half-width `margin` of its 95% interval by Student's t, whether
    any part is `modelled`, and of its `runs` how many were executed and `checked`, and how many of
    those were `wrong`; also the most `bits` that any held, and the most that any was `allowed`.
    `costs` and `shuffled_costs` have the queries by seed, of the best of so many `candidates`.
    """
    runs = _runs(records)
    # A seed counts once, though joined files or two engines may hold it twice.
    runs = runs.drop_duplicates([*_POINT, "seed"])
    runs = _without_hindsight(runs, "queries", "tried")
    runs = _without_hindsight(runs, "queries_shuffled", "tried_shuffled")
    by_point = runs.groupby(_POINT, as_index=False)
    points = by_point.agg(
        queries=("queries", "mean"),
        shuffled=("queries_shuffled", lambda counts: counts.mean(skipna=False)),
        error=("queries", "sem"),
        runs=("queries", "size"),
        checked=("correct", "count"),
        modelled=("modelled", "any"),
        wrong=("wrong", "sum"),
        bits=("peak_bits", lambda bits: bits.max(skipna=False)),
        competes=("competes", "all"),
        quantum=("quantum", "any"),
        most_queries=("most_queries", "max"),
        allowed=("allowed_bits", "max"),
        own=("own", "first"),
        newest=("newest", "first"),
        revision=("revision", "first"),
        promise=("promise", "first"),
        costs_vary=("costs_vary", "any"),
        candidates=("candidates", "max"),
    )
    for costs, column in (("costs", "queries"), ("shuffled_costs", "queries_shuffled")):
        points[costs] = [own.set_index("seed")[column].dropna().to_dict() for _, own in by_point]
    points["margin"] = (points.error * stats.t.ppf(0.975, points.runs - 1)).fillna(0)
    by_memory = runs.memory.notna().any()
    return on_log_axes(points if by_memory else _without_capped_spaces(points))


def _without_hindsight(runs: pd.DataFrame, column: str, tried: str) -> pd.DataFrame:
    """Where a row has several candidates, take the same one for all seeds: the best on average.

    A run records the cheapest for its own seed, which no algorithm could know beforehand.
    """
    queries = runs[column].copy()
    for _, own in runs.dropna(subset=tried).groupby(_POINT):
        counts = pd.DataFrame(own[tried].tolist(), own.index).dropna(axis="columns")
        queries[own.index] = counts[counts.mean().idxmin()]
    return runs.assign(**{column: queries})


def _costs_vary(record: Record) -> bool:
    source = record["input"]
    if source["kind"] in KINDS:
        return costs_vary(record["stat"], KINDS[source["kind"]].may_repeat)
    is_prefix = record["length_requested"] == "prefix"
    length = 2 * record["window"] - 1 if is_prefix else source["length"]
    return costs_vary(record["stat"], source.get("alphabet") != length)


def on_log_axes(points: pd.DataFrame) -> pd.DataFrame:
    """Leave out the points with no queries."""
    if points.queries.max() == 0:
        raise InputError("no run made a query, so there is nothing to draw on log axes")
    return points[points.queries > 0]


def is_users_function(revision: Any) -> bool:
    """Say whether a revision is that of a user's function: a number, a hyphen and a digest."""
    return "-" in str(revision)


def _runs(records: list[Record]) -> pd.DataFrame:
    """Return a row for each run. A run of an older revision gets a name of its own."""
    runs = pd.DataFrame(records)
    runs = runs.reindex(
        columns=runs.columns.union([*_OPTIONAL_NUMBERS, "engine", "tried", "tried_shuffled"])
    )
    runs = runs.astype(dict.fromkeys(_OPTIONAL_NUMBERS, float))

    options = [record.get("options", {}) for record in records]
    revision = runs.revision.astype(str)
    newest = revision == runs.algorithm.map(_newest(records))
    older_name = runs.algorithm + " (revision " + revision + ")"
    own = runs.revision.map(is_users_function) & (runs.algorithm != CLASSICAL)
    wrong = runs.correct.eq(False)
    keeps_epsilon = np.array([record["keeps_epsilon"] for record in records])
    return runs.assign(
        algorithm=runs.algorithm.where(newest, older_name),
        room=runs.space.where(runs.memory.isna(), runs.memory).astype(int),
        modelled=runs.queries_modelled > 0,
        wrong=wrong,
        promise=[each.get("promise") for each in options],
        most_queries=[each.get("most_queries", np.inf) for each in options],
        quantum=runs.algorithm.str.startswith("quantum-") | runs.engine.notna(),
        own=own,
        competes=~(own & wrong) & keeps_epsilon,
        newest=newest,
        costs_vary=[_costs_vary(record) for record in records],
        candidates=[len(record.get("tried", ())) or 1 for record in records],
    )


def _without_capped_spaces(points: pd.DataFrame) -> pd.DataFrame:
    """Leave out each space that occurs only where it equals the window, unless all do.

    Such a space is a larger one, capped.
    """
    uncapped = points.room[points.room != points.window]
    return points if uncapped.empty else points[points.room.isin(uncapped)]


def _newest(records: list[Record]) -> dict[str, str]:
    """Return each algorithm's highest revision.

    A user's function has no order but that of the file.
    """

    def number(record: Record) -> int:
        return int(str(record["revision"]).partition("-")[0])

    return {record["algorithm"]: str(record["revision"]) for record in sorted(records, key=number)}
