"""The ready-made problems. Each is one short file, to be read and copied."""

from collections.abc import Mapping

from classical.core.runs.result import FrozenDict
from qslide.problems.problem import Problem
from qslide.problems.ready import and_or, claw, collision, counting, minimum, search

PROBLEMS: Mapping[str, Problem] = FrozenDict(
    {
        each.problem.name: each.problem
        for each in (search, minimum, collision, counting, and_or, claw)
    }
)
"""The ready-made problems, by name."""
