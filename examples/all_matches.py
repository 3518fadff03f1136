"""List all matches: at which positions is there a 1? There may be any number, from none to 16.

A classical algorithm must read all n positions. Searching again and again, each time for a match
that is not yet listed, finds t matches in about 3 sqrt(t n) queries. A last search confirms that
none is left.

qslide compare --problem examples/all_matches.py:problem --size 512
"""

from numpy.random import Generator

import qslide
from qslide import Tape

MOST_MATCHES = 16


def few_ones(size: int, random: Generator) -> list[int]:
    ones = random.integers(MOST_MATCHES + 1)
    return [int(each < ones) for each in random.permutation(size).tolist()]


def lists_them_all(x: list[int], answer: list[int]) -> bool:
    return answer == [at for at, bit in enumerate(x) if bit]


def scan(tape: Tape) -> list[int]:
    return [at for at, bit in enumerate(tape) if bit]


def search_until_none(tape: Tape) -> list[int]:
    listed: set[int] = set()

    def is_new_match(at: int, bit: int) -> bool:
        return bit == 1 and at not in listed

    while (match := tape.search(len(tape), reads=lambda at: [at], test=is_new_match)) is not None:
        listed.add(match)
    return sorted(listed)


problem = qslide.Problem(few_ones, lists_them_all, [scan, search_until_none], name="all matches")

if __name__ == "__main__":
    print(qslide.fits(problem.sweep([64, 128, 256, 512, 1024])).to_string())
