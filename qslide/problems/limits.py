"""Refusing, before any run, inputs that are too large or that a seed does not fix."""

import math
from contextlib import suppress

from classical.core.checks.errors import InputError, whole
from classical.core.checks.footprint import most_bytes
from classical.core.checks.limits import MAX_LENGTH, check_time
from classical.core.runs.options import EngineSettings
from classical.core.runs.timing import seconds
from classical.own.failures import defined_at
from qslide.problems.definition import Definition, generated
from qslide.problems.records import request_for
from qslide.sweeps.single_run import fingerprint
from qslide.sweeps.store import Record

_SMALL_SIZE = 1 << 10  # up to this one, an input is made with no thought for its length
_TRIED_SIZE = 64
_BYTES_FOR_A_VALUE = 28  # a low figure: the user's input, its labels, and the tape


def checked_size(problem: Definition, size: object, runs: int, force: bool) -> int:
    """Return `size`, unless so many `runs` on its inputs would take too long, or could not be."""
    size = whole("size", size, 1, MAX_LENGTH)
    length = _expected_length(problem, size)
    about = f"an input of size {size:,} would have about {length:,.0f} values"
    if length > MAX_LENGTH and not force:
        raise InputError(f"{about}, over the limit of {MAX_LENGTH:,}")
    if length * _BYTES_FOR_A_VALUE > most_bytes() and not force:
        raise InputError(
            f"{about}, which would run out of memory. Try a smaller size; or go ahead with --force "
            "(force=True)"
        )
    work = seconds({"value of a problem": runs * length})
    check_time(work, force, "a smaller size, or fewer seeds")
    return size


def _expected_length(problem: Definition, size: int) -> float:
    """Take the length to grow as a power of the size, as it does for two small ones.

    A size may count vertices, say, and its input would fill the memory before it could be refused.
    """
    if size <= _SMALL_SIZE:
        return size
    with suppress(InputError):  # the user's function need not work at those sizes
        small = sample(problem, _TRIED_SIZE, 0)["length"]
        double = sample(problem, 2 * _TRIED_SIZE, 0)["length"]
        power = min(round(math.log2(double / small)), 16)
        return float(double * (size / (2 * _TRIED_SIZE)) ** power)
    return size


def check_inputs_repeat(problem: Definition, size: int, seed: int) -> None:
    """Refuse inputs that differ between two calls. A call that fails is left to the runs."""
    try:
        repeats = sample(problem, size, seed) == sample(problem, size, seed)
    except InputError:
        return
    if not repeats:
        raise InputError(
            f"the problem's `inputs`{defined_at(problem.inputs)} gave two different inputs for one "
            "seed, so the algorithms would not get the same ones; make all draws with its argument "
            "`random`"
        )


def sample(problem: Definition, size: int, seed: int) -> Record:
    """Make an input, and return its length and hash as a sweep's file has them."""
    request = request_for(EngineSettings(), 0.5, seed)
    return fingerprint(generated(problem, size, request).task.data)
