"""The reads that a classical algorithm needs for sliding F_0, if it writes its outputs in order.

The names here are those of docs/lower-bound.md, which has the proof. It holds for F_0 mod 2 as
well. Whatever comes from floating-point arithmetic is moved in the direction that lowers the bound.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from classical import lower_bound
from classical.lower_bound import SHARE, checked_sizes, down, up

_STAGE_HUNDREDTHS = range(30, 61)  # of the window; about 50 suit a large one


class Proof(NamedTuple):
    """These are the numbers of the proof for one length of stage."""

    stage_reads: int  # q
    steps: int  # m
    stages: int  # M

    @property
    def reads(self) -> int:
        return self.stages * self.stage_reads


def least_reads(window: float, bits: float, length: int | None = None) -> int:
    """Return the larger T of this proof and of that for any order. It may be 0.

    The arguments are those of `lower_bound.least_reads`.
    """
    own = best_proof(*checked_sizes(window, bits, length)).reads
    return max(own, by_numbering(window, bits, length))


def by_numbering(window: float, bits: float, length: int | None = None) -> int:
    """Apply the bound for any order, whose outputs carry their numbers. It holds for F_k too.

    An algorithm that writes in order can number its outputs, if it has the bits to count them.
    """
    window, bits, length = checked_sizes(window, bits, length)
    counter_bits = (length - window).bit_length()
    return lower_bound.least_reads(window, bits + counter_bits, length)


@lru_cache(maxsize=1024)
def best_proof(window: int, bits: int, length: int) -> Proof:
    """Each length of stage gives a theorem of its own, so the best one may be taken."""
    lengths = [window * hundredths // 100 for hundredths in _STAGE_HUNDREDTHS]
    proofs = [proof(window, bits, length, stage_reads) for stage_reads in lengths]
    return max(proofs, key=lambda each: each.reads)


def proof(window: int, bits: int, length: int, stage_reads: int) -> Proof:
    """Find the fewest steps for which the theorem holds. If there are none, it has no stages."""
    outputs = length - window + 1

    def stages(steps: int) -> int:
        return (outputs - 1) // steps

    def is_in_range(steps: int) -> bool:
        return 0 < 2 * steps < window and stage_reads <= window - steps and stages(steps) > 0

    def excess(steps: int) -> float:
        """Return the log of M n 2^(S+1) P(m, q) / 0.01. The theorem needs it to be at most 0."""
        log_tries = math.log(stages(steps) * outputs / SHARE) + (bits + 1) * math.log(2)
        return up(log_tries) + log_chance_of_guessing(window, window, steps, stage_reads)

    steps = 1
    while is_in_range(steps) and excess(steps) > 0:
        paid_by_a_step = -math.log(chance_for_a_step(window, window, steps, stage_reads))
        if paid_by_a_step <= 0:
            return Proof(stage_reads, steps, 0)
        steps += math.ceil(excess(steps) / paid_by_a_step)
    if not is_in_range(steps):
        return Proof(stage_reads, steps, 0)
    while is_in_range(steps - 1) and excess(steps - 1) <= 0:
        steps -= 1
    return Proof(stage_reads, steps, stages(steps))


def chance_for_a_step(window: int, alphabet: int, steps: int, reads: int) -> float:
    """Return r: the chance that the best guess of one clean step is right."""
    others = alphabet - 2 * steps
    seen = -math.expm1(-reads / others)  # f
    absent = math.exp(-(window - steps) / others)  # z
    unseen = max(0, 1 - seen - absent)  # u
    return up(seen**2 + 2 * seen * max(absent, unseen) + unseen**2 + absent**2)


def log_chance_of_guessing(window: int, alphabet: int, steps: int, reads: int) -> float:
    """Return the log of P(m, q), the lemma's bound on getting so many `steps` all right."""
    right = chance_for_a_step(window, alphabet, steps, reads)
    moving = 2 * steps / alphabet  # p
    for_dependence = (window - steps) * moving**2 / (1 - moving)
    for_repeats = 4 * steps**2 * (up(right**-2) - 1) / alphabet
    return up(for_dependence + for_repeats) - down(-steps * math.log(right))
