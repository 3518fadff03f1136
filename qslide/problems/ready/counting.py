"""Approximate counting: how many of n bits are 1, give or take sqrt(n)?

Both sides may be further off with chance `epsilon`. A classical sample then has to read about half
of the bits. Quantum counting (Brassard, Hoyer and Tapp, quant-ph/9805082) takes about 8 sqrt(n)
queries.
"""

import math
from random import Random
from statistics import NormalDist

from numpy.random import Generator

from qslide import Problem, Tape


def random_bits(size: int, random: Generator) -> list[int]:
    """Make any number of ones as likely as any other, at random positions."""
    ones = random.integers(size + 1)
    return [int(each < ones) for each in random.permutation(size).tolist()]


def is_close(x: list[int], answer: int) -> bool:
    return abs(answer - sum(x)) <= math.isqrt(len(x))


def sampling(tape: Tape) -> int:
    """Read in a random order, until the normal law puts the count close enough.

    That is sooner if nearly all bits are equal. A few imagined reads of each kind, as Agresti and
    Coull add, keep a lucky start from ending it.
    """
    size = len(tape)
    allowed = math.isqrt(size) + 0.5  # the answer is rounded
    deviations = NormalDist().inv_cdf(1 - tape.epsilon / 2)
    ones = 0
    for reads, at in enumerate(Random(tape.random(2**32)).sample(range(size), size), 1):
        ones += tape[at]
        share = (ones + deviations**2 / 2) / (reads + deviations**2)
        variance = share * (1 - share) * size * (size - reads) / reads
        if deviations * math.sqrt(variance) <= allowed:
            break
    return round(ones * size / reads)


def quantum_counting(tape: Tape) -> int:
    tape.at_most(finds=1)
    return tape.estimate({1}, within=math.isqrt(len(tape)))


problem = Problem(random_bits, is_close, [sampling, quantum_counting], name="counting")
