"""Claw finding: the input is two lists f and g of n values each. For which i and j is f_i = g_j?

Both sides are promised that just one value occurs twice, once in each list. With no limit on
memory, one classical pass over both finds it, after 4 n / 3 reads on average. The algorithm of
Buhrman and others (quant-ph/0007016) takes about 6 n^(3/4) queries.
"""

import math

from numpy.random import Generator

from qslide import Problem, Tape, some

Claw = tuple[int, int] | None


def one_claw(size: int, random: Generator) -> list[int]:
    """Draw from a wide range, so that no value can be told from those that are missing."""
    x: list[int] = random.choice(2**60, 2 * size, replace=False).tolist()
    x[size + random.integers(size)] = x[random.integers(size)]
    return x


def is_a_claw(x: list[int], answer: Claw) -> bool:
    return answer is not None and x[answer[0]] == x[len(x) // 2 + answer[1]]


def both_in_turn(tape: Tape) -> Claw:
    """Read f and g in turn. The best use of the right to err is to give up at once."""
    if tape.random(2**32) < tape.epsilon * 2**32:
        return None
    size = len(tape) // 2
    in_f: dict[int, int] = {}
    in_g: dict[int, int] = {}
    for at in range(size):
        if (value := tape[at]) in in_g:
            return at, in_g[value]
        in_f[value] = at
        if (value := tape[size + at]) in in_f:
            return in_f[value], at
        in_g[value] = at
    return None


def nested_search(tape: Tape) -> Claw:
    """Search the blocks of f for one that has a value of g. Then read it, and find that value."""
    tape.at_most(finds=2)
    size = len(tape) // 2
    width = math.isqrt(size)

    def block(number: int) -> range:
        first = min(number * width, size - width)  # the last block overlaps the one before
        return range(first, first + width)

    meets_g = some(size, lambda _, j: [size + j], lambda _, j, *values: values[-1] in values[:-1])
    number = tape.search(math.ceil(size / width), block, meets_g)
    if number is None:
        return None
    in_block = {tape[i]: i for i in block(number)}
    match = tape[size:].find(in_block.keys())
    return (in_block[match[1]], match[0]) if match else None


problem = Problem(one_claw, is_a_claw, [both_in_turn, nested_search], name="claw")
