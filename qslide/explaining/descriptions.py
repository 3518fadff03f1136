"""The sentences that the terminal, the notebook and the page share."""

import math

from classical.core.checks.errors import name_of
from classical.distinctness.pairs import NO_PAIR
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from qslide.comparisons.contest import Contest
from qslide.comparisons.row_specs import CLASSICAL, TUNED, UNBOUNDED
from qslide.explaining import nested_words
from qslide.explaining.trace import Block, Round
from qslide.explaining.traced_comparison import TracedComparison

MAIN_IDEA = (
    "The count of distinct values changes only if the value that leaves the window, or the one "
    "that enters, is nowhere else in it."
)
_PURPOSES = {
    ("tuned", BLOCKS): MAIN_IDEA + " This block holds a few such values, and searches the "
    "positions that all its windows share. A value that is found gives its place to the next.",
    ("paper", BLOCKS): MAIN_IDEA + " This block holds all such values of its steps, and searches "
    "the positions that all its windows share. A value that is found is struck off.",
    ("tuned", FIRST_WINDOW): "The first window is counted from scratch. This block takes a few "
    "values, and finds out which of them occur.",
    ("paper", FIRST_WINDOW): "The first window is counted by Klauck's sort. It is cut into "
    "segments, and a heap keeps each segment's least value that is not yet counted. This block "
    "finds that value for one segment, by Durr and Hoyer's method: search for any value that is "
    "left, then for a smaller one, until a search finds nothing.",
    ("hold", BLOCKS): "To find two equal values, this block reads a few values and holds them. It "
    "then searches the positions after them for one of those.",
}
_OF_A_FUNCTION = "This block is a series of the function's searches over the same positions."
_WALKS = (
    "It loads a set of {held:,} random positions with their values, in superposition over all such "
    "sets. "
)
_PAIR_METHODS = {
    "nested": "An attempt loads {held:,} neighbouring values, chosen in superposition, and "
    "searches the rest for one of them. Each outer iteration amplifies the attempts that end with "
    "a pair. Too many would overshoot, so it tries a list of rounds, and measures after each.",
    "walk": _WALKS + "A step swaps one member for another item, for 2 queries. Every few steps, "
    "the sets that hold a pair get a phase, and the steps turn that into a larger amplitude.",
    "general-walk": _WALKS + "A step has two reflections, and takes 2 queries: an unload before "
    "the second, and a load after it. Those are its half-steps. Distinct input leaves the state as "
    "it is. A pair drives it away, and the final measurement tells the two apart.",
}

_LEAST_GAIN = 0.01  # in the chance of a find, below which it is not worth a word

ZERO_ROUNDS = (
    "A round of no iterations just checks a random position. Such rounds are cheap, and they cover "
    "the case that most positions are marked, in which longer rounds can overshoot."
)


def purpose(story: TracedComparison, phase: str) -> str:
    """Say what a block of this `phase` is for or, with no searches, how the algorithm works."""
    if story.steps:
        return _PAIR_METHODS[story.algorithm].format(**story.sides["quantum"].options)
    return _OF_A_FUNCTION if story.function else _PURPOSES[story.algorithm, phase]


def task_of(block: Block) -> str | None:
    """Say what a function's block does, if it searches candidates or counts."""
    if block.attempt:
        return nested_words.task(block.attempt)
    if block.kind == "candidates":
        looks = "1 position" if block.reads == 1 else f"{block.reads:,} positions"
        return (
            f"This block searches {block.size:,} candidates. Each looks at {looks} of the input, "
            "and is marked if the values there pass the function's test."
        )
    if block.kind == "count":
        closely = f"to within {block.within:,}" if block.within else "exactly"
        return (
            f"This block counts the matches among {positions(block)}, {closely}. How often a round "
            "matches depends on their number, and the longer the round, the more finely."
        )
    return None


def part(story: TracedComparison, block: Block) -> str:
    """Name a block, as in "sliding phase, block 3"."""
    name = f"block {block.number:,}"
    if not story.counts_values:
        return name
    phase = "sliding phase" if block.phase == BLOCKS else "first window"
    return f"{phase}, {name}"


def positions(block: Block) -> str:
    """Name the positions that a block searches."""
    first, last = block.searched.start, block.searched.stop - 1
    gap = block.skipped
    if gap and gap.start > first and gap.stop <= last:
        return f"positions {first:,} to {gap.start - 1:,} and {gap.stop:,} to {last:,}"
    if first in gap:
        first = gap.stop
    if last in gap:
        last = gap.start - 1
    return f"positions {first:,} to {last:,}" if first < last else f"position {first:,}"


