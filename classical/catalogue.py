"""Every classical algorithm. To add one, write its file and list its record here."""

from pkgutil import resolve_name

from classical.runs.algorithm import Algorithm

ALGORITHMS: tuple[Algorithm, ...] = tuple(
    resolve_name(f"classical.{name}")
    for name in (
        "moments.paper:PAPER",
        "moments.unbounded:ONE_PASS",
        "lean.counters:COUNTERS",
        "lean.sorted_input:SORTED",
        "lean.nearly_sorted:NEARLY_SORTED",
        "lean.outliers:OUTLIERS",
        "lean.packed:PACKED",
        "lean.fingerprints:FINGERPRINTS",
        "lean.carousel:CAROUSEL",
        "lean.bitmap:BITMAP",
        "distinctness.randomised:COLLIDE",
        "distinctness.deterministic:DETERMINISTIC",
        "distinctness.average:AVERAGE",
        "distinctness.fingerprints:FIRST_PAIR",
        "distinctness.passes:FIRST_REPEAT",
        "distinctness.unbounded:SORTED_COPY",
        "selection.extremes:EXTREMES",
        "selection.bands:BANDS",
        "selection.unbounded:RANK_FILTER",
    )
)
