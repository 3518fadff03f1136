import io
import subprocess
import sys
from datetime import datetime, time
from uuid import UUID
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from openpyxl.chart import BarChart
from pyarrow import feather, parquet

import qslide
from classical import InputError

MONTHS = pd.period_range("2021-11", periods=3, freq="M")


def saved(write, *before, **options):
    write(*before, file := io.BytesIO(), **options)
    return file.getvalue()


def read(raw, *column, **options):
    data = qslide.read(io.BytesIO(raw), *column, **options)
    return list(data.levels[data.ranks])


def int96(values, unit):
    table = pa.table({"v": pa.array(values, pa.timestamp(unit))})
    return saved(parquet.write_table, table, use_deprecated_int96_timestamps=True)


def test_int96_keeps_far_years_and_nanoseconds():
    far = [datetime(9999, 1, 2), datetime(1, 1, 1), datetime(2001, 1, 1, microsecond=7)]
    assert read(int96([*far, None], "us"), missing="drop") == [*map(np.datetime64, far)]
    assert read(int96([1, 2], "ns")) == [np.datetime64(n, "ns") for n in (1, 2)]


@pytest.mark.parametrize(
    ("values", "forms"),
    [
        (MONTHS, ["parquet", "feather"]),
        (pd.interval_range(0, 3), ["parquet", "feather"]),
        (pd.cut([2, 5, 8], 3), ["feather"]),
        pytest.param(
            pd.Categorical(MONTHS, ordered=True),
            ["feather"],
            marks=pytest.mark.skipif(pa.__version__ < "19", reason="pyarrow 18 cannot write it"),
        ),
        ([time(8), time(9, 30), time(10)], ["parquet", "feather"]),
    ],
)
def test_the_types_of_pandas_come_back(values, forms):
    frame = pd.DataFrame({"v": values, "n": [1, 2, 3]}).reindex([2, 0, 5, 1])
    for form in forms:
        raw = saved(getattr(frame, f"to_{form}"))
        assert read(raw, "v", missing="drop") == [values[2], values[0], values[1]]
        assert qslide.read(io.BytesIO(raw), "v", missing="drop").ranks.tolist() == [2, 0, 1]
        assert read(raw, "n", missing="drop") == [3, 1, 2]


def test_periods_are_known_before_pandas_registers_them():
    code = "import qslide; print(qslide.read('-').levels[-1])"
    raw = saved(pd.DataFrame({"v": MONTHS}).to_parquet)
    assert subprocess.check_output([sys.executable, "-c", code], input=raw).strip() == b"2022-01"


@pytest.mark.parametrize(
    ("kind", "ranks"), [(pl.Categorical, [1, 0, 2]), (pl.Enum(["z", "x", "y"]), [2, 1, 0])]
)
def test_the_categories_of_polars(kind, ranks):
    frame = pl.DataFrame({"v": pl.Series(["y", "x", "z"], dtype=kind)})
    for write in (frame.write_ipc, frame.write_ipc_stream, frame.write_parquet):
        assert qslide.read(io.BytesIO(saved(write))).ranks.tolist() == ranks


@pytest.mark.parametrize(
    "array",
    [
        pc.run_end_encode(pa.array([4, 4, 5])),
        pa.array([UUID(int=1).bytes], pa.uuid()),
        pa.array(np.array([1.5], np.float16)),
    ],
    ids=lambda array: str(array.type),
)
def test_other_ways_to_store_a_value(array):
    assert read(saved(feather.write_feather, pa.table({"v": array}))) == array.to_pylist()


@pytest.mark.parametrize(
    ("array", "metadata", "name"),
    [
        (pa.array([[1]]), None, "list"),
        (pa.array([{"a": 1}]), None, "struct"),
        (pa.array([(1, 0, 0)], pa.month_day_nano_interval()), None, "month_day_nano_interval"),
        (pa.array([1]), {"ARROW:extension:name": "shop.money"}, "shop.money"),
    ],
)
def test_a_type_that_is_refused_is_named(array, metadata, name):
    table = pa.table([array], pa.schema([pa.field("v", array.type, metadata=metadata)]))
    with pytest.raises(InputError, match=f"type {name}"):
        read(saved(feather.write_feather, table))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def test_the_first_visible_sheet_with_values_is_read():
    book = workbook(secret=[["n"], [1]], blank=[], shown=[["n"], [2]])
    book["secret"].sheet_state = "hidden"
    book.create_chartsheet("plot", 0).add_chart(BarChart())
    raw = saved(book.save)
    assert (read(raw, "n"), read(raw, "n", sheet="secret")) == ([2], [1])
    with pytest.raises(InputError, match="'plot' has no values"):
        read(raw, "n", sheet="plot")


@pytest.mark.parametrize(
    "rename", [lambda name: name.replace("/", "\\"), "/{}".format, "./{}".format, str.upper]
)
def test_members_may_have_odd_names(rename):
    source = ZipFile(io.BytesIO(saved(workbook(a=[["n"], [4], [5]]).save)))
    with ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(rename(name), source.read(name))
    assert read(file.getvalue(), "n") == [4, 5]


@pytest.mark.parametrize("error", ["#NUM!", "#N/A", "#SPILL!"])
@pytest.mark.parametrize("others", [[], ["#NAME?"], [7]])
def test_an_error_cell_is_missing(error, others):
    more = [1] * len(others)
    book = workbook(a=[["t", *"u" * len(others)], ["a\nb", *more], [error, *others], ["c", *more]])
    book["a"]["A3"].data_type = "e"
    with pytest.raises(InputError, match=r"missing value at row 3 \(1 in all"):
        read(saved(book.save), "t")
    assert read(saved(book.save), "t", missing="drop") == ["a\nb", "c"]


def test_an_error_cell_of_opendocument_is_missing():
    cells = [
        'office:value-type="float" office:value="4">',
        'office:value-type="string" office:string-value="" calcext:value-type="error">'
        "<text:p>Err:502</text:p>",
    ]
    rows = "".join(
        f"<table:table-row><table:table-cell {cell}</table:table-cell></table:table-row>"
        for cell in cells
    )
    with ZipFile(file := io.BytesIO(), "w") as target:
        target.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        target.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        target.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    with pytest.raises(InputError, match="missing value at row 2"):
        read(file.getvalue())
