"""A sweep's table for a paper: its fits, and each window's mean, interval and speedup."""

from collections.abc import Iterator
from io import StringIO
from typing import Any, NamedTuple

import pandas as pd
from pylatexenc.latexencode import unicode_to_latex

from classical.core.runs.text import printable
from qslide.io.writing import write_records
from qslide.plots.experiment import Experiment
from qslide.plots.fitting import LAST_SPEEDUP, fits_of

_CSV_COLUMNS = {  # the name of each in the file, and in the points
    "mean": "queries",
    "interval": "margin",
    "speedup": "speedup",
    "claim": "claim",
    "modelled": "modelled",
}
_MORE_OF_A_PROBLEM = {"speedup_low": "low", "speedup_high": "high", "competes": "competes"}
_STAR = "$^*$"


class _Curve(NamedTuple):
    """A _Curve is one line of the fits, with its points by window."""

    fit: dict[str, Any]
    points: pd.DataFrame
    crossover_is_modelled: bool

    def has_a_star(self, experiment: Experiment) -> bool:
        shows_crossover = any(self.fit[column] for column in _crossings(experiment))
        return bool(self.points.modelled.any() or (shows_crossover and self.crossover_is_modelled))


def _curves(experiment: Experiment) -> Iterator[_Curve]:
    fits = fits_of(experiment)
    for fit in fits.astype(object).where(fits.notna(), None).to_dict("records"):
        part = experiment.at(fit["query_error"])
        algorithm = fit["algorithm"]
        room = fit.get(experiment.room_name, 0)
        points = part.curve(algorithm, room)
        if algorithm in part.quantum:
            ratios = part.speedups(algorithm, room)
            points = points.assign(speedup=ratios.speedup[~ratios.unequal], claim=ratios.claim)
            points = points.join(ratios.reindex(columns=["low", "high"]))
        columns = [*_CSV_COLUMNS.values(), *_MORE_OF_A_PROBLEM.values(), "runs"]
        points = points.reindex(columns=columns)
        crossover = part.crossover(algorithm, room)
        yield _Curve(fit, points, crossover is not None and crossover.is_modelled)


def as_csv(experiment: Experiment) -> str:
    """Return the fits as CSV, with further columns for each window or size."""
    columns = _CSV_COLUMNS
    if not experiment.has_rooms:
        columns = columns | _MORE_OF_A_PROBLEM
        del columns["modelled"]
    windows = sorted(experiment.points.window.unique())
    records = []
    for fit, points, _ in _curves(experiment):
        cells = points.assign(margin=points.margin.where(points.runs > 1)).reindex(windows)
        record = dict(fit)
        for window in windows:
            for name, column in columns.items():
                cell = cells[column][window]
                record[f"{name}_{window}"] = None if pd.isna(cell) else cell
        records.append(record)
    text = StringIO()
    write_records(records, text, last=LAST_SPEEDUP)
    return text.getvalue()


def as_latex(experiment: Experiment) -> str:
    """Return the table as one LaTeX `tabular`, which needs no package."""
    names = ["algorithm"]
    if experiment.has_rooms:
        names.append(experiment.room_name)
    if experiment.has_faults:
        names.append("query error")
    names += [experiment.axis, r"queries ($\pm$ 95\%)", "speedup", "claim"]
    names += [r"exponent ($\pm$ s.e.)", *_crossings(experiment).values()]

    curves = list(_curves(experiment))
    lines = [_latex_line(names)]
    for curve in curves:
        lines += [r"\hline", *_latex_lines(curve, experiment)]

    notes = [f"{experiment.title}.", f"Speedups are {experiment.terms}."]
    if not experiment.has_rooms:
        notes[0] = f"{experiment.heading[0]}."
    if experiment.needs_intervals:
        notes.append("A win needs the whole interval beyond 4/3; close is a ratio within it.")
    for algorithm in experiment.quantum:
        notes += [f"{algorithm}: {promise}." for promise in experiment.promises(algorithm)]
    if any(curve.has_a_star(experiment) for curve in curves):
        notes.append("A star marks what is modelled.")
    if not experiment.has_rooms and not experiment.points.competes.all():
        notes.append("A dagger marks where an algorithm does not compete.")
    return "\n".join(
        [
            "% qslide",
            rf"\begin{{tabular}}{{l{'r' * (len(names) - 1)}}}",
            *lines,
            r"\hline",
            rf"\multicolumn{{{len(names)}}}{{p{{0.9\linewidth}}}}",
            rf"{{\footnotesize {_escaped(' '.join(notes))}}}",
            "\\end{tabular}\n",
        ]
    )


def _crossings(experiment: Experiment) -> dict[str, str]:
    """Return the columns of the fits that a LaTeX table ends with, and their headings."""
    first = {"close_from": "close from"} if experiment.has_rooms else {"crossover": "crossover"}
    return first | {"wins_from": "wins from"}


def _latex_lines(curve: _Curve, experiment: Experiment) -> Iterator[str]:
    """Yield a line for each window. Only the first has the cells that hold for the whole curve."""
    fit = curve.fit
    opening = [_escaped(fit["algorithm"])]
    if experiment.has_rooms:
        opening.append(f"{fit[experiment.room_name]:,}")
    if experiment.has_faults:
        opening.append(f"{fit['query_error']:g}")
    closing = [_give_or_take(fit["exponent"], fit["exponent_error"], ".2f")]
    for column in _crossings(experiment):
        star = _STAR if fit[column] and curve.crossover_is_modelled else ""
        closing.append(_number(fit[column], ",") + star)

    for window, point in curve.points.iterrows():
        margin = point.margin if point.runs > 1 else None
        mean = _give_or_take(point.queries, margin, ".1f" if point.queries < 100 else ",.0f")
        if point.modelled:
            mean += _STAR
        if not (experiment.has_rooms or point.competes):
            mean += r"$^\dagger$"
        form = ".2g" if point.speedup < 0.1 else ".2f"
        speedup = _number(point.speedup, form)
        if pd.notna(point.low):
            speedup += f" ({point.low:{form}}--{point.high:{form}})"
        claim = _number(point.claim, "s")
        yield _latex_line([*opening, f"{window:,}", mean, speedup, claim, *closing])
        opening = [""] * len(opening)
        closing = [""] * len(closing)


def _give_or_take(value: Any, error: Any, form: str) -> str:
    return _number(value, form) + ("" if pd.isna(error) else rf" $\pm$ {error:{form}}")


def _latex_line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _escaped(text: str) -> str:
    """Escape `text` for LaTeX.

    The braces keep a leading [ or * from being read as part of the line break before it.
    """
    latex = unicode_to_latex(
        printable(text), unknown_char_policy="unihex", unknown_char_warning=False
    )
    return f"{{{latex}}}" if text[0] in "[*" else str(latex)


def _number(value: Any, form: str) -> str:
    return "" if pd.isna(value) else format(value, form)
