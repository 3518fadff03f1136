"""What a Grover round costs, and what a faulty query does to it, where Python runs the rounds."""

from collections.abc import Iterator, Sequence

from classical.core.machine.randomness import below, uniform
from classical.core.machine.tape import charge
from qslide.engines.base import Drawing, clean_chance
from qslide.engines.counts import ITERATIONS, MOST_STATES, ROUNDS


def counted_rounds(
    engine: Drawing, states: int, rounds: Sequence[int], outcomes: Iterator[int], reads: int = 1
) -> Iterator[int]:
    """Count each of the `rounds` as its outcome is taken, and yield the index that it measured.

    An iteration loads and unloads so many `reads`. The caller pays for checking the index.
    """
    engine.tally[MOST_STATES] = max(engine.tally[MOST_STATES], states)
    for iterations, index in zip(rounds, outcomes, strict=True):
        charge(engine.tape, 2 * reads * iterations)
        engine.tally[ITERATIONS] += iterations
        engine.tally[ROUNDS] += 1
        clean = clean_chance(engine.fault, reads * iterations)
        is_faulty = engine.fault and uniform(engine.random) >= clean
        yield below(engine.random, states) if is_faulty else index
