"""`qslide circuit`."""

import sys
from collections.abc import Callable
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Annotated, Any

import qslide
from classical.core.checks.limits import DEFAULT_EPSILON
from classical.core.machine.randomness import given_or_drawn_seed
from classical.core.runs.text import WIDTH, printable
from qslide.cli import options as o
from qslide.cli.circuit_text import described
from qslide.cli.file_command import Source, file_command
from qslide.cli.problem_command import Named, Size, problem_command, problem_in, size_or_default
from qslide.cli.streams import printing_to_stderr
from qslide.cli.terminal import print_text, say
from qslide.explaining.following import statistic_for
from qslide.generated import Kind, given_or_generated
from qslide.io.outputs import Output, check_outputs
from qslide.io.writing import write_json

_ITERATIONS_DRAWN = 6
_SEEDS_TRIED = 20
_DEFAULT_WINDOW = 16
_DEFAULT_ED_LENGTH = 6  # small enough for any algorithm's circuit


@problem_command
@file_command
def circuit(
    source: Source,
    problem: Named = None,
    size: Size = None,
    find: Annotated[
        list[str] | None, o.option("VALUE", "Search the whole input for this value. Repeatable.")
    ] = None,
    window: o.Window = None,
    space: Annotated[
        int | None, o.space("an eighth of the window, up to 8; with --algorithm, as in explain")
    ] = None,
    memory: o.Memory = None,
    algorithm: Annotated[str | None, o.followed("paper")] = None,
    stat: o.FollowedStat = None,
    k: o.K = None,
    rank: o.Rank = None,
    phase: o.FollowedPhase = None,
    block: Annotated[int, o.sized("--block", "B", "The block, counting from 0. Default: 0.")] = 0,
    iterations: Annotated[
        int | None,
        o.sized(
            "--iterations", "J", "Grover iterations. Default: 1; with --find, the best number."
        ),
    ] = None,
    lookup: Annotated[
        str, o.option("KIND", "direct (default), as simulated; or unary, with fewer Toffolis.")
    ] = "direct",
    image: Annotated[Path | None, o.option("FILE", "Draw to a .png, .svg or .pdf.")] = None,
    qasm: Annotated[Path | None, o.option("FILE", "Export OpenQASM 3.")] = None,
    qasm2: Annotated[
        Path | None, o.option("FILE", "Export OpenQASM 2, for Cirq and PennyLane.")
    ] = None,
    qpy: Annotated[Path | None, o.option("FILE", "Export QPY.")] = None,
    generate: o.Generate = None,
    length: o.Length = None,
    epsilon: o.Epsilon = DEFAULT_EPSILON,
    seed: o.Seed = None,
    format_: Annotated[str, o.format_("json")] = "table",
) -> None:
    """Draw, count and export the circuit of one search, or of a walk.

    \b
    Example:
      qslide circuit names.txt --find Ada
      qslide circuit --window 8 --space 2 --seed 1 --qasm search.qasm
      qslide circuit --problem search --size 16
    """
    import qiskit.qpy

    from qslide.circuits.grover import gate_counts
    from qslide.circuits.qasm import qasm as as_qasm
    from qslide.circuits.qasm import qasm2 as as_qasm2

    picture = Output.image(image)
    qasm_file = Output(qasm, "qasm")
    qasm2_file = Output(qasm2, "qasm")
    qpy_file = Output(qpy, "qpy")
    check_outputs(source.file, picture, qasm_file, qasm2_file, qpy_file)
    own = algorithm and o.named_or_loaded(algorithm)
    make: Callable[..., Any]
    if problem is not None:
        make = partial(problem_in(problem).circuit, own, size_or_default(size))
    else:
        options: dict[str, Any] = {
            "find": find or None, "stat": stat and o.named_or_loaded(stat), "algorithm": own,
            "k": k, "rank": rank, "space": space, "memory": memory, "phase": phase,
        }  # fmt: skip
        make = _over_windows(source.load(), o.window_of(window), generate, length, options)

    def build(**more: Any) -> Any:
        with printing_to_stderr():
            return make(block=block, lookup=lookup, epsilon=epsilon, **more)

    given_seed = seed
    may_try_again = given_seed is None and not (source.file or algorithm or problem)
    for _ in range(_SEEDS_TRIED if may_try_again else 1):
        seed = given_or_drawn_seed(given_seed)
        built = build(iterations=iterations, seed=seed)
        if built.metadata["success_probability"] > 0.5:  # it has something to find
            break
    about = built.metadata  # which a QPY file holds too
    about |= {"block": block, "lookup": lookup}
    if not source.file:
        about["seed"] = seed

    is_a_search = "states" in about
    as_text = not image and format_ == "table" and is_a_search
    if image or as_text:
        made = about.get("iterations")
        drawn = None if made is None else min(made, _ITERATIONS_DRAWN)
        boxed = build(iterations=drawn, boxed=True, seed=seed)
        if drawn != made:
            say(f"the drawing shows {drawn} of the {made} iterations")
    comment = printable(described(about))
    if qasm2:  # first, since it may be refused
        unitary = built
        if lookup == "unary":  # in a box, that lookup uncomputes by gates, and measures nothing
            unitary = build(iterations=iterations, boxed=True, seed=seed).decompose()
        qasm2_file.write(as_qasm2(unitary, comment).encode())
    if image:
        _save_drawing(boxed, picture)
    if qasm:
        qasm_file.write(as_qasm(built, comment).encode())
    if qpy:
        content = BytesIO()
        qiskit.qpy.dump(built, content)
        qpy_file.write(content.getvalue())

    counts = gate_counts(built)
    if format_ == "json":
        write_json(about | counts, sys.stdout)
        return
    if as_text:
        print(boxed.remove_final_measurements(inplace=False).draw("text", fold=WIDTH))
        measured = "both candidates are" if "quantifier" in about else "the index is"
        print(f"Then {measured} measured.")
    print_text(described(about))
    print("qubits {qubits}, depth {depth:,}, Toffolis {toffolis:,}".format(**counts))
    gates = ", ".join(f"{name} {count:,}" for name, count in counts["gates"].items())
    print_text(f"gates: {gates}")


def _over_windows(
    data: Any, window: Any, generate: Kind | None, length: int | None, options: dict[str, Any]
) -> Callable[..., Any]:
    """Return what builds the circuit for a seed, on the `data` or on a small generated input."""
    n = window
    if data is None and window in (None, "all") and length is None:
        if statistic_for(options["stat"], options["algorithm"]) == "ed":
            n = "all"
            length = _DEFAULT_ED_LENGTH
            generate = generate or "planted"
        elif window == "all":
            length = _DEFAULT_WINDOW
        else:
            n = _DEFAULT_WINDOW

    def make(seed: int, **more: Any) -> Any:
        x = given_or_generated(data, generate, n, seed, length)
        return qslide.circuit(x, window if options["find"] else n, seed=seed, **options, **more)

    return make


def _save_drawing(boxed: Any, picture: Output) -> None:
    import matplotlib

    from qslide.plots.saving import save

    matplotlib.use("agg")
    save(boxed.draw("mpl", style="bw", fold=-1), picture, bbox_inches="tight")
