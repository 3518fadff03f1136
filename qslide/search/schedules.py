"""From a search's name to its schedule."""

from collections.abc import Sequence
from typing import Literal

from classical.core.randomness import Stream
from qslide.search.base import Schedule
from qslide.search.bbht import Bbht
from qslide.search.certified import Certified, padded_sizes

Search = Literal["bbht", "certified"]


def make_schedule(
    search: Search, share: float, sizes: Sequence[int], random: Stream, stages: int, pad: bool
) -> Schedule:
    """A schedule for searches of the rising `sizes` that misses with at most `share`. A certified
    one may `pad` them, and learns where to begin the first `stages` searches of each series."""
    if search == "bbht":
        return Bbht.of(share, random, sizes[-1])
    return Certified.of(share, padded_sizes(sizes, share) if pad else sizes, stages)


def schedule_words(search: Search, stages: int) -> int:
    """A schedule's variables. Its tables depend on the parameters alone, like the program."""
    return 4 if search == "bbht" else 5 + stages
