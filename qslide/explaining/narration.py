"""One block, or the steps of a walk, in words and tables, for the terminal and for notebooks."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from classical.core.runs.text import WIDTH
from classical.moments.questions import BLOCKS
from qslide.explaining import descriptions, nested_words
from qslide.explaining.answers import Answer, Answers
from qslide.explaining.count_narration import counting
from qslide.explaining.pair_steps import spread
from qslide.explaining.trace import Round, Search
from qslide.explaining.traced_comparison import TracedComparison

Table = list[list[str]]
"""The names of the columns, and then the lines."""

_VALUES_SHOWN = 12
_ANSWERS_SHOWN = 12
_LEAST_WIDTH = 18  # of what a search looked for
_STEPS_SHOWN = 16
_FIRST_ROUNDS_SHOWN = 6  # lines of a long search, before the one for its middle
_LAST_ROUNDS_SHOWN = 2


def narration(story: TracedComparison) -> Iterator[str | Table]:
    """Yield the paragraphs and the tables, in order."""
    yield from _opening(story)
    if story.steps:
        yield _step_table(story)
        yield descriptions.outcome(story)
    elif story.block.kind == "count":
        yield from counting(story.block)
    else:
        yield _round_table(story)
        yield from _of_the_block(story)
    if story.is_of_a_problem and len(story.blocks) > 1:
        yield (
            "A block is a series of searches among the same items. This run has blocks up to "
            f"number {story.blocks[-1].number:,}, and --block B (block=B) shows another."
        )
    yield from f"Over the whole run: {story.comparison.summary}".split("\n")
    notes = story.notes if story.is_of_a_problem else story.comparison.notes
    yield from (f"Note: {note}." for note in notes)
    yield descriptions.same_runs(story)


def _opening(story: TracedComparison) -> list[str]:
    block = story.block
    table = story.comparison
    purpose = descriptions.purpose(story, block.phase)
    link = "for" if story.is_of_a_problem else "with"
    run = (
        f'a run of "{story.algorithm}" on {story.length:,} values, {link} '
        f"{descriptions.sizes(story)} and seed {table.seed}."
    )
    if story.steps:
        return [f"This is {run}", purpose, descriptions.hardest_case(story)]
    heading = f"{descriptions.part(story, block).capitalize()} of {run}"
    if story.counts_values:
        window = story.window_at(block)
        values = _listed(story, story.data.ranks[window.start : window.stop].tolist())
        heading += f" The window is at positions {window.start:,} to {window.stop - 1:,}: {values}."
    if block.attempt:
        parts = nested_words.task, nested_words.an_attempt, nested_words.a_round
        return [heading, *(part(block.attempt) for part in parts)]
    states = descriptions.states(block)
    if block.kind == "positions":
        states += " A position is marked if it has a value that is looked for."
    if block.kind == "count":
        values = _listed(story, block.searches[0].held) or "none"
        states += f" A position is marked if it has one of these values: {values}."
    return [
        heading,
        descriptions.task_of(block) or f"{purpose} It searches {descriptions.positions(block)}.",
        states,
        f"A round runs j Grover iterations, at {2 * block.reads:,} queries each, then measures a "
        f"state and checks it, for {block.reads:,} more. With t states marked, it succeeds with "
        "chance sin^2((2j+1)a), where sin^2(a)=t/N.",
    ]


def _step_table(story: TracedComparison) -> Table:
    lines = [["after", "queries", "quantum chance", "classical, at most"]]
    for at in spread(len(story.steps), _STEPS_SHOWN):
        step = story.steps[at]
        chances = f"{step.chance:.1%}", f"{step.classical:.1%}"
        lines.append([step.action, f"{step.queries:,}", *chances])
    return lines


def _round_table(story: TracedComparison) -> Table:
    """Give each search its rounds. What it looked for gets the width that they leave."""
    lines = [["marked*", "round", "iterations", "chance*", "outcome", "queries"]]
    opened: list[Search | None] = []  # for each line, the search that begins in it
    for search in story.block.searches:
        for at, cells in enumerate(_rounds(story, search)):
            lines.append(["" if at else f"{search.marked:,}", *cells])
            opened.append(None if at else search)
    used = sum(max(map(len, column)) + 2 for column in zip(*lines, strict=True))
    width = max(_LEAST_WIDTH, WIDTH - 1 - used)
    firsts = [_looked_for(story, search, width) if search else "" for search in opened]
    return [[first, *line] for first, line in zip(["looked for", *firsts], lines, strict=True)]


def _looked_for(story: TracedComparison, search: Search, width: int) -> str:
    """List what a search held. If not all of it fits, the value that it found comes first."""
    if story.block.kind == "candidates":
        return "a solution"
    held = search.held
    at = search.rounds[-1].found
    text = _listed(story, held, width)
    if at is None or isinstance(held, range) or not text.endswith(" more"):
        return text or "no value"
    found = int(story.data.ranks[at])
    return _listed(story, [found, *(rank for rank in held if rank != found)], width)


def _rounds(story: TracedComparison, search: Search) -> Iterator[list[str]]:
    """Yield a line for each round. Equal ones share a line, as does the middle of a long search."""
    groups = [list(same) for _, same in groupby(search.rounds)]
    middle = slice(_FIRST_ROUNDS_SHOWN, -_LAST_ROUNDS_SHOWN)
    if groups[middle]:
        groups[middle] = [list(chain.from_iterable(groups[middle]))]
    first = 1
    for group in groups:
        yield _round_line(story, first, group)
        first += len(group)


def _round_line(story: TracedComparison, first: int, rounds: Sequence[Round]) -> list[str]:
    """Describe `rounds`, which begin with number `first` of their search."""
    numbers = _between(f"{first:,}", f"{first + len(rounds) - 1:,}", "-")
    counts = [each.iterations for each in rounds]
    iterations = _between(f"{min(counts):,}", f"{max(counts):,}", " to ")
    if len(rounds) > 1 and len(set(counts)) == 1:
        iterations += " each"
    chances = [each.chance for each in rounds]
    chance = _between(f"{100 * min(chances):.0f}", f"{100 * max(chances):.0f}", "-")
    outcome = "nothing"
    at = rounds[-1].found
    if at is not None and story.block.kind == "candidates":
        outcome = f"candidate {at:,}"
    elif at is not None:
        outcome = f"{_cut(story.label(story.data.ranks[at]), 9)} at {at:,}"
    elif refused := [each.refused for each in rounds if each.refused is not None]:
        outcome = f"{refused[0]:,} fails its check" if len(refused) == 1 else "failed checks"
    queries = sum(each.queries for each in rounds)
    return [numbers, iterations, f"{chance}%", outcome, f"{queries:,}"]


def _between(low: str, high: str, joint: str) -> str:
    return low if low == high else f"{low}{joint}{high}"


def _of_the_count(story: TracedComparison) -> Iterator[str | Table]:
    """Show what the answers of a sliding block do to the count."""
    reader = Answers(story)
    answers = reader.of(story.block, _ANSWERS_SHOWN)
    if story.block.phase != BLOCKS or not answers:
        return
    asked = len(reader.questions(story.block))
    which = "answers" if asked == len(answers) else f"first {len(answers)} of {asked:,} answers"
    first = answers[0]
    start = "" if first.count is None else f" from {first.count - first.change:,}"
    yield f"The block's {which} move the count{start}:"
    lines = [["value", "position", "elsewhere in the window?", "change", "count"]]
    for each in answers:
        value = f"{_cut(story.label(each.rank), 12)} {each.role}"
        change = f"{each.change:+}" if each.change else "0"
        lines.append([value, f"{each.position:,}", _where(each), change, f"{each.count or 0:,}"])
    yield [line[:-1] for line in lines] if first.count is None else lines


def _where(answer: Answer) -> str:
    if answer.at is None:
        return "missed by the search" if answer.missed else "no"
    how = "a plain read" if answer.found_in is None else "a search"
    return f"at {answer.at:,}, by {how}"


def _of_the_block(story: TracedComparison) -> Iterator[str | Table]:
    block = story.block
    items = "candidates" if block.kind == "candidates" else "positions"
    yield (
        f"* Only the simulator knows these: how many {items} are marked, and the chance of "
        "measuring one."
    )
    if any(each.iterations == 0 for search in block.searches for each in search.rounds):
        yield descriptions.ZERO_ROUNDS.replace("position", items[:-1])
    if story.is_of_a_problem and not block.attempt and (why := descriptions.why_it_gains(block)):
        yield why
    yield from _of_the_count(story)
    found = sum(search.rounds[-1].found is not None for search in block.searches)
    ending = f"Searches: {len(block.searches):,}, of which {found:,} found a match."
    if block.searches[-1].rounds[-1].found is None:
        ending += (
            " Every round of the last one failed, so what it looked for is taken to be absent."
        )
    searching = sum(each.queries for each in block.searches)
    ending += (
        f" The block took {block.queries:,} queries: {searching:,} in searches, and "
        f"{block.queries - searching:,} in plain reads. With a classical scan of the same "
        f"{items} in place of the searches, it takes {block.scan_reads:,}."
    )
    if block.kind == "candidates":
        ending += " That scan pays only once for a position that several candidates look at."
    if story.counts_values:
        best = story.sides["classical"].options.get("algorithm")
        ending += (
            f' The best classical algorithm, "{best}", takes about '
            f"{block.classical_reads:,} for the same share of its run."
        )
    yield ending


def _listed(story: TracedComparison, ranks: Sequence[int], width: int = 70) -> str:
    """List as many whole values as fit, and say how many more there are."""
    if isinstance(ranks, range) and len(ranks) > 2:
        return " to ".join(_cut(story.label(ranks[end]), width // 2 - 2) for end in (0, -1))
    labels = [_cut(story.label(rank), width // 2) for rank in ranks[:_VALUES_SHOWN]]
    while True:
        more = len(ranks) - len(labels)
        text = ", ".join(labels)
        if more:
            text += f" +{more:,} more"
        if len(text) <= width or len(labels) == 1:
            return text
        labels.pop()


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width + 1 else f"{text[: width - 2]}..."
