"""Which rows compete, and which may count as proved."""

from dataclasses import replace

import pytest

import qslide
from classical import lower_bound
from classical.core.runs.facts import Facts, NoEpsilon, Noise
from classical.core.runs.task import Request
from qslide.comparisons import proofs
from qslide.comparisons.row_runner import RowRunner
from qslide.comparisons.row_specs import RowSpecs
from qslide.comparisons.rows import Row
from qslide.comparisons.standings import Standings
from qslide.comparisons.verdict import verdict

BITS = 90
SOUND = Row(
    name="quantum-tuned",
    queries=5,
    queries_by_phase={},
    correct=True,
    engine="analytic",
    peak_bits=BITS,
    peak_words=1,
)


@pytest.mark.parametrize(
    ("changes", "wins"),
    [
        ({}, True),
        ({"peak_bits": BITS + 1}, False),
        ({"peak_bits": None}, False),
        ({"correct": False}, False),
        *(({"facts": Facts(no_epsilon=reason)}, False) for reason in NoEpsilon),
        *(({"facts": Facts(noise=noise)}, False) for noise in (Noise.SIMULATED, Noise.UNKNOWN)),
    ],
)
def test_only_a_right_row_within_the_bits_and_epsilon_wins_or_proves(monkeypatch, changes, wins):
    monkeypatch.setattr(lower_bound, "least_reads", lambda *_: 1000)
    monkeypatch.setattr(proofs, "cost_of_raw_values", lambda *_: 1)
    task = Request(stat="f0", memory=BITS, seed=0).task(qslide.generate("uniform", 12, 0))
    runner = RowRunner(task, RowSpecs.of(task.stat), "uniform")
    judged = verdict(Standings(runner, [runner.row("classical"), replace(SOUND, **changes)]))
    assert judged.claim == ("quantum" if wins else "none")
    assert judged.proved == (wins, wins)
