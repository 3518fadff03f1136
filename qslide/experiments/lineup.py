"""Which rows a comparison has, and which algorithms may fill each. It comes from the catalogue."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from classical.checks.errors import InputError
from classical.runs.algorithm import Algorithm
from classical.runs.choosing import able
from classical.runs.statistics import Statistic
from qslide.catalogue import ALGORITHMS
from qslide.experiments.rivals import Rival, revision_of, rival
from qslide.search.lists import Designer

CLASSICAL, CLASSICAL_PAPER, UNBOUNDED = "classical", "classical-paper", "unbounded"
PAPER, TUNED, OWN_SEARCH = "quantum-paper", "quantum-tuned", "quantum-own"


class Route(NamedTuple):
    """An algorithm, with the options that it has in a row."""

    algorithm: Algorithm
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Entry:
    """A row to be: the cheapest of its `routes` fills it. `own` is a function of the user's."""

    method: str
    routes: tuple[Route, ...]
    own: Any = None


@dataclass(frozen=True)
class Lineup:
    """The rows for a statistic, by name and in their order."""

    entries: Mapping[str, Entry]

    @classmethod
    def of(
        cls,
        stat: Statistic,
        rivals: Mapping[str, Rival] | None = None,
        search: Designer | None = None,
    ) -> "Lineup":
        entries = {CLASSICAL: _any_of(stat, "classical")}
        for each in (*able(ALGORITHMS, stat, "classical"), *able(ALGORITHMS, stat, "quantum")):
            for name, options in each.rows.items():
                if each.method == "classical" and stat.quantity not in each.answers:
                    name = f"{CLASSICAL}-{each.quantity_for(stat)}"
                routes = entries[name].routes if name in entries else ()
                entries[name] = Entry(each.method, (*routes, Route(each, options)))
        quantum = [name for name in entries if entries[name].method == "quantum"]
        for name in sorted(quantum, key=lambda name: (name != PAPER, name != TUNED)):
            entries[name] = entries.pop(name)
        if search is not None:
            if not callable(search) or TUNED not in entries:
                raise InputError(
                    f"a comparison of {stat.name} takes no search option"
                    + ", except a function of your own" * (TUNED in entries)
                )
            routes = tuple(Route(a, {**o, "search": search}) for a, o in entries[TUNED].routes)
            entries[OWN_SEARCH] = replace(entries[TUNED], routes=routes, own=search)
        if not isinstance(rivals, Mapping | None):
            raise InputError("rivals must map names to functions, as in rivals={'mine': function}")
        for name, function in (rivals or {}).items():
            route = Route(rival(name, function, stat.quantity), {})
            if name in (*entries, UNBOUNDED) or name.startswith("quantum-"):
                raise InputError(f"a rival cannot be named {name!r}, as qslide's own rows are")
            entries[name] = Entry("rival", (route,), function)
        return cls(entries | {UNBOUNDED: _any_of(stat, "unbounded")})

    @property
    def yardstick(self) -> str | None:
        """The row whose bits the classical row gets, where no limit is given."""
        return next((name for name in (TUNED, CLASSICAL_PAPER) if name in self.entries), None)

    def chosen(self, given: Iterable[str] | str | None) -> list[str]:
        """The names among `given`, in the order of the rows; or all."""
        names = (
            [*self.entries] if given is None else [given] if isinstance(given, str) else [*given]
        )
        if unknown := [name for name in names if name not in self.entries]:
            raise InputError(
                f"this statistic has no algorithm {unknown[0]!r}; it has {', '.join(self.entries)}"
            )
        return [name for name in self.entries if name in names]

    def revision(self, name: str) -> int | str:
        """Differs between two runs of a row if its code may give other counts."""
        entry = self.entries[name]
        routes = entry.routes
        if name == CLASSICAL and self.yardstick:
            routes += self.entries[self.yardstick].routes
        newest = max(route.algorithm.revision for route in routes)
        return newest if entry.own is None else f"{newest}-{revision_of(entry.own)}"


def _any_of(stat: Statistic, method: str) -> Entry:
    return Entry(method, tuple(Route(each, {}) for each in able(ALGORITHMS, stat, method)))
