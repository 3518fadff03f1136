"""A circuit to draw, count or export: of a block's first search, a walk, or a search for values."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from qiskit import QuantumCircuit

from classical.core.checks.errors import InputError, choice, refuse_options, whole
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.encoding import Encoded
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.encoding.text import compose_accents, parse_number
from classical.core.machine.randomness import given_or_drawn_seed, stream
from classical.core.machine.tape import View, stretch
from classical.core.runs.options import EngineSettings
from classical.core.runs.result import as_list
from classical.core.runs.statistics import OwnStatistic
from classical.core.runs.task import Request, Task, Window
from classical.core.structures.keys import key_of
from classical.moments.blocks import common_part
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from classical.own.algorithm import Function
from qslide.circuits.grover import Lookup, search_circuit
from qslide.circuits.sizes import value_bits
from qslide.engines.aer import GateEngine
from qslide.engines.analytic import angle_of, success_chance
from qslide.engines.workloads import MAX_TRUTH_TABLE
from qslide.explaining.following import (
    Followed,
    Phase,
    chosen_block,
    statistic_for,
)
from qslide.explaining.pair_circuit import pair_circuit
from qslide.explaining.trace import Block
from qslide.nesting.workload import attempt_gates

MAX_GATES = 2_000_000


def circuit(
    x: Any,
    window: Window = None,
    *,
    find: Iterable[Any] | None = None,
    stat: str | OwnStatistic | None = None,
    algorithm: str | Function | None = None,
    k: int | None = None,
    rank: int | None = None,
    space: int | None = None,
    memory: int | None = None,
    phase: Phase | None = None,
    block: int = 0,
    iterations: int | None = None,
    lookup: Lookup = "direct",
    boxed: bool = False,
    epsilon: float = DEFAULT_EPSILON,
    seed: int | None = None,
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> QuantumCircuit:
    """Build the circuit of a block's first search, or of a search for values of your choice.

    The keywords that are not listed are those of `qslide.explain`, which shows the same block.

    Args:
        find: Values to search the whole input for, in place of an algorithm's block.
        algorithm: By default the paper's, with an eighth of the window as its space, up to 8. For
            the nested search and the walks, the circuit is the whole of round number `block`.
        iterations: How many Grover iterations come before the index register is measured. By
            default 1 or, with `find`, the best number.
        lookup: "direct" is the one that the aer engine runs; "unary" has fewer Toffolis.
        boxed: Make each stage one gate, which draws as a box.

    Returns:
        A `QuantumCircuit`. Its `metadata` holds the `algorithm`, and the chance of success. For a
        search, it also has the first position, the number of states, the values searched for
        (`target_values`; the circuit holds their ranks, `targets`) and the marked indices. A
        search over candidates has the number of `candidates` and their `reads`, and no values. A
        nested one also has its `quantifier`, its `inner_candidates` and its `queries`.

    Example:
        >>> import qslide
        >>> qslide.circuit("abcadz", 5, space=1).metadata["marked"]
        [2]
        >>> qslide.circuit("abcadz", find=["a"]).metadata["marked"]
        [0, 3]
    """
    choice("lookup", lookup, Lookup)
    if find is not None:
        others = {
            "window": None if window == "all" else window,
            "stat": stat,
            "algorithm": algorithm,
            "space": space,
            "memory": memory,
            "phase": phase,
            "block": block,
        }
        given = [name for name, value in others.items() if value]
        refuse_options("a search for your own values", given)
        task = Request(stat="f0", window="all").task(x, missing, as_, split)
        task.data.warn_of_notes(stacklevel=2)
        values = [find] if isinstance(find, str) else list(find)
        return _search_for(task, values, iterations, lookup, boxed)
    stat = statistic_for(stat, algorithm)
    seed = given_or_drawn_seed(seed)
    settings = EngineSettings(name="analytic", workers=1)
    request = Request(
        stat=stat,
        window=window,
        k=k,
        rank=rank,
        space=space,
        memory=memory,
        epsilon=epsilon,
        seed=seed,
        engine=settings,
    )
    task = request.task(x, missing, as_, split)
    task.data.warn_of_notes(stacklevel=2)
    block = whole("block", block, 0)
    is_unsized = space is None and memory is None
    if is_unsized and not algorithm:  # or a short window would leave almost nothing in common
        task = replace(task, space=max(1, min(task.space, task.window // 8)))
    followed = Followed.of(task, algorithm or "paper")
    if is_unsized and algorithm:
        followed = followed.with_usual_space()
    return _circuit_of_block(followed, followed.phase_for(phase), block, iterations, lookup, boxed)


def _circuit_of_block(
    followed: Followed, phase: str, block: int, iterations: int | None, lookup: Lookup, boxed: bool
) -> QuantumCircuit:
    task = followed.task
    about = {"algorithm": followed.algorithm, "phase": phase, "block": block}
    is_the_papers = followed.algorithm == "paper" and followed.counts_values
    if is_the_papers and phase == BLOCKS and task.memory is None:
        count = 1 if iterations is None else iterations
        built = _search(task, *_block_of_the_paper(task, block), count, lookup, boxed)
        built.metadata |= about
        return built

    wanted = {FIRST_WINDOW: range(0), BLOCKS: range(0), phase: range(block, block + 1)}
    recorder = followed.record(wanted, keeps_oracles=True)
    if recorder.pair_rounds:
        is_given = {"iterations": iterations is not None, "lookup": lookup != "direct"}
        refuse_options(f"the circuit of {followed.algorithm}", filter(is_given.get, is_given))
        built = pair_circuit(recorder.pair_rounds[0].rounds, block, task, boxed)
    else:
        shown = chosen_block(recorder, phase, block)
        built = circuit_of_search(task, shown, iterations, lookup, boxed, followed.is_function)
    built.metadata |= about | {"seed": task.seed}
    return built


def circuit_of_search(
    task: Task, block: Block, iterations: int | None, lookup: Lookup, boxed: bool, as_ranges: bool
) -> QuantumCircuit:
    """Build a round of a block's first search. A user's function tests its values `as_ranges`."""
    count = 1 if iterations is None else iterations
    if block.attempt:
        refuse_options("the circuit of a nested search", ["lookup"] * (lookup != "direct"))
        return _nested_search(block, count, boxed)
    if block.kind == "candidates":
        return _search_of_candidates(block, count, lookup, boxed)
    held: Any = block.searches[0].held
    if as_ranges:
        held = np.array(held, np.int64)
    built = _search(task, block.items, block.states, held, count, lookup, boxed)
    if block.kind == "count":
        built.metadata["counts_within"] = block.within
    return built


def _block_of_the_paper(task: Task, block: int) -> tuple[View, int, list[int]]:
    """Return a sliding block's positions, states and values. They need no run to be known."""
    starts = range(task.window, task.length, task.space)
    start = starts[whole("block", block, 0, len(starts) - 1)]
    stop = min(start + task.space, task.length)
    ranks = task.data.ranks
    common = common_part(task.window, start, stop)
    if common.size == 0:
        raise InputError("the block's windows share no position; use a space below the window")
    leaving = ranks[start - task.window : stop - task.window]
    return common, common.size, np.union1d(leaving, ranks[start:stop]).tolist()


