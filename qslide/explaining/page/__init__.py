"""An explanation as one page that works offline: these files, with the trace inside."""

import json
from collections.abc import Sequence
from dataclasses import fields
from importlib.resources import files
from itertools import groupby
from string import Template
from typing import Any

import numpy as np

from classical.core.machine.memory import bits_for
from classical.core.runs.text import printable
from classical.moments.questions import BLOCKS, FIRST_WINDOW
from qslide.comparisons.rows import Row
from qslide.explaining import descriptions, nested_words
from qslide.explaining.answers import Answer, Answers
from qslide.explaining.page.opening import Opening, opening
from qslide.explaining.pair_moves import Move, State, moves_of
from qslide.explaining.pair_steps import spread
from qslide.explaining.trace import Block, Race, Search
from qslide.explaining.traced_comparison import TracedComparison

_MOST_BYTES = 2_800_000
_POINTS = 2048  # in a picture
_WHOLE_INPUT = 20_000  # the most values for which the page has every rank
_LABELLED_INPUT = 128  # and every label
_CHIPS = 20  # held values that are shown for a search
_RUNS = 64  # of neighbouring ranks, beyond which a search lists its marked positions instead
_ANSWERS = 200  # that are shown for a block
_ANSWER_FIELDS = [*(each.name for each in fields(Answer)), "change"]
_SCRIPTS = (
    "frames.js",
    "drawing.js",
    "strip.js",
    "answers.js",
    "search.js",
    "walk.js",
    "run.js",
    "sandbox.js",
    "words.js",
    "player.js",
)


