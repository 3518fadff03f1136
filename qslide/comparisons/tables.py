"""What comparisons and estimates share: parameters, rows, a sentence, and their conversions."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from classical.core.runs.result import FrozenDict, ledger_text
from classical.core.runs.versions import versions
from qslide.comparisons.claims import Claim

if TYPE_CHECKING:
    import pandas as pd

R = TypeVar("R")


def flattened(record: Mapping[str, Any]) -> dict[str, Any]:
    """Return a row with one plain value in each column."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if key == "queries_by_phase":
            flat |= {f"queries_{phase}": count for phase, count in value.items()}
        elif key == "ledger":
            flat[key] = ledger_text(value)
        elif key == "options":
            flat |= value
        elif isinstance(value, Mapping):
            flat |= {f"{key}_{name}": each for name, each in value.items()}
        elif isinstance(value, tuple | list):
            flat[key] = "; ".join(value)
        else:
            flat[key] = value
    return flat


@dataclass(frozen=True, kw_only=True)
class Table(Generic[R]):
    """A table has a row for each algorithm, with the parameters that they share and a summary.

    `table["quantum-tuned"]` is the row of that name, and so is `table["tuned"]` if that leaves no
    doubt. `memory` is the number of bits within which the quantum and the classical side are
    compared, and `claim` says what was shown at that memory. `lower_bound` is the reads that every
    classical algorithm is proved to need on such input, if a bound applies. `proved` says whether a
    quantum row beats them all. `lower_bound_in_order` and `proved_in_order` are the same for the
    classical algorithms that write their answers in order.
    """

    window: int
    space: int | None
    memory: int | None = None
    epsilon: float
    query_error: float = 0
    rows: tuple[R, ...]
    claim: Claim
    proved: bool
    summary: str
    notes: tuple[str, ...] = ()
    versions: Mapping[str, str] = field(default_factory=lambda: FrozenDict(versions()))
    lower_bound: int | None = None
    lower_bound_in_order: int | None = None
    proved_in_order: bool = False

    def __getitem__(self, name: str) -> R:
        rows: dict[str, R] = {row.name: row for row in self.rows}  # type: ignore[attr-defined]
        with_method = [rows[each] for each in rows if each.partition("-")[2] == name]
        if name not in rows and len(with_method) == 1:
            return with_method[0]
        return rows[name]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields of the command's `--format json`."""
        fields = asdict(self)
        for row in fields["rows"]:
            row.pop("facts", None)  # the notes say those in words
        return fields

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with one row for each algorithm.

        Its `attrs` holds the parameters.
        """
        import pandas as pd

        fields = self.to_dict()
        frame = pd.DataFrame(map(flattened, fields.pop("rows"))).set_index("name")
        frame.attrs = fields
        return frame

    def _repr_html_(self) -> str:
        shown = ["queries", "queries_modelled", "speedup", "speedup_gate_level", "toffolis"]
        frame = self.to_frame().filter([*shown, "peak_bits", "correct", "engine"])
        over = [row.name for row in self.rows if may_exceed_memory(row, self)]  # type: ignore[attr-defined]
        for column in frame.filter(like="speedup"):
            frame[column] = [
                _in_html(ratio, is_bracketed=name in over) for name, ratio in frame[column].items()
            ]
        table = frame.to_html(na_rep="", float_format="{:.3g}".format, index_names=False)
        texts = filter(None, (meaning_of_brackets(self), self.summary, *self.notes))
        return str(table) + "".join(f"<p>{escape(text)}</p>" for text in texts)


def may_exceed_memory(row: Any, table: Table[Any]) -> bool:
    return table.memory is not None and (row.peak_bits is None or row.peak_bits > table.memory)


def meaning_of_brackets(table: Table[Any]) -> str | None:
    """Say why some speedups stand in brackets, if any do."""
    if not any(may_exceed_memory(row, table) for row in table.rows):
        return None
    is_unknown = any(row.peak_bits is None for row in table.rows)
    excess = "than is allowed, or may" if is_unknown else "than is allowed"
    return f"A ratio in brackets is no speedup: that row holds more bits {excess}."


def _in_html(ratio: float | None, is_bracketed: bool) -> str:
    if ratio is None or math.isnan(ratio):
        return ""
    return f"({ratio:.3g})" if is_bracketed else f"{ratio:.3g}"