def _search_for(
    task: Task, values: list[Any], iterations: int | None, lookup: Lookup, boxed: bool
) -> QuantumCircuit:
    """Search all positions. A value that does not occur gets a number that is no rank."""
    if not values:
        raise InputError("find needs at least one value")
    ranks = [_rank_of(value, task.data) for value in values]
    if iterations is None:
        marked = max(1, int(np.isin(task.data.ranks, ranks).sum()))
        iterations = int(math.pi / 4 / angle_of(task.length, marked))
    items = stretch(0, task.length)
    built = _search(task, items, task.length, sorted({*ranks}), iterations, lookup, boxed)
    absent = [_plain(v) for v, rank in zip(values, ranks, strict=True) if rank == task.alphabet]
    built.metadata |= {"algorithm": None, "absent_values": absent}
    return built


def _rank_of(value: Any, data: Encoded) -> int:
    """Find a value among the input's. A text may stand for a number or a date that prints so."""
    text = compose_accents(str(value))
    number = parse_number(text.strip())
    for rank, level in enumerate(as_list(data.levels)):
        numeric = type(level) in (int, float, Decimal) and number is not None
        if level == value or str(level) == text or (numeric and Decimal(str(level)) == number):
            return rank
    return data.distinct


def _search(
    task: Task, items: View, states: int, held: Any, iterations: int, lookup: Lookup, boxed: bool
) -> QuantumCircuit:
    """Build a round with the oracle that an engine would.

    The ranks `held` are a `range` in minimum finding, and an array for a user's function.
    """
    _check_size((states + 4) * (value_bits(task.alphabet) + 12), iterations)
    engine = GateEngine(task.tape(), stream(0), task.alphabet)
    if isinstance(held, range):
        low, high = key_of(held.start, 0), key_of(held.stop, 0)
        engine.mark_between(items.start, items.start + items.size, low, high)
    elif isinstance(held, np.ndarray):
        engine.mark_all(items, states, held)
    else:
        engine.mark_none(items, states, len(held))
        for slot, value in enumerate(held):
            engine.mark(slot, value)
    built = search_circuit(engine.oracle, iterations, lookup, boxed)
    marked = np.flatnonzero(engine.oracle.marks()).tolist()
    targets: Sequence[int] = sorted(int(each) for each in held if each < task.alphabet)
    gap = items.start + items.cut
    built.metadata = {
        "first_position": int(items.start),
        "states": int(states),
        "padding": int(states - items.size),
        "skipped": [int(gap), int(gap + items.skip)] if items.skip else None,
        "iterations": iterations,
        "targets": targets,
        "target_values": [_plain(each) for each in as_list(task.data.levels[targets])],
        "marked": marked,
        "success_probability": success_chance(angle_of(states, len(marked)), iterations),
    }
    return built


