"""Collision finding: which two positions hold the same value?

Both sides are promised that the values come in equal pairs, with one left over if n is odd. The
birthday attack reads about 1.25 sqrt(n) of them. Brassard, Hoyer and Tapp's algorithm
(quant-ph/9705002) takes about 3 n^(1/3) queries.
"""

from collections.abc import Iterable
from random import Random

from numpy.random import Generator

from qslide import Problem, Tape

Pair = tuple[int, int] | None


def two_to_one(size: int, random: Generator) -> list[int]:
    return list((random.permutation(size) // 2).tolist())


def is_a_collision(x: list[int], answer: Pair) -> bool:
    if answer is None:
        return len(x) < 2
    one, other = answer
    return one != other and x[one] == x[other]


def read_until_a_pair(tape: Tape, positions: Iterable[int], seen: dict[int, int]) -> Pair:
    """Read the `positions`, and note in `seen` where each value is, until one comes again."""
    for at in positions:
        first = seen.setdefault(tape[at], at)
        if first != at:
            return first, at
    return None


def birthday(tape: Tape) -> Pair:
    """Read in a random order, and no position twice."""
    positions = list(range(len(tape)))
    Random(tape.random(2**32)).shuffle(positions)
    return read_until_a_pair(tape, positions, {})


def brassard_hoyer_tapp(tape: Tape) -> Pair:
    """Read a table of about n^(1/3) values. If they all differ, their twins are among the rest."""
    tape.at_most(finds=1)
    table_size = min(len(tape), 1 + round(len(tape) ** (1 / 3)))
    table: dict[int, int] = {}
    if pair := read_until_a_pair(tape, range(table_size), table):
        return pair
    match = tape.find(table.keys(), start=table_size)
    return (table[match[1]], match[0]) if match else None


problem = Problem(two_to_one, is_a_collision, [birthday, brassard_hoyer_tapp], name="collision")
