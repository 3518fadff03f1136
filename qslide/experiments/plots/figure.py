"""The figure of a sweep: queries against the window, against space, and a map of the speedup."""

import re
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from classical.bounds import BOUNDS, space_in_bits
from classical.core.errors import InputError
from qslide.experiments.plots.fitting import Experiment, Runs, exponent
from qslide.experiments.rows import CLASSICAL, PAPER, QUANTUM, TUNED, UNBOUNDED
from qslide.io.writing import image_format, printable

# Okabe and Ito's colours, which colour-blind readers can tell apart; the markers differ too.
_STYLES = {
    CLASSICAL: ("#D55E00", "s"),
    PAPER: ("#CC79A7", "^"),
    TUNED: ("#0072B2", "o"),
    UNBOUNDED: ("#009E73", "D"),
}
_MOMENT_BOUNDS = {"fk-upper": CLASSICAL, "fk-lower": CLASSICAL}
_BOUNDS = {
    "f0": _MOMENT_BOUNDS | {"f0-quantum-upper": PAPER},
    "f0-parity": _MOMENT_BOUNDS | {"f0-quantum-upper": PAPER},
    "fk": _MOMENT_BOUNDS,
    "ed": {"ed-sliding-upper": CLASSICAL},
    "max": {"max-upper": CLASSICAL},
    "min": {"max-upper": CLASSICAL},
    "median": {"median-lower": CLASSICAL},
}


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Notebooks show it without pyplot."""
        self.savefig(image := BytesIO(), format="png")
        return image.getvalue()


def plot(
    runs: Runs,
    out: str | Path | None = None,
    *,
    space: int | None = None,
    select: str | None = None,
) -> Figure:
    """Draw a sweep, given as its file or its result, and save it to `out` (PNG, SVG or PDF).

    `space` is that of the first panel; by default the smallest. If the file holds several
    experiments, `select` is a part of one's title.
    """
    kind = None if out is None else image_format(Path(out))
    experiment = Experiment.of(runs, select)
    points = experiment.points
    spaces = sorted(points.space.unique().tolist())
    if space is not None and space not in spaces:
        raise InputError(f"the sweep has no space {space}; it has {', '.join(map(str, spaces))}")
    quantum = [name for name in (TUNED, PAPER) if name in set(points.algorithm)]
    mapped = bool(quantum) and any(len(experiment.speedups(quantum[0], s)) for s in spaces)

    figure = _Figure(figsize=(13, 7.5), dpi=110, layout="constrained")
    panels = figure.subplot_mosaic("ab;ac" if mapped else "ab", width_ratios=[1.4, 1])
    _against_window(panels["a"], experiment, space or spaces[0])
    _against_space(panels["b"], points)
    if mapped:
        _speedup_map(panels["c"], experiment, quantum[0], spaces)
    wrong = f"; {points.wrong.sum():,} of {points.checked.sum():,} executed runs had a wrong output"
    figure.suptitle(printable(experiment.title) + wrong, parse_math=False, usetex=False)
    if out is not None:
        figure.savefig(out, format=kind)
    return figure


def _draw_curves(axes: Axes, points: pd.DataFrame, along: str, symbol: str) -> None:
    for algorithm, (colour, marker) in _STYLES.items():
        curve = points[points.algorithm == algorithm].sort_values(along)
        if curve.empty:
            continue
        x, slope = curve[along], exponent(curve[along], curve.queries)[0]
        fit = "" if np.isnan(slope) else f" $\\propto {symbol}^{{{round(slope, 2) + 0:.2f}}}$"
        axes.errorbar(x, curve.queries, curve.margin, color=colour, capsize=3, linewidth=1.3)
        faces = ["white" if modelled else colour for modelled in curve.modelled]
        axes.scatter(x, curve.queries, marker=marker, c=faces, edgecolors=colour, zorder=3)
        axes.plot([], [], color=colour, marker=marker, label=algorithm + fit)
    axes.set_xscale("log", base=2)
    axes.set_yscale("log")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_ylabel("queries (mean, 95% interval)")
    axes.grid(alpha=0.25)


def _against_window(axes: Axes, experiment: Experiment, space: int) -> None:
    points = experiment.points[experiment.points.space == space]
    _draw_curves(axes, points, "window", "n")
    if experiment.kind != "given":  # the bounds are for inputs of 2n - 1 values
        _draw_bounds(axes, experiment, space)
    for algorithm in QUANTUM:
        window, basis = experiment.crossover(algorithm, space)
        if window and basis.startswith("interpolated"):
            label = f"{algorithm} wins from n ≈ {float(f'{window:.3g}'):,.0f}"
            label += " (partly modelled)" * ("modelled" in basis)
            axes.axvline(window, color=_STYLES[algorithm][0], linestyle="-.", lw=1, label=label)
    handles: list[Any] = axes.get_legend_handles_labels()[0]
    if experiment.points.modelled.any():
        hollow = {"marker": "o", "color": "black", "markerfacecolor": "white", "linestyle": ""}
        handles.append(Line2D([], [], label="hollow: modelled, in part or whole", **hollow))  # type: ignore[arg-type]
    axes.legend(
        handles=handles, fontsize=8.5, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.09)
    )
    axes.set(xlabel="window n", title=f"space {space}")


def _draw_bounds(axes: Axes, experiment: Experiment, space: int) -> None:
    """A bound with an unknown constant is a shape, scaled to touch its algorithm's curve."""
    for name, algorithm in _BOUNDS.get(experiment.stat, {}).items():
        bound, curve = BOUNDS[name], experiment.curve(algorithm, space)
        if len(curve) < 2 or (bound.constant_known and experiment.kind != "uniform"):
            continue
        line = np.array([bound(n, space_in_bits(n, space)) for n in curve.index.tolist()])
        label = f"{algorithm.split('-')[0]} {bound.kind} bound {_typeset(bound.formula)}"
        if not bound.constant_known:
            ratios = curve.queries / line
            line *= ratios.max() if bound.kind == "upper" else ratios.min()
            label += ", shape"
        style = ":" if bound.kind == "lower" else "--"
        visible = line >= 1
        axes.plot(
            curve.index[visible],
            line[visible],
            style,
            color=_STYLES[algorithm][0],
            lw=1,
            label=label,
        )


