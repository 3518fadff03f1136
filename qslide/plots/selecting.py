"""Choosing one experiment among those that a sweep holds."""

from pathlib import Path

from classical.core.checks.errors import InputError
from qslide.plots.experiment import Experiment
from qslide.plots.of_a_problem import ProblemExperiment
from qslide.sweeps.completing import Sweep
from qslide.sweeps.store import Record, is_of_a_problem, read_records

Runs = str | Path | Sweep


def experiment_in(runs: Runs, select: str | None = None) -> Experiment:
    """Return the only experiment, or the only one whose title has the text `select`."""
    records = runs.records if isinstance(runs, Sweep) else read_records(Path(runs))
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(_kind_of(record).title_of(record), []).append(record)
    if not groups:
        raise InputError("there are no finished runs to plot")
    if select in groups:
        chosen = [select]
    else:
        chosen = [title for title in groups if (select or "") in title]
    if len(chosen) != 1:
        raise InputError(
            "choose one experiment with --select and a part of its title: "
            + "; ".join(map(repr, groups))
        )
    group = groups[str(chosen[0])]
    return _kind_of(group[0]).of(group)


def _kind_of(record: Record) -> type[Experiment]:
    return ProblemExperiment if is_of_a_problem(record) else Experiment
