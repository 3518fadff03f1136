"""An explanation as one page that works offline: these files, with the trace inside."""

import json
from importlib.resources import files
from itertools import groupby
from string import Template
from typing import Any

import numpy as np

from classical.moments.questions import BLOCKS, FIRST_WINDOW
from qslide.comparisons.claims import keeps_epsilon
from qslide.comparisons.rows import Row
from qslide.explaining.trace import Block
from qslide.explaining.traced_comparison import TracedComparison
from qslide.io.writing import printable

_MOST_BYTES = 2_800_000
_POINTS = 2048  # in a picture
_CHIPS = 20


def page(story: TracedComparison) -> str:
    blocks = list(story.blocks)
    while len(trace := _as_json(story, blocks)) > _MOST_BYTES and len(blocks) > 1:
        at = blocks.index(story.block)
        blocks = blocks[max(0, at - len(blocks) // 8) :][: max(1, len(blocks) * 3 // 4)]

    def text(*names: str) -> str:
        return "\n".join((files(__name__) / name).read_text("utf-8") for name in names)

    script = text("frames.js", "draw.js", "player.js")
    return Template(text("page.html")).substitute(
        style=text("page.css"), script=script, trace=trace
    )


def _as_json(story: TracedComparison, blocks: list[Block]) -> str:
    """Return the trace of `blocks` as JSON for the page.

    It is in ASCII and has no "<", so that no text of the user's can end the element that holds it.
    """
    table, ranks = story.comparison, story.data.ranks
    shown = [_block(story, block) for block in blocks]
    named = {r for block in shown for s in block["searches"] for r in (*s["held"], s["found"])}
    terms = [
        f"the chance that any quantum output is wrong is at most {table.epsilon:g}",
        "between the points at which it was seen, the classical count is drawn as a straight line",
    ]
    if story.function:
        terms[1] = "how far a function has come is not known, so both counts are drawn straight"
    terms = terms[not keeps_epsilon(story.sides["quantum"].notes) :]
    memory = f"{table.memory:,} bits of memory for each side, " if table.memory else ""
    outputs = [] if story.function else _spread(len(story.outputs))
    cut = [f"this page has room for {len(blocks):,} of those"] * (len(blocks) < len(story.blocks))
    trace = {
        "function": story.function and printable(story.function),
        "subtitle": f"{table.length:,} values, window {table.window:,}, {memory}seed {table.seed}",
        "verdict": table.summary,
        "notes": [f"{note[0].upper()}{note[1:]}." for note in (*terms, *story.notes, *cut)],
        "length": table.length,
        "window": table.window,
        "questions": 2 * table.length - table.window,
        "strip": ranks[_spread(len(ranks))].tolist(),
        "outputs": [[at, int(story.outputs[at])] for at in outputs],
        "race": {
            side: [race[at] for at in _spread(len(race))] for side, race in story.race.items()
        },
        "ledgers": {side: _ledger(side, row) for side, row in story.sides.items()},
        "labels": {rank: printable(story.label(rank)) for rank in named - {None}},
        "blocks": shown,
        "opening": blocks.index(story.block),
    }
    return json.dumps(trace, separators=(",", ":")).replace("<", r"\u003c")


def _block(story: TracedComparison, block: Block) -> dict[str, Any]:
    window, ranks = story.window_at(block), story.data.ranks
    part = story.function or ("sliding phase" if block.phase == BLOCKS else "first window")
    return {
        "title": f"{part}, block {block.number:,}",
        "phase": block.phase,
        "span": story.spans[block.phase, block.number],
        "window": [window.start, window.stop],
        "output": None if story.function else int(story.outputs[window.start]),
        "states": int(block.states),
        **{
            n: getattr(block, n)
            for n in ("queries_before", "queries", "scan_reads", "classical_reads")
        },
        "searches": [
            {
                "held": search.held[:_CHIPS],
                "holding": len(search.held),
                "marked": search.marked,
                "positions": search.positions,
                "queries_before": search.queries_before,
                "found": None if (at := search.rounds[-1].found) is None else int(ranks[at]),
                "rounds": [(r.iterations, round(r.chance, 5), r.found) for r in search.rounds],
            }
            for search in block.searches
        ],
    }


def _ledger(side: str, row: Row) -> dict[str, Any]:
    """List each phase's variables.

    A function's last phase is its searches, which the page shows.
    """
    lines = {
        FIRST_WINDOW if phase.startswith("first") else BLOCKS: [
            (e["name"], e["bits"]) for e in each
        ]
        for phase, each in groupby(row.ledger, key=lambda line: line["phase"])
    }
    return {"name": f"{side}: {row.options.get('algorithm', row.name)}", "lines": lines}


def _spread(size: int) -> list[int]:
    """Return evenly spaced indices, with both ends."""
    return list(np.linspace(0, size - 1, min(size, _POINTS)).round().astype(int).tolist())
