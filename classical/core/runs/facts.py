"""The terms on which a run's count holds. Claims are decided by these, and never by a note."""

from dataclasses import dataclass
from enum import Enum, auto


class Promise(Enum):
    """A promise is something that an algorithm takes for granted about its input."""

    ONE_PAIR = "at most one equal pair"


class NoEpsilon(Enum):
    """These are the reasons why an algorithm may be wrong more often than `epsilon`."""

    FAULTY_QUERIES = auto()
    SINGLE_ROUNDS = auto()


class Noise(Enum):
    """This says how noise bore on a run's circuits."""

    NONE = auto()  # they were simulated exactly, or there were none
    MISSED = auto()  # a noise model had no error for anything in them
    SIMULATED = auto()
    UNKNOWN = auto()  # they ran on the user's sampler


_PROMISE_NOTES = {
    Promise.ONE_PAIR: (
        "the walk's count and its epsilon rest on a promise: at most one pair of equal values"
    ),
}
_NO_EPSILON_NOTES = {
    NoEpsilon.FAULTY_QUERIES: (
        "with faulty queries this variant has no epsilon guarantee; the tuned one has"
    ),
    NoEpsilon.SINGLE_ROUNDS: (
        "it calls tape.grover, whose rounds may fail, so epsilon does not apply"
    ),
}
_NOISE_NOTES = {
    Noise.MISSED: "the epsilon guarantee holds",
    Noise.SIMULATED: "under noise the epsilon guarantee no longer holds",
    Noise.UNKNOWN: "the epsilon guarantee holds only if the sampler is free of noise",
}


@dataclass(frozen=True, kw_only=True)
class Facts:
    """These are the facts of one run. Its notes on these matters are written from them."""

    promise: Promise | None = None
    no_epsilon: NoEpsilon | None = None
    noise: Noise = Noise.NONE

    @property
    def keeps_epsilon(self) -> bool:
        """Say whether, noise aside, the run is wrong with a chance of at most `epsilon`."""
        return self.no_epsilon is None

    @property
    def ran_shot_by_shot(self) -> bool:
        """Say whether each round was a shot of its own, under a noise model or on a sampler."""
        return self.noise is not Noise.NONE

    def promise_notes(self) -> tuple[str, ...]:
        return (_PROMISE_NOTES[self.promise],) if self.promise else ()

    def epsilon_notes(self) -> tuple[str, ...]:
        return (_NO_EPSILON_NOTES[self.no_epsilon],) if self.no_epsilon else ()

    def noise_notes(self) -> tuple[str, ...]:
        return (_NOISE_NOTES[self.noise],) if self.ran_shot_by_shot else ()

    def noise_note(self, wrong: int, outputs: int) -> str:
        """Say what noise means for `epsilon`, and how many outputs were wrong."""
        return f"{_NOISE_NOTES[self.noise]}: {wrong:,} of {outputs:,} outputs were wrong"
