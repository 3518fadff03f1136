"""The panels of queries against the window or the size, and against the space or the memory."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from classical.core.runs.statistics import STATISTICS
from qslide.plots.bound_lines import draw_bounds
from qslide.plots.crossovers import Basis
from qslide.plots.experiment import Experiment
from qslide.plots.fitting import exponent, three_digits
from qslide.plots.points import is_users_function
from qslide.plots.styles import ROOM_LABELS, ROOM_SYMBOLS, legend_below, legend_name, styles_for

_STEEPER_THAN_THEORY = (
    "Theory's $S^{-1}$, and quantum $S^{-0.5}$,\n"
    "are for a large S. A small one goes\n"
    "mostly on counters and qubits."
)
_MOST_ENTRIES_INSIDE = 6  # of a legend; a longer one would hide the curves


def draw_against_window(axes: Axes, *, experiment: Experiment, room: int, title_end: str) -> None:
    points = experiment.points[experiment.points.room == room]
    _draw_curves(axes, experiment, points, "window", "n")
    # The bounds are for the paper's statistics, on inputs that grow with n.
    if not experiment.input_is_given and experiment.first["stat"] in STATISTICS:
        draw_bounds(axes, experiment, room)
    for algorithm in experiment.quantum:
        _draw_crossover(axes, experiment, algorithm, room)

    handles: list[Any] = axes.get_legend_handles_labels()[0]
    if experiment.points.modelled.any():
        handles.append(_hollow_marker("modelled, in part or whole"))
    legend_below(axes, handles)
    unit = " bits" if experiment.room_name == "memory" else ""
    axes.set(xlabel="window n", title=f"{experiment.room_name} {room:,}{unit}{title_end}")


def draw_against_size(axes: Axes, *, experiment: Experiment, title_end: str) -> None:
    """Draw a problem's curves, with each quantum algorithm's crossover."""
    _draw_curves(axes, experiment, experiment.points, "window", "n")
    _mark_crossovers(axes, experiment)

    handles: list[Any] = axes.get_legend_handles_labels()[0]
    if not experiment.points.competes.all():
        handles.append(_hollow_marker("does not compete"))
    if len(handles) <= _MOST_ENTRIES_INSIDE:
        axes.legend(handles=handles, fontsize="small", loc="best", framealpha=1, handlelength=1.5)
    else:
        legend_below(axes, handles)
    axes.set(xlabel=f"size n{title_end}")


def draw_against_room(axes: Axes, *, experiment: Experiment, title_end: str) -> None:
    """Draw the curves at the largest of the windows that were run in the most rooms."""
    points = experiment.points
    rooms_at = points.groupby("window").room.nunique()
    window = rooms_at.index[rooms_at == rooms_at.max()][-1]
    symbol = ROOM_SYMBOLS[experiment.room_name]
    _draw_curves(axes, experiment, points[points.window == window], "room", symbol)
    if len(axes.figure.axes) > 1:
        axes.legend(fontsize=8.5, loc="center left", bbox_to_anchor=(1, 0.5))
    else:
        legend_below(axes, axes.get_legend_handles_labels()[0])
    legend = axes.get_legend()
    is_about_f0 = experiment.first["stat"] in ("f0", "f0-parity")
    if legend and is_about_f0 and experiment.room_name == "memory":
        legend.set_title(_STEEPER_THAN_THEORY)
        legend.get_title().set_fontsize("small")
    axes.set(xlabel=ROOM_LABELS[experiment.room_name], title=f"window {window:,}{title_end}")


def _draw_curves(
    axes: Axes, experiment: Experiment, points: pd.DataFrame, along: str, symbol: str
) -> None:
    """Draw each algorithm's mean queries against the column `along`, written as `symbol`."""
    for algorithm, (colour, marker) in styles_for(experiment).items():
        curve = points[points.algorithm == algorithm].sort_values(along)
        if curve.empty:
            continue
        x = curve[along]
        label = _curve_name(experiment, algorithm, curve)
        if along != "window" or experiment.grows:
            label += _growth(x, curve.queries, symbol)
        axes.errorbar(x, curve.queries, curve.margin, color=colour, capsize=3, linewidth=1.3)
        hollow = curve.modelled if experiment.has_rooms else ~curve.competes
        faces = ["white" if is_hollow else colour for is_hollow in hollow]
        axes.scatter(x, curve.queries, marker=marker, c=faces, edgecolors=colour, zorder=3)
        axes.plot([], [], color=colour, marker=marker, label=label)
    axes.set_xscale("log", base=2)
    axes.set_yscale("log")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_ylabel("queries (mean, 95% interval)")
    axes.grid(alpha=0.25)


