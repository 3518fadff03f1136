"""Every ledger has room for all that its algorithm holds, and would not if it were any smaller."""

from fnmatch import fnmatch
from functools import cache

import pytest

from classical.machine.memory import Cells
from classical.runs.statistics import STATISTICS
from qslide.algorithms.sorting import SORT
from qslide.catalogue import ALGORITHMS
from tests.ledgers.cases import CASES
from tests.ledgers.mutations import narrowed, ways_to_narrow

BY_NAME = {
    f"{each.method} {each.name} {each.answers[0]}": each
    for each in (*ALGORITHMS, SORT)
    if each is SORT or any(each.quantity_for(stat) for stat in STATISTICS.values())
}

LOOSE = {}
"""These entries are worst-case bounds. Each has the bits or the cells that it can lose unnoticed."""

SHORT = {}
"""These entries are known to be too small, by so many bits."""


def listed(table, *words):
    return next((n for pattern, n in table.items() if fnmatch(" ".join(words), pattern)), 0)


@cache
def observers(name):
    return [case.observed(BY_NAME[name]) for case in CASES[name]]


def needs(name):
    """Yield each entry that was seen, with its account's name, its need and its phase's ledger."""
    for observer in observers(name):
        for (phase, account, entry), need in observer.needs.items():
            yield entry, account.__name__, need, observer.plan.memory[phase]


def overflows(name, entry, need, ledger):
    cells = ledger.entries.get(entry, Cells(0, 0))
    if missing := listed(SHORT, name, entry):
        cells = Cells(max(1, cells.number), cells.width + missing, cells.bits + missing)
    return not need.is_met_by(cells)


def mutations(name):
    """Return each way to narrow each entry. An entry of two ledgers counts once for each account."""
    found = set()
    for observer in observers(name):
        for phase, ledger in observer.plan.memory.items():
            for entry, cells in ledger.entries.items():
                accounts = [a.__name__ for p, a, e in observer.needs if (p, e) == (phase, entry)]
                found |= {(a, entry, how) for a in accounts or [""] for how in ways_to_narrow(cells)}
    seen = {entry for account, entry, _ in found if account}
    return sorted(each for each in found if each[0] or each[1] not in seen)


def is_caught(name, account, entry, how, by=1):
    return any(
        overflows(name, entry, need, narrowed(ledger, entry, how, by))
        for each, its_account, need, ledger in needs(name)
        if (each, its_account) == (entry, account)
    )
