"""From a search's name to its schedule."""

from collections.abc import Sequence
from typing import Literal

from classical.core.randomness import Stream
from qslide.search.base import Schedule
from qslide.search.bbht import Bbht
from qslide.search.certified import Certified
from qslide.search.lists import padded_sizes

Search = Literal["bbht", "certified"]


SCHEDULE_WORDS = 8
"""A schedule's variables. Its tables depend on the parameters alone, like the program itself."""


def make_schedule(
    search: Search, share: float, sizes: Sequence[int], random: Stream, pad: bool
) -> Schedule:
    """A schedule for searches of the rising `sizes`, which misses with at most `share`."""
    if search == "bbht":
        return Bbht.of(share, random, sizes[-1])
    return Certified.of(share, padded_sizes(sizes, share) if pad else sizes)
