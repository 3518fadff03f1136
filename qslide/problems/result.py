"""What one run of a problem's algorithm returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from classical.core.runs.facts import Facts
from classical.core.runs.text import as_lines, labelled


@dataclass(frozen=True, kw_only=True, repr=False)
class Run:
    """A run holds an algorithm's `answer` on one input, whether it is `correct`, and its `queries`.

    `engine` is None if it made no search. `circuits` counts those that were simulated or sent, and
    `qubits` is the width of the widest. Under noise and on a sampler, `details` has the jobs and
    the shots. `notes` are things that whoever quotes the run should know, and `facts` has those
    that bear on a claim as typed fields.
    """

    algorithm: str
    answer: Any
    correct: bool
    queries: int
    engine: str | None
    grover_iterations: int
    circuits: int
    qubits: int
    epsilon: float
    seed: int
    details: Mapping[str, Any]
    notes: tuple[str, ...]
    facts: Facts = field(default_factory=Facts)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields, with the `details` spread out and without the `facts`."""
        names = (each.name for each in fields(self) if each.name not in ("details", "facts"))
        return {name: getattr(self, name) for name in names} | dict(self.details)

    def __repr__(self) -> str:
        texts = {
            "answer": f"{self.answer!r:.500}",
            "correct": str(self.correct),
            "queries": f"{self.queries:,}",
            "algorithm": f"{self.algorithm} (classical)",
            "settings": f"epsilon {self.epsilon:g}, seed {self.seed}",
        }
        if self.engine:
            texts["algorithm"] = f"{self.algorithm} (quantum), on engine {self.engine}"
            texts["circuits"] = f"{self.circuits:,}, for searches of up to {self.qubits} qubits"
        texts |= {name: f"{count:,}" for name, count in self.details.items()}
        notes = (as_lines(f"Note: {note}.") for note in self.notes)
        return "\n".join([labelled(texts, 14), *notes])
