"""From a user's request to a checked task.

A `Request` holds the wishes as they were given. With the length and the alphabet of an input it
becomes `Sizes`, and with the input itself a `Task`.
"""

import math
import os
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Literal, Self

from classical.core.checks.errors import InputError, refuse_options, whole
from classical.core.checks.limits import DEFAULT_EPSILON, DEFAULT_SPACE, MAX_K, check_epsilon
from classical.core.encoding import Encoded, encode
from classical.core.encoding.encoded import As, Missing, Split
from classical.core.machine.memory import bits_for, counter
from classical.core.machine.randomness import given_or_drawn_seed
from classical.core.machine.tape import Ranks, Tape
from classical.core.runs.options import EngineSettings, Options
from classical.core.runs.statistics import OwnStatistic, Statistic, statistic

Window = int | Literal["all"] | None
"""A window length; "all" for one answer on the whole input; None for the paper's (L + 1) // 2."""


@dataclass(frozen=True, kw_only=True)
class Sizes:
    """Sizes are all that an algorithm may know before its first query.

    `alphabet` is the number of different values, U. `memory`, if given, is a limit in bits, and
    `space` is then chosen to fit it. `modelled` marks the sizes of an estimate, which is never run.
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
    tolerance: float | None = None  # the share by which an output may be off, and still be right
    options: Options = field(default_factory=Options)
    engine: EngineSettings = field(default_factory=EngineSettings)
    force: bool = False
    modelled: bool = False
    notes: tuple[str, ...] = ()  # on its space, which an unbounded run does not use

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
        """Return the width of a value and its position together."""
        return self.value_bits + self.position_bits

    @property
    def total_bits(self) -> int:
        """Return the width of the running F_k."""
        if self.stat.modulus:
            return bits_for(self.stat.modulus)
        return counter(self.window**self.k if self.k else min(self.window, self.alphabet))

    def without_options(self) -> Self:
        """Drop the options and the engine's settings, as a classical row beside it must."""
        return replace(self, options=Options(), engine=EngineSettings())

    def input_for_timing(self) -> Ranks | None:
        """Return the input, if it exists yet. It may sharpen a prediction, and steers no run."""
        return None


@dataclass(frozen=True, kw_only=True)
class Task(Sizes):
    """A task is sizes with an input and a seed.

    `to_beat` is the reads of another algorithm: one that cannot match it need not be tuned.
    """

    data: Encoded
    seed: int
    warnings: tuple[str, ...] = ()  # on its input
    to_beat: float = math.inf

    def tape(self) -> Tape:
        """Return the input, with a counter of its own at zero."""
        return Tape.of(self.data.ranks)

    def input_for_timing(self) -> Ranks:
        return self.data.ranks


@dataclass(frozen=True, kw_only=True)
class Request:
    """A request holds the arguments that `run`, `compare` and the others share, still unchecked."""

    stat: str | OwnStatistic
    window: Window = None
    k: int | None = None
    rank: int | None = None
    space: int | None = None
    memory: int | None = None
    epsilon: float | None = None
    tolerance: float | None = None
    seed: int | None = None
    force: bool = False
    options: Options = field(default_factory=Options)
    engine: EngineSettings = field(default_factory=EngineSettings)

    def task(
        self, x: Any, missing: Missing = "error", as_: As | None = None, split: Split | None = None
    ) -> Task:
        """Turn the values of `x` into ranks, and check the request against them."""
        stat = statistic(self.stat)
        seed = given_or_drawn_seed(self.seed)
        data = encode(x, missing=missing or "error", as_=as_, split=split)
        sizes = self.sizes(len(data.ranks), data.distinct)
        warnings = list(data.notes_for_results)
        if isinstance(x, str) and len(x) < 4096 and os.path.isfile(x):
            warnings.append(f"the input is the text {x!r} itself; for that file, use qslide.read")
        if stat.function and not data.is_its_ranks:
            warnings.append(_ranks_note(stat, data))
        if stat.ordered:
            data.check_ordered()
        return Task(**vars(sizes), data=data, seed=seed, warnings=tuple(warnings))

    def sizes(self, length: int, alphabet: int) -> Sizes:
        """Check the request for an input of `length` values, of which `alphabet` differ."""
        stat = statistic(self.stat)
        window = self._window(length)
        space, memory, notes = check_space_or_memory(self.space, self.memory, window)
        k, rank = self._k_and_rank(stat, window)
        return Sizes(
            stat=stat,
            length=length,
            alphabet=alphabet,
            window=window,
            space=space,
            memory=memory,
            k=k,
            rank=rank,
            epsilon=check_epsilon(DEFAULT_EPSILON if self.epsilon is None else self.epsilon),
            tolerance=self._tolerance(stat),
            options=self.options,
            engine=self.engine,
            force=self.force,
            notes=notes,
        )

    def _window(self, length: int) -> int:
        if self.window is None:
            window = whole("window", (length + 1) // 2, 1)
        elif isinstance(self.window, str) and self.window == "all":
            window = whole("window", length, 1)
        else:
            window = whole("window", self.window, 1)
        if window > length:
            raise InputError(f"window {window:,} is longer than the input, {length:,} values")
        return window

    def _tolerance(self, stat: Statistic) -> float | None:
        given = self.tolerance
        if given is None:
            return None
        if not stat.function:
            raise InputError(
                f"a tolerance is for a problem of your own, since qslide's algorithms for "
                f"{stat.name} are exact; give the statistic as a function"
            )
        if isinstance(given, bool) or not isinstance(given, Real) or not 0 <= given < math.inf:
            raise InputError(f"tolerance must be a share from 0 up, such as 0.05, not {given!r}")
        return float(given)

    def _k_and_rank(self, stat: Statistic, window: int) -> tuple[int, int]:
        given = {name for name, value in (("k", self.k), ("rank", self.rank)) if value is not None}
        refuse_options(stat.name, given - {stat.takes})
        if stat.takes == "k":
            return whole("k", 2 if self.k is None else self.k, 0, MAX_K), 0
        if stat.takes != "rank":
            return 0, stat.rank(window)
        if self.rank is None:
            raise InputError(
                "order needs a rank: --rank T for the T-th smallest (rank= in the library)"
            )
        return 0, whole("rank", self.rank, 1, window)


def _ranks_note(stat: Statistic, data: Encoded) -> str:
    return (
        f"{stat.name} and its algorithms see ranks, from 0 to {data.distinct - 1:,}, in place of "
        "the input's values; to work on the values themselves, use qslide.Problem"
    )


def check_space_or_memory(
    space: int | None, memory: int | None, window: int
) -> tuple[int, int | None, tuple[str, ...]]:
    """Return the space and the memory to use, and a note if the user's space had to be capped."""
    if space is not None and memory is not None:
        raise InputError("give space or memory, not both: a memory in bits settles the space")
    if space is None:
        bits = None if memory is None else whole("memory", memory, 0)
        return min(DEFAULT_SPACE, window), bits, ()
    space = whole("space", space, 1)
    if space > window:
        note = f"space {space:,} is more than a window can use, and was capped at {window:,}"
        return window, None, (note,)
    return space, None, ()
