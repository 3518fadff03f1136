"""The map of a quantum row's speedup, by window and by room or query error."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.ticker import LogLocator

from qslide.plots.crossovers import WINS

_CELL_FORMS = {"close": "~{}", "none": "({})"}
_KEY = {
    "quantum": "bold: quantum wins",
    "quantum-if-shuffled": "bold: wins if shuffled",
    "close": "~: too close to call",
    "none": "( ): no claim",
}


def draw_speedup_map(
    axes: Axes, *, rows: dict[Any, pd.DataFrame], rows_label: str, subject: str, axis: str
) -> None:
    """Draw a row of cells for each frame of speedups in `rows`, which are those of `subject`."""
    cells = pd.concat(rows)
    grid = cells.speedup.unstack().astype(float)
    reach = max(2.0, np.nanmax(grid), 1 / np.nanmin(grid))
    norm = LogNorm(1 / reach, reach)
    image = axes.imshow(grid, cmap="PuOr", norm=norm, origin="lower", aspect="auto")
    _write_cells(axes, cells, grid, norm)
    axes.set_xticks(range(grid.shape[1]), [f"{n:,}" for n in grid.columns], rotation=30, ha="right")
    axes.set_yticks(range(grid.shape[0]), [f"{each:,.10g}" for each in grid.index])

    title = f"speedup of {subject}"
    if cells.modelled.any():
        title += " (* partly modelled)"
    if cells.unequal.any():
        title += ", with more memory"
    key = [_KEY[claim] for claim in _KEY if claim in set(cells.claim)]
    axes.set(xlabel=f"{axis} n\n" + "; ".join(key), ylabel=rows_label, title=title)

    bar = axes.inset_axes((1.03, 0, 0.04, 1))
    ticks = LogLocator(base=2, numticks=8)
    axes.figure.colorbar(
        image, bar, label="classical / quantum queries", ticks=ticks, format="{x:g}"
    )
    bar.minorticks_off()


def _write_cells(axes: Axes, cells: pd.DataFrame, grid: pd.DataFrame, norm: LogNorm) -> None:
    """Write each speedup in its cell, in the form that stands for its claim."""
    modelled = cells.modelled.unstack()
    claims = cells.claim.unstack()
    for (row, column), speedup in np.ndenumerate(grid.to_numpy()):
        if np.isnan(speedup):
            continue
        claim = claims.iloc[row, column]
        star = "*" if modelled.iloc[row, column] else ""
        is_dark = abs(norm(speedup) - 0.5) > 0.3
        axes.text(
            column,
            row,
            _CELL_FORMS.get(claim, "{}").format(_rounded(speedup) + star),
            ha="center",
            va="center",
            color="white" if is_dark else "black",
            size=8,
            weight="bold" if claim in WINS else "normal",
        )


def _rounded(speedup: float) -> str:
    if speedup < 1:
        return f"{speedup:.2f}"
    if speedup < 10:
        return f"{speedup:.1f}"
    return f"{speedup:.0f}"
