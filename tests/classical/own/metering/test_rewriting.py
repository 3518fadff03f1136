"""A rewritten function does just what the function does, and leaves it as it was."""

import ast
import difflib
import importlib.util
import inspect
import pprint
import statistics
import sys
import textwrap
from collections import Counter
from itertools import count, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from classical.own.metering.following import Follower
from classical.own.metering.source import source_of
from classical.own.metering.whose import Owner
from tests.classical.own.metering.rivals import measured

TOTAL = 0


class Everyones(Owner):
    def is_followed(self, namespace):
        return True


def followed(function):
    copy = Follower(Everyones(function)).follow(function)
    assert copy.__code__ is not function.__code__
    return copy


def order_of_evaluation(x):
    log = []

    def note(value):
        log.append(value)
        return value

    table = {note(1): note(2), **note({3: 4})}
    table[note(1)] += note(5)
    first, *rest = table[note(3)], *note(x), note(6)
    chained = note(1) < note(len(x)) < note(3)
    text = f"{note(first):{note(4)}} {note(rest)!r}"
    made = (lambda a=note(7), *, b=note(8): a + b)()  # noqa: B008
    return log, table, chained, text, made, note(x) and note(9), x[note(1) :: note(2)]


def scopes(x):
    global TOTAL
    TOTAL = 0
    i = "outer"
    sums = [(TOTAL := TOTAL + i) for i in x]
    pairs = {i: [last := j for j in range(i) if j % 2] for i in x}
    closures = [lambda: i for i in x]  # noqa: B023
    lazy = (i for i in x)
    x = []
    return i, sums, pairs, any(pairs.values()) and last, [f() for f in closures], list(lazy)


def control(x):
    log = []

    def numbers():
        try:
            yield from x
        finally:
            log.append("closed")

    for at, value in enumerate(numbers()):
        try:
            if value == 1:
                continue
            if value == 2:
                break
            match divmod(value, 3):
                case (1, rest) if rest:
                    return log, at
        finally:
            log.append(value)
    else:
        log.append("else")
    return [*log, "after"]


def built_ins(x):
    def each():
        return iter(x)

    return [
        (min(each(), default=None), max(each(), key=lambda v: v % 3, default=None)),
        (min(4, 7, 1, key=lambda v: v % 3), sum(v / 10 for v in x), sum(([v] for v in x), [])),  # noqa: RUF017
        (set(each()), frozenset(each()), tuple(each()), Counter(each(), extra=2)),
        [list(islice(each(), *cut)) for cut in [(2,), (1, 4), (3, 1), (1, None, 2), (0,)]],
        list(zip(count(5, 2), each())),
    ]


class Base:
    def value(self, x):
        return len(x)


class Derived(Base):
    def __init__(self, x):
        self.__hidden = sum(x)

    def value(self, x):
        return super().value(x) + self.__hidden


def classes(x):
    return Derived(x).value(x), vars(Derived(x))


@pytest.mark.parametrize("function", [order_of_evaluation, scopes, control, built_ins, classes])
@given(x=st.lists(st.integers(0, 8), max_size=6))
def test_it_computes_the_same(function, x):
    assert followed(function)(x) == function(x)


def test_modules_of_the_standard_library_compute_the_same_when_rewritten():
    text = inspect.getsource(textwrap)
    for function, *arguments in [
        (ast.unparse, ast.parse(inspect.getsource(control))),
        (textwrap.wrap, text[:2000], 30),
        (pprint.pformat, {size: list(range(size * 9)) for size in range(5)}),
        (statistics.variance, [1, 5, 2, 8, 9.5]),
        (difflib.get_close_matches, "wrap", text.split()[:300]),
    ]:
        assert followed(function)(*arguments) == function(*arguments)


def module_from(text, path):
    path.write_text(textwrap.dedent(text))
    spec = importlib.util.spec_from_file_location("edited", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


SCAN = """
    import math

    def scan(tape, window):
        return [min(tape[i] for i in range(window)) + math.floor(0.5)]
"""


def test_the_function_and_its_globals_are_left_as_they_were(tmp_path):
    module = module_from(SCAN, tmp_path / "mine.py")
    before = dict(vars(module)), module.scan.__code__, dict(vars(module.scan))
    assert measured(module.scan).doubt is None
    assert (vars(module), module.scan.__code__, vars(module.scan)) == before


@pytest.mark.parametrize("edit", [("min", "max"), ("+", "-"), ("0.5", "1.5"), (":", "")])
def test_a_file_that_was_edited_after_it_was_loaded_is_not_what_runs(edit, tmp_path):
    module = module_from(SCAN.replace("0.5", "1.0") if "+" in edit else SCAN, tmp_path / "mine.py")
    right = measured(module.scan).outputs
    (tmp_path / "mine.py").write_text((tmp_path / "mine.py").read_text().replace(*edit) + "\n")
    meter = measured(module.scan)
    assert meter.outputs == right
    assert "does not change after it is loaded" in meter.doubt


@pytest.mark.parametrize("edit", [("1, 2", "1.0, 2"), ("0.0", "-0.0"), ("{1", "{True")])
def test_an_edit_to_an_equal_constant_is_noticed(edit, tmp_path):
    text = "def f(tape, window):\n tape[0] in {1, 3}\n yield repr([(1, 2), 0.0])\n"
    module = module_from(text, tmp_path / "mine.py")
    (tmp_path / "mine.py").write_text(text.replace(*edit) + "\n")
    assert measured(module.f).outputs == ["[(1, 2), 0.0]"]
    assert source_of(module.f.__code__, text.replace(*edit)) is None


def test_a_function_that_lists_its_variables_finds_only_its_own():
    def function(tape, window):
        yield sorted(locals()), tape[0]

    assert measured(function).outputs[0][0] == ["tape", "window"]


def test_each_of_two_lambdas_on_a_line_is_itself():
    least, most = lambda t, n: [min(v for v in t)], lambda t, n: [max(v for v in t)]
    meters = measured(least), measured(most)
    assert [(meter.outputs, meter.doubt) for meter in meters] == [([0], None), ([63], None)]


def checked_scan(tape, window):
    best = max(tape[i] for i in range(window))
    assert best >= 0  # which pytest has rewritten
    yield best


def test_a_tracer_sees_the_users_lines_and_changes_no_figure():
    """Debuggers and coverage are such tracers."""
    lines = set()

    def tracer(frame, event, argument):
        if frame.f_code.co_name == "checked_scan" and event == "line":
            lines.add((frame.f_code.co_filename, frame.f_lineno, "window" in frame.f_locals))
        return tracer

    plain = measured(checked_scan)
    before = sys.gettrace()
    sys.settrace(tracer)
    try:
        traced = measured(checked_scan)
    finally:
        sys.settrace(before)
    first = checked_scan.__code__.co_firstlineno
    assert lines == {(__file__, first + step, True) for step in (1, 2, 3)}
    assert plain.doubt is None
    assert traced.memory()["reading"].entries == plain.memory()["reading"].entries
