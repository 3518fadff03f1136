"""The ready-made problems. Each is one short file, to be read and copied."""

from collections.abc import Mapping
from types import MappingProxyType

from qslide.problems.problem import Problem
from qslide.problems.ready import collision, counting, minimum, search

PROBLEMS: Mapping[str, Problem] = MappingProxyType(
    {each.problem.name: each.problem for each in (search, minimum, collision, counting)}
)
"""The ready-made problems, by name."""
