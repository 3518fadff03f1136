"""What the columns and the lines of an estimate's table mean."""

from collections.abc import Iterable

from classical.core.runs.text import labelled

_LABEL = 22

_UNIFORM = {
    "classical": "the best classical algorithm that we know, in this memory",
    "classical-paper": "the paper's classical algorithm",
    "quantum-paper": "the paper's quantum algorithm",
    "quantum-tuned": "our leaner version of it",
    "first window": "queries to count the first window from scratch",
    "blocks": "queries to slide the window to the end",
    "queries": "all looks at the input, on average",
    "lower bound": "reads that every classical algorithm needs in this memory",
    "lower bound in order": (
        "reads that a classical algorithm needs in this memory, if it writes its answers in order"
    ),
    "bits": "the most memory held at once, qubits included",
    "speedup, QRAM": (
        "the queries of classical over this column's. It takes a QRAM, a memory that reads all "
        "positions in one query"
    ),
    "close from window": "where that speedup passes 3/4, as the window grows",
    "level at window": "where it passes 1",
    "wins from window": "where it passes the margin for a win, at least 4/3",
    "proved in order from": (
        "the window where the queries fall far enough below the bound in order. It holds as many "
        "values there, which takes more bits"
    ),
    "proved from window": "the same, for the bound on any order",
    "logical qubits": "error-free qubits, if each query is built from gates",
    "Toffolis": "the costly gates of those circuits, by the best lookup",
    "by unary lookup": "the same, by a plainer lookup that borrows no qubits",
    "speedup, gates": "the queries of classical over Toffolis and single reads",
}
_DISTINCT = _UNIFORM | {
    "classical": "reads each value once, with unbounded memory",
    "quantum-nested": "a Grover search inside another, for any input",
    "quantum-walk": "a quantum walk, for at most one pair of equal values",
    "quantum-general-walk": "a quantum walk for any input",
    "lower bound": "reads that every classical algorithm needs at worst",
    "level at window": "where that speedup passes 1, as the window grows",
    "proved from window": "where its worst case falls below the lower bound",
}
_MEANINGS = {"uniform": _UNIFORM, "distinct": _DISTINCT}


def legend(kind: str, names: Iterable[str]) -> str:
    """Say what each of `names` means in an estimate on that `kind` of input."""
    meanings = _MEANINGS[kind]
    return labelled({name: meanings[name] for name in names if name in meanings}, _LABEL)
