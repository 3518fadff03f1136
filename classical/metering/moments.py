"""This module sums up the moments of a run, and finds the costliest once the widths are known."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import repeat
from operator import sub
from typing import Any

from classical.machine.memory import Cells, Ledger
from classical.metering.variables import Variable

_MOST_TALLIES = 512


class Moments:
    """These are the moments at which the function was at one place, with the same variables.

    Whole numbers that have kept the same distance from each other throughout share a leader.
    """

    def __init__(self, variables: list[Variable], values: list[int], first: bool) -> None:
        self.variables, self.base, self.first = variables, values, first
        self.measured = 0  # how many were measured in full
        self.leaders = [0] * len(values)
        self._still = list(range(len(values)))
        self.tallies: set[tuple[tuple[Variable, int], ...]] = set()

    def compare(self, columns: Iterable[Iterable[int]]) -> None:
        """Record, for each whole number, its values at some more moments."""
        pairs = zip(columns, self.base, strict=True)
        moves = [tuple(map(sub, column, repeat(base))) for column, base in pairs]
        classes: dict[object, int] = {}
        kinds = enumerate(zip(self.leaders, moves, strict=True))
        self.leaders = [classes.setdefault(kind, at) for at, kind in kinds]
        self._still = [at for at in self._still if not any(moves[at])]

    def tally(self, counts: dict[Variable, int]) -> None:
        """Record how many copies of each other variable a moment held."""
        self.tallies.add(tuple(counts.items()))
        if len(self.tallies) > _MOST_TALLIES:
            self.tallies = {tuple(_most(self.tallies).items())}

    def _charged(self, free: set[Variable], near: set[Any]) -> Iterator[Variable]:
        """Yield the whole numbers that follow neither from the parameters nor from each other.

        A distance between two of them must itself be known before the first query.
        """
        kept: list[int] = []
        for at in sorted(range(len(self.base)), key=lambda at: self.variables[at].bound):
            variable = self.variables[at]
            if variable in free:
                continue
            linked = variable.bound or at not in self._still
            if not linked or not any(
                self.leaders[other] == self.leaders[at]
                and (self.first or abs(self.base[at] - self.base[other]) in near)
                for other in kept
            ):
                kept.append(at)
                yield variable

    def held(self, free: set[Variable], near: set[Any]) -> Iterator[Counter[Variable]]:
        """Yield, for each sort of moment, how many copies of each variable are charged."""
        numbers = Counter(self._charged(free, near))
        for tally in self.tallies:
            yield numbers + Counter({each: number for each, number in tally if each not in free})


def _most(tallies: Iterable[tuple[tuple[Variable, int], ...]]) -> dict[Variable, int]:
    most: dict[Variable, int] = {}
    for tally in tallies:
        for variable, number in tally:
            most[variable] = max(number, most.get(variable, 0))
    return most


def costliest(
    phases: list[tuple[str, Moments]], known: set[Any], given: set[int]
) -> dict[str, Ledger]:
    """Return the ledger of each phase's costliest moment.

    `given` are the parameters of the run, and `known` the other numbers that precede any query.
    """
    most = _most(tally for _, moments in phases for tally in moments.tallies)
    for variable, number in most.items():
        variable.most = number
    variables = {*most, *(each for _, moments in phases for each in moments.variables)}
    constants = {
        each: value
        for each in variables
        if (value := each.constant()) is not None and len(each.floats) < 2
    }
    known = known | given | {value for each, value in constants.items() if each.early}
    near = {abs(value) + by for value in {0, *known} if type(value) is int for by in (-1, 0, 1)}
    free = {
        each
        for each, value in constants.items()
        if each.early or (each.parameter and value in known) or (each.bound and abs(value) in near)
    }
    widths = {each: each.width() for each in variables}
    best: dict[str, tuple[int, Counter[Variable]]] = {}
    for phase, moments in phases:
        for held in moments.held(free, near):
            bits = sum(widths[each] * number for each, number in held.items())
            if phase not in best or bits > best[phase][0]:
                best[phase] = bits, held
    return {phase: _ledger(held, widths) for phase, (_, held) in best.items()}


def _ledger(held: Counter[Variable], widths: dict[Variable, int]) -> Ledger:
    groups: dict[str, list[Cells]] = {}
    for variable, number in held.items():
        if widths[variable]:
            groups.setdefault(variable.label, []).append(Cells(number, widths[variable]))
    ledger = Ledger()
    for label, cells in groups.items():
        main, bits = max(cells, key=lambda each: each.bits), sum(each.bits for each in cells)
        ledger.entries[label] = main if bits == main.bits else main._replace(packed=bits)
    return ledger
