"""The one prediction of time: an algorithm reports its work, and this table prices it.

The prices are for one core of the machine in docs/benchmarks.md. `python -m benchmarks timing`
checks them against real runs. They decide which engine `auto` takes, which rows of a comparison are
modelled, and which runs are refused, so a change to one can change a seeded result.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Operation = Literal[
    "comparison",
    "scanned read",
    "hashed read",
    "chained read",
    "call of a routine",
    "value tuned on",
    "value handed to a function",
    "value of a problem",
    "pair of candidates",
    "analytic search",
    "analytic round",
    "analytic item",
    "analytic pair call",
    "oracle",
    "circuit round",
    "lookup row",
    "row of a truth table",
    "bit of a bit plane",
    "diagonal entry",
    "built gate",
    "gate",
    "flipped amplitude",
    "rotated amplitude",
    "noisy job",
    "noisy gate",
    "noisy amplitude",
]

Work = Mapping[Operation, float]
"""How often a run is expected to do each operation."""

SECONDS: Work = {
    # Classical loops.
    "comparison": 1e-9,  # one step of a binary search among the values held
    "scanned read": 2e-9,
    "hashed read": 5e-9,
    "chained read": 2e-8,  # its position follows from the value read before
    "call of a routine": 3e-5,  # by the size reduction, which runs as Python
    "value tuned on": 2e-4,  # by all the baselines together
    "value handed to a function": 5e-8,  # of a user's, which defines a problem
    "value of a problem": 2e-6,  # made and labelled, and in about half of the runs read once
    "pair of candidates": 5e-6,  # of a nested search, whose functions are called under a guard
    # The analytic engine.
    "analytic search": 4e-7,
    "analytic round": 1e-8,
    "analytic item": 1e-7,  # looked at to work out the law of a pair search
    "analytic pair call": 9e-4,
    # Aer without noise.
    "oracle": 5e-4,  # setting up a new state
    "circuit round": 2e-5,
    "lookup row": 1e-5,
    "row of a truth table": 1e-5,  # a call of the user's test, and the gates for it
    "bit of a bit plane": 6e-10,
    "diagonal entry": 2e-7,
    "built gate": 2e-5,  # as a Qiskit object
    "gate": 4e-6,
    "flipped amplitude": 2e-10,
    "rotated amplitude": 1e-8,
    # Aer with noise, shot by shot.
    "noisy job": 1e-2,
    "noisy gate": 1e-5,
    "noisy amplitude": 1.5e-8,
}


class Searches(NamedTuple):
    """A run expects so many Grover searches over `states` states to find something, and not to.

    An engine turns these into `Work`.
    """

    states: int
    finding: float
    confirming: float
    textbook: bool  # BBHT's confirmation takes many times the rounds of a certified one
    blocks: float = 1  # independent parts, which can share a sampler's jobs


def seconds(work: Work) -> float:
    """Predict the time of `work`. It is good to a factor of about five."""
    return sum(SECONDS[operation] * count for operation, count in work.items())
