"""String matching: the input is a pattern of 4 letters and then a text. Where is the pattern?

Horspool's algorithm skips most of a text, so it is a far stronger rival than a scan: it reads about
n / 4 letters of a text that lacks the pattern. A search over all shifts takes about 4 times
4 sqrt(n) queries there.

qslide compare --problem examples/string_matching.py:problem --size 32768
"""

from string import ascii_lowercase

from numpy.random import Generator

import qslide
from qslide import Tape

LETTERS = 4  # in the pattern


def pattern_and_text(size: int, random: Generator) -> str:
    """Put the pattern into half of the random texts, so that neither answer can be guessed."""
    letters = random.choice(list(ascii_lowercase), LETTERS + size)
    if size >= LETTERS and random.integers(2):
        at = random.integers(LETTERS, size + 1)
        letters[at : at + LETTERS] = letters[:LETTERS]
    return "".join(letters.tolist())


def is_a_match(x: str, shift: int | None) -> bool:
    pattern, text = x[:LETTERS], x[LETTERS:]
    return pattern not in text if shift is None else text.startswith(pattern, shift)


def horspool(tape: Tape) -> int | None:
    """Read the letter under the pattern's end, and move on as far as that letter allows."""
    pattern = tuple(tape[:LETTERS])
    text = tape[LETTERS:]
    others = range(1, LETTERS)
    end = LETTERS - 1
    while end < len(text):
        last = text[end]
        if last == pattern[-1] and all(text[end - back] == pattern[-1 - back] for back in others):
            return end - LETTERS + 1
        end += next((back for back in others if pattern[-1 - back] == last), LETTERS)
    return None


def search_shifts(tape: Tape) -> int | None:
    tape.at_most(finds=1)
    pattern = tuple(tape[:LETTERS])
    text: Tape = tape[LETTERS:]
    return text.search(
        max(0, len(text) - LETTERS + 1),
        reads=lambda shift: range(shift, shift + LETTERS),
        test=lambda shift, *letters: letters == pattern,
    )


problem = qslide.Problem(
    pattern_and_text, is_a_match, [horspool, search_shifts], name="string matching"
)

if __name__ == "__main__":
    print(qslide.fits(problem.sweep([1024, 2048, 4096, 8192, 16384, 32768])).to_string())
