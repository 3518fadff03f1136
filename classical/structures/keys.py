"""A *key* is a value and its position, packed into one number."""

from classical.compiling import compiled

POSITION_BITS = 32
LAST_KEY = (1 << 63) - 1


@compiled
def key_of(value: int, at: int) -> int:
    """Pack a value and its position into one number, which compares by value, then by position."""
    return int(value) << POSITION_BITS | int(at)


@compiled
def value_of(key: int) -> int:
    return key >> POSITION_BITS


@compiled
def position_of(key: int) -> int:
    return key & ((1 << POSITION_BITS) - 1)
