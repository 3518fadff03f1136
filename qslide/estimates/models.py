"""The modelled cost of a row, and the limits up to which it wins.

Each algorithm brings its own model. This file chooses among those, and prices their queries as
gates by the formulas in `qslide.circuits.sizes`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from classical import lower_bound
from classical.bounds import Bound
from classical.core.runs.algorithm import UnsuitedError
from classical.core.runs.options import EngineSettings
from classical.core.runs.plan import Model
from classical.core.runs.result import FrozenDict
from classical.core.runs.task import Request, Sizes
from classical.moments.uniform import distinct_values
from qslide.circuits.sizes import best_lookups, iteration_toffolis, logical_qubits, value_bits
from qslide.comparisons.modelled import ModelledRow, model_row
from qslide.comparisons.proofs import allowed_share
from qslide.comparisons.row_specs import CLASSICAL
from qslide.estimates.crossover import two_digits

# None of these is a fit. They are the ranges and the precision of the searches below.
_REFINEMENTS = 4
_NEGLIGIBLE_FAULTS = 1e-3  # in a round of sqrt(n) queries
_RUINOUS_ERROR = 0.25
_LOG_ERROR_PRECISION = 0.1


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
    """An estimate's row is the modelled cost of one algorithm.

    `speedup` reads a query as one QRAM access. `speedup_gate_level` reads it as gates: classical
    reads over this row's `toffolis` and single reads. Those are for the best known lookup whose
    `qubits`, with its addresses and what it borrows, are no more than the run's bits.

    Against the best classical algorithm in as many bits, at this space or memory, the contest is
    close from the window `close_from`, level at `crossover`, and won from `wins_from`; each is None
    past 2^40. From `beats_lower_bound` the row is proved to need fewer queries than any classical
    algorithm, and from `beats_lower_bound_in_order` than any that writes its answers in order.
    """

    name: str
    queries: int
    queries_modelled: int
    queries_by_phase: Mapping[str, int]
    speedup: float
    speedup_gate_level: float | None
    peak_bits: int
    options: Mapping[str, Any] = field(default_factory=FrozenDict)
    close_from: int | None = None
    crossover: int | None = None
    wins_from: int | None = None
    beats_lower_bound: int | None = None
    qubits: int = 0
    toffolis: int = 0
    toffolis_unary: int = 0
    beats_lower_bound_in_order: int | None = None

    @classmethod
    def of(cls, name: str, row: ModelledRow, classical: int, gates: bool = True) -> "EstimateRow":
        """Make the row. A lookup may borrow the bits that its search and its addresses leave."""
        algorithm, model = row
        alphabet = model.sizes.alphabet
        states = max(phase.states for phase in model.phases.values())
        own_qubits = logical_qubits(states, alphabet, unary=True)
        spare = max(0, model.bits - own_qubits)
        toffolis = _toffolis(model, spare)

        qubits = 0
        speedup_gate_level = None
        if gates:
            single_reads = sum(each.queries - 2 * each.iterations for each in model.phases.values())
            speedup_gate_level = classical / (toffolis + single_reads)
        if gates and algorithm.method == "quantum":
            qubits = own_qubits + best_lookups(states, value_bits(alphabet), spare).borrowed

        by_phase = {phase: round(cost.queries) for phase, cost in model.phases.items()}
        return cls(
            name=name,
            queries=model.queries,
            queries_modelled=model.queries,
            queries_by_phase=FrozenDict(by_phase),
            speedup=classical / model.queries,
            speedup_gate_level=speedup_gate_level,
            peak_bits=model.bits,
            options=FrozenDict({"algorithm": algorithm.name, **model.parameters}),
            qubits=qubits,
            toffolis=round(toffolis),
            toffolis_unary=round(_toffolis(model, None)),
        )


def _toffolis(model: Model, spare: int | None) -> float:
    """Count the Toffolis of all iterations. Lookups borrow `spare` qubits, or are unary if None."""
    alphabet = model.sizes.alphabet
    return sum(
        phase.iterations * iteration_toffolis(phase.states, alphabet, phase.patterns, spare)
        for phase in model.phases.values()
    )


def at_window(task: Sizes, n: int) -> Sizes:
    """Return the same task on 2n - 1 uniform values."""
    alphabet = round(distinct_values(2 * n - 1, n))
    return replace(task, window=n, length=2 * n - 1, alphabet=alphabet, space=min(task.space, n))


def speedup(name: str, sizes: Sizes) -> float:
    """Model the speedup of a quantum row at equal memory."""
    own = model_row(name, sizes).model
    bits = sizes.memory or own.bits
    return _classical_reads(sizes.stat.name, sizes.window, bits) / own.queries


@lru_cache(256)
def _classical_reads(stat: str, window: int, bits: int) -> int:
    sizes = replace(Request(stat=stat, memory=bits).sizes(1, 1), modelled=True)
    return model_row(CLASSICAL, at_window(sizes, window)).queries


def below_the_bound(row: ModelledRow, bound: Bound) -> int | None:
    """Find the window from which a row, holding as many values, is proved to win.

    That is where it has the headroom below a `bound` of docs/lower-bound.md. At such windows its
    queries follow n^1.5 closely, so their ratio to the bound falls as n^-0.5. Each refinement moves
    to the window at which that would make it 1. It is None past the bound's largest window.
    """
    space = row.model.sizes.space
    if "held" in row.model.parameters:  # a space of s holds 2s values
        space = (int(row.model.parameters["held"]) + 1) // 2
    sizes = replace(row.model.sizes.without_options(), space=space, memory=None)
    window = lower_bound.MOST_WINDOW
    for _ in range(_REFINEMENTS):
        far = row.algorithm.model_for(at_window(sizes, window))
        allowed = allowed_share(sizes.epsilon) * bound(window, far.bits, sizes.epsilon)
        if not allowed:
            return None
        window = math.ceil(window * (far.queries / allowed) ** 2)
        if window > lower_bound.MOST_WINDOW:
            return None
    return two_digits(window)


def largest_query_error(name: str, task: Sizes) -> float | None:
    """Find the query error up to which a row still wins, or None if it loses even with none.

    The search is on log axes, between an error too small to matter and one that leaves no round
    clean.
    """

    def gain(log_error: float) -> float:
        faulty = EngineSettings(query_error=math.exp(log_error))
        try:
            return math.log(speedup(name, replace(task, engine=faulty)))
        except UnsuitedError:  # its longer lists take more bits
            return -1

    low = math.log(_NEGLIGIBLE_FAULTS / math.sqrt(task.window))
    high = math.log(_RUINOUS_ERROR)
    if gain(low) <= 0:
        return None
    while high - low > _LOG_ERROR_PRECISION:
        middle = (low + high) / 2
        if gain(middle) > 0:
            low = middle
        else:
            high = middle
    return float(f"{math.exp((low + high) / 2):.2g}")
