"""The search circuit of one block, to draw, count or export."""

from typing import Any, Unpack

import numpy as np
from qiskit import QuantumCircuit

from classical.core.errors import InputError, choice, whole
from classical.core.problem import Problem, Window
from classical.core.workspace import Workspace
from classical.encoding import Reading
from classical.moments.blocks import Boundary, common_part, load_boundary
from qslide.circuits.grover import Lookup, Oracle, search_circuit
from qslide.circuits.predicates import equal_to
from qslide.circuits.sizes import index_bits, value_bits
from qslide.engines.analytic import angle_of, success_chance

MAX_GATES = 2_000_000


def circuit(
    x: Any,
    window: Window = None,
    *,
    space: int | None = None,
    block: int = 0,
    iterations: int = 1,
    lookup: Lookup = "direct",
    boxed: bool = False,
    **reading: Unpack[Reading],
) -> QuantumCircuit:
    """The first search of block number `block`, from 0: which common position holds a boundary
    value? It measures the index register after `iterations` Grover iterations.

    The "direct" lookup is the one that the aer engine runs; "unary" has fewer Toffolis. `boxed`
    gives one empty box for each stage, for drawing. `metadata` holds the first common position,
    the number of states, the target ranks, the marked indices and the chance of measuring one.
    """
    problem = Problem.of(x, window, space, **reading)
    choice("lookup", lookup, Lookup)
    if problem.outputs == 1:
        raise InputError("the input is a single window and has no blocks; use a shorter window")
    starts = range(problem.window, problem.length, problem.space)
    start = starts[whole("block", block, 0, len(starts) - 1)]
    stop = min(start + problem.space, problem.length)
    common, width = common_part(problem.window, start, stop), value_bits(problem.data.distinct)
    if common.size == 0:
        raise InputError("the block's windows share no position; use a space below the window")
    gates = max(1, whole("iterations", iterations, 0)) * (common.size + 4) * (width + 12)
    if gates > MAX_GATES:
        raise InputError(
            f"this circuit would have about {gates:,} gates, over the limit of {MAX_GATES:,}; "
            "use a smaller window or fewer iterations, or `qslide estimate` for the counts alone"
        )
    boundary = Boundary.of(problem.space, Workspace())
    count = load_boundary(problem.tape(), boundary, problem.window, start, stop)
    targets, table = boundary.values[:count].tolist(), problem.data.ranks[common.start : start]
    patterns = tuple(equal_to(targets, index_bits(common.size)))
    oracle = Oracle(tuple(table.tolist()), width, patterns)
    built, marked = (
        search_circuit(oracle, iterations, lookup, boxed),
        np.flatnonzero(oracle.marks()),
    )
    built.metadata = {
        "first_position": common.start,
        "states": common.size,
        "targets": targets,
        "marked": marked.tolist(),
        "success_probability": success_chance(angle_of(common.size, len(marked)), iterations),
    }
    return built
