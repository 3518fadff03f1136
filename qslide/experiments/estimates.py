"""Expected costs at sizes beyond simulation. Every figure here is modelled."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from classical.checks.errors import whole
from classical.checks.limits import DEFAULT_EPSILON, MAX_MODELLED, check_epsilon
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.runs.result import FrozenDict
from classical.runs.task import settle_room
from qslide.circuits.sizes import logical_qubits
from qslide.cost.uniform import classical_reads, input_values, quantum_phases
from qslide.experiments.lineup import CLASSICAL, PAPER, TUNED, UNBOUNDED
from qslide.experiments.tables import Table

_TRUSTED_FROM = 64
QUANTUM: dict[str, Any] = {PAPER: ("bbht", "klauck"), TUNED: ("certified", "grow")}


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
    """`speedup` reads a query as one QRAM access. `speedup_gate_level` reads it as the unary
    lookup: classical reads over this row's Toffolis and single reads. `crossover` is the window
    from which the row needs fewer queries than classical at this space, if any up to 2^40."""

    name: str
    queries: int
    queries_modelled: int
    queries_by_phase: Mapping[str, int]
    speedup: float
    speedup_gate_level: float
    crossover: int | None = None
    qubits: int = 0
    toffolis: int = 0


@dataclass(frozen=True, kw_only=True)
class Estimate(Table[EstimateRow]):
    modelled: bool = True


def estimate(
    window: int,
    space: int | None = None,
    *,
    memory: int | None = None,
    epsilon: float = DEFAULT_EPSILON,
) -> Estimate:
    """Expected costs of sliding F_0 on 2n - 1 uniform values, for any window n up to 2^40."""
    n, epsilon = whole("window", window, 1, MAX_MODELLED), check_epsilon(epsilon)
    space, memory, notes = settle_room(space, memory, n)
    if n < _TRUSTED_FROM or n < 8 * space:
        notes += ("the model is rough for so small a search; `qslide compare` runs it exactly",)
    reads = classical_reads(n, space)

    def row(
        name: str, phases: dict[str, float], gate_level: float = 0, **more: int | None
    ) -> EstimateRow:
        counts = FrozenDict({phase: round(count) for phase, count in phases.items()})
        queries, classical = sum(counts.values()), sum(map(round, reads.values()))
        return EstimateRow(
            name=name,
            queries=queries,
            queries_modelled=queries,
            queries_by_phase=counts,
            speedup=classical / queries,
            speedup_gate_level=classical / (gate_level or queries),
            **more,  # type: ignore[arg-type]
        )

    rows = {CLASSICAL: row(CLASSICAL, reads)}
    for name, variant in QUANTUM.items():
        phases = quantum_phases(n, space, epsilon, *variant)
        rows[name] = row(
            name,
            {phase: cost.queries for phase, cost in phases.items()},
            sum(cost.toffolis + cost.reads for cost in phases.values()),
            crossover=_crossover(name, space, epsilon),
            qubits=logical_qubits(max(1, n - space), input_values(n), unary=True),
            toffolis=round(sum(cost.toffolis for cost in phases.values())),
        )
    rows[UNBOUNDED] = row(UNBOUNDED, {FIRST_WINDOW: n, BLOCKS: n - 1})
    summary = (
        f"All figures are modelled. If a query is one QRAM access, the speedup of {TUNED} is "
        f"{rows[TUNED].speedup:,.2f}; if it is a gate-level lookup, whose Toffoli count grows with "
        f"the window, it is {rows[TUNED].speedup_gate_level:.2g}. Below 1, classical wins."
    )
    return Estimate(
        window=n,
        space=space,
        epsilon=epsilon,
        rows=tuple(rows.values()),
        summary=summary,
        notes=notes,
    )


def _crossover(name: str, space: int, epsilon: float) -> int | None:
    """The speedup grows about as sqrt(n), so each step divides n by the square of it."""
    n, least = min(MAX_MODELLED, 1024 * space), 4 * space
    for _ in range(6):
        quantum = quantum_phases(n, min(space, n), epsilon, *QUANTUM[name]).values()
        speedup = sum(classical_reads(n, min(space, n)).values()) / sum(p.queries for p in quantum)
        if n < least or (n == MAX_MODELLED and speedup < 1):
            return None
        n = min(MAX_MODELLED, max(least, round(n / speedup**2)))
        if abs(speedup - 1) < 0.01:
            break
    return round(n, 1 - int(math.log10(n)))  # two digits are all that the model supports
