"""Minimum finding: what is the least value? Neither side is promised anything.

A classical algorithm has to read all n values. Durr and Hoyer's (quant-ph/9607014) searches for
ever smaller ones. Each find is a random one of those, so the searches cost about as much together
as the last few.
"""

from numpy.random import Generator

from qslide import Problem, Tape


def random_numbers(size: int, random: Generator) -> list[int]:
    """Draw from a range with a random start, so that no value shows by itself that it is least."""
    start = random.integers(-(10**12), 10**12)
    return list((start + random.integers(10**9, size=size)).tolist())


def is_least(x: list[int], answer: int) -> bool:
    return answer == min(x)


def scan(tape: Tape) -> int:
    return int(min(tape))


def durr_hoyer(tape: Tape) -> int:
    best: int = tape[tape.random(len(tape))]

    def is_smaller(value: int) -> bool:
        return value < best

    while match := tape.find(is_smaller):
        best = match[1]
    return best


problem = Problem(random_numbers, is_least, [scan, durr_hoyer], name="minimum")
