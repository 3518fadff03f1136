"""The engine for any Qiskit `SamplerV2`: a device, or Aer with noise."""

from collections.abc import Callable, Iterator, Sequence

from classical.machine.randomness import Stream
from classical.machine.tape import Tape
from qslide.circuits.oracle import Oracle
from qslide.engines.circuit_engine import CircuitEngine
from qslide.engines.device import Request


class SamplerEngine(CircuitEngine):
    """Asks for all of a search's rounds at once. No shot is used twice, and those after the
    search's first success are thrown away unseen."""

    def __init__(
        self, tape: Tape, random: Stream, distinct: int, ask: Callable[[Request], list[int]]
    ) -> None:
        super().__init__(tape, random, distinct)
        self._ask = ask

    def outcomes(self, oracle: Oracle, rounds: Sequence[int]) -> Iterator[int]:
        return iter(self._ask((oracle, rounds)))
