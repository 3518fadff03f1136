"""A query problem, and all that can be done with it. docs/problems.md is its manual."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from classical.core.checks.errors import InputError, choice, probability, whole
from classical.core.checks.limits import DEFAULT_EPSILON, check_epsilon
from classical.core.machine.randomness import given_or_drawn_seed
from classical.core.runs.options import EngineName, EngineSettings
from classical.core.runs.signatures import refuses_unknown_keywords
from classical.core.runs.task import Request
from classical.moments.questions import BLOCKS
from qslide.comparisons.contest import Contest
from qslide.engines.processes import cores
from qslide.problems.comparing import contest
from qslide.problems.definition import (
    Definition,
    Instance,
    Solver,
    algorithm_in,
    check_functions,
    run_once,
)
from qslide.problems.limits import check_inputs_repeat, checked_size
from qslide.problems.records import Shared, request_for
from qslide.problems.result import Run
from qslide.problems.sweeping import planned_runs, swept
from qslide.sweeps.completing import MAX_RUNS, Sweep
from qslide.sweeps.grid import faults_in, numbers_in

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from qslide.circuits.grover import Lookup
    from qslide.explaining.explanation import Explanation

DEFAULT_SEEDS = 30


class Problem(Definition):
    """A problem is a way to make inputs, a check of an answer, and the algorithms to compare.

    An algorithm is a function of a `Tape` that holds the input's own values. It returns its answer,
    and is quantum if it makes a search. Only its queries are counted.

    Args:
        inputs: `inputs(size, random)` makes an input, and draws from the NumPy `Generator` that it
            is given. An input is a list, array or string of numbers, text or tuples.
        check: `check(x, answer)` says whether an answer is right for the input `x`.
        algorithms: A list of functions of the tape, or a dict of them by name.
        name: What tables and plots call the problem. By default, the name of `inputs`.

    Example:
        >>> import qslide
        >>> def grover(tape):
        ...     return tape.find({42})
        >>> problem = qslide.Problem(
        ...     lambda size, random: random.permutation(size),
        ...     lambda x, answer: x[answer[0]] == 42,
        ...     [grover],
        ... )
        >>> problem.run(grover, [7, 42, 13], seed=1).answer
        (1, 42)
    """

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, with {', '.join(self.algorithms)})"

    @refuses_unknown_keywords
    def run(
        self,
        algorithm: str | Solver,
        x: Any,
        *,
        engine: EngineName = "auto",
        epsilon: float = DEFAULT_EPSILON,
        seed: int | None = None,
        query_error: float | None = None,
        noise: Any = None,
        sampler: Any = None,
        pass_manager: Any = None,
        max_jobs: int | None = None,
        workers: int | None = None,
        force: bool = False,
    ) -> Run:
        """Run one algorithm on the values `x`, and check its answer.

        The keywords are those of `qslide.run`.

        Args:
            algorithm: One of the problem's, by its name or as a function; or any other function.
            x: A list, array, Series or string, or what `qslide.read` returns.

        Returns:
            A `Run`, with the `answer`, whether it is `correct`, its `queries` and its `circuits`.
        """
        name, function = algorithm_in(self, algorithm)
        check_functions(self, {name: function})
        settings = EngineSettings(
            name=engine,
            query_error=query_error,
            noise=noise,
            sampler=sampler,
            pass_manager=pass_manager,
            max_jobs=max_jobs,
            workers=workers,
        )
        instance = Instance.of(x, _request(settings, epsilon, seed, force))
        return run_once(self, name, function, instance)

    @refuses_unknown_keywords
    def compare(
        self,
        size: int,
        seeds: int = DEFAULT_SEEDS,
        *,
        engine: EngineName | None = None,
        epsilon: float = DEFAULT_EPSILON,
        seed: int | None = None,
        query_error: float | None = None,
        noise: Any = None,
        sampler: Any = None,
        pass_manager: Any = None,
        max_jobs: int | None = None,
        workers: int | None = None,
        force: bool = False,
    ) -> Contest:
        """Run every algorithm on the same inputs, and compare their mean queries.

        The keywords that are not listed are those of `qslide.run`.

        Args:
            size: The size that `inputs` is given.
            seeds: How many inputs to make. Each has its own seed, counting up from `seed`.
            engine: By default "analytic" or, under noise and on a sampler, "aer".
            max_jobs: The most jobs to send to the sampler, in all runs together.
            workers: How many processes share the runs. By default this one does them all.

        Returns:
            A `Contest`. Each of its `rows` has the mean `queries`, their `interval` and the
            `wrong_runs`. It has the `speedup`, its `interval`, the `claim` and a `summary`.
        """
        check_functions(self, self.algorithms)
        settings = EngineSettings(
            name=engine or ("aer" if noise or sampler is not None else "analytic"),
            query_error=query_error,
            noise=noise,
            sampler=sampler,
            pass_manager=pass_manager,
            max_jobs=max_jobs,
            workers=workers,
        )
        request = _request(settings, epsilon, seed, force)
        all_seeds = _seeds(request, seeds, len(self.algorithms))
        size = checked_size(self, size, len(all_seeds) * len(self.algorithms), force)
        check_inputs_repeat(self, size, all_seeds[0])
        return contest(self, size, request, all_seeds)

    @refuses_unknown_keywords
    def sweep(
        self,
        sizes: int | Iterable[int],
        seeds: int = DEFAULT_SEEDS,
        out: str | Path | None = None,
        *,
        engine: EngineName | None = None,
        epsilon: float = DEFAULT_EPSILON,
        seed: int = 0,
        query_error: float | Iterable[float] | None = None,
        noise: float | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        force: bool = False,
    ) -> Sweep:
        """Make the runs of `compare` at several sizes, for `qslide.plot` and `qslide.fits`.

        The keywords that are not listed are those of `qslide.sweep`. A run that fails loses no
        other, and gives a warning.

        Args:
            sizes: The sizes that `inputs` is given.
            seeds: How many inputs to make at each size.
            out: A file to which each finished run is appended. Runs that it holds already are not
                repeated. With None, nothing is stored.

        Returns:
            A `Sweep`, with the `records` of the finished runs.
        """
        check_functions(self, self.algorithms)
        sizes = numbers_in("size", sizes)
        faults = faults_in(query_error)
        noise = probability("noise", noise) if noise else None  # a file cannot hold a model
        name = engine or ("aer" if noise else "analytic")
        settings = EngineSettings(name=name, noise=noise, workers=1)
        request = _request(settings, epsilon, seed, force)
        all_seeds = _seeds(request, seeds, len(sizes) * len(faults) * len(self.algorithms))
        workers = cores() if workers is None else whole("workers", workers, 1)
        checked_size(self, sizes[-1], len(all_seeds) * len(self.algorithms), force)
        check_inputs_repeat(self, sizes[len(sizes) // 2], all_seeds[0])
        runs = planned_runs(self, sizes, faults, request, all_seeds)
        shared = Shared(self, settings, len(all_seeds), force)
        return swept(runs, shared, None if out is None else Path(out), workers, scheduler)

    @refuses_unknown_keywords
    def explain(
        self,
        algorithm: str | Solver | None,
        size: int,
        *,
        block: int | range | None = None,
        engine: EngineName = "analytic",
        epsilon: float = DEFAULT_EPSILON,
        seed: int | None = None,
        force: bool = False,
    ) -> "Explanation":
        """Follow an algorithm's searches round by round, on the input of one size and seed.

        The keywords are those of `qslide.explain`.

        Args:
            algorithm: As for `run`. None is for the first one that makes a search.
            size: The size that `inputs` is given.

        Returns:
            An `Explanation`, which prints as text and has `to_html()`.
        """
        from qslide.problems.following import explanation

        request = _request(EngineSettings(name=engine, workers=1), epsilon, seed, force)
        size = checked_size(self, size, len(self.algorithms), force)
        return explanation(self, algorithm, size, request, block)

    @refuses_unknown_keywords
    def circuit(
        self,
        algorithm: str | Solver | None,
        size: int,
        *,
        block: int = 0,
        iterations: int | None = None,
        lookup: "Lookup" = "direct",
        boxed: bool = False,
        epsilon: float = DEFAULT_EPSILON,
        seed: int | None = None,
    ) -> "QuantumCircuit":
        """Build the circuit of the first search in a block that `explain` shows.

        The keywords are those of `qslide.circuit`. The value register holds labels, which number
        the input's different values from 0.

        Args:
            algorithm: As for `explain`.
            size: The size that `inputs` is given.

        Returns:
            A `QuantumCircuit`, whose `metadata` says what is marked, and the chance of success.
        """
        from qslide.circuits.grover import Lookup
        from qslide.explaining.block_circuit import circuit_of_search
        from qslide.explaining.following import chosen_block
        from qslide.problems.following import followed

        choice("lookup", lookup, Lookup)
        block = whole("block", block, 0)
        request = _request(EngineSettings(name="analytic", workers=1), epsilon, seed, False)
        size = checked_size(self, size, 1, False)
        blocks = range(block, block + 1)
        run, instance, recorder = followed(self, algorithm, size, request, blocks, True)
        shown = chosen_block(recorder, BLOCKS, block)
        built = circuit_of_search(instance.task, shown, iterations, lookup, boxed, as_ranges=True)
        built.metadata |= {"algorithm": run.algorithm, "block": block, "seed": request.seed}
        return built


def _request(settings: EngineSettings, epsilon: float, seed: int | None, force: bool) -> Request:
    epsilon = check_epsilon(DEFAULT_EPSILON if epsilon is None else epsilon)
    return request_for(settings, epsilon, given_or_drawn_seed(seed), force)


def _seeds(request: Request, seeds: int, runs_for_each: int) -> range:
    if whole("seeds", seeds, 1) * runs_for_each > MAX_RUNS:
        raise InputError(f"that makes more than {MAX_RUNS:,} runs; use fewer seeds or sizes")
    first = request.seed or 0
    return range(first, first + seeds)
