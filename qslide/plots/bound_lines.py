"""The theorems' upper and lower bounds, drawn beside the curves against the window."""

import re
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from classical.bounds import BOUNDS, Bound
from classical.core.machine.memory import space_in_bits
from classical.core.runs.statistics import statistic
from qslide.comparisons.row_specs import CLASSICAL, CLASSICAL_PAPER, PAPER
from qslide.plots.experiment import Experiment
from qslide.plots.styles import STYLES


def draw_bounds(axes: Axes, experiment: Experiment, room: int) -> None:
    """Draw those bounds of the experiment's statistic that speak of its input.

    Of several lower bounds, only the one that ends highest is drawn.
    """
    if experiment.first["k"] == 1:  # F_1 is just the window's length
        return
    bounds = [BOUNDS[name] for name in statistic(experiment.first["stat"]).bounds]
    bounds = [bound for bound in bounds if _speaks_of(bound, experiment)]
    lower = [bound for bound in bounds if bound.kind == "lower"]
    highest = max(lower, key=lambda bound: _at_the_end(bound, experiment, room), default=None)
    for bound in bounds:
        if bound.kind == "upper" or bound is highest:
            _draw_bound(axes, bound, experiment, room)


def _at_the_end(bound: Bound, experiment: Experiment, room: int) -> float:
    curve = experiment.curve(_algorithm_beside(bound, experiment), room)
    return 0 if curve.empty else _line(bound, curve.tail(1), experiment, room)[0]


def _line(bound: Bound, curve: pd.DataFrame, experiment: Experiment, room: int) -> NDArray[Any]:
    epsilon = experiment.first["epsilon"]
    return np.array([bound(n, bits, epsilon) for n, bits in _bits(curve, room).items()])


def _speaks_of(bound: Bound, experiment: Experiment) -> bool:
    """Say whether the experiment's inputs are of the kind and the length that `bound` is about."""
    run = experiment.first
    usual_kind = statistic(run["stat"]).usual_input or "uniform"
    if bound.constant_known and run["input"]["kind"] != usual_kind:
        return False
    is_about_one_window = bound is BOUNDS["ed-lower"]
    return is_about_one_window or run["length_requested"] is None


def _algorithm_beside(bound: Bound, experiment: Experiment) -> str:
    """Name the row that a bound belongs to.

    An upper bound is about the paper's algorithm, and a lower one about the best. If that classical
    row was not run, the other takes its place.
    """
    if bound.method == "quantum":
        return PAPER
    drawn = set(experiment.points.algorithm)
    if bound.kind == "upper":
        return CLASSICAL_PAPER if CLASSICAL_PAPER in drawn else CLASSICAL
    return CLASSICAL if CLASSICAL in drawn else CLASSICAL_PAPER


def _draw_bound(axes: Axes, bound: Bound, experiment: Experiment, room: int) -> None:
    """Draw one bound, at the memory of its algorithm's curve.

    A bound with an unknown constant gives only a shape, which is scaled to touch that curve.
    """
    algorithm = _algorithm_beside(bound, experiment)
    curve = experiment.curve(algorithm, room)
    if len(curve) < 2:
        return
    line = _line(bound, curve, experiment, room)
    formula, _, _ = bound.formula.partition(" <")  # what follows only says how large it gets
    label = f"{bound.method} {bound.kind} bound {_typeset(formula)}"
    if bound is BOUNDS["f0-lower-in-order"]:
        label += ", answers in order"
    if not bound.constant_known:
        ratios = curve.queries / line
        line *= ratios.max() if bound.kind == "upper" else ratios.min()
        label += ", shape"

    visible = line >= 1
    if visible.sum() < 2:
        return
    dashes = ":" if bound.kind == "lower" else "--"
    colour = STYLES[algorithm].colour
    axes.plot(curve.index[visible], line[visible], dashes, color=colour, lw=1, label=label)


def _bits(curve: pd.DataFrame, room: int) -> pd.Series:
    """Return the memory at each window: as allowed or metered, or else the paper's for `room`."""
    if curve.bits.notna().all():
        return curve.allowed.fillna(curve.bits)
    return pd.Series([space_in_bits(n, room) for n in curve.index.tolist()], curve.index)


def _typeset(formula: str) -> str:
    latex = re.sub(r"\^([\d.]+)", r"^{\1}", formula)
    latex = latex.replace("log", r"\log").replace("epsilon", r"\epsilon").replace(" ", r"\,")
    return f"${latex}$"
