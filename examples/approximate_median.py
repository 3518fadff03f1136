"""An approximate median: a value with at most 50.5% of the input on either side of it.

Both sides aim at just that, know that a value has 16 bits, and may miss with chance `epsilon`. A
classical sample needs up to 66,000 reads at `epsilon` 0.01. Quantum counting gains a square root in
the precision, but has to count at several thresholds.

qslide compare --problem examples/approximate_median.py:problem --size 65536 --seeds 10
"""

import math
from random import Random
from statistics import NormalDist, median_low
from typing import Any

from numpy.random import Generator

import qslide
from qslide import Tape

BITS = 16
OFF = 0.005  # the share of the positions by which the answer may miss the middle


def skewed(size: int, random: Generator) -> Any:
    """Draw with a random skew, so that the median cannot be guessed."""
    power = 2 ** random.uniform(-1, 1)
    return (2**BITS * random.random(size) ** power).astype(int)


def is_near_the_middle(x: Any, answer: int) -> bool:
    larger_side = max((x < answer).sum(), (x > answer).sum())
    return bool(larger_side <= (0.5 + OFF) * len(x))


def by_sampling(tape: Tape) -> int:
    """Take the median of a sample without replacement, whose size comes from the normal law."""
    if_endless = (NormalDist().inv_cdf(1 - tape.epsilon / 2) / (2 * OFF)) ** 2
    reads = math.ceil(if_endless / (1 + if_endless / len(tape)))
    positions = Random(tape.random(2**32)).sample(range(len(tape)), reads)
    return int(median_low(tape[at] for at in positions))


def by_counting(tape: Tape) -> int:
    """Halve the range of values. Count coarsely while that decides, and then more finely."""
    finest = math.floor(OFF * len(tape) / 2)
    halvings = 5
    tape.at_most(finds=BITS + halvings)
    low = 0
    high = 2**BITS - 1
    while low < high:
        middle = (low + high) // 2
        within = finest << halvings
        excess = tape.estimate(range(middle + 1), within) - len(tape) / 2
        if excess >= within:
            high = middle
        elif excess < -within:
            low = middle + 1
        elif halvings:
            halvings -= 1
        else:
            low = high = middle
    return low


problem = qslide.Problem(skewed, is_near_the_middle, [by_sampling, by_counting], name="median")

if __name__ == "__main__":
    print(qslide.fits(problem.sweep([8192, 16384, 32768, 65536, 131072])).to_string())
