"""Which algorithm `explain` and `circuit` follow, and its run under a recorder."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from classical.core.checks.errors import InputError, choice, name_of, whole
from classical.core.machine import events
from classical.core.runs.algorithm import Algorithm
from classical.core.runs.naming import meanings
from classical.core.runs.statistics import STATISTICS, OwnStatistic
from classical.core.runs.task import Task
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.own.algorithm import Function
from qslide.catalogue import ALGORITHMS
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import CLASSICAL, TUNED, UNBOUNDED, RowSpecs
from qslide.explaining.recorder import Recorder
from qslide.explaining.trace import Block

Phase = Literal["blocks", "first-window"]


class Followed(NamedTuple):
    """A run is followed as the `row` of a comparison, which has just the rows that it needs."""

    task: Task  # with its notes, which the runner leaves to the whole comparison
    runner: RowRunner
    row: str

    @classmethod
    def of(
        cls, task: Task, algorithm: str | Function | None, kind: str | None = None
    ) -> "Followed":
        rivals = {name_of(algorithm): algorithm} if callable(algorithm) else None
        specs = RowSpecs.of(task.stat, rivals)
        if not (rivals or specs.quantum):
            advice = task.stat.quantum_example or "give a function that searches as the algorithm"
            raise InputError(
                f"there is no search to follow: qslide has no quantum algorithm for "
                f"{task.stat.name}, so {advice}"
            )
        if rivals:
            return cls(task, RowRunner(task, specs, kind), *rivals)
        name = TUNED if algorithm is None else str(algorithm)
        quantum = RowSpecs(task.stat, {row: specs[row] for row in specs.quantum})
        row = quantum.called(name)[-1]
        alone = replace(specs[row], candidates=specs[row].candidates[:1])
        kept = {CLASSICAL: specs[CLASSICAL], row: alone, UNBOUNDED: specs[UNBOUNDED]}
        return cls(task, RowRunner(task, RowSpecs(task.stat, kept), kind), row)

    @property
    def chosen(self) -> Algorithm:
        return self.runner.specs[self.row].candidates[0].algorithm

    @property
    def algorithm(self) -> str:
        return self.chosen.name

    @property
    def is_function(self) -> bool:
        return self.runner.specs[self.row].own is not None

    @property
    def counts_values(self) -> bool:
        """Say whether it is one of qslide's for F_0, with a first window and then blocks."""
        return not self.is_function and self.runner.task.stat.quantity == "f0"

    def with_usual_space(self) -> "Followed":
        """Give Grover searches a small space, and the nested search and the walks all they use."""
        task = self.task
        is_small = self.is_function or "search" in self.chosen.options
        task = replace(task, space=min(2, task.window) if is_small else task.window)
        return Followed(task, RowRunner(task, self.runner.specs, self.runner.kind), self.row)

    def phase_for(self, phase: Phase | None) -> str:
        """Check the phase that was asked for. By default it is the last that the run has."""
        slides = self.runner.task.outputs > 1 or not self.counts_values
        if phase is None:
            return BLOCKS if slides else FIRST_WINDOW
        choice("phase", phase, Phase)
        exists = self.counts_values if phase == "first-window" else slides
        if not exists:
            raise InputError(f"this run of {self.algorithm} has no phase {phase}")
        return phase.replace("-", "_")

    def record(self, wanted: Mapping[str, range], keeps_oracles: bool = False) -> Recorder:
        """Run the row, with the `wanted` blocks of each phase in detail."""
        label = f"{self.runner.specs[self.row].method} {self.algorithm}"
        unannounced = FIRST_WINDOW if self.counts_values else BLOCKS
        recorder = Recorder(label, self.runner.task.data.ranks, wanted, unannounced, keeps_oracles)
        with events.tracing(recorder, detail=False):
            self.runner.row(self.row)
        return recorder


def statistic_for(
    stat: str | OwnStatistic | None, algorithm: str | Function | None
) -> str | OwnStatistic:
    """Return `stat` or, by default, F_0, unless the algorithm is one for distinctness only."""
    if stat:
        return stat
    is_for_f0 = meanings(ALGORITHMS, STATISTICS["f0"], algorithm, "quantum")
    is_for_ed = meanings(ALGORITHMS, STATISTICS["ed"], algorithm, "quantum")
    return "ed" if is_for_ed and not is_for_f0 else "f0"


def stands_for(name: str | Function | None, stat: str, algorithm: str) -> bool:
    """Say whether a user's `name` is one of those of the quantum `algorithm`."""
    found = meanings(ALGORITHMS, STATISTICS[stat], name, "quantum")
    return any(each.algorithm and each.algorithm.name == algorithm for each in found)


def first_of(block: int | range) -> int:
    if isinstance(block, range) and not block:
        raise InputError(f"the range of blocks from {block.start:,} is empty; it must rise")
    return whole("block", block.start if isinstance(block, range) else block, 0)


def chosen_block(recorder: Recorder, phase: str, first: int) -> Block:
    """Return the first block of `phase` that made a search, from number `first` on."""
    blocks = [each for each in recorder.blocks if each.phase == phase]
    if blocks and first >= len(blocks):
        raise InputError(f"block must be below {len(blocks):,}, the number in this run")
    searching = [each for each in blocks[first:] if each.searches]
    if not searching:
        raise InputError(
            "there is no search to follow here; use a longer window or input, or another block"
        )
    return searching[0]