def _curve_name(experiment: Experiment, algorithm: str, curve: pd.DataFrame) -> str:
    """Name a curve, with the terms on which it holds."""
    name = legend_name(algorithm)
    if (
        experiment.has_rooms
        and curve.bits.isna().all()
        and is_users_function(curve.revision.iloc[0])
    ):
        name += " (memory not measured)"
    for promise in experiment.promises(algorithm):
        name += f" ({promise})"
    return name


def _growth(sizes: pd.Series, queries: pd.Series, symbol: str) -> str:
    """Typeset the fitted power, if there are enough points for one."""
    slope, _ = exponent(sizes, queries)
    if np.isnan(slope):
        return ""
    power = round(slope, 2) + 0  # adding 0 turns -0.0 into 0.0
    return f" $\\propto {symbol}^{{{power:.2f}}}$"


def _hollow_marker(meaning: str) -> Line2D:
    return Line2D(
        [],
        [],
        label=f"hollow: {meaning}",
        marker="o",
        color="black",
        markerfacecolor="white",
        linestyle="",
    )


def _draw_crossover(axes: Axes, experiment: Experiment, algorithm: str, room: int) -> None:
    """Shade the windows in which the contest is close, and mark the one from which it is won."""
    found = experiment.crossover(algorithm, room)
    if found is None:
        return
    ratios = experiment.speedups(algorithm, room)
    name = legend_name(algorithm)
    colour = styles_for(experiment)[algorithm].colour

    starts_close = ratios.claim.iloc[0] == "close"
    if found.close_from or (found.wins_from and starts_close):
        start = found.close_from or ratios.index[0]
        stop = found.wins_from or ratios.index[-1]
        since = f"from n ≈ {three_digits(found.close_from):,}" if found.close_from else "at first"
        label = f"{name}: too close to call {since}"
        axes.axvspan(start, stop, color=colour, alpha=0.12, linewidth=0, label=label)

    if found.wins_from:
        wins = "wins if shuffled" if ratios.claim.iloc[-1] == "quantum-if-shuffled" else "wins"
        label = f"{name} {wins} from n ≈ {three_digits(found.wins_from):,}"
        if found.basis is Basis.PARTLY_MODELLED:
            label += " (partly modelled)"
        axes.axvline(found.wins_from, color=colour, linestyle="-.", lw=1, label=label)


def _mark_crossovers(axes: Axes, experiment: Experiment) -> None:
    """Mark the sizes at which a problem's means draw level, and those from which it is won.

    Each line has its algorithm's colour, and one entry of the legend serves all lines of a kind.
    """
    level: dict[str, float] = {}
    won: dict[str, float] = {}
    for algorithm in experiment.quantum:
        found = experiment.crossover(algorithm, 0)
        if found and found.window and found.basis is Basis.INTERPOLATED:
            level[algorithm] = found.window
        if found and found.wins_from:
            won[algorithm] = found.wins_from

    styles = styles_for(experiment)
    for words, dashes, sizes in (("crossover at", ":", level), ("quantum wins from", "-.", won)):
        for algorithm, size in sizes.items():
            axes.axvline(size, color=styles[algorithm].colour, linestyle=dashes, lw=1)
        if sizes:
            listed = "; ".join(f"{three_digits(size):,}" for size in sorted(sizes.values()))
            axes.plot([], [], dashes, color="black", lw=1, label=f"{words} n ≈ {listed}")
