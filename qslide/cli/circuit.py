"""`qslide circuit`."""

import sys
from io import BytesIO
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import qslide
from classical.machine.randomness import given_or_drawn_seed
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.terminal import WIDTH, print_text, say
from qslide.generated import given_or_generated
from qslide.io.outputs import Output, check_outputs
from qslide.io.writing import printable, write_json

_ITERATIONS_DRAWN = 6
_VALUES_NAMED = 16


@file_command
def circuit(
    source: Source,
    window: o.Window = None,
    space: Annotated[
        int | None,
        o.sized("--space", "S", "Steps in the block. Default: an eighth of the window, up to 8."),
    ] = None,
    block: Annotated[int, o.sized("--block", "B", "The block, counting from 0. Default: 0.")] = 0,
    iterations: Annotated[int, o.sized("--iterations", "J", "Grover iterations. Default: 1.")] = 1,
    lookup: Annotated[
        str, o.option("KIND", "direct (default), as simulated; or unary, with fewer Toffolis.")
    ] = "direct",
    image: Annotated[Path | None, o.option("FILE", "Draw to a .png, .svg or .pdf.")] = None,
    qasm: Annotated[Path | None, o.option("FILE", "Export OpenQASM 3.")] = None,
    qpy: Annotated[Path | None, o.option("FILE", "Export QPY.")] = None,
    generate: o.Generate = None,
    length: o.Length = None,
    seed: o.Seed = None,
    format_: Annotated[
        Literal["table", "json"], typer.Option("--format", help="The form of the output.")
    ] = "table",
) -> None:
    """Draw, count and export the search circuit of one block.

    \b
    Example:
      qslide circuit --window 8 --space 2 --seed 1 --qasm search.qasm
    """
    import qiskit.qpy

    from qslide.circuits.grover import gate_counts
    from qslide.circuits.qasm import qasm as as_qasm

    picture, text, binary = Output.image(image), Output(qasm, "qasm"), Output(qpy, "qpy")
    check_outputs(source.file, picture, text, binary)
    seed, window = given_or_drawn_seed(seed), window or (None if source.file or length else "16")
    x = given_or_generated(source.load(), generate, o.window_of(window), seed, length)
    shared: dict[str, Any] = {"window": o.window_of(window), "space": space, "block": block}
    built = qslide.circuit(x, iterations=iterations, lookup=lookup, **shared)  # type: ignore[arg-type]
    drawn = min(iterations, _ITERATIONS_DRAWN)
    boxed = qslide.circuit(x, iterations=drawn, lookup=lookup, boxed=True, **shared)  # type: ignore[arg-type]
    origin = "" if source.file else f" of the input with seed {seed}"
    if drawn < iterations:
        say(f"the drawing shows {drawn} of the {iterations} iterations")
    if image:
        import matplotlib

        from qslide.plots.saving import save

        matplotlib.use("agg")
        save(boxed.draw("mpl", style="bw", fold=-1), picture, bbox_inches="tight")
    if qasm:
        text.write(as_qasm(built, printable(_described(built.metadata, block, origin))).encode())
    if qpy:
        qiskit.qpy.dump(built, content := BytesIO())
        binary.write(content.getvalue())

    counts, about = gate_counts(built), built.metadata
    about |= {"block": block, "iterations": iterations, "lookup": lookup}
    about |= {} if source.file else {"seed": seed}
    if format_ == "json":
        return write_json(about | counts, sys.stdout)
    if not image:
        print(boxed.remove_final_measurements(inplace=False).draw("text", fold=WIDTH))
        print("Then the index is measured.")
    print_text(_described(about, block, origin))
    print("qubits {qubits}, depth {depth:,}, Toffolis {toffolis:,}".format(**counts))
    print_text(
        "gates: " + ", ".join(f"{name} {count:,}" for name, count in counts["gates"].items())
    )


def _described(about: dict[str, Any], block: int, origin: str) -> str:
    first, states, values = about["first_position"], about["states"], about["target_values"]
    named = ", ".join(f"{value!r:.40}" for value in values[:_VALUES_NAMED])
    more = f" and {len(values) - _VALUES_NAMED:,} more" * (len(values) > _VALUES_NAMED)
    return (
        f"Block {block}{origin} searches positions {first:,} to {first + states - 1:,} for the "
        f"values that leave or enter the window in it: {named}{more}. {len(about['marked']):,} of "
        f"these {states:,} positions hold one, and the circuit measures such a position with "
        f"probability {about['success_probability']:.4f} (modelled)."
    )
