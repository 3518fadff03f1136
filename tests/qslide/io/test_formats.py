import bz2
import gzip
import io
import lzma
import sys
from datetime import datetime
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import qslide
from classical import InputError
from qslide.io import columns, sources

TABLE = "who,ms\nal,9\nbo,10\nal,9\n"


def read(content, *column, **options):
    data = qslide.read(
        io.StringIO(content) if isinstance(content, str) else content, *column, **options
    )
    return data.levels[data.ranks].tolist()


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        "# who ms\nal 9\nbo 10\nal 9\n",
        "#who\tms\nal\t9\nbo\t10\nal\t9\n",
        "# times in ms\n# who,ms\n# made today\nal,9\nbo,10\nal,9\n",
        "# who ms\nms,who\n9,al\n10,bo\n9,al\n",
        "who  ms  sky\nal   9   sun\nbo   10  fog\nal   9   sun\n",
        "who      ms  sky\n-------  --  ---\nal b      9\n         10  fog\nal jones  9  sun\n",
        pd.DataFrame({"ms": [9, 10, 9], "z": [1, 2, 3]}).to_string(),
        "Times in ms today\n\nwho  ms  sky\nal   9   sun\nbo   10  fog\nal   9   sun\n",
        "# who  ms  sky\nal  9  light rain\nbo  10  light fog\nal  9  no sun\n",
        "full name  ms\nal bo  9\ncy do  10\nal bo  9\n",
        'who,ms\n"a\nl",9\n2,10\n3,9\n',
        "who,ms\nal,9\nwho,ms\nbo,10\nal,9\n",
        '{"ms": 9}\n{"ms": 10, "who": "a,b"}\n\n{"ms": 9}\n',
    ],
)
def test_a_name_leads_to_its_column(content):
    assert read(content, "ms") == [9, 10, 9]


def test_numbers_lead_to_columns_and_what_is_stated_holds():
    np.savetxt(saved := io.StringIO(), [[1, 9.5], [2, 10.1]], header="a b")
    assert read(saved.getvalue(), 2) == read(saved.getvalue(), 2, header=True) == [9.5, 10.1]
    assert read("a,\n1,2\n3,4\n", 1, header=True) == [1, 3]
    assert read("city      max t\nSan Jose  9\nNew York  8\n", "max t") == [9, 8]
    assert read("1 5\n2 6\n", 1) == [1, 2]
    assert read("a,\nb,\nc,6\nd,9\ne,1\n", 1, header=False) == list("abcde")
    assert read("1,\n2,\n3,6\n4,9\n5,1\n", 1) == [1, 2, 3, 4, 5]
    assert read(pd.Series([9, 10]).to_csv(), 2) == [9, 10]
    assert read('id,n\n1,"say\nnow"\n2,5\n3,6\n', "n") == ["say\nnow", "5", "6"]
    assert read("# of items,b\n1,2\n", "# of items") == [1]


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("v\n9\n\n\n1\n", {"column": "v"}, "lines 3, 4"),
        ("9\n\n1\n", {}, "line 2"),
        (TABLE + TABLE, {"column": "who"}, "header skipped: line 5"),
        ("v\na\nv\nb\n", {"column": "v"}, "line 3 repeats the header"),
        ("[1, 2]", {"delimiter": ";"}, "--delimiter does not apply"),
    ],
)
def test_nothing_is_dropped_or_ignored_in_silence(content, options, note):
    assert note in "; ".join(qslide.read(io.StringIO(content), **options).notes)


def test_several_columns_are_one_key():
    content = "u,k\na,10\na,9\na,1e1\nb,9\nb,\n"
    assert read(content, ["u", "k"], missing="drop") == [("a", 10), ("a", 9), ("a", 10), ("b", 9)]
    assert qslide.read(io.StringIO(content), ["u", "k"], missing="keep").ranks.tolist() == [
        1,
        0,
        1,
        2,
        3,
    ]
    with pytest.raises(InputError, match="missing value at line 6"):
        read(content, ["u", "k"])


@pytest.mark.parametrize("content", [TABLE, "# who  ms\nal  9\nbo  10\nal  9\n"])
def test_a_key_takes_one_pass_over_the_table(content, monkeypatch):
    monkeypatch.setattr(columns, "rows", passes := Mock(wraps=columns.rows))
    assert read(content, ["who", "ms"]) == [("al", 9), ("bo", 10), ("al", 9)]
    assert passes.call_count == 1


def test_the_first_column_of_a_key_reports_its_error_first():
    with pytest.raises(InputError, match="could be 1234 or"):
        read('a,b\n"1,234",1\n', ["a", "absent"])


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_packed_files_are_read_within_the_limit(library, monkeypatch):
    assert read(io.BytesIO(library.compress(TABLE.encode())), "ms") == [9, 10, 9]
    monkeypatch.setattr(sources, "MAX_BYTES", 5000)
    with pytest.raises(InputError, match="unpacked, is over the limit"):
        read(io.BytesIO(library.compress(b"1\n" * 5000)))


def test_sequences_lose_their_headers():
    assert read(">one x\nACg\nT\n>two\nA\n") == list("ACGTA")
    assert read("@r1\nGA\n+\n!I\n", split="chars") == list("GA")


def test_a_cell_has_a_limit():
    with pytest.raises(InputError, match="line 3 is over the limit"):
        read("v\na\n" + "b" * 2**21, "v")


@pytest.mark.parametrize(
    ("form", "library"),
    [("parquet", "pyarrow"), ("feather", "pyarrow"), ("excel", "python_calamine")],
)
def test_the_files_of_the_extra(form, library, monkeypatch):
    days = [datetime(2024, 1, 10), datetime(2024, 1, 9, 12), datetime(2024, 1, 10)]
    frame = pd.DataFrame({"ms": [9, 10.5, 9], "day": days, "who": ["a", None, "b"]})
    getattr(frame, f"to_{form}")(saved := io.BytesIO())
    assert read(io.BytesIO(saved.getvalue()), "ms") == [9, 10.5, 9]
    assert qslide.read(io.BytesIO(saved.getvalue()), ["day", "ms"]).ranks.tolist() == [1, 0, 1]
    with pytest.raises(InputError, match="missing value"):
        read(io.BytesIO(saved.getvalue()), "who")
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=r"\[files\]"):
        read(io.BytesIO(saved.getvalue()), "ms")
