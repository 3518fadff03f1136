"""Collide_k's walk: cycle finding from k starts, with redirection and cycle splitting.

After each start, everything reached lies on disjoint cycles of the redirected graph. Each vertex
that is ever redirected is recorded, and so is the cycle's predecessor at each join. Every
predecessor of a collision is then among the at most 3k recorded vertices.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from classical.core.compiling import OPTIONS, portable
from classical.core.tape import Words
from classical.core.workspace import Workspace


class Function(Protocol):
    def apply(self, vertex: Any) -> Any: ...


class Redirections(NamedTuple):
    """The recorded vertices with their current successors, found through a hash table."""

    slots: Words  # 1 + the index of a recorded vertex, or 0
    vertices: NDArray[Any]
    successors: NDArray[Any]
    recorded: Words

    @classmethod
    def of(cls, starts: int, work: Workspace, dtype: Any = np.int64) -> "Redirections":
        work.hold(8)  # the walkers, their predecessors and their step counts
        vertices, successors = (work.array(3 * starts).astype(dtype, copy=False) for _ in "vs")
        return cls(work.array(8 * starts + 1), vertices, successors, work.array(1))


def _code(vertex: Any) -> int:
    return hash(vertex)


@overload(_code, jit_options=OPTIONS)  # type: ignore
def _compiled_code(vertex: Any) -> Any:
    def itself(vertex: Any) -> Any:  # compiled vertices are integers
        return vertex

    return itself


@portable
def _slot(graph: Redirections, vertex: Any) -> int:
    slot = (_code(vertex) * 0x9E3779B9 & 0xFFFFFFFF) * len(graph.slots) >> 32
    while graph.slots[slot] and graph.vertices[graph.slots[slot] - 1] != vertex:
        slot = slot + 1 if slot + 1 < len(graph.slots) else 0
    return slot


@portable
def _step(function: Function, graph: Redirections, vertex: Any) -> tuple[Any, bool]:
    """The current successor of `vertex`, and whether `vertex` is recorded."""
    entry = graph.slots[_slot(graph, vertex)]
    if entry:
        return graph.successors[entry - 1], True
    return function.apply(vertex), False


@portable
def _redirect(graph: Redirections, vertex: Any, successor: Any) -> None:
    slot = _slot(graph, vertex)
    if not graph.slots[slot]:
        graph.vertices[graph.recorded[0]] = vertex
        graph.recorded[0] += 1
        graph.slots[slot] = graph.recorded[0]
    graph.successors[graph.slots[slot] - 1] = successor


@portable
def _cycle(function: Function, graph: Redirections, start: Any, limit: int) -> tuple[int, bool]:
    """Brent's search: the length of the cycle that `start` leads to, and whether it was seen
    before, as every old cycle holds a recorded vertex. Length 0 if the path exceeds `limit`."""
    tortoise, lap, length = start, 1, 1
    hare, old = _step(function, graph, start)
    while hare != tortoise:
        if length == lap:
            if lap > limit:
                return 0, False
            tortoise, lap, length, old = hare, 2 * lap, 0, False
        hare, recorded = _step(function, graph, hare)
        old |= recorded
        length += 1
    return length, old


@portable
def explore(function: Function, graph: Redirections, starts: Any, limit: int) -> int:
    """Walk from each start, and return the number of vertices reached. Gives up, with a number
    above `limit`, once that is certain to be exceeded. No visited set is needed to count: a tail
    is always new, and a cycle is new unless it holds a recorded vertex."""
    reached = 0
    for start in starts:
        length, old = _cycle(function, graph, start, limit)
        if length == 0:
            return limit + 1
        on_cycle = on_tail = ahead = behind = start
        for _ in range(length):
            on_cycle, ahead = ahead, _step(function, graph, ahead)[0]
        while behind != ahead:
            on_cycle, ahead = ahead, _step(function, graph, ahead)[0]
            on_tail, behind = behind, _step(function, graph, behind)[0]
            reached += 1
        if behind != start:
            _redirect(graph, on_tail, start)

        opposite = on_cycle
        for _ in range(length // 2):
            opposite, ahead = ahead, _step(function, graph, ahead)[0]
        _redirect(graph, on_cycle, ahead)
        _redirect(graph, opposite, behind)

        reached += 0 if old else length
        if reached > limit:
            break
    return reached
