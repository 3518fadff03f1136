"""A Sphinx extension that adds the generated parts of the site to its pages as they are read.

The pages themselves stay plain Markdown, which reads well in the repository.
"""

import inspect
import re
from collections.abc import Callable, Iterator
from types import ModuleType

from sphinx.application import Sphinx
from typer.main import get_command
from typer.testing import CliRunner

import classical
import qslide
from qslide.cli.program import app as program

_WITH_FIELDS = (":members:", ":undoc-members:")

RESULT_CLASSES = {
    "qslide.problems.result.Run": _WITH_FIELDS,
    "qslide.comparisons.contest.Contest": (*_WITH_FIELDS, ":exclude-members: of"),
    "qslide.comparisons.entries.Entry": (*_WITH_FIELDS, ":exclude-members: of"),
    "qslide.own.quantifiers.Quantifier": (),
    "qslide.comparisons.tables.Table": _WITH_FIELDS,
    "qslide.comparisons.comparison.Comparison": (*_WITH_FIELDS, ":show-inheritance:"),
    "qslide.comparisons.rows.Row": (*_WITH_FIELDS, ":exclude-members: of, forecast, from_model"),
    "classical.core.runs.facts.Facts": (
        ":members: promise, no_epsilon, noise, keeps_epsilon",
        ":undoc-members:",
    ),
    "qslide.estimates.estimate.Estimate": (*_WITH_FIELDS, ":show-inheritance:"),
    "qslide.estimates.models.EstimateRow": (*_WITH_FIELDS, ":exclude-members: of"),
    "qslide.explaining.explanation.Explanation": (":members:", ":show-inheritance:"),
    "qslide.explaining.traced_comparison.TracedComparison": (),
    "qslide.sweeps.completing.Sweep": _WITH_FIELDS,
    "qslide.search.lists.CertifiedSchedule": _WITH_FIELDS,
    "qslide.cost.klauck.SortCost": _WITH_FIELDS,
    "classical.core.encoding.encoded.Encoded": (
        ":members: ranks, levels, kind, notes, distinct",
        ":undoc-members:",
    ),
    "classical.distinctness.collisions.Collisions": _WITH_FIELDS,
    "classical.bounds.Bound": (
        ":members: kind, formula, constant_known, applies, method",
        ":undoc-members:",
    ),
}
"""The classes that users receive but never import, each with autodoc's options for it."""


def _fenced(kind: str, *lines: str) -> str:
    return "\n".join([f"````{kind}", *lines, "````"])


def _directive(name: str, target: str, *options: str) -> str:
    return _fenced("{eval-rst}", f".. {name}:: {target}", *(f"   {each}" for each in options))


def _navigation(index: str) -> Iterator[str]:
    """Make each section of the index a part of the navigation, with the pages that it lists."""
    for section in index.split("\n## ")[1:]:
        caption = section.partition("\n")[0]
        links = re.findall(r"^- \[(.*?)\]\((.*?)\)", section, re.MULTILINE)
        entries = (f"{title} <{file}>" for title, file in links)
        yield _fenced("{toctree}", ":hidden:", f":caption: {caption}", "", *entries)


def _commands() -> Iterator[str]:
    names = get_command(program).commands  # type: ignore[attr-defined]
    for words in [[], *([name] for name in names)]:
        shown = CliRunner().invoke(
            program, [*words, "--help"], prog_name="qslide", catch_exceptions=False
        )
        yield " ".join(["## qslide", *words])
        yield _fenced("text", shown.stdout.rstrip())


def _package(package: ModuleType) -> Iterator[str]:
    """Document every public name: the functions, and then the others."""
    prefix = package.__name__
    functions = [name for name in package.__all__ if inspect.isfunction(getattr(package, name))]
    yield _directive("py:module", prefix)
    yield "## Functions"
    for name in functions:
        yield _directive("autofunction", f"{prefix}.{name}")
    yield "## Classes and constants"
    for name in package.__all__:
        if name not in functions:
            yield from _class_or_constant(f"{prefix}.{name}")


def _class_or_constant(name: str) -> Iterator[str]:
    match name:
        case "qslide.InputError":
            yield _directive("autoexception", name, ":show-inheritance:")
        case "classical.InputError" | "classical.Result":
            short = name.removeprefix("classical.")
            yield _directive("py:class", short, "", f"This is `qslide.{short}`.")
        case "qslide.Result":
            yield _directive("autoclass", f"{name}()", *_WITH_FIELDS)
        case "qslide.__version__":
            yield _directive("py:data", "__version__", f":value: {qslide.__version__!r}")
        case "classical.BOUNDS":
            yield _directive("autodata", "classical.bounds.BOUNDS", ":no-value:")
            yield "\n".join(_bounds_table())
        case "qslide.Problem":
            yield _directive("autoclass", name, ":members:", ":member-order: bysource")
        case "qslide.PROBLEMS":
            names = ", ".join(qslide.PROBLEMS)
            yield _directive("py:data", "PROBLEMS", "", f"The ready-made problems: {names}.")
        case "qslide.Tape":
            options = ":members:", ":inherited-members:", ":special-members: __getitem__"
            yield _directive("autoclass", f"{name}()", *options)
        case _:
            raise ValueError(f"{__file__} does not say how to document the public name {name}")


def _bounds_table() -> Iterator[str]:
    yield "| name | algorithms | formula | constant |"
    yield "| --- | --- | --- | --- |"
    for name, bound in classical.BOUNDS.items():
        constant = "known" if bound.constant_known else "unknown"
        yield f"| `{name}` | {bound.method} | `{bound.formula}` | {constant} |"


def _results() -> Iterator[str]:
    for name, options in RESULT_CLASSES.items():
        yield _directive("autoclass", f"{name}()", *options)


_GENERATED: dict[str, Callable[[str], Iterator[str]]] = {
    "docs/index": _navigation,
    "docs/reference-commands": lambda _: _commands(),
    "docs/reference-qslide": lambda _: _package(qslide),
    "docs/reference-classical": lambda _: _package(classical),
    "docs/reference-results": lambda _: _results(),
}


def _complete_page(app: Sphinx, page: str, source: list[str]) -> None:
    """Change `source[0]`, the text of the page, in place."""
    text = source[0]
    if app.env.doc2path(page).suffix == ".py":
        outside_navigation = "---\norphan: true\n---"
        parts = [outside_navigation, f"# `{page}.py`", _fenced("python", text.rstrip())]
    elif page in _GENERATED:
        parts = [text, *_GENERATED[page](text)]
    else:
        return
    source[0] = "\n\n".join(parts)


def setup(app: Sphinx) -> None:
    app.connect("source-read", _complete_page)
