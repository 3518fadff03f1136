"""What a function keeps in another module is charged, however that module comes within reach."""

import importlib
import sys
import sysconfig
import textwrap

import pytest

import qslide
from tests.classical.own.metering.rivals import load, measured

STORE = "KEPT = []\ndef keep(value): KEPT.append(value)\ndef double(value): return 2 * value"
WAYS = {
    "relative": "from .store import keep; keep(value)",
    "relative list": "from .store import KEPT; KEPT.append(value)",
    "from the package": "from . import store; store.keep(value)",
    "from above": "from ..mine.store import keep; keep(value)",
    "absolute": "import top.mine.store; top.mine.store.KEPT.append(value)",
    "by name": "import importlib; importlib.import_module('top.mine.store').keep(value)",
    "installed": "installed.keep(value)",
}
RIVAL = """
def helper(value):
    {way}

def scan(tape, window):
    for at in range(len(tape)):
        helper(tape[at])
    yield 0

def peek(tape, window):
    yield tape.search(len(tape), lambda at: [at], lambda at, value: helper(value))
"""


@pytest.fixture
def rival(tmp_path, monkeypatch):
    """Give a function that imports a rival of the package top.mine, which does something new."""

    def imported(way, is_loaded):
        folder = tmp_path / "top" / "mine"
        folder.mkdir(parents=True)
        (folder / "store.py").write_text(STORE)
        (tmp_path / "installed.py").write_text(STORE)
        (folder / "rival.py").write_text("import installed" + RIVAL.format(way=way))
        monkeypatch.syspath_prepend(tmp_path)
        module = importlib.import_module("top.mine.rival")
        module.installed.__file__ = f"{sysconfig.get_path('purelib')}/installed.py"
        if is_loaded:
            importlib.import_module("top.mine.store")
        return module

    yield imported
    for name in [name for name in sys.modules if name.partition(".")[0] in ("top", "installed")]:
        del sys.modules[name]


@pytest.mark.parametrize("is_loaded", [True, False])
@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_it_is_charged(rival, way, is_loaded):
    assert measured(rival(way, is_loaded).scan).memory()["reading"].bits > 63 * 6


@pytest.mark.parametrize("is_loaded", [True, False])
@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_a_searchs_test_cannot_learn_the_input_there(rival, way, is_loaded):
    with pytest.raises(qslide.InputError, match="`test` changed"):
        qslide.run(len, range(8), "all", algorithm=rival(way, is_loaded).peek, engine="analytic")


@pytest.mark.parametrize("way", ["from .store import double", "from . import store; store.double"])
def test_a_late_import_that_keeps_nothing_costs_next_to_nothing_and_is_allowed(rival, way):
    module = rival(way, False)
    assert qslide.run(len, range(8), "all", algorithm=module.peek, seed=0).values[0] is None
    meter = measured(module.scan)
    assert (meter.doubt, meter.memory()["reading"].bits) == (None, 6)


def test_a_lock_that_the_user_never_wrote_costs_no_figure(monkeypatch):
    setup = "class C:\n half = functools.cached_property(lambda self: 32)"
    meter = measured(load("c = C()\nfor i in range(c.half): tape[i]", setup, monkeypatch))
    assert (meter.blind_spot, meter.doubt, meter.memory()["reading"].bits) == (None, None, 5)


@pytest.mark.parametrize("has_source", [True, False])
@pytest.mark.parametrize("handler", ["except IndexError", "finally"])
def test_a_number_that_only_a_handler_uses_is_charged(handler, has_source, monkeypatch):
    body = f"""
        for i in range(8):
         held = tape[i] << 200
         try:
          tape[i + 1]
          held = 0
         {handler}: print(end='' * held)
    """
    body = textwrap.dedent(body)
    assert measured(load(body, "", monkeypatch, has_source)).memory()["reading"].bits > 200
