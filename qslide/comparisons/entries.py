"""The algorithms that were entered for a problem, each summed up over its runs at one size."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, Literal

from qslide.comparisons.claims import Claim, claim_for_means
from qslide.comparisons.means import (
    Interval,
    Speedup,
    errs_too_often,
    interval_of_mean,
    speedup_of,
)

Method = Literal["classical", "quantum"]


@dataclass(frozen=True, kw_only=True)
class Entry:
    """An entry is one algorithm's row in the comparison of a problem.

    Its `method` is "quantum" if any of its runs made a search. `queries` is their mean over its
    finished `runs`, and `interval` the 95% interval of that mean. `wrong_runs` of those gave a
    wrong answer, and `failed_runs` more gave none. It `competes` unless the two are significantly
    more than `epsilon` allows, or it has no `epsilon` at all, as `keeps_epsilon` says. `circuits`
    is the total of its runs, and `qubits` the most. `shot_by_shot` is for noise and samplers.
    """

    name: str
    method: Method
    queries: float
    interval: Interval | None
    runs: int
    wrong_runs: int
    failed_runs: int
    competes: bool
    keeps_epsilon: bool
    engine: str | None
    shot_by_shot: bool
    circuits: int
    qubits: int
    notes: tuple[str, ...]
    wrong_seeds: tuple[int, ...]
    queries_by_seed: Mapping[int, int] = field(repr=False)

    @classmethod
    def of(cls, name: str, records: Sequence[Mapping[str, Any]], seeds: int) -> "Entry":
        """Sum up the `records` of a sweep. Any of the `seeds` that has none has failed."""
        costs = {record["seed"]: record["queries"] for record in records}
        engines = sorted({record["engine"] for record in records} - {None})
        wrong_seeds = tuple(record["seed"] for record in records if not record["correct"])
        wrong = len(wrong_seeds)
        failed = seeds - len(records)
        keeps_epsilon = all(record["keeps_epsilon"] for record in records)
        is_unreliable = errs_too_often(wrong + failed, seeds, records[0]["epsilon"])
        return cls(
            name=name,
            method="quantum" if engines else "classical",
            queries=fmean(costs.values()),
            interval=interval_of_mean(costs),
            runs=len(records),
            wrong_runs=wrong,
            failed_runs=failed,
            competes=keeps_epsilon and not is_unreliable,
            keeps_epsilon=keeps_epsilon,
            engine=", ".join(engines) or None,
            shot_by_shot=any(record["shot_by_shot"] for record in records),
            circuits=sum(record["circuits"] for record in records),
            qubits=max(record["qubits"] for record in records),
            notes=tuple(dict.fromkeys(note for record in records for note in record["notes"])),
            wrong_seeds=wrong_seeds,
            queries_by_seed=costs,
        )


def competing(entries: Sequence[Entry], method: Method) -> list[Entry]:
    """List one side's entries that compete, the cheapest first."""
    side = [each for each in entries if each.method == method and each.competes]
    return sorted(side, key=lambda each: each.queries)


def judged(
    classical: Sequence[Entry], quantum: Sequence[Entry], epsilon: float, other_quantum: int = 0
) -> tuple[Speedup | None, Claim]:
    """Return the speedup of the best of the `quantum` entries, and what it may claim."""
    speedup = speedup_of(
        [each.queries_by_seed for each in classical],
        [each.queries_by_seed for each in quantum],
        other_quantum,
    )
    claim = claim_for_means(speedup, epsilon)
    is_ahead = speedup is not None and speedup.ratio > 1
    if is_ahead and any(each.shot_by_shot for each in quantum):  # `epsilon` need not hold
        return speedup, "none"
    return speedup, claim
