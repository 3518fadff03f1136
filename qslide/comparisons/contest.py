"""The comparison of a problem's algorithms at one size, and how it prints."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

from classical.core.runs.result import FrozenDict
from classical.core.runs.text import as_lines, as_table
from classical.core.runs.versions import versions
from qslide.comparisons.claims import Claim
from qslide.comparisons.contest_sentences import mean_text, summary_of
from qslide.comparisons.entries import Entry, competing, judged
from qslide.comparisons.means import Interval

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["algorithm", "method", "mean queries", "95% interval", "wrong runs"]
_SHARED_IN_CSV = ("problem", "size", "seed", "seeds", "epsilon", "query_error")


@dataclass(frozen=True, kw_only=True, repr=False)
class Contest:
    """A contest has a row for each algorithm of a `problem`, run on the same inputs of one `size`.

    There is an input for each of so many `seeds`, from `seed` on, and the first has `length`
    values. `table["scan"]` is the row of that name. `speedup` is the mean queries of the cheapest
    classical row that competes, over those of the cheapest quantum one, and `interval` is its 95%
    interval. Both are None if a side is missing, and one seed gives no interval. `claim` says who
    won, and `summary` says it in words.
    """

    problem: str
    size: int
    length: int
    seed: int
    seeds: int
    epsilon: float
    query_error: float
    engine: str | None
    rows: tuple[Entry, ...]
    speedup: float | None
    interval: Interval | None
    claim: Claim
    summary: str
    notes: tuple[str, ...]
    versions: Mapping[str, str] = field(default_factory=lambda: FrozenDict(versions()))

    @classmethod
    def of(
        cls, first: Mapping[str, Any], seeds: int, rows: Sequence[Entry], notes: Sequence[str] = ()
    ) -> "Contest":
        """Judge the `rows`. `first` is the record of a run with the first seed."""
        epsilon = first["epsilon"]
        speedup, claim = judged(competing(rows, "classical"), competing(rows, "quantum"), epsilon)
        engines = dict.fromkeys(row.engine for row in rows if row.engine)
        return cls(
            problem=first["problem"],
            size=first["size"],
            length=first["input"]["length"],
            seed=first["seed"],
            seeds=seeds,
            epsilon=epsilon,
            query_error=first["query_error"],
            engine=", ".join(engines) or None,
            rows=tuple(rows),
            speedup=speedup.ratio if speedup else None,
            interval=speedup.interval if speedup else None,
            claim=claim,
            summary=summary_of(rows, speedup, claim, epsilon),
            notes=(*notes, *(f"{row.name}: {note}" for row in rows for note in row.notes)),
        )

    def __getitem__(self, name: str) -> Entry:
        return {row.name: row for row in self.rows}[name]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields of the command's `--format json`."""
        return asdict(self)

    def flat_rows(self) -> list[dict[str, Any]]:
        """Return the lines of the command's `--format csv`: each row, and then what they share."""
        shared = {name: getattr(self, name) for name in _SHARED_IN_CSV}
        shared |= {"speedup": self.speedup, **_ends("speedup", self.interval), "claim": self.claim}
        return [_flat(row) | shared for row in self.rows]

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with one row for each algorithm. Its `attrs` holds the rest."""
        import pandas as pd

        frame = pd.DataFrame(map(_flat, self.rows)).set_index("name")
        frame.attrs = {name: value for name, value in self.to_dict().items() if name != "rows"}
        return frame

    def __repr__(self) -> str:
        table = as_table(_COLUMNS, map(_cells, self.rows))
        below = "\n".join([self.summary, *(f"Note: {note}." for note in self.notes)])
        return "\n\n".join([as_lines(self._heading), table, as_lines(below)])

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            return "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)

        lines = [line("th", _COLUMNS), *(line("td", _cells(row)) for row in self.rows)]
        table = "".join(f"<tr>{each}</tr>" for each in lines)
        below = line("p", [self.summary, *(f"Note: {note}." for note in self.notes)])
        body = f"{line('p', [self._heading])}<table>{table}</table>{below}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'

    @property
    def _heading(self) -> str:
        parts = [f"seed {self.seed}", f"epsilon {self.epsilon:g}"]
        if self.seeds > 1:
            parts[0] = f"{self.seeds:,} seeds from {self.seed}"
        if self.query_error:
            parts.append(f"query error {self.query_error:g}")
        if self.engine:
            parts.append(f"engine {self.engine}")
        values = "" if self.length == self.size else f", on {self.length:,} values"
        return f"{self.problem} at size {self.size:,}{values}: {', '.join(parts)}"


def _cells(row: Entry) -> list[str]:
    interval = " to ".join(map(mean_text, row.interval or ()))
    wrong = f"{row.wrong_runs:,} of {row.runs:,}"
    if row.failed_runs:
        wrong += f", {row.failed_runs:,} more failed"
    return [row.name, row.method, mean_text(row.queries), interval, wrong]


def _flat(row: Entry) -> dict[str, Any]:
    flat = asdict(row) | _ends("queries", row.interval) | {"notes": "; ".join(row.notes)}
    del flat["interval"], flat["wrong_seeds"], flat["queries_by_seed"]
    return flat


def _ends(name: str, interval: Interval | None) -> dict[str, float | None]:
    low, high = interval or (None, None)
    return {f"{name}_low": low, f"{name}_high": high}
