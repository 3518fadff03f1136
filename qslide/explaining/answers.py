"""The questions that a block for F_0 answers, and what each answer does to the count."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from classical.moments.questions import BLOCKS, asker, leaves, rest, step_of
from qslide.explaining.trace import Block
from qslide.explaining.traced_comparison import TracedComparison


@dataclass(frozen=True)
class Answer:
    """A block asked whether the value `rank` is elsewhere in the window, and found it `at`.

    The value "leaves" or "enters" the window at `position`. One that merely "occurs" has no
    position: it belongs to a range of values that is looked for in the first window.

    It is looked for from the block's search number `asked_in` on, and found by number `found_in`.
    If `at` is given without that, a plain read found it. It was `missed` if it is among the
    searched positions, and yet no search found it. The answer adds `change` to the count, which is
    then `count`, if the run's outputs tell that.
    """

    role: Literal["leaves", "enters", "occurs"]
    rank: int
    position: int | None
    asked_in: int
    found_in: int | None
    at: int | None
    missed: bool
    count: int | None = None

    @property
    def change(self) -> int:
        if self.role == "occurs":
            return int(self.at is not None)
        if self.at is not None:
            return 0
        return -1 if self.role == "leaves" else 1


class Answers:
    """This reads the answers of a run's blocks off their searches."""

    def __init__(self, story: TracedComparison) -> None:
        self._story = story
        self._ranks = story.data.ranks
        self._window = story.window

    def questions(self, block: Block) -> range:
        """Return the numbers of a block's questions. Most algorithms' blocks have none."""
        if not (self._story.counts_values and block.steps):
            return range(0)
        if block.phase != BLOCKS:
            return block.steps
        first, stop = self._story.spans[block.phase, block.number]
        return range(round(first), round(stop))

    def of(self, block: Block, most: int) -> list[Answer]:
        """Return the answers to the first `most` questions of a block."""
        questions = self.questions(block)[:most]
        if not questions:
            return []
        if block.phase != BLOCKS and block.size == self._window:
            answers = [self._searched_for(block, rank, 0) for rank in questions]
            before = int(np.searchsorted(self._first_window[0], questions.start))
            return self._counted_from(before, answers)
        answers = list(self._about_positions(block, questions))
        if block.phase != BLOCKS:
            before = int(np.searchsorted(self._first_window[1], questions.start))
            return self._counted_from(before, answers)
        return self._counted_by_outputs(questions, answers)

    def _about_positions(self, block: Block, questions: range) -> Iterator[Answer]:
        """Answer questions about values that leave or enter. Each is taken up with one read."""
        reads_before = _plain_reads_before_each_search(block)
        for taken, question in enumerate(questions):
            position = asker(self._window, question)
            rank = int(self._ranks[position])
            asked_in = sum(reads <= taken for reads in reads_before)
            answer = self._searched_for(block, rank, asked_in)
            role: Literal["leaves", "enters"] = "enters"
            if leaves(self._window, question):
                role = "leaves"
            answer = replace(answer, role=role, position=position)
            if answer.at is None:
                answer = replace(answer, at=self._beside_the_searched(block, question, rank))
            yield answer

    def _searched_for(self, block: Block, rank: int, asked_in: int) -> Answer:
        for number in range(asked_in, len(block.searches)):
            at = block.searches[number].rounds[-1].found
            if at is not None and self._ranks[at] == rank:
                return Answer("occurs", rank, None, asked_in, number, at, missed=False)
        searched = self._ranks[block.searched.start : block.searched.stop]
        missed = block.searches[-1].marked > 0 and rank in searched
        return Answer("occurs", rank, None, asked_in, None, None, missed)

    def _beside_the_searched(self, block: Block, question: int, rank: int) -> int | None:
        """Find `rank` in the part of a question's window that the block does not search."""
        start, stop = rest(self._window, question)
        for low, high in ((start, block.searched.start), (block.searched.stop, stop)):
            values = self._ranks[low:high].tolist()
            if rank in values:
                return int(low + values.index(rank))
        return None

    def _counted_by_outputs(self, questions: range, answers: list[Answer]) -> list[Answer]:
        """Give a sliding block's answers their counts. Each step ends at an output of the run."""
        if self._story.of_windows.stat != "f0":
            return answers
        counted = []
        for question, answer in zip(questions, answers, strict=True):
            start = step_of(self._window, question) - self._window
            if answer.role == "leaves":
                count = int(self._story.run_outputs[start]) + answer.change
            else:
                count = int(self._story.run_outputs[start + 1])
            counted.append(replace(answer, count=count))
        return counted

    def _counted_from(self, before: int, answers: list[Answer]) -> list[Answer]:
        """Give answers in the first window their counts, from the right count `before` them.

        All errors there lean one way. So if the run's first output is right, so is its every count.
        """
        story = self._story
        if story.of_windows.stat != "f0" or story.run_outputs[0] != story.outputs[0]:
            return answers
        totals = accumulate(answer.change for answer in answers)
        return [
            replace(answer, count=before + total)
            for answer, total in zip(answers, totals, strict=True)
        ]

    @cached_property
    def _first_window(self) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
        """Return its different ranks, and the positions at which a rank is new, both rising."""
        ranks, firsts = np.unique(self._ranks[: self._window], return_index=True)
        return ranks, np.sort(firsts)


def _plain_reads_before_each_search(block: Block) -> Sequence[int]:
    reads = []
    in_searches = 0
    for search in block.searches:
        reads.append(search.queries_before - block.queries_before - in_searches)
        in_searches += search.queries
    return reads