def _search_of_candidates(
    block: Block, iterations: int, lookup: Lookup, boxed: bool
) -> QuantumCircuit:
    """Build a round of the first search of a block over candidates."""
    oracle = block.oracle
    if oracle is None:
        raise _too_large_a_test()
    _check_size(2 * len(oracle.table.lookup) + len(oracle.test), iterations)
    built = search_circuit(oracle, iterations, lookup, boxed)
    marked = np.flatnonzero(oracle.marks()).tolist()
    built.metadata = {
        "candidates": block.size,
        "reads": block.reads,
        "states": block.states,
        "padding": block.states - block.size,
        "iterations": iterations,
        "marked": marked,
        "success_probability": success_chance(angle_of(block.states, len(marked)), iterations),
    }
    return built


def _nested_search(block: Block, iterations: int, boxed: bool) -> QuantumCircuit:
    """Build an outer round of the first search of a block of nested ones."""
    amplified = block.amplified
    if amplified is None:
        raise _too_large_a_test()
    attempt = amplified.attempt
    _check_size(2 * attempt_gates(attempt, amplified.alphabet), iterations)
    built = amplified.circuit(iterations, boxed)
    built.metadata = {
        "candidates": block.size,
        "reads": attempt.shape.outer_reads,
        "quantifier": "every" if attempt.shape.is_every else "some",
        "inner_candidates": attempt.shape.inner,
        "inner_reads": attempt.shape.inner_reads,
        "inner_iterations": attempt.iterations,
        "queries": (2 * iterations + 1) * attempt.queries,
        "states": block.states,
        "padding": 0,
        "iterations": iterations,
        "marked": amplified.solutions,
        "success_probability": amplified.success_chance(iterations),
    }
    return built


def _too_large_a_test() -> InputError:
    return InputError(
        f"this search's test is too large to be made into gates: the limit is "
        f"{MAX_TRUTH_TABLE:,} rows of its truth table; use fewer candidates or different values"
    )


def _check_size(gates_per_iteration: int, iterations: int) -> None:
    """Keep out a circuit that would take minutes to build. A rough count will do for that."""
    gates = max(1, whole("iterations", iterations, 0)) * gates_per_iteration
    if gates > MAX_GATES:
        raise InputError(
            f"this circuit would have about {gates:,} gates, over the limit of {MAX_GATES:,}; "
            "use fewer positions or iterations, or `qslide estimate` for the counts alone"
        )


def _plain(value: Any) -> Any:
    """Return `value` in a form that JSON can hold, as QPY stores metadata as JSON."""
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int | None) else str(value)