def page(story: TracedComparison) -> str:
    answers = Answers(story)
    blocks = [_block(story, block, answers) for block in story.blocks]
    first = opening(story)
    trace = _as_json(story, blocks, first)
    while len(trace) > _MOST_BYTES and len(blocks) > 1:
        # Keep at most three quarters of the blocks, from a little before the one that is shown.
        start = max(0, first.block - len(blocks) // 8)
        kept = max(1, len(blocks) * 3 // 4)
        blocks = blocks[start : start + kept]
        first = first._replace(block=first.block - start)
        trace = _as_json(story, blocks, first)

    def text(*names: str) -> str:
        return "\n".join((files(__name__) / name).read_text("utf-8") for name in names)

    return Template(text("page.html")).substitute(
        style=text("page.css"), script=text(*_SCRIPTS), trace=trace
    )


def _as_json(story: TracedComparison, blocks: list[dict[str, Any]], first: Opening) -> str:
    """Return the trace of `blocks` as JSON for the page.

    It is in ASCII and has no "<", so that no text of the user's can end the element that holds it.
    """
    table = story.comparison
    ranks = story.data.ranks
    phases = {block["phase"] for block in blocks}
    notes = [*_terms(story), *story.notes]
    if len(blocks) < len(story.blocks):
        notes.append(f"this page has room for {len(blocks):,} blocks")
    trace = {
        "title": printable(_title(story)),
        "subtitle": f"{story.length:,} values, {descriptions.sizes(story)}, seed {table.seed}",
        "verdict": table.summary,
        "notes": [f"{note[0].upper()}{note[1:]}." for note in notes],
        "purposes": {phase: descriptions.purpose(story, phase) for phase in sorted(phases)},
        "same_runs": printable(descriptions.same_runs(story)),
        "counts_values": story.counts_values,
        "length": story.length,
        "window": story.window,
        "questions": 2 * story.length - story.window,
        "ranks": ranks[spread(len(ranks), _WHOLE_INPUT)].tolist(),
        "is_labelled": len(ranks) <= _LABELLED_INPUT,
        "outputs": _outputs(story) if story.counts_values else None,
        "race": {side: _thinned(way) for side, way in story.race.items()},
        "ledgers": None if story.is_of_a_problem else _ledgers(story),
        "labels": _labels(story, blocks),
        "blocks": blocks,
        "answer_fields": _ANSWER_FIELDS,
        "opening": first._asdict(),
        "pairs": _pairs(story) if story.steps else None,
    }
    return json.dumps(trace, separators=(",", ":")).replace("<", r"\u003c")


def _thinned(way: Race) -> Race:
    return [way[at] for at in spread(len(way), _POINTS)]


def _labels(story: TracedComparison, blocks: list[dict[str, Any]]) -> dict[int, str]:
    """Return the user's value of each rank that `blocks` name, and of all in a short input."""
    named: set[Any] = set()
    for block in blocks:
        named.update(answer[_ANSWER_FIELDS.index("rank")] for answer in block["answers"])
        for search in block["searches"]:
            named.update((*search["held"], search["found"]))
    if len(story.data.ranks) <= _LABELLED_INPUT:
        named.update(story.data.ranks.tolist())
    return {rank: printable(story.label(rank)) for rank in named - {None}}


def _title(story: TracedComparison) -> str:
    if story.function:
        return f"The searches of {story.function}"
    task = "Counting distinct values" if story.counts_values else "Looking for two equal values"
    return f"{task}: the quantum algorithm “{story.algorithm}”"


def _terms(story: TracedComparison) -> list[str]:
    """List what a reader must know to take the pictures rightly."""
    terms = []
    if story.keeps_epsilon:
        what = "any search is wrong" if story.is_of_a_problem else "any quantum output is wrong"
        terms.append(f"the chance that {what} is at most {story.comparison.epsilon:g}")
    if story.rival:
        terms.append(f"the classical side of the race is {story.rival}")
    if not story.steps and "classical" in story.race:
        race = "the two sides' progress cannot be compared on the way, so both are drawn straight"
        if story.counts_values:
            race = "between the points at which it was seen, the classical count is drawn straight"
        terms.append(race)
    return terms


def _outputs(story: TracedComparison) -> dict[str, Any]:
    """Give the run's own outputs beside the right ones, with some of those that are wrong."""
    table = story.of_windows
    wrong = np.flatnonzero(story.run_outputs != story.outputs)
    places = sorted({*spread(len(story.outputs), _POINTS), *wrong[:_POINTS].tolist()})
    window_bits = table.window * bits_for(story.data.distinct)
    who_can = "So both could keep it, and a search has nothing to gain."
    if window_bits > (table.memory or 0):
        who_can = "So neither side can keep it."
    return {
        "points": [[at, int(story.run_outputs[at]), int(story.outputs[at])] for at in places],
        "wrong": len(wrong),
        "memory": f"To keep the window takes {window_bits:,} bits, and each side has "
        f"{table.memory:,}. {who_can}",
    }


def _pairs(story: TracedComparison) -> dict[str, Any]:
    return {
        "algorithm": story.algorithm,
        "held": story.sides["quantum"].options["held"],
        "moves": [_move(move) for move in moves_of(story.pair_rounds)],
        "about": descriptions.hardest_case(story),
        "outcome": printable(descriptions.outcome(story)),
        "pair": [int(at) for at in story.pair if at >= 0],
        "epsilon": story.comparison.epsilon,
    }


def _move(move: Move) -> dict[str, Any]:
    return move._asdict() | {"before": _points(move.before), "after": _points(move.after)}


def _points(state: State) -> list[tuple[float, float]]:
    return [(round(each.real, 5), round(each.imag, 5)) for each in state.tolist()]


def _block(story: TracedComparison, block: Block, answers: Answers) -> dict[str, Any]:
    window = story.window_at(block)
    began, ended = story.spans[block.phase, block.number]
    questions = answers.questions(block)
    counts = "queries_before", "queries", "scan_reads", "classical_reads", "states", "size", "reads"
    return {
        "title": descriptions.part(story, block),
        "phase": block.phase,
        "kind": block.kind,
        "task": descriptions.task_of(block),
        "attempt": block.attempt and nested_words.an_attempt(block.attempt),
        "span": [began, ended],
        "window": [window.start, window.stop],
        "searched": [block.searched.start, block.searched.stop],
        "skipped": [block.skipped.start, block.skipped.stop],
        "output_before": _last_output(story, began),
        "output_after": _last_output(story, ended),
        **{name: int(getattr(block, name)) for name in counts},
        "searches": [_search(story, search, block) for search in block.searches],
        "questions": [questions.start, questions.stop],
        "answers": [_answer(each) for each in answers.of(block, _ANSWERS)],
    }


def _last_output(story: TracedComparison, answered: float) -> tuple[int, int] | None:
    """Return the number and the value of the run's last output, after so many questions."""
    if not story.counts_values or answered < story.window:
        return None
    at = (round(answered) - story.window) // 2  # each step asks two questions
    return at, int(story.run_outputs[at])


def _answer(answer: Answer) -> list[Any]:
    """List an answer's fields without their names, which would take most of a long page."""
    return [getattr(answer, name) for name in _ANSWER_FIELDS]


def _search(story: TracedComparison, search: Search, block: Block) -> dict[str, Any]:
    """Describe a search.

    The page finds its marked positions itself, if it has all that it takes.
    """
    runs = _runs(search.held)
    at = search.rounds[-1].found
    between = isinstance(search.held, range) and len(search.held) > 2
    whole = len(runs) <= _RUNS and len(story.data.ranks) <= _WHOLE_INPUT
    marks: dict[str, Any] = {"runs": runs} if whole else {"positions": search.positions}
    found = None
    if block.kind == "candidates":
        marks = {"positions": search.positions, "looks_at": search.looks_at}
    elif at is not None:
        found = int(story.data.ranks[at])
    if block.attempt:
        marks["angle"] = search.angle
        marks["checks"] = [(each.checks, each.refused) for each in search.rounds]
    if block.kind == "count":
        marks["batches"] = [(each.times, each.hits, each.possible) for each in search.rounds]
    return {
        "held": runs[0] if between else list(search.held[:_CHIPS]),
        "between": between,
        "holding": len(search.held),
        "marked": search.marked,
        **marks,
        "queries_before": search.queries_before,
        "found": found,
        "at": at,
        "rounds": [each.iterations for each in search.rounds],
    }


def _runs(ranks: Sequence[int]) -> list[tuple[int, int]]:
    """Return the first and the last of each run of neighbouring ranks."""
    if isinstance(ranks, range):
        return [(ranks.start, ranks.stop - 1)]
    runs: list[tuple[int, int]] = []
    for rank in sorted(ranks):
        if runs and rank == runs[-1][1] + 1:
            runs[-1] = runs[-1][0], rank
        else:
            runs.append((rank, rank))
    return runs


def _ledgers(story: TracedComparison) -> dict[str, Any]:
    return {side: _ledger(side, row) for side, row in story.sides.items()}


def _ledger(side: str, row: Row) -> dict[str, Any]:
    """List each phase's variables.

    A function's last phase is its searches, which the page shows.
    """
    lines = {}
    for phase, entries in groupby(row.ledger, key=lambda entry: entry["phase"]):
        shown_as = FIRST_WINDOW if phase.startswith("first") else BLOCKS
        lines[shown_as] = [(entry["name"], entry["bits"]) for entry in entries]
    algorithm = row.options.get("algorithm", row.name.removeprefix("quantum-"))
    return {"name": f"{side}: {algorithm}", "lines": lines}
