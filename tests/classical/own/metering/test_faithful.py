"""Measured code does just what it does unmeasured: the same outputs, reads and errors."""

import gc
import inspect
import os
import re
import sys

import pytest

import qslide
from classical.own.metering.meter import Meter, NoMeter
from classical.own.metering.tape import MeteredTape
from tests.classical.own.metering.programs import LIBRARY, program
from tests.classical.own.metering.rivals import RANKS, load, measured

# The log is out of the meter's sight, so that it neither charges for it nor stops at it.
OPENING = "log = functools.partial(print, sep='')\n"


def happenings(meter_class, function, capsys):
    """List in order all that a run logs, the positions that it reads, and its error."""
    meter = meter_class(function)
    tape = MeteredTape(RANKS, 64, None, meter)
    tape._shared.on_read = lambda position: print("read", position)
    try:
        meter.run(tape, 8)
    except Exception as error:
        print(repr(error))
    print("end")
    assert "could not be measured" not in (meter.blind_spot or "")
    until_the_end, _, _ = capsys.readouterr().out.partition("end\n")
    return re.sub("0x[0-9a-f]+", "", until_the_end).splitlines()


def assert_faithful(body, monkeypatch, capsys):
    function = load(OPENING + body, LIBRARY, monkeypatch)
    gc.disable()  # whose moments would differ
    try:
        plain = happenings(NoMeter, function, capsys)
        assert happenings(Meter, function, capsys) == plain, body
    finally:
        gc.enable()
    return plain


@pytest.mark.parametrize("first", range(0, int(os.environ.get("PROGRAMS", 100)), 25))
def test_generated_programs(first, monkeypatch, capsys):
    runs = [
        assert_faithful(program(seed), monkeypatch, capsys) for seed in range(first, first + 25)
    ]
    assert sum(len(each) > 10 for each in runs) > 10


@pytest.mark.parametrize(
    ("body", "last"),
    [
        ("log(sum(Pass(tape, log)) == sum(tape[1 + RANKS9 : 4]))", "True"),
        ("log(len([v for v in Bare(tape, log)]))", "3"),
        ("log(deep(tape, 280) >= 0)", "True"),
        ("g = closing(tape, log); next(g); del g; log('after')", "after"),
        ("c = np.zeros(2); tape[0]; tape[1]; c.resize(4); log(len(c))", "4"),
        (
            "c = itertools.count(3); next(c); tape[0]; log(copy.deepcopy(c) if COPIES else c)",
            "count(4)",
        ),
    ],
)
def test_known_cases(body, last, monkeypatch, capsys):
    copies = sys.version_info < (3, 12)
    body = body.replace("RANKS9", str(RANKS[9] % 2)).replace("COPIES", str(copies))
    assert assert_faithful(body, monkeypatch, capsys)[-1] == last


def test_a_subclass_of_list_is_charged_for_what_it_holds_and_not_for_what_it_says(monkeypatch):
    setup = "class Heap(list):\n def __len__(s): return 1\n def __iter__(s): yield s.pop()"
    body = "c = Heap()\nfor v in tape: c.append(v)\nassert list.__len__(c) == 64"
    assert measured(load(body, setup, monkeypatch)).memory()["reading"].bits > 63 * 6


def test_with_the_meter_off_a_function_runs_as_written_and_has_no_figure(tmp_path):
    def own_code(tape, window):
        yield tape[0] + (inspect.currentframe().f_code is own_code.__code__)

    options = {"meter": False, "seed": 0}
    result = qslide.run(len, [0], "all", algorithm=own_code, **options)
    assert (result.values[0], result.peak_bits) == (1, None)
    assert "the meter was turned off" in result.notes[0]
    row = qslide.compare([0], "all", stat=len, rivals={"mine": own_code}, **options)["mine"]
    assert (row.correct, row.peak_bits) == (True, None)
    grid = {"window": 1, "seeds": 1, "stat": len, "rivals": {"mine": own_code}, "workers": 1}
    qslide.sweep(out=tmp_path / "runs", meter=False, **grid)
    again = qslide.sweep(out=tmp_path / "runs", **grid)
    assert again.resumed == 1 and all(each["peak_bits"] is not None for each in again.records)
