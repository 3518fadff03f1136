"""Triangle finding: the input says of each pair of v vertices whether an edge joins them.

The pairs come in the order (0, 1), (0, 2), (1, 2), (0, 3) and so on. To be sure that there is no
triangle, the classical rival reads all v^2 / 2 of them. No classical algorithm can do with much
less than half of that, since it must see a missing side in every triple. A search over the triples
takes about 4 v^1.5 queries. The problem's size is v.

qslide compare --problem examples/triangle.py:problem --size 24
"""

import math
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


def read_pairs(tape: Tape) -> bool:
    """Keep each vertex's neighbours, and stop at the edge that closes a triangle."""
    neighbours: list[set[int]] = [set() for _ in range(vertices_for(len(tape)))]
    for high in range(len(neighbours)):
        for low in range(high):
            if tape[high * (high - 1) // 2 + low]:
                if neighbours[low] & neighbours[high]:
                    return True
                neighbours[low].add(high)
                neighbours[high].add(low)
    return False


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
    nearly_bipartite, says_if_there_is_one, [read_pairs, search_triples], name="triangle"
)

if __name__ == "__main__":
    print(qslide.fits(problem.sweep([12, 24, 48, 96])).to_string())
