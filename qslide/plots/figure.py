"""The figure of a sweep: queries against the window, against memory, and a map of the speedup."""

import textwrap
from collections.abc import Callable
from functools import partial
from io import BytesIO
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from classical.core.checks.errors import InputError, choice
from classical.core.runs.text import printable
from qslide.io.outputs import Output, check_outputs
from qslide.plots.curves import draw_against_room, draw_against_size, draw_against_window
from qslide.plots.experiment import Experiment
from qslide.plots.saving import save
from qslide.plots.selecting import Runs, experiment_in
from qslide.plots.speedup_map import draw_speedup_map
from qslide.plots.styles import ROOM_LABELS
from qslide.sweeps.completing import Sweep

Panel = Literal["window", "space", "memory", "speedup", "size"]

_Drawing = Callable[[Axes], None]

_TWO_PANELS_FROM = 7  # inches of width
_LEAST_FONT_SIZES = {"size": 8, "window": 6}  # a panel against the window has a far longer legend


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Return the figure as PNG, so that notebooks show it without pyplot."""
        image = BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def plot(
    runs: Runs,
    out: str | Path | None = None,
    *,
    space: int | None = None,
    memory: int | None = None,
    select: str | None = None,
    panel: Panel | None = None,
    size: tuple[float, float] | None = None,
    title: str | None = None,
) -> Figure:
    """Draw a sweep's queries against the window and the memory, and a map of the speedup.

    A problem's queries are drawn against its size.

    Args:
        runs: The sweep, as its file or as the result of `qslide.sweep` or `Problem.sweep`.
        out: A PNG, SVG or PDF file to save the figure to.
        space: The space that the first panel shows. By default the smallest.
        memory: The same, in a sweep by memory.
        select: A part of one experiment's title, if the file holds several.
        panel: Draw only the queries against the "window" or the "size", against the "space" or
            "memory", or the "speedup" map.
        size: The width and height, in inches.
        title: Replaces the figure's own title.

    Returns:
        A Matplotlib `Figure`, with the panels that have something to show.

    Example:
        >>> import qslide
        >>> runs = qslide.sweep(
        ...     window=[8, 16], seeds=1, algorithms=["unbounded"], out="runs.jsonl", workers=1
        ... )
        >>> qslide.plot(runs, "runs.png").axes[0].get_xlabel()
        'window n'
    """
    output = Output.image(None if out is None else Path(out))
    check_outputs(None if isinstance(runs, Sweep) else runs, output)
    whole = experiment_in(runs, select)
    drawings = _drawings(whole, _room_to_show(whole, space, memory))
    if panel is None and not whole.has_rooms and size and _checked(size)[0] < _TWO_PANELS_FROM:
        panel = "size"
    if panel is not None:
        choice("panel", panel, Panel)
        wanted = whole.room_name if panel in ROOM_LABELS else panel
        if wanted not in drawings:
            raise InputError(f"this sweep has no panel {panel}; it has {', '.join(drawings)}")
        drawings = {wanted: drawings[wanted]}

    heading = whole.heading if title is None else title.splitlines()
    figure = _compose(drawings, heading, size, _LEAST_FONT_SIZES[whole.axis])
    if out is not None:
        save(figure, output)
    return figure


def _room_to_show(whole: Experiment, space: int | None, memory: int | None) -> int:
    """Return the room of the panel against the window: that asked for, or else the smallest."""
    for name, room in (("space", space), ("memory", memory)):
        if room is not None and (name != whole.room_name or room not in whole.rooms):
            rooms = ", ".join(map(str, whole.rooms))
            has = f"{whole.room_name} {rooms}" if whole.has_rooms else "only sizes"
            raise InputError(f"the sweep has no {name} {room}; it has {has}")
    return space or memory or whole.rooms[0]


def _drawings(whole: Experiment, room: int) -> dict[str, _Drawing]:
    """Return a drawing function for each panel that has something to show.

    All but the map are at the least query error.
    """
    experiment = whole.least_faulty
    title_end = f", query error {whole.faults[0]:g}" if whole.has_faults else ""
    several_rooms = len(experiment.rooms) > 1
    drawings: dict[str, _Drawing] = {}
    if not whole.has_rooms:
        drawings["size"] = partial(draw_against_size, experiment=experiment, title_end=title_end)
    elif experiment.points.window.nunique() > 1 or not several_rooms:
        drawings["window"] = partial(
            draw_against_window, experiment=experiment, room=room, title_end=title_end
        )
    if several_rooms:
        drawings[whole.room_name] = partial(
            draw_against_room, experiment=experiment, title_end=title_end
        )
    if speedup_map := _speedup_map(whole, room):
        drawings["speedup"] = speedup_map
    return drawings


def _speedup_map(whole: Experiment, room: int) -> _Drawing | None:
    """Return the map of the first quantum algorithm, if it would have several rows.

    Its rows are the query errors at `room` or, if there is only one of those, the rooms.
    """
    experiment = whole.least_faulty
    if not experiment.quantum:
        return None
    algorithm = experiment.quantum[0]
    if len(whole.faults) > 1:
        rows = {fault: whole.at(fault).speedups(algorithm, room) for fault in whole.faults}
        rows_label = "query error P"
        subject = f"{algorithm}, {whole.room_name} {room:,}" if whole.has_rooms else algorithm
    else:
        rows = {each: experiment.speedups(algorithm, each) for each in experiment.rooms}
        rows_label = ROOM_LABELS.get(whole.room_name, "")
        subject = algorithm
    if len(rows) < 2 or all(row.empty for row in rows.values()):
        return None
    return partial(
        draw_speedup_map, rows=rows, rows_label=rows_label, subject=subject, axis=whole.axis
    )


def _compose(
    drawings: dict[str, _Drawing],
    heading: list[str],
    size: tuple[float, float] | None,
    least_font_size: int,
) -> Figure:
    """Put the first panel on the left, any others in a column beside it, and `heading` above."""
    first, *others = drawings
    if others:
        layout = [[first, each] for each in others]
        width_ratios = [1.4, 1]
        usual_size = (13, 7.5)
    else:
        layout = [[first]]
        width_ratios = [1.4]
        usual_size = (8, 6)
    width, height = _checked(size) if size else usual_size
    figure = _Figure(figsize=(width, height), dpi=200 if size else 110, layout="constrained")

    font_size = min(10, max(least_font_size, 1.6 * width / len(width_ratios)))
    with rc_context({"font.size": font_size, "lines.markersize": 0.6 * font_size}):
        panels = figure.subplot_mosaic(layout, width_ratios=width_ratios)  # type: ignore[arg-type]
        for name, draw in drawings.items():
            draw(panels[name])
        for axes in figure.axes:
            axes.tick_params(labelsize=font_size)

    heading_size = max(7.2, min(1.2 * font_size, 2.2 * width))
    characters = int(132 / heading_size * width)  # on a line of the heading
    text = "\n".join(textwrap.fill(printable(line), characters) for line in heading)
    figure.suptitle(text, size=heading_size, parse_math=False, usetex=False)
    return figure


def _checked(size: Any) -> tuple[float, float]:
    def is_a_side(inches: Any) -> bool:
        return isinstance(inches, Real) and 2 <= float(inches) <= 50

    if np.shape(size) != (2,) or not all(map(is_a_side, size)):
        raise InputError(f"size must be a width and a height, from 2 to 50 inches, not {size!r}")
    return float(size[0]), float(size[1])
