"""Collide_k's walk: cycle finding from k starts, with redirection and cycle splitting.

After each start, everything reached lies on disjoint cycles of the redirected graph. Each vertex
that is ever redirected is recorded, and so is the cycle's predecessor at each join. Every
predecessor of a collision is then among the at most 3k recorded vertices.

It follows the proof of the paper's Theorem 2.1, with the departures that docs/paper.md lists.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from classical.core.compiling import hashed, portable
from classical.core.machine.memory import Cells, Ledger, counter, entry, scratch
from classical.core.machine.tape import Words


class Function(Protocol):
    def apply(self, vertex: Any) -> Any: ...


class Redirections(NamedTuple):
    """This table holds the recorded vertices with their current successors."""

    vertices: NDArray[Any]
    successors: NDArray[Any]
    recorded: Words
    slots: Words  # a hash table that finds them quickly: 1 + the index of a recorded vertex, or 0

    @classmethod
    def of(cls, ledger: Ledger, dtype: Any = np.int64) -> "Redirections":
        vertices = ledger.array("vertices").astype(dtype, copy=False)
        successors = ledger.array("successors").astype(dtype, copy=False)
        return cls(vertices, successors, ledger.array("recorded"), scratch(3 * len(vertices) + 1))


@portable
def explore(function: Function, graph: Redirections, starts: Any, limit: int) -> int:
    """Walk from each start, and return the number of vertices reached.

    The walk gives up, with a number above `limit`, once that is certain to be exceeded.

    Before each start, all that was reached lies on disjoint cycles, and each of them holds a
    recorded vertex. So no visited set is needed to count: the start's tail is always new, and its
    cycle is new unless it holds a recorded vertex.
    """
    reached = 0
    for start in starts:
        length, old = _cycle(function, graph, start, limit)
        if length == 0:
            return limit + 1
        tail, last_on_tail, last_on_cycle, join = _find_join(function, graph, start, length)
        if tail:
            _redirect(graph, last_on_tail, start)  # the tail becomes a cycle of its own
        _split(function, graph, last_on_cycle, join, length)
        reached += tail
        if not old:
            reached += length
        if reached > limit:
            break
    return reached


@portable
def _find_join(
    function: Function, graph: Redirections, start: Any, length: int
) -> tuple[int, Any, Any, Any]:
    """Find the join, where the tail from `start` meets its cycle.

    Return the length of the tail, its last vertex, the cycle's vertex before the join, and the
    join. Two walkers that are one cycle's `length` apart first meet at the join.
    """
    last_on_cycle = last_on_tail = ahead = behind = start
    for _ in range(length):
        last_on_cycle, ahead = ahead, _step(function, graph, ahead)[0]
    tail = 0
    while behind != ahead:
        last_on_cycle, ahead = ahead, _step(function, graph, ahead)[0]
        last_on_tail, behind = behind, _step(function, graph, behind)[0]
        tail += 1
    return tail, last_on_tail, last_on_cycle, behind


@portable
def _split(function: Function, graph: Redirections, last: Any, join: Any, length: int) -> None:
    """Cut the cycle in which `last` leads to `join` into halves.

    Later walks that meet it are then shorter. Two opposite vertices swap their successors, and both
    are recorded.
    """
    opposite, after_opposite = last, join
    for _ in range(length // 2):
        opposite, after_opposite = after_opposite, _step(function, graph, after_opposite)[0]
    _redirect(graph, last, after_opposite)
    _redirect(graph, opposite, join)


@portable
def _cycle(function: Function, graph: Redirections, start: Any, limit: int) -> tuple[int, bool]:
    """Return the length of the cycle that `start` leads to, and whether it was seen before.

    This is Brent's search. An old cycle is recognised because it holds a recorded vertex. The
    length is 0 if the path exceeds `limit`.
    """
    tortoise = start
    lap = length = 1
    hare, old = _step(function, graph, start)
    while hare != tortoise:
        if length == lap:
            if lap > limit:
                return 0, False
            tortoise = hare
            lap *= 2
            length = 0
            old = False
        hare, recorded = _step(function, graph, hare)
        old |= recorded
        length += 1
    return length, old


@portable
def _slot(graph: Redirections, vertex: Any) -> int:
    """Return the slot that has `vertex`, or the empty one where it belongs, by linear probing."""
    scrambled = (hashed(vertex) * 0x9E3779B9) & 0xFFFFFFFF  # Fibonacci hashing, to 32 bits
    slot = (scrambled * len(graph.slots)) >> 32
    while graph.slots[slot] and graph.vertices[graph.slots[slot] - 1] != vertex:
        slot = slot + 1 if slot + 1 < len(graph.slots) else 0
    return slot


@portable
def _step(function: Function, graph: Redirections, vertex: Any) -> tuple[Any, bool]:
    """Return the current successor of `vertex`, and whether `vertex` is recorded."""
    number = graph.slots[_slot(graph, vertex)]
    if number:
        return graph.successors[number - 1], True
    return function.apply(vertex), False


@portable
def _redirect(graph: Redirections, vertex: Any, successor: Any) -> None:
    slot = _slot(graph, vertex)
    if not graph.slots[slot]:
        graph.vertices[graph.recorded[0]] = vertex
        graph.recorded[0] += 1
        graph.slots[slot] = graph.recorded[0]
    graph.successors[graph.slots[slot] - 1] = successor


def walk_ledger(starts: int, width: int) -> Ledger:
    """Declare the variables of a walk on vertices of `width` bits.

    Besides those that are recorded, the walk holds at most four vertices, and two step counts.
    """
    return Ledger(
        vertices=entry(
            Cells(3 * starts, width),
            "the recorded positions, among which any pair that the walks met lies",
        ),
        successors=entry(
            Cells(3 * starts, width), "the position to which a walk is sent from each of those"
        ),
        recorded=entry(counter(3 * starts), "how many positions are recorded"),
        walkers=entry(Cells(4, width), "the positions at which the walk's pointers stand"),
        length=entry(width + 1, "the length of the cycle, as far as it is measured"),
        lap=entry(width + 2, "the steps allowed, or taken, in this stretch of the walk"),
        reached=entry(width + 1, "how many positions this round's walks have reached"),
        old=entry(1, "whether an earlier walk found this cycle"),
    )