def states(block: Block) -> str:
    """Say what the search's states are, and why there may be more than positions."""
    padding = block.states - block.size
    item = "candidate" if block.kind == "candidates" else "position"
    if not padding:
        return f"The search has N = {block.states:,} states, one for each {item}."
    return (
        f"The search has N = {block.states:,} states: {block.size:,} for the {item}s, and "
        f"{padding:,} of padding, which are never marked. A list of rounds is certified for one N, "
        "so a search is padded up to a size that has a cheap list."
    )


def why_it_gains(block: Block) -> str | None:
    """Set the block's best round against as many classical queries, if it does better."""
    item = "candidates" if block.kind == "candidates" else "positions"
    gains = [
        (each.chance - _by_sampling(block, search.marked, each), search.marked, each)
        for search in block.searches
        for each in search.rounds
        if each.iterations
    ]
    gain, marked, best = max(gains, key=lambda each: each[0], default=(0, 0, None))
    if best is None or gain < _LEAST_GAIN:
        return None
    return (
        f"Why a search gains: with {marked:,} marked, its round of {best.queries:,} queries "
        f"succeeds with a chance of {best.chance:.0%}. As many classical reads, spent on random "
        f"{item}, have a chance of {best.chance - gain:.1%}. A classical chance grows in step with "
        "the reads. Iterations make an amplitude grow in that way, and the chance is its square. "
        "So about sqrt(N/t) of them do the work of N/t classical tries."
    )


def _by_sampling(block: Block, marked: int, like: Round) -> float:
    """Return the chance of a find by as many classical queries, with no item tried twice."""
    tries = min(block.size, like.queries // like.reads)
    return 1 - math.prod(max(0, 1 - marked / (block.size - each)) for each in range(tries))


def same_runs(story: TracedComparison) -> str:
    """Say how `compare` gives the same totals, which it does not by its own defaults."""
    options = []
    for name, value in story.settings.items():
        if callable(value):
            value = f"FILE.py:{name_of(value)}"
        options.append(f"--{name} {value}")
    if story.is_of_a_problem:
        return f'This is the first of the runs that compare makes with "{" ".join(options)}".'
    rows = [row.name for row in story.comparison.rows]
    rivals = [name for name in rows if name not in (CLASSICAL, UNBOUNDED, story.row)]
    options += [f"--rival FILE.py:{name}" for name in [story.function, *rivals] if name]
    listed = " ".join(options)
    advice = (
        "The defaults of compare differ from those of explain. For this run, give it the same "
        f'input and "{listed}".'
    )
    if "space" in story.settings and story.row != TUNED and not story.function:
        advice += (
            f" With a space, it gives the classical side the bits of {TUNED}. For the classical "
            f'total here, give it "--memory {story.of_windows.memory}" in place of the space.'
        )
    return advice


def sizes(story: TracedComparison) -> str:
    """Give the window, the space if that settled the memory, and the memory; or the problem."""
    if isinstance(story.comparison, Contest):
        return f"the problem {story.comparison.problem} at size {story.comparison.size:,}"
    table = story.of_windows
    parts = [f"window {table.window:,}"]
    if "space" in story.settings and not story.function:
        parts.append(f"space {story.settings['space']:,}")
    if table.memory:
        parts.append(f"{table.memory:,} bits of memory")
    return ", ".join(parts)


def hardest_case(story: TracedComparison) -> str:
    """Say what the chances of a story's `steps` are about."""
    placed = ", far apart" if story.algorithm == "nested" else ""
    success = "noticing" if story.algorithm == "general-walk" else "finding"
    return (
        f"The quantum chance is that of {success} a pair by measuring after each step, if just two "
        f"of the {story.length:,} values are equal{placed}. With q reads, no classical "
        "algorithm finds a pair that is hidden at random with a chance above q(q-1)/(n(n-1))."
    )


def outcome(story: TracedComparison) -> str:
    """Say what the first call of the nested search or a walk measured on this input."""
    one, other = story.pair
    spent = story.block.queries
    found = "found no pair"
    if one >= 0:
        value = story.label(story.data.ranks[one])
        found = f"found the value {value} at positions {one:,} and {other:,}"
    elif story.pair != NO_PAIR and not story.run_outputs.all():
        found = "found that there is a pair, though not where"
    rest = story.sides["quantum"].queries - spent
    what = "confirm it" if len(story.outputs) == 1 else "settle each window"
    more = f" It took {rest:,} more to {what}." if rest else ""
    return f"On this input, it {found} in {spent:,} queries.{more}"
