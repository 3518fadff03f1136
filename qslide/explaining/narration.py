"""One block in words and a table, for the terminal and for notebooks."""

from qslide.explaining.traced_comparison import TracedComparison

_VALUES_SHOWN = 12


def opening(story: TracedComparison) -> list[str]:
    block, table = story.block, story.comparison
    window, searched = story.window_at(block), block.searched
    values = story.data.ranks[window.start : window.stop].tolist()
    if story.function:
        padding = f", padded to {block.states:,} states" * (block.states > len(searched))
        return [
            f"Block {block.number:,} of a run of {story.function} on {table.length:,} values, with "
            f"window {table.window:,} and seed {table.seed}. A block is a run of searches over the "
            f"same positions, here {searched.start:,} to {searched.stop - 1:,}{padding}: "
            f"{_listed(story, values)}.",
            "A search marks the positions that hold one of the values looked for. Each round runs "
            "some Grover iterations, at 2 queries each, and checks what it measures, for 1.",
        ]
    return [
        f"Block {block.number:,} of a run on {table.length:,} values, with window "
        f"{table.window:,}, {table.memory:,} bits of memory and seed {table.seed}. The window is "
        f"at positions {window.start:,} to {window.stop - 1:,}: {_listed(story, values)}.",
        "At each step one value leaves the window and one enters, and the count of distinct values "
        "changes only if that value is nowhere else in it. The block holds a few such values, and "
        f"searches positions {searched.start:,} to {searched.stop - 1:,} for them. Each round runs "
        "some Grover iterations, at 2 queries each, and checks what it measures, for 1. A value "
        "that is found gives its place to the next.",
    ]


def table(story: TracedComparison) -> list[list[str]]:
    """Return the names of the columns, then a line for each round.

    Each search opens with its held values.
    """
    lines = [
        [
            "looked for" if story.function else "held",
            "marked*",
            "iterations",
            "chance*",
            "outcome",
            "queries",
        ]
    ]
    for search in story.block.searches:
        opened = [_listed(story, list(search.held), 22) or "no value", f"{search.marked:,}"]
        for each in search.rounds:
            outcome = "nothing"
            if each.found is not None:
                outcome = f"{_cut(story.label(story.data.ranks[each.found]), 9)} at {each.found:,}"
            counts = f"{each.iterations:,}", f"{each.chance:.0%}", outcome, f"{each.queries:,}"
            lines.append([*opened, *counts])
            opened = ["", ""]
    return lines


def closing(story: TracedComparison) -> list[str]:
    block, last = story.block, story.block.searches[-1]
    searching = sum(each.queries for search in block.searches for each in search.rounds)
    ending = "Every value was found."
    if last.rounds[-1].found is None:
        ending = (
            "Every round of the last search failed, so the values still held are taken to be "
            f"absent: {_listed(story, list(last.held))}."
        )
    best = story.sides["classical"].options.get("algorithm")
    beside = (
        f' The best classical algorithm, "{best}", takes about {block.classical_reads:,} for as '
        "many steps."
    )
    if story.function:
        found = sum(search.rounds[-1].found is not None for search in block.searches)
        ending, beside = f"Of its {len(block.searches):,} searches, {found:,} found a match.", ""
    return [
        "* Only the simulator knows these: how many positions are marked, and the chance of "
        "measuring one.",
        f"{ending} The block took {block.queries:,} queries: {searching:,} in searches, and "
        f"{block.queries - searching:,} in plain reads. With a classical scan of the same "
        f"positions in place of the searches, it takes {block.scan_reads:,}.{beside}",
        f"Over the whole run: {story.comparison.summary}",
        *(f"Note: {note}." for note in story.comparison.notes),
    ]


def _listed(story: TracedComparison, ranks: list[int], width: int = 70) -> str:
    """List as many whole values as fit, and say how many more there are."""
    labels = [_cut(story.label(rank), width // 2) for rank in ranks[:_VALUES_SHOWN]]
    while True:
        more = len(ranks) - len(labels)
        text = ", ".join(labels) + f" +{more:,} more" * bool(more)
        if len(text) <= width or len(labels) == 1:
            return text
        labels.pop()


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width + 1 else f"{text[: width - 2]}..."
