"""An AND-OR tree: has an n by n table of bits a row of ones, and which?

Both sides are promised that a row has at most one 0, and at most one row has none. A classical
algorithm reads about 3 n^2 / 8 bits. A search for a row, whose test is a search for its 0 (Buhrman,
Cleve and Wigderson, quant-ph/9802040), takes about n log n queries.
"""

import math

from numpy.random import Generator

from qslide import Problem, Tape, every


def rows_with_one_zero(size: int, random: Generator) -> list[int]:
    """Give each row a 0. In half of the tables, one row is spared."""
    x = [1] * size**2
    spared = random.integers(2 * size)
    for row in range(size):
        x[row * size + random.integers(size)] = int(row == spared)
    return x


def is_a_row_of_ones(x: list[int], answer: int | None) -> bool:
    size = math.isqrt(len(x))
    rows = [row for row in range(size) if all(x[row * size : (row + 1) * size])]
    return answer in rows if rows else answer is None


def row_by_row(tape: Tape) -> int | None:
    """Read each row until its 0. The best use of the right to err is to give up at once."""
    if tape.random(2**32) < tape.epsilon * 2**32:
        return None
    size = math.isqrt(len(tape))
    return next((row for row in range(size) if all(tape[row * size : (row + 1) * size])), None)


def nested_search(tape: Tape) -> int | None:
    tape.at_most(finds=1)
    size = math.isqrt(len(tape))
    all_ones = every(size, lambda row, column: [row * size + column], lambda _, __, bit: bit == 1)
    return tape.search(size, lambda row: [], all_ones)


problem = Problem(rows_with_one_zero, is_a_row_of_ones, [row_by_row, nested_search], name="and-or")
