"""Triangle finding: the input says of each pair of v vertices whether an edge joins them.

The pairs come in the order (0, 1), (0, 2), (1, 2), (0, 3) and so on. To be sure that there is no
triangle, a classical algorithm must see a missing side in every triple, which takes about v^2 / 4
reads. The rival here comes close to that. A search over the triples takes about 4 v^1.5 queries.
The problem's size is v.

qslide compare --problem examples/triangle.py:problem --size 24
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

import qslide
from qslide import Tape


def vertices_for(pairs: int) -> int:
    return (1 + math.isqrt(1 + 8 * pairs)) // 2


def sides_of_triples(vertices: int) -> Any:
    """Return a row for each triple of vertices, with the positions of its three pairs."""
    a, b, c = np.fromiter(combinations(range(vertices), 3), (int, 3)).T
    return np.column_stack([b * (b - 1) // 2 + a, c * (c - 1) // 2 + a, c * (c - 1) // 2 + b])


def nearly_bipartite(vertices: int, random: np.random.Generator) -> Any:
    """Split the vertices in two at random, and join half of the pairs across.

    That leaves no triangle. So that the answer cannot be guessed, one more pair is joined.
    """
    side = random.integers(2, size=vertices)
    high, low = np.tril_indices(vertices, -1)
    edges = (side[high] != side[low]) * random.integers(2, size=len(high))
    edges[random.integers(len(edges))] = 1
    return edges


def says_if_there_is_one(x: Any, answer: bool) -> bool:
    sides = np.array(x)[sides_of_triples(vertices_for(len(x)))]
    return answer == bool(sides.all(axis=1).any())


def split_and_read(tape: Tape) -> bool:
    """Split the vertices in two, and read the pairs within each part. Every triangle has one."""
    vertices = range(vertices_for(len(tape)))

    @cache
    def read(position: int) -> bool:
        return bool(tape[position])

    def joined(one: int, other: int) -> bool:
        low, high = sorted((one, other))
        return low != high and read(high * (high - 1) // 2 + low)

    side = sides_for(vertices, joined)
    within = (pair for pair in combinations(vertices, 2) if side[pair[0]] == side[pair[1]])
    edges = (pair for pair in within if joined(*pair))
    return any(joined(a, c) and joined(b, c) for a, b in edges for c in vertices)


def sides_for(vertices: range, joined: Callable[[int, int], bool]) -> dict[int, bool]:
    """Put each vertex opposite to a neighbour, so that few edges stay within a side."""
    side: dict[int, bool] = {}
    for root in vertices:
        waiting = [] if root in side else [root]
        side.setdefault(root, False)
        while waiting:
            vertex = waiting.pop()
            neighbours = [each for each in vertices if each not in side and joined(vertex, each)]
            side |= dict.fromkeys(neighbours, not side[vertex])
            waiting += neighbours
    return side


def search_triples(tape: Tape) -> bool:
    tape.at_most(finds=1)
    sides = sides_of_triples(vertices_for(len(tape)))  # which does not depend on the input
    triple = tape.search(
        len(sides),
        reads=lambda triple: sides[triple].tolist(),
        test=lambda triple, a, b, c: a == b == c == 1,
    )
    return triple is not None


problem = qslide.Problem(
    nearly_bipartite, says_if_there_is_one, [split_and_read, search_triples], name="triangle"
)

if __name__ == "__main__":
    print(qslide.fits(problem.sweep([12, 24, 48, 96])).to_string())
