"""The modelled cost of a row, and the points at which one row overtakes another."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from classical.bounds import BOUNDS
from classical.checks.limits import MAX_MODELLED
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.moments.uniform import distinct_values
from classical.runs.algorithm import Algorithm, TooLittleMemoryError, UnsuitedError
from classical.runs.result import FrozenDict
from classical.runs.statistics import statistic
from classical.runs.task import Sizes
from qslide.circuits.sizes import best_lookups, iteration_toffolis, logical_qubits, value_bits
from qslide.cost.uniform import Phase
from qslide.experiments.lineup import CLASSICAL, UNBOUNDED, Lineup

LOWER_BOUND = BOUNDS["fk-lower"]

_FARTHEST = 1 << 58


class Model(NamedTuple):
    algorithm: Algorithm
    task: Sizes
    phases: Mapping[str, Phase]

    @property
    def queries(self) -> int:
        return sum(round(each.queries) for each in self.phases.values())

    @property
    def bits(self) -> int:
        return self.algorithm.bits(self.task)


@dataclass(frozen=True, kw_only=True)
class EstimateRow:
    """`speedup` reads a query as one QRAM access. `speedup_gate_level` reads it as gates:
    classical reads over this row's `toffolis` and single reads. Those are for the best known lookup
    that needs no further memory but its address qubits, and `qubits` includes what it borrows.

    `crossover` is the window from which the row needs fewer queries than the best classical
    algorithm in as many bits, at this space or memory; None past 2^40. `beats_lower_bound` is the
    one from which it needs fewer than the paper proves that any classical algorithm does.
    """

    name: str
    queries: int
    queries_modelled: int
    queries_by_phase: Mapping[str, int]
    speedup: float
    speedup_gate_level: float | None
    peak_bits: int
    options: Mapping[str, Any] = field(default_factory=FrozenDict)
    crossover: int | None = None
    beats_lower_bound: int | None = None
    qubits: int = 0
    toffolis: int = 0
    toffolis_unary: int = 0

    @classmethod
    def of(cls, name: str, model: Model, classical: int, gates: bool = True) -> "EstimateRow":
        """A lookup may borrow every bit that the run keeps beside its search, if qubits hold
        them."""
        phases, alphabet = model.phases.values(), model.task.alphabet
        states, searching = max(each.states for each in phases), model.algorithm.method == "quantum"
        spare = max(0, model.bits - logical_qubits(states, alphabet))
        best, unary = (
            sum(
                p.iterations * iteration_toffolis(p.states, alphabet, p.patterns, lent)
                for p in phases
            )
            for lent in (spare, None)
        )
        single_reads = sum(each.queries - 2 * each.iterations for each in phases)
        borrowed = best_lookups(states, value_bits(alphabet), spare).borrowed
        return cls(
            name=name,
            queries=model.queries,
            queries_modelled=model.queries,
            queries_by_phase=FrozenDict(
                {p: round(each.queries) for p, each in model.phases.items()}
            ),
            speedup=classical / model.queries,
            speedup_gate_level=classical / (best + single_reads) if gates else None,
            peak_bits=model.bits,
            options=FrozenDict(
                {"algorithm": model.algorithm.name, **model.algorithm.reported(model.task)}
            ),
            qubits=logical_qubits(states, alphabet, unary=True) + borrowed
            if searching and gates
            else 0,
            toffolis=round(best),
            toffolis_unary=round(unary),
        )


def at_window(task: Sizes, n: int) -> Sizes:
    """The same task on 2n - 1 uniform values."""
    alphabet = round(distinct_values(2 * n - 1, n))
    return replace(task, window=n, length=2 * n - 1, alphabet=alphabet, space=min(task.space, n))


def cheapest(name: str, task: Sizes) -> Model:
    """Of the row's algorithms. Where that applies only to some inputs, the others get the next."""
    lineup, models, errors = Lineup.of(task.stat), [], []
    if lineup.entries[name].method != "quantum":
        task = replace(task, options={})
    if name in (CLASSICAL, UNBOUNDED):
        one_pass = lineup.entries[UNBOUNDED].routes[0].algorithm
        if name == UNBOUNDED or one_pass.bits(task) <= (task.memory or 0):
            reads = {FIRST_WINDOW: Phase(task.window), BLOCKS: Phase(task.outputs - 1)}
            reads = reads if "f0" in one_pass.answers else {"windows": Phase(task.length)}
            return Model(one_pass, task, reads)
    for algorithm, options in lineup.entries[name].routes:
        try:
            settled, costs = algorithm.expected(task.with_options(**options))
        except UnsuitedError as error:
            errors.append(error)
            continue
        phases = {p: cost if isinstance(cost, Phase) else Phase(cost) for p, cost in costs.items()}
        models.append(Model(algorithm, settled, phases))
    if not (sure := [model for model in models if model.task.applies == 1]):
        raise min(
            errors, key=lambda e: e.least if isinstance(e, TooLittleMemoryError) else math.inf
        )
    best, usual = (min(each, key=lambda model: model.queries) for each in (models, sure))
    share, others = best.task.applies, usual.phases
    phases = {
        phase: cost._replace(queries=share * cost.queries + (1 - share) * others[phase].queries)
        for phase, cost in best.phases.items()
    }
    return (best if share > 0.5 else usual)._replace(phases=phases)


def speedup(name: str, task: Sizes) -> float:
    """Of a quantum row, at equal memory."""
    own = cheapest(name, task)
    return _classical_reads(task.stat.name, task.window, task.memory or own.bits) / own.queries


@lru_cache(256)
def _classical_reads(stat: str, window: int, bits: int) -> int:
    task = Sizes(stat=statistic(stat), length=1, alphabet=1, window=1, space=1, memory=bits)
    return cheapest(CLASSICAL, at_window(task, window)).queries


def crossover(gain: Callable[[int], float], bits: int) -> int | None:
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
    return two_digits(high) if wins else None


def below_the_bound(model: Model) -> int:
    """With as many values held, whose bits grow with the window. The bound's constant is so small
    that this lies far past 2^40, where the queries follow n^1.5 closely."""
    task, window = model.task, float(_FARTHEST)
    space = (task.options["held"] + 1) // 2 if "held" in task.options else task.space
    task = replace(task, space=space, memory=None, options={})
    for _ in range(3):
        n = min(round(window), _FARTHEST)
        far = Model(model.algorithm, *model.algorithm.expected(at_window(task, n)))
        window = n * (far.queries / LOWER_BOUND(n, far.bits)) ** 2
    return two_digits(window)


def largest_query_error(name: str, task: Sizes) -> float | None:
    """Up to which the row still wins; None if it loses even with none. The search is on log axes,
    between an error too small to matter and one that leaves no round clean."""

    def gain(log_error: float) -> float:
        try:
            return math.log(speedup(name, task.with_options(query_error=math.exp(log_error))))
        except UnsuitedError:  # its longer lists take more bits
            return -1

    low, high = math.log(1e-3 / math.sqrt(task.window)), math.log(0.25)
    if gain(low) <= 0:
        return None
    while high - low > 0.1:
        middle = (low + high) / 2
        low, high = (middle, high) if gain(middle) > 0 else (low, middle)
    return float(f"{math.exp((low + high) / 2):.2g}")


def two_digits(window: float) -> int:
    """All that the models support."""
    return round(round(window), 1 - int(math.log10(window)))
