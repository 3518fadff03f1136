"""Tables in which a cell could be taken for another column's, or a row for none."""

import io

import pytest

import qslide
from classical import InputError

DROP = {"missing": "drop"}
BARE = {"header": False, "missing": "drop"}
SPACE = {"delimiter": " ", "missing": "drop"}


def read(text, column=None, **options):
    data = qslide.read(io.BytesIO(text.encode()), column, **options)
    return data.levels[data.ranks].tolist(), "; ".join(data.notes)


@pytest.fixture(params=["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
def values(request):
    def of(text, column, **options):
        return read(text.replace("\n", request.param), column, **options)[0]

    return of


FARMS = "farm      cows  pigs\nOak         12    30\nLot 7             44\nElm          9    21\n"


@pytest.mark.parametrize(
    ("text", "column", "options", "expected"),
    [
        (FARMS, "cows", DROP, [12, 9]),
        (FARMS, 2, DROP, [12, 9]),
        (FARMS, 1, {}, ["Oak", "Lot 7", "Elm"]),
        (FARMS, "pigs", {}, [30, 44, 21]),
        (FARMS, "cows", SPACE, [12, 9]),
        ("# " + FARMS.replace("farm  ", "farm"), "cows", DROP, [12, 9]),
        ("Stock\n\n" + FARMS + "# end\n", "cows", DROP, [12, 9]),
        ("farm     crop  note\nOld Oak  rye\nBig Elm  oat\n", "crop", {}, ["rye", "oat"]),
        ("n  crop      m\n1  rye       5\n   red oat   6\n", "crop", {}, ["rye", "red oat"]),
        ("Old Oak  rye\nElm      oat  ok\nAsh      rye  ok\n", 2, BARE, ["rye", "oat", "rye"]),
        ("Lot 7       44\nElm     9   21\nAsh     8   20\n", 2, BARE, [9, 8]),
        ("home town  n  m\nAyr        1\nEly        2  3\n", 2, {}, [1, 2]),
        ("   farm cows pigs\n    Oak   12   30\nLot Two        44\n", "cows", DROP, [12]),
        ("name    age\nal 5\nbo 7\n", "age", {}, [5, 7]),
        ("a b c\n100 2  3\n4  500 6\n", "b", {}, [2, 500]),
        ("a  b  c\n1000.5 2000.5  3000.5\n1000.5 2000.5  4000.5\n", "c", {}, [3000.5, 4000.5]),
    ],
)
def test_a_cell_of_several_words_hides_no_empty_cell(values, text, column, options, expected):
    assert values(text, column, **options) == expected


@pytest.mark.parametrize(
    ("text", "column", "options", "expected"),
    [
        ("ash 1 p\nyew  q\noak 3 r\n", 2, BARE, [1, 3]),
        ("k v w\nalder 1 p\nyew  q\nfir 300\n", "v", {}, [1, 300]),
        ("k v w\n 1 p\nalder 22 \n", "v", {}, [1, 22]),
        ("alder  p\nyew 2 \n", 3, BARE, ["p"]),
        ('k v w\n"a  b"  p\nc "d e" q\n', ["k", "w"], {}, [("a  b", "p"), ("c", "q")]),
        ("k      v\nalder  1\nyew    2\n", "v", {}, [1, 2]),
        ("# k v w\n1 1 \n2  \n3 3 44\n", "k", {}, [1, 2, 3]),
        ("a  1\nb  2\n", 2, BARE, [1, 2]),
        (" 1 2\n 3 4\n", 1, BARE, [1, 3]),
    ],
)
def test_a_space_that_is_named_as_the_delimiter(values, text, column, options, expected):
    assert values(text, column, **SPACE | options) == expected


def test_a_named_delimiter_is_the_only_one_or_a_note_says_so():
    assert read("1 200;3\n", delimiter=";")[0] == [1200, 3]
    assert "runs of spaces" in read("a  1\nb  2\n", 2, delimiter=" ")[1]


@pytest.mark.parametrize(
    ("text", "column", "options", "expected"),
    [
        ("k\t\tv\tw\na\t\t1\t2\nlongername\t3\t4\n", "k", {}, ["a", "longername"]),
        ("k\t\tv\tw\na\t\t1\t2\nb\t\t3\n", "v", {}, [1, 3]),
        ("k\t\tv\tw\na\t\t1\t2\nlongername\t\t3\t\n", "v", {}, [1, 3]),
        ("k\t\tv\tw\na\tx\t1\t2\nb\ty\t3\n", "v", {}, [1, 3]),
        ("90\t\t7\t1\n91\tx\t8\n92\t\t9\t3\n", 3, BARE, [7, 8, 9]),
        ("longername\tv\tw\na\t\t1\nb\t2\n", "v", DROP, [2]),
        ("k\t\tv\tw\na\t\t1\t2\nb\tx\t3\n", "v", {"delimiter": "tab"}, [1, 3]),
    ],
)
def test_empty_cells_between_tabs(values, text, column, options, expected):
    assert values(text, column, **options) == expected


@pytest.mark.parametrize(
    ("text", "column", "options", "expected"),
    [
        ("#11,new\n#12,old\n13,due\n", 2, {}, ["new", "old", "due"]),
        ("#11;new\n13;due\n", 2, {}, ["new", "due"]),
        ("#N/A\tfir\n4\tbox\n", 2, {}, ["fir", "box"]),
        ("#REF!,fir\n#REF!,elm\n4,box\n", 2, {}, ["fir", "elm", "box"]),
        ("#fff,1\n#eee,2\nred,3\n", 2, {}, [1, 2, 3]),
        ("#fff,1\n#eee,2", 2, {}, [1, 2]),
        ("# 11,new\n13,due\n", 2, {}, ["new", "due"]),
        ("# jobs\n#11,new\n# late\n#12,old\n13,due\n", 2, {}, ["new", "old", "due"]),
        ("# jobs\n#11,new\n13,due\n", 2, BARE, ["new", "due"]),
        ("#id,state\n#11,new\n13,due\n", "state", {}, ["new", "due"]),
        ("#id,state\n#11,new\n13,due\n", 2, {"header": True}, ["new", "due"]),
        ("#id,state\n#11,new\n13,due\n", 2, {}, ["new", "due"]),
        ("# id,state\n#a,new\n13,due\n", "state", {}, ["new", "due"]),
        ("#id state\n#11 new\n13 due\n", "state", {}, ["new", "due"]),
        ("#id\n#11\n13\n", "id", {}, ["#11", "13"]),
        ("id\n#11\n13\n14\n", 1, {}, ["#11", "13", "14"]),
        ("# id,state\n#11,new\n13,due\n", 2, {"header": True}, ["new", "due"]),
        ("#id  state\n#11  on hold\n13   due\n", "state", {}, ["on hold", "due"]),
        ("# id\n#11\n#12\n13\n", 1, {"header": True}, ["#11", "#12", "13"]),
        ("#id,state\n13,due\n", 2, {}, ["due"]),
        ("##v=4\n#id\tpos\na\t5\n", 2, {}, [5]),
        ("#who,kg\n#unit,SI\nal,5\n", "kg", {}, [5]),
        ("#land,2020,2021\nfr,1,2\n", "2021", {}, [2]),
        ("#land,2020,2021\nfr,1,2\n", "land", {}, ["fr"]),
        ("# year,2020\nwho,kg\nal,5\n", 2, {}, [5]),
        ("# t,v\n# 1,2\n3,4\n", "v", {}, [4]),
    ],
)
def test_rows_that_start_with_a_hash_at_the_top(values, text, column, options, expected):
    assert values(text, column, **options) == expected


@pytest.mark.parametrize("column", [1, "sty"])
@pytest.mark.parametrize(
    ("title", "table"),
    [
        ("---\nname: pigs\n---\n", "sty,pigs\nX,3\nY,4\n"),
        ("---\ntags: a, b\nby: me\n...\n\n# pigs\n", "sty,kind\nX,red\nY,pink\n"),
        ('+++\nname = "pigs"\n+++\n', "sty  pigs\nX    3\nY    4\n"),
        ("---\nname: pigs\n---\n", "sty\nX\nY\n"),
        ("=====\nPigs\n=====\n", "sty;pigs\nX;3\nY;4\n"),
        ("Pigs\nby: me\nin: May\nat: home\n", "sty\tpigs\nX\t3\nY\t4\n"),
        ("Pigs,\nby me,\nin May,\nat home,\n", "sty,pigs\nX,3\nY,4\n"),
    ],
)
def test_a_title_is_no_data_however_long(values, title, table, column):
    assert values(title + table, column, header=True) == ["X", "Y"]
    _, notes = read(title + table, column)
    assert "the title above line" in notes
    assert "empty" not in notes


def test_values_that_only_resemble_a_title_stay():
    assert read("---\nash\n---\nyew\n")[0] == ["---", "ash", "---", "yew"]
    assert read("tags\na\nb\nc;d\ne;1\n", "tags")[0] == ["a", "b", "c;d", "e;1"]
    assert read("name\nAl\nBo\nDoe, Jo\nRoe, Cy\n", 1)[0] == ["Al", "Bo", "Doe, Jo", "Roe, Cy"]


@pytest.mark.parametrize("delimiter", "\t ,;")
@pytest.mark.parametrize(
    "text",
    [
        '"oven"|"heat"\n"1"|"west"|90\n"2"|"far east"|NA\n',
        '"oven"|"heat"\n"Old one"|"west"|90\n"New one"|"far east"|9.5\n',
        '# by R\n"oven"|"use"\n"7"|"west"|"pots"\n"3"|"far east"|"tiles"\n',
        '"oven"\n"1"|"west"\n"2"|"far east"\n',
    ],
)
def test_row_names_as_r_writes_them(values, text, delimiter):
    text = text.replace("|", delimiter)
    assert values(text, "oven") == values(text, 2) == ["west", "far east"]
    assert "names of the rows" in read(text, "oven")[1]


def test_row_names_without_quotes_and_rows_that_only_resemble_them():
    assert read("oven\theat\n1\twest\t90\n2\teast\t95\n", "heat")[0] == [90, 95]
    assert read('Ovens\n\n"heat"\n"1" 90\n"2" 95\n', "heat")[0] == [90, 95]
    assert read('"k","v"\n"1",5,\n"2",6,\n', "v")[0] == [5, 6]
    assert read('"Pigs","May"\n"k","v","w"\n"a",1,2\n', 2)[0] == [1]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("farm    cows\nOak     12\nLot 7\n", "cows", "line 3 could have"),
        ("k\t\tv\tw\na\t\t1\t2\nlongername\t3\t4\n", "v", "line 3 seems to be aligned by tabs"),
        ("k\t\tv\tw\nlongername\t3\t4\n", "w", "line 2 seems to be aligned"),
        ("k\t\tv\tw\na\t\t1\t2\nlongername\t\t4\n", "v", "line 3 seems to be aligned"),
        ("k\t\tlongername\tw\nlongername\t3\t\t4\n", "longername", "line 2 seems to be aligned"),
        ("a\t\t1\t2\nb\t\t5\t6\nlongername\t3\t4\n", 3, "line 3 seems to be aligned"),
        ("k\t\tv\tw\n" + "a\t\t1\t2\n" * 250 + "longername\t3\t4\n", "v", "line 252 seems"),
        ("k v w\na 1 p\nb  q\n", 2, "line 3 could have an empty cell"),
        ("#a,new\n#b,old\n13,due\n", 2, "line 2 starts with #"),
        ("Pigs\nby me\nin May\nat home\nsty,kind\nX,red\nY,pink\n", 1, "line 5 could be a header"),
        ("a b\n1 x 9\n2 y 8\n", "b", "line 2 has one word more"),
        ("id,kg\n1,1,5\n2,2,5\n", "kg", "line 2 has 3 cells"),
        ('"item","kg"\n"tea",1,5\n"jam",2,5\n', "kg", "line 2 has 3 cells"),
        ("s\tt\ngene\t1\t2\nother\t3\t4\n", "s", "line 2 has 3 cells.*its own name"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_shape_that_stays_unclear_is_an_error_that_names_its_line(text, column, message):
    with pytest.raises(InputError, match=message):
        read(text, column, missing="drop")


@pytest.mark.parametrize(
    ("text", "column", "note"),
    [
        ('[5, "5", 6]', None, '"5" at array index 1 and 5 read as one value'),
        ('["true", true]', None, '"true" at array index 0 and true read as one value'),
        ('{"v": 2.5}\n{"v": "x"}\n{"v": "2.5"}\n', "v", '"2.5" at line 3 and 2.5 read'),
        ('[5.0, "5"]', None, "spelled differently merged"),
    ],
)
def test_json_values_of_two_types_are_never_one_in_silence(text, column, note):
    assert note in read(text, column)[1]


def test_json_values_that_stay_apart_need_no_note():
    assert read('[5, 5, "6"]') == ([5, 5, 6], "")
