"""One block, or the steps of a walk, in words and a table, for the terminal and for notebooks."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from qslide.explaining import descriptions
from qslide.explaining.pair_steps import spread
from qslide.explaining.trace import Search
from qslide.explaining.traced_comparison import TracedComparison

_VALUES_SHOWN, _STEPS_SHOWN, _ROUNDS_SHOWN = 12, 16, 9


def opening(story: TracedComparison) -> list[str]:
    block, table, purpose = story.block, story.comparison, descriptions.purpose
    memory = f", {table.memory:,} bits of memory" if table.memory else ""
    run = (
        f'a run of "{story.algorithm}" on {table.length:,} values, with window {table.window:,}'
        f"{memory} and seed {table.seed}."
    )
    if story.steps:
        return [f"This is {run}", purpose(story, block.phase), descriptions.hardest_case(story)]
    window = story.window_at(block)
    values = _listed(story, story.data.ranks[window.start : window.stop].tolist())
    where = f" The window is at positions {window.start:,} to {window.stop - 1:,}: {values}."
    return [
        f"{descriptions.part(story, block).capitalize()} of {run}{where * story.counts_values}",
        f"{purpose(story, block.phase)} It searches {descriptions.positions(block)}.",
        f"{descriptions.states(block)} A position is marked if it has a value that is looked for.",
        "A round runs j Grover iterations, at 2 queries each, then measures a state and checks it, "
        "for 1 more. With t states marked, it succeeds with chance sin^2((2j+1)a), where "
        "sin^2(a)=t/N.",
    ]


def table(story: TracedComparison) -> list[list[str]]:
    """Return the names of the columns, then the lines: rounds, or else steps."""
    if story.steps:
        steps = (story.steps[at] for at in spread(len(story.steps), _STEPS_SHOWN))
        shown = (
            [s.action, f"{s.queries:,}", f"{s.chance:.1%}", f"{s.classical:.1%}"] for s in steps
        )
        return [["after", "queries", "quantum chance", "classical, at most"], *shown]
    lines = [["looked for", "marked*", "iterations", "chance*", "outcome", "queries"]]
    for search in story.block.searches:
        opened = [_listed(story, search.held, 22) or "no value", f"{search.marked:,}"]
        for cells in _rounds(story, search):
            lines.append([*opened, *cells])
            opened = ["", ""]
    return lines


def _rounds(story: TracedComparison, search: Search) -> Iterator[list[str]]:
    """Yield a line for each round. Equal ones share a line, as does the middle of a long search."""
    alike = [(each, len([*same])) for each, same in groupby(search.rounds)]
    middle = alike[_ROUNDS_SHOWN - 3 : -2] if len(alike) > _ROUNDS_SHOWN else []
    for at, (each, times) in enumerate(alike):
        if middle and at == _ROUNDS_SHOWN - 3:
            count, spent = sum(n for _, n in middle), sum(r.queries * n for r, n in middle)
            yield [f"{count:,} rounds", "", "nothing", f"{spent:,}"]
        if middle and _ROUNDS_SHOWN - 3 <= at < len(alike) - 2:
            continue
        outcome = "nothing"
        if each.found is not None:
            outcome = f"{_cut(story.label(story.data.ranks[each.found]), 9)} at {each.found:,}"
        iterations = f"{times:,} times " * (times > 1) + f"{each.iterations:,}"
        yield [iterations, f"{each.chance:.0%}", outcome, f"{times * each.queries:,}"]


def closing(story: TracedComparison) -> list[str]:
    return [
        *([descriptions.outcome(story)] if story.steps else _of_the_block(story)),
        *f"Over the whole run: {story.comparison.summary}".split("\n"),
        *(f"Note: {note}." for note in story.comparison.notes),
    ]


def _of_the_block(story: TracedComparison) -> Iterator[str]:
    block, last = story.block, story.block.searches[-1]
    yield (
        "* Only the simulator knows these: how many positions are marked, and the chance of "
        "measuring one."
    )
    if any(each.iterations == 0 for search in block.searches for each in search.rounds):
        yield descriptions.ZERO_ROUNDS
    found = sum(search.rounds[-1].found is not None for search in block.searches)
    ending = f"Searches: {len(block.searches):,}, of which {found:,} found a match."
    if last.rounds[-1].found is None:
        ending += (
            " Every round of the last one failed, so what it looked for is taken to be absent."
        )
    searching, best = sum(each.queries for each in block.searches), story.sides["classical"]
    beside = (
        f' The best classical algorithm, "{best.options.get("algorithm")}", takes about '
        f"{block.classical_reads:,} for the same share of its run."
    )
    yield (
        f"{ending} The block took {block.queries:,} queries: {searching:,} in searches, and "
        f"{block.queries - searching:,} in plain reads. With a classical scan of the same "
        f"positions in place of the searches, it takes {block.scan_reads:,}."
        + beside
        * story.counts_values
    )


def _listed(story: TracedComparison, ranks: Sequence[int], width: int = 70) -> str:
    """List as many whole values as fit, and say how many more there are."""
    if isinstance(ranks, range) and len(ranks) > 2:
        return " to ".join(_cut(story.label(ranks[end]), width // 2 - 2) for end in (0, -1))
    labels = [_cut(story.label(rank), width // 2) for rank in ranks[:_VALUES_SHOWN]]
    while True:
        more = len(ranks) - len(labels)
        text = ", ".join(labels) + f" +{more:,} more" * bool(more)
        if len(text) <= width or len(labels) == 1:
            return text
        labels.pop()


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width + 1 else f"{text[: width - 2]}..."
