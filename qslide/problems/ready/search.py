"""Search: at which position is the 1? Both sides are promised that all other values are 0.

A scan reads n / 2 values on average. Grover's search (quant-ph/9605043) takes about 2 sqrt(n)
queries.
"""

from numpy.random import Generator

from qslide import Problem, Tape


def one_marked(size: int, random: Generator) -> list[int]:
    x = [0] * size
    x[random.integers(size)] = 1
    return x


def is_the_marked_one(x: list[int], answer: int) -> bool:
    return x[answer] == 1


def scan(tape: Tape) -> int:
    """Read until the 1 turns up. By the promise, the last position need not be read."""
    last = len(tape) - 1
    return next((at for at in range(last) if tape[at] == 1), last)


def grover(tape: Tape) -> int:
    """Search the same positions, once."""
    tape.at_most(finds=1)
    last = len(tape) - 1
    match = tape.find({1}, stop=last)
    return match[0] if match else last


problem = Problem(one_marked, is_the_marked_one, [scan, grover], name="search")
