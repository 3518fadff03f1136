"""Doing those of a sweep's runs that its file does not hold yet."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from classical.core.machine import events
from classical.core.runs.algorithm import UnsuitedError
from qslide.comparisons.tables import flattened
from qslide.sweeps.pools import Finished
from qslide.sweeps.store import Record, appending, identity, is_of_a_problem

if TYPE_CHECKING:
    import pandas as pd

MAX_RUNS = 1_000_000

_FAILURES_SHOWN = 3


@dataclass(frozen=True)
class Sweep:
    """A sweep is the outcome of a grid of runs.

    `records` are the grid's finished runs, of which `resumed` were in the file already. `failures`
    describe the runs that failed; they are not stored, and are tried again next time. `left_out`
    describe those that cannot be, such as an algorithm in too little memory.
    """

    records: tuple[Record, ...]
    resumed: int
    failures: tuple[str, ...]
    left_out: tuple[str, ...] = ()

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with one row for each of the `records`.

        Group it by its column `row`, such as "classical". Its `algorithm` is the one that was
        chosen to fill that row, such as "funnel".
        """
        import pandas as pd

        frame = pd.DataFrame(map(flattened, self.records))
        return frame.assign(row=[record["algorithm"] for record in self.records])

    def __repr__(self) -> str:
        failures = self.failures
        if len(failures) > _FAILURES_SHOWN:
            failures = (*failures[:_FAILURES_SHOWN], f"{len(failures) - _FAILURES_SHOWN:,} more")
        return f"Sweep({len(self.records)} runs, {self.resumed} resumed, failures={failures})"


def complete(
    planned: dict[Any, Record], out: Path | None, do: Callable[[list[Record]], Finished]
) -> Sweep:
    """`do` the `planned` runs that the file `out` lacks, and store each as it finishes."""
    with appending(out) as (stored, append):
        done = {identity(record): record for record in stored if identity(record) in planned}
        resumed = len(done)
        failures = []
        left_out = []
        with closing(do([run for key, run in planned.items() if key not in done])) as finished:
            events.report("runs", resumed, len(planned))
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
                events.report("runs", len(done) + len(failures) + len(left_out), len(planned))
    records = tuple(done[key] for key in planned if key in done)
    return Sweep(records, resumed, tuple(failures), tuple(left_out))


def _described(run: Record) -> str:
    if is_of_a_problem(run):
        parts = [f"size {run['size']}"]
    elif run["memory"] is None:
        parts = [f"window {run['window']}", f"space {run['space']}"]
    else:
        parts = [f"window {run['window']}", f"memory {run['memory']}"]
    if run["query_error"]:
        parts.append(f"query error {run['query_error']:g}")
    return ", ".join([run["algorithm"], *parts, f"seed {run['seed']}"])