def _typeset(formula: str) -> str:
    raised = re.sub(r"\^([\d.]+)", r"^{\1}", formula)
    return "$" + raised.replace("log", r"\log").replace(" ", r"\,") + "$"


def _against_space(axes: Axes, points: pd.DataFrame) -> None:
    spaces_at = points.groupby("window").space.nunique()
    window = spaces_at.index[spaces_at == spaces_at.max()][-1]
    _draw_curves(axes, points[points.window == window], "space", "s")
    axes.legend(fontsize=8.5, loc="center left", bbox_to_anchor=(1, 0.5))
    axes.set(xlabel="space s (words)", title=f"window {window:,}")


def _speedup_map(axes: Axes, experiment: Experiment, algorithm: str, spaces: list[int]) -> None:
    cells = pd.concat({space: experiment.speedups(algorithm, space) for space in spaces})
    grid, modelled = cells.speedup.unstack().astype(float), cells.modelled.unstack()
    reach = max(2.0, np.nanmax(grid), 1 / np.nanmin(grid))
    norm = LogNorm(1 / reach, reach)
    image = axes.imshow(grid, cmap="PuOr", norm=norm, origin="lower", aspect="auto")
    for (row, column), speedup in np.ndenumerate(grid.to_numpy()):
        if not np.isnan(speedup):
            text = f"{speedup:.{2 if speedup < 1 else 1 if speedup < 10 else 0}f}"
            colour = "white" if abs(norm(speedup) - 0.5) > 0.3 else "black"
            star = "*" * bool(modelled.iloc[row, column])
            axes.text(column, row, text + star, ha="center", va="center", color=colour, size=8)
    axes.set_xticks(range(grid.shape[1]), [f"{n:,}" for n in grid.columns], rotation=30, ha="right")
    axes.set_yticks(range(grid.shape[0]), [f"{s:,}" for s in grid.index])
    title = f"speedup of {algorithm}" + " (* partly modelled)" * bool(cells.modelled.any())
    axes.set(xlabel="window n", ylabel="space s (words)", title=title)
    axes.figure.colorbar(
        image, axes.inset_axes((1.03, 0, 0.04, 1)), label="classical / quantum queries"
    )
