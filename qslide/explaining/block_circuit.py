"""The search circuit of one block, to draw, count or export."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit

from classical.checks.errors import InputError, choice, whole
from classical.encoding.encoded import As, Missing, Split
from classical.moments.blocks import common_part
from classical.runs.result import as_list
from classical.runs.task import Request, Window
from qslide.circuits.grover import Lookup, search_circuit
from qslide.circuits.oracle import Oracle, Table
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
    missing: Missing = "error",
    as_: As | None = None,
    split: Split | None = None,
) -> QuantumCircuit:
    """Build the circuit of a block's first search: which common position holds a boundary value?

    Args:
        x, window, space, missing, as_, split: As for `qslide.run`.
        block: The block's number, from 0.
        iterations: How many Grover iterations come before the index register is measured.
        lookup: "direct" is the one that the aer engine runs; "unary" has fewer Toffolis.
        boxed: Make each stage one gate, which draws as a box.

    Returns:
        A `QuantumCircuit`. Its `metadata` holds the first common position, the number of states,
        the values searched for (`target_values`; the circuit holds their ranks, `targets`), the
        marked indices and the chance of measuring one.

    Example:
        >>> import qslide
        >>> qslide.circuit("abcadz", 5, space=1).metadata["marked"]
        [2]
    """
    task = Request("f0", window, space=space).task(x, missing, as_, split)
    if space is None:  # or a short window would leave the block almost nothing in common
        task = replace(task, space=max(1, min(task.space, task.window // 8)))
    choice("lookup", lookup, Lookup)
    if task.outputs == 1:
        raise InputError("the input is a single window and has no blocks; use a shorter window")
    starts = range(task.window, task.length, task.space)
    start = starts[whole("block", block, 0, len(starts) - 1)]
    stop = min(start + task.space, task.length)
    common, width = common_part(task.window, start, stop), value_bits(task.alphabet)
    if common.size == 0:
        raise InputError("the block's windows share no position; use a space below the window")
    gates = max(1, whole("iterations", iterations, 0)) * (common.size + 4) * (width + 12)
    if gates > MAX_GATES:
        raise InputError(
            f"this circuit would have about {gates:,} gates, over the limit of {MAX_GATES:,}; "
            "use a smaller window or fewer iterations, or `qslide estimate` for the counts alone"
        )
    ranks, leaving = task.data.ranks, slice(start - task.window, stop - task.window)
    targets, table = (
        np.union1d(ranks[leaving], ranks[start:stop]).tolist(),
        ranks[common.start : start],
    )
    patterns = tuple(equal_to(targets, index_bits(common.size)))
    oracle = Oracle(Table(tuple(table.tolist()), width), patterns)
    built, marked = (
        search_circuit(oracle, iterations, lookup, boxed),
        np.flatnonzero(oracle.marks()),
    )
    built.metadata = {
        "first_position": common.start,
        "states": common.size,
        "targets": targets,
        "target_values": [_plain(each) for each in as_list(task.data.levels[targets])],
        "marked": marked.tolist(),
        "success_probability": success_chance(angle_of(common.size, len(marked)), iterations),
    }
    return built


def _plain(value: Any) -> Any:
    """Return `value` in a form that JSON can hold, as QPY stores metadata as JSON."""
    finite = isinstance(value, float) and math.isfinite(value)
    return value if finite or isinstance(value, str | int | None) else str(value)
