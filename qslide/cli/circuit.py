"""`qslide circuit`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import qslide
from classical.machine.randomness import settle_seed
from qslide.cli import options as o
from qslide.cli.file_command import Source, file_command
from qslide.cli.terminal import print_text, say
from qslide.experiments.inputs import given_or_generated
from qslide.io.writing import image_format, printable, write_json

_ITERATIONS_DRAWN = 6
_VALUES_NAMED = 16


@file_command
def circuit(
    source: Source,
    window: o.Window = None,
    space: o.Space = None,
    block: Annotated[int, o.option("B", "The block, counting from 0. Default: 0.")] = 0,
    iterations: Annotated[int, o.option("J", "Grover iterations. Default: 1.")] = 1,
    lookup: Annotated[
        str, o.option("KIND", "direct (default), as simulated; or unary, with fewer Toffolis.")
    ] = "direct",
    image: Annotated[Path | None, o.option("FILE", "Draw to a .png, .svg or .pdf.")] = None,
    qasm: Annotated[Path | None, o.option("FILE", "Export OpenQASM 3.")] = None,
    qpy: Annotated[Path | None, o.option("FILE", "Export QPY.")] = None,
    generate: o.Generate = None,
    seed: o.Seed = None,
    format_: Annotated[
        Literal["table", "json"], typer.Option("--format", help="The form of the output.")
    ] = "table",
) -> None:
    """Draw, count and export the search circuit of one block.

    \b
    Example:
      qslide circuit --window 8 --space 2 --iterations 1 --seed 1 --qasm search.qasm
    """
    import qiskit.qpy

    from qslide.circuits.grover import gate_counts
    from qslide.circuits.qasm import qasm as as_qasm

    o.refuse_overwriting(source.file, image, qasm, qpy)
    kind, seed = image and image_format(image), settle_seed(seed)
    x = given_or_generated(source.load(), generate, o.window_of(window), seed)  # type: ignore[arg-type]
    shared: dict[str, Any] = {"window": o.window_of(window), "space": space, "block": block}
    built = qslide.circuit(x, iterations=iterations, lookup=lookup, **shared)  # type: ignore[arg-type]
    drawn = min(iterations, _ITERATIONS_DRAWN)
    boxed = qslide.circuit(x, iterations=drawn, lookup=lookup, boxed=True, **shared)  # type: ignore[arg-type]
    origin = "" if source.file else f" of the input with seed {seed}"
    if drawn < iterations:
        say(f"the drawing shows {drawn} of the {iterations} iterations")
    if image:
        import matplotlib

        matplotlib.use("agg")
        boxed.draw("mpl", style="bw", fold=-1).savefig(image, format=kind, bbox_inches="tight")
    if qasm:
        qasm.write_text(
            as_qasm(built, printable(_described(built.metadata, block, origin))), encoding="utf-8"
        )
    if qpy:
        with qpy.open("wb") as file:
            qiskit.qpy.dump(built, file)

    counts, about = gate_counts(built), built.metadata
    about |= {"block": block, "iterations": iterations, "lookup": lookup}
    about |= {} if source.file else {"seed": seed}
    if format_ == "json":
        return write_json(about | counts, sys.stdout)
    if not image:
        print(boxed.draw("text", fold=shutil.get_terminal_size((120, 0)).columns))
    print_text(_described(about, block, origin))
    print("qubits {qubits}, depth {depth:,}, Toffolis {toffolis:,}".format(**counts))
    print("gates:", ", ".join(f"{name} {count:,}" for name, count in counts["gates"].items()))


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
