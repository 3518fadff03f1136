"""Each way with any parameters, not only those that tuning would pick."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from classical.lean.assembly import Stage
from classical.lean.bitmap import Bitmap
from classical.lean.carousel import Carousel
from classical.lean.fingerprints import FINGERPRINTS, Fingerprints, Modulus, fingerprint
from classical.lean.outliers import Outliers
from classical.lean.packed import PackedSet
from classical.lean.passes import Passes
from classical.machine.tape import ORDERS
from classical.runs.task import make_task
from tests import direct
from tests.auditing import Audit

HELD, WIDTH, ORDER = st.integers(1, 12), st.integers(1, 7), st.sampled_from(ORDERS)
WAYS = {
    "fingerprints": st.builds(Fingerprints, held=HELD, width=WIDTH, order=ORDER),
    "set": st.builds(
        PackedSet, held=HELD, flags=st.integers(1, 4), spread=st.integers(1, 4), order=ORDER
    ),
    "carousel": st.builds(
        Carousel,
        held=HELD,
        width=WIDTH,
        spread=st.sampled_from([1, 1.5, 4, 50]),
        stops=st.integers(1, 9),
        glance=st.sampled_from([0, 0, 3]),
    ),
    "bitmap": st.builds(Bitmap, held=HELD, ranges=st.integers(1, 5), seek=st.booleans()),
    "outliers": st.builds(
        Outliers, held=HELD, steps=st.integers(1, 20), sign=st.sampled_from([1, -1])
    ),
}


@st.composite
def tasks(draw, ways, longest):
    x, window, _ = draw(direct.problems(longest))
    if draw(st.booleans()):  # in order, but for a few
        strays = draw(st.dictionaries(st.integers(0, len(x) - 1), st.sampled_from(x), max_size=4))
        x = [strays.get(at, value) for at, value in enumerate(sorted(x))]
    task, way = make_task("f0", x, window, force=True), draw(ways)
    way = replace(way, held=min(way.held, way.most(task)))
    passes = draw(st.booleans()) or isinstance(way, Bitmap)
    first = Passes(held=draw(HELD), highest=1) if passes else way
    return x, replace(task, chosen=(Stage("first_window", first), Stage("blocks", way)))


@pytest.mark.parametrize("name", WAYS)
@settings(max_examples=300)
@given(data=st.data())
def test_a_way_never_errs(name, data):
    x, task = data.draw(tasks(WAYS[name], 70))
    assert FINGERPRINTS.execute(task).values.tolist() == direct.moments(x, task.window, 0)


@pytest.mark.parametrize("name", WAYS)
def test_a_way_keeps_to_its_ledger(name, monkeypatch):
    @settings(max_examples=25)
    @given(tasks(WAYS[name], 24))
    def check(problem):
        outcome = audit.run(FINGERPRINTS, problem[1])
        assert sum(outcome.queries.values()) == audit.queries

    audit = Audit(monkeypatch)
    check()


@given(st.integers(0, 2**27), st.integers(1, 28))
def test_a_fingerprint_is_the_remainder(value, width):
    assert fingerprint(value, Modulus.of(2**width - 1)) == value % (2**width - 1)


def test_fingerprint_reads_counted_by_hand():
    # One bit leaves one fingerprint, so everything matches. The step asks about a and c: 2 reads.
    # Scanning b and c takes 2 more, and each is confirmed against both.
    task = make_task("f0", "abcc", 3, force=True)
    first = Stage("first_window", Passes(held=3, highest=1))
    way = Fingerprints(held=2, width=1, order="forwards")
    result = FINGERPRINTS.execute(replace(task, chosen=(first, Stage("blocks", way))))
    assert result.queries_by_phase == {"first_window": 3, "blocks": 2 + 2 + 4}
    assert np.array_equal(result.values, [3, 2])
