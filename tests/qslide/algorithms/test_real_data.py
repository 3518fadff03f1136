import pytest

import qslide

WEATHER, STRIKES = "seattle-weather.csv", "birdstrikes.csv"
ALL, CLASSICAL = ("quantum", "classical", "unbounded"), ("classical", "unbounded")


@pytest.mark.parametrize(
    ("file", "column", "stat", "window", "methods", "expected"),
    [
        (WEATHER, "weather", "f0", 14, ALL, (1448, 4, 3, 3984)),
        (WEATHER, "temp_max", "f0", 30, ALL, (1432, 18, 17, 23651)),
        (WEATHER, "temp_max", "fk", 30, CLASSICAL, (1432, 62, 70, 106446)),
        (WEATHER, "temp_max", "max", 30, CLASSICAL, (1432, 12.8, 15.6, 33941.9)),
        (WEATHER, "temp_max", "median", 30, CLASSICAL, (1432, 7.2, 7.8, 23250.1)),
        (WEATHER, "wind", "ed", 7, ALL, (1455, 0, 1, 805)),
        (STRIKES, "Aircraft Make Model", "f0", 5000, ALL, (5001, 186, 170, 887384)),
        (STRIKES, "Flight Date", "f0", 5000, ALL, (5001, 2068, 1558, 9030338)),
    ],
)
def test_known_answers(real_data, file, column, stat, window, methods, expected):
    x = qslide.read(real_data / file, column)
    for method in methods:
        values = qslide.run(
            stat, x, window, method=method, space=3, engine="analytic", seed=0
        ).values
        assert (len(values), values[0], values[-1], values.sum()) == pytest.approx(expected)


def test_empty_cells_are_missing_and_none_is_a_category(real_data):
    with pytest.raises(ValueError, match=r"line 21 \(2,836 in all\)"):
        qslide.read(real_data / STRIKES, "Speed IAS in knots")
    assert "None" in qslide.read(real_data / STRIKES, "Effect Amount of damage").levels
