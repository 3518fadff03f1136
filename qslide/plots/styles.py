"""What the panels share: each algorithm's colour and marker, labels, and the legend's place."""

from itertools import cycle
from typing import Any, NamedTuple

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from classical.core.runs.text import printable
from qslide.comparisons.row_specs import CLASSICAL, CLASSICAL_PAPER, PAPER, TUNED, UNBOUNDED
from qslide.plots.experiment import Experiment


class Style(NamedTuple):
    colour: str
    marker: str


# Okabe and Ito's colours, which colour-blind readers can tell apart; the markers differ too.
STYLES = {
    CLASSICAL: Style("#D55E00", "s"),
    CLASSICAL_PAPER: Style("#E69F00", "v"),
    PAPER: Style("#CC79A7", "^"),
    TUNED: Style("#0072B2", "o"),
    "quantum-nested": Style("#56B4E9", "X"),
    "quantum-walk": Style("#332288", "P"),
    "quantum-general-walk": Style("#AA4499", "*"),
    UNBOUNDED: Style("#009E73", "D"),
}
_OTHER_STYLES = (
    Style("#000000", "p"),
    Style("#999933", "h"),
    Style("#777777", "<"),
    Style("#882255", ">"),
)
_PROBLEM_STYLES = {  # warm colours for classical algorithms, and cool ones for quantum
    False: (STYLES[CLASSICAL], STYLES[CLASSICAL_PAPER], *_OTHER_STYLES),
    True: (STYLES[TUNED], STYLES[UNBOUNDED], STYLES["quantum-nested"], STYLES["quantum-walk"]),
}

ROOM_LABELS = {"space": "space s", "memory": "memory S (bits)"}
ROOM_SYMBOLS = {"space": "s", "memory": "S"}

_TWO_COLUMNS_FROM = 4.5  # inches of the figure's width


def styles_for(experiment: Experiment) -> dict[str, Style]:
    """Return each algorithm's colour and marker.

    Users' algorithms and older revisions take the other styles in turn.
    """
    if not experiment.has_rooms:
        styles: dict[str, Style] = {}
        points = experiment.points.sort_values("newest", ascending=False, kind="stable")
        for is_quantum, side in points.groupby("quantum"):
            styles.update(zip(side.algorithm.unique(), cycle(_PROBLEM_STYLES[is_quantum])))
        return styles
    others = sorted(set(experiment.points.algorithm) - STYLES.keys())
    return STYLES | dict(zip(others, cycle(_OTHER_STYLES)))


def legend_name(name: str) -> str:
    """Escape a name for a legend.

    Matplotlib would typeset what lies between dollars, and hide what starts with a _.
    """
    text = printable(name).replace("$", r"\$")
    return f" {text}" if name.startswith("_") else text


def legend_below(axes: Axes, handles: list[Any]) -> None:
    figure: Any = axes.figure
    inches_below = rcParams["font.size"] / 20
    below = axes.transAxes + ScaledTranslation(0, -inches_below, figure.dpi_scale_trans)
    axes.legend(
        handles=handles,
        fontsize="small",
        ncols=2 if figure.get_figwidth() >= _TWO_COLUMNS_FROM else 1,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
    )
