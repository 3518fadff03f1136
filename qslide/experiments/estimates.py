"""Expected costs at sizes beyond simulation. Every figure here is modelled."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, NamedTuple

from classical.bounds import BOUNDS
from classical.checks.errors import whole
from classical.checks.limits import DEFAULT_EPSILON, MAX_MODELLED, check_epsilon
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.moments.uniform import distinct_values
from classical.runs.algorithm import Algorithm, TooLittleMemoryError, UnsuitedError
from classical.runs.result import FrozenDict
from classical.runs.statistics import statistic
from classical.runs.task import Sizes, settle_room
from qslide.circuits.sizes import logical_qubits
from qslide.cost.uniform import Phase
from qslide.experiments.lineup import CLASSICAL, TUNED, UNBOUNDED, Lineup
from qslide.experiments.tables import Table

_TRUSTED_FROM = 64
_FARTHEST = 1 << 58
_F0 = statistic("f0")
_LOWER_BOUND = BOUNDS["fk-lower"]


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
    """`speedup` reads a query as one QRAM access. `speedup_gate_level` reads it as the unary
    lookup: classical reads over this row's Toffolis and single reads.

    `crossover` is the window from which the row needs fewer queries than the best classical
    algorithm in as many bits, at this space or memory; None past 2^40. `beats_lower_bound` is the
    one from which it needs fewer than the paper proves that any classical algorithm does.
    """

    name: str
    queries: int
    queries_modelled: int
    queries_by_phase: Mapping[str, int]
    speedup: float
    speedup_gate_level: float
    peak_bits: int
    options: Mapping[str, Any] = field(default_factory=FrozenDict)
    crossover: int | None = None
    beats_lower_bound: int | None = None
    qubits: int = 0
    toffolis: int = 0


@dataclass(frozen=True, kw_only=True)
class Estimate(Table[EstimateRow]):
    modelled: bool = True


class _Model(NamedTuple):
    algorithm: Algorithm
    task: Sizes
    phases: Mapping[str, Phase]

    @property
    def queries(self) -> int:
        return sum(round(each.queries) for each in self.phases.values())

    @property
    def bits(self) -> int:
        return self.algorithm.bits(self.task)


def estimate(
    window: int,
    space: int | None = None,
    *,
    memory: int | None = None,
    epsilon: float = DEFAULT_EPSILON,
) -> Estimate:
    """Expected costs of sliding F_0 on 2n - 1 uniform values, for any window n up to 2^40, with the
    rows of `qslide.compare`."""
    n, epsilon = whole("window", window, 1, MAX_MODELLED), check_epsilon(epsilon)
    space, memory, notes = settle_room(space, memory, n)
    lineup = Lineup.of(_F0)

    @cache
    def model(name: str, n: int, memory: int | None = memory) -> _Model:
        return _cheapest(lineup, name, replace(_uniform(n, space, epsilon), memory=memory))

    def gain(name: str, n: int) -> float:
        own = model(name, n)
        return model(CLASSICAL, n, memory or own.bits).queries / own.queries

    tuned = model(TUNED, n)
    bits = memory or tuned.bits
    classical, rows = model(CLASSICAL, n, bits), []
    for name, entry in lineup.entries.items():
        try:
            row = _row(name, classical if name == CLASSICAL else model(name, n), classical.queries)
        except UnsuitedError as error:
            notes += (f"{name} is left out: {error}",)
            continue
        if entry.method == "quantum":
            row = replace(
                row,
                qubits=logical_qubits(n, tuned.task.alphabet, unary=True),
                crossover=_crossover(partial(gain, name), memory or 16 * space),
                beats_lower_bound=_below_the_bound(model(name, n)),
            )
        rows.append(row)
    if n < _TRUSTED_FROM or n < 4 * tuned.task.options["held"]:
        notes += ("the model is rough for so small a search; `qslide compare` runs it exactly",)
    return Estimate(
        window=n,
        space=space if memory is None else None,
        memory=bits,
        epsilon=epsilon,
        rows=tuple(rows),
        summary=_summary(next(row for row in rows if row.name == TUNED), classical, bits),
        notes=notes,
    )


def _uniform(n: int, space: int, epsilon: float) -> Sizes:
    sizes = {"length": 2 * n - 1, "alphabet": round(distinct_values(2 * n - 1, n)), "window": n}
    return Sizes(stat=_F0, space=min(space, n), epsilon=epsilon, **sizes)  # type: ignore[arg-type]


def _cheapest(lineup: Lineup, name: str, task: Sizes) -> _Model:
    """Where the cheapest applies only to some inputs, the others get the next."""
    routes, models, errors = lineup.entries[name].routes, [], []
    if name in (CLASSICAL, UNBOUNDED):
        one_pass = lineup.entries[UNBOUNDED].routes[0].algorithm
        if name == UNBOUNDED or one_pass.bits(task) <= (task.memory or 0):
            reads = {FIRST_WINDOW: task.window, BLOCKS: task.window - 1}
            return _Model(one_pass, task, {phase: Phase(n, 0, n) for phase, n in reads.items()})
    for algorithm, options in (route for route in routes if route.algorithm.on_uniform):
        try:
            settled, costs = algorithm.expected(task.with_options(**options))
        except TooLittleMemoryError as error:
            errors.append(error)
            continue
        phases = {p: c if isinstance(c, Phase) else Phase(c, 0, c) for p, c in costs.items()}
        models.append(_Model(algorithm, settled, phases))
    if not (sure := [model for model in models if model.task.applies == 1]):
        raise min(errors, key=lambda error: error.least)
    best, usual = (min(each, key=lambda model: model.queries) for each in (models, sure))
    share = best.task.applies
    phases = {
        phase: Phase(
            *(share * a + (1 - share) * b for a, b in zip(cost, usual.phases[phase], strict=True))
        )
        for phase, cost in best.phases.items()
    }
    return (best if share > 0.5 else usual)._replace(phases=phases)


def _row(name: str, model: _Model, classical: int) -> EstimateRow:
    phases = model.phases
    return EstimateRow(
        name=name,
        queries=model.queries,
        queries_modelled=model.queries,
        queries_by_phase=FrozenDict({phase: round(each.queries) for phase, each in phases.items()}),
        speedup=classical / model.queries,
        speedup_gate_level=classical / sum(each.toffolis + each.reads for each in phases.values()),
        peak_bits=model.bits,
        options=FrozenDict(algorithm=model.algorithm.name, **model.algorithm.reported(model.task)),
        toffolis=round(sum(each.toffolis for each in phases.values())),
    )


def _crossover(gain: Callable[[int], float], bits: int) -> int | None:
    """Where `gain` passes 1. It grows about as sqrt(n), which gives the next window to try; within
    a known bracket, halving does. A window too long for the memory counts as the end."""
    low, high, n, wins = 8, MAX_MODELLED + 1, min(4 * bits + 256, MAX_MODELLED), False
    while low < high / 1.02:
        try:
            ratio = gain(n)
        except UnsuitedError:
            high, n, wins = n, math.isqrt(low * n), False
            continue
        if abs(ratio - 1) < 0.01:
            high, wins = n, True
            break
        low, high, wins = (n + 1, high, wins) if ratio < 1 else (low, n, True)
        n = min(round(n / ratio**2), MAX_MODELLED)
        n = n if low <= n < high else math.isqrt(low * high)
    return _two_digits(high) if wins else None


def _below_the_bound(model: _Model) -> int:
    """With as many values held, whose bits grow with the window. The bound's constant is so small
    that this lies far past 2^40, where the queries follow n^1.5 closely."""
    task = model.task
    space = (task.options["held"] + 1) // 2 if "held" in task.options else task.space
    window = float(_FARTHEST)
    for _ in range(3):
        n = min(round(window), _FARTHEST)
        far = _Model(model.algorithm, *model.algorithm.expected(_uniform(n, space, task.epsilon)))
        window = n * (far.queries / _LOWER_BOUND(n, far.bits)) ** 2
    return _two_digits(window)


def _two_digits(window: float) -> int:
    """All that the models support."""
    return round(round(window), 1 - int(math.log10(window)))


def _summary(tuned: EstimateRow, classical: _Model, bits: int) -> str:
    reach = f"From a window of about {tuned.beats_lower_bound:.2g}, with as many values, it needs"
    return (
        f"All figures are modelled. In {bits:,} bits of memory, against the best classical "
        f"algorithm that we know, {classical.algorithm.name}, the speedup of {TUNED} is "
        f"{tuned.speedup:,.2f} if a query is one QRAM access. If it is a gate-level lookup, whose "
        f"Toffoli count grows with the window, it is {tuned.speedup_gate_level:.2g}. Below 1, "
        f"classical wins. {reach} fewer queries than the paper's lower bound, "
        f"{_LOWER_BOUND.formula} in S bits, and so beats every classical algorithm. That theorem "
        "is for large n and uniform input, and bounds the longest run of an algorithm that is "
        "right with a constant probability."
    )
