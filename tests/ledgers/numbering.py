"""These functions turn sets and lists into the single numbers that packed ledger entries hold."""

from bisect import bisect_right
from functools import cache, partial
from math import comb


def number_of_list(digits, base):
    return sum(int(digit) * base**place for place, digit in enumerate(digits))


def list_of_number(number, base, length):
    return [number // base**place % base for place in range(length)]


@cache
def number_of_set(members, universe):
    """Return the place of a frozenset among all sets, with the smaller sets first."""
    smaller = sum(comb(universe, size) for size in range(len(members)))
    return smaller + sum(comb(each, size) for size, each in enumerate(sorted(members), 1))


@cache
def set_of_number(number, universe):
    size, members = 0, []
    while number >= comb(universe, size):
        number, size = number - comb(universe, size), size + 1
    for left in range(size, 0, -1):
        members.append(bisect_right(range(universe), number, key=partial(_choose, left)) - 1)
        number -= comb(members[-1], left)
    return frozenset(members)


def _choose(size, among):
    return comb(among, size)
