"""What an algorithm is asked to do, checked once for all of them."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

from classical.checks.errors import InputError, refuse_options, whole
from classical.checks.limits import DEFAULT_EPSILON, DEFAULT_SPACE, MAX_K, check_epsilon
from classical.encoding import Encoded, encode
from classical.machine.memory import bits_for, counter
from classical.machine.randomness import settle_seed
from classical.machine.tape import Tape
from classical.runs.statistics import Statistic, statistic

Window = int | Literal["all"] | None
"""A window length; "all" for one answer on the whole input; None for the paper's (L + 1) // 2."""


class Forecast(NamedTuple):
    """A run's reads in each phase, known without running it, and their relative standard error."""

    reads: Mapping[str, int]
    error: float = 0


@dataclass(frozen=True, kw_only=True)
class Sizes:
    """A task less its input: all that an algorithm may know before its first query.

    `alphabet` is the number of different values, U. `memory`, if given, is a limit in bits, and
    `space` is then chosen to fit it. `options` are the algorithm's own, and its engine's. `chosen`
    is whatever else the algorithm has settled on.
    """

    stat: Statistic
    length: int
    alphabet: int
    window: int
    space: int
    memory: int | None = None
    k: int = 0
    rank: int = 0
    epsilon: float = DEFAULT_EPSILON
    options: Mapping[str, Any] = field(default_factory=dict)
    chosen: Any = None
    applies: float = 1  # in a model: the share of inputs on which the algorithm can run

    @property
    def outputs(self) -> int:
        return self.length - self.window + 1

    @property
    def value_bits(self) -> int:
        return bits_for(self.alphabet)

    @property
    def position_bits(self) -> int:
        return bits_for(self.length)

    @property
    def key_bits(self) -> int:
        """A value and its position together."""
        return self.value_bits + self.position_bits

    @property
    def total_bits(self) -> int:
        """The running F_k."""
        if self.stat.modulus:
            return bits_for(self.stat.modulus)
        return counter(self.window**self.k if self.k else min(self.window, self.alphabet))

    @property
    def own_options(self) -> dict[str, Any]:
        """All but the two that every run takes, and ignores if it has no use for them."""
        return {k: v for k, v in self.options.items() if k not in ("engine", "workers")}

    def with_options(self, **options: Any) -> Self:
        return replace(self, options={**self.options, **options})


@dataclass(frozen=True, kw_only=True)
class Task(Sizes):
    """`to_beat` is the reads of another algorithm: one that cannot match it need not be tuned."""

    data: Encoded
    seed: int
    force: bool = False
    notes: tuple[str, ...] = ()  # on its room, which an unbounded run does not use
    warnings: tuple[str, ...] = ()  # on its input
    forecast: Forecast | None = None
    to_beat: float = math.inf

    @property
    def reads(self) -> float:
        """The forecast total."""
        return sum(self.forecast.reads.values()) if self.forecast else math.inf

    def tape(self) -> Tape:
        """The input, with a counter of its own at zero."""
        return Tape.of(self.data.ranks)


def make_task(name: str, x: Any, window: Window, **given: Any) -> Task:
    """Encode `x` and check the options that every algorithm shares; None stands for the default.
    The others become the task's `options`."""
    stat = statistic(name)
    given = {key: value for key, value in given.items() if value is not None}
    epsilon = check_epsilon(given.pop("epsilon", DEFAULT_EPSILON))
    seed, force = settle_seed(given.pop("seed", None)), given.pop("force", False)
    data = encode(x, **{key: given.pop(key) for key in ("missing", "as_", "split") if key in given})
    length = len(data.ranks)
    if window is None or (isinstance(window, str) and window == "all"):
        window = length if window else (length + 1) // 2
    window = whole("window", window, 1)
    if window > length:
        raise InputError(f"window {window:,} is longer than the input, {length:,} values")
    space, memory, notes = settle_room(given.pop("space", None), given.pop("memory", None), window)
    warnings = []
    if isinstance(x, str) and len(x) < 4096 and os.path.isfile(x):
        warnings.append(f"the input is the text {x!r} itself; for that file, use qslide.read")
    if stat.ordered:
        data.check_ordered()
    return Task(
        stat=stat,
        data=data,
        length=length,
        alphabet=data.distinct,
        window=window,
        space=space,
        memory=memory,
        epsilon=epsilon,
        seed=seed,
        force=force,
        notes=notes,
        warnings=tuple(warnings),
        **_parameters(stat, window, given),
        options=given,
    )


def settle_room(
    space: int | None, memory: int | None, window: int
) -> tuple[int, int | None, tuple[str, ...]]:
    """The space and the memory to use, and a note if the user's space had to be capped."""
    if space is not None and memory is not None:
        raise InputError("give space or memory, not both: a memory in bits settles the space")
    if space is None:
        bits = None if memory is None else whole("memory", memory, 0)
        return min(DEFAULT_SPACE, window), bits, ()
    if (space := whole("space", space, 1)) > window:
        note = f"space {space:,} is more than a window can use, and was capped at {window:,}"
        return window, None, (note,)
    return space, None, ()


def _parameters(stat: Statistic, window: int, given: dict[str, Any]) -> Mapping[str, Any]:
    """Take `k` or `rank` out of `given`."""
    refuse_options(stat.name, given.keys() & {"k", "rank"} - {stat.takes})
    if stat.takes == "k":
        return {"k": whole("k", given.pop("k", 2), 0, MAX_K)}
    if stat.takes == "rank":
        if "rank" not in given:
            raise InputError(
                "order needs a rank: --rank T for the T-th smallest (rank= in the library)"
            )
        return {"rank": whole("rank", given.pop("rank"), 1, window)}
    return stat.fixed(window)
