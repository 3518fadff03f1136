"""The tuned algorithm gets the same counts with nothing kept between queries but its ledger.

The machine can only add an output to the end of the list, and never reads that. So this also shows
that the algorithm writes in order within its bits, as a proof against such algorithms asks.
"""

from random import Random

import numpy as np
import pytest

from qslide.algorithms import tuned_parameters as choosing
from qslide.algorithms.tuned import TUNED
from qslide.algorithms.tuned_parameters import Holding, tuned_parameters
from qslide.engines import runner
from qslide.engines.executors import on_aer
from tests import direct
from tests.ledgers.mutations import narrowed
from tests.ledgers.sine_law import SineEngine, circuit_width
from tests.ledgers.tuned_machine import run_machine
from tests.planning import make_task

pytestmark = pytest.mark.slow

SMALL = {  # the length, the values to draw from, the window, the holding, and "by questions"
    "set, ranges": (170, 140, 60, Holding(3, 7, 2), False),
    "set, questions": (60, 30, 24, Holding(4, 12, 4), True),
    "set, closing beyond the qubits": (90, 15, 16, Holding(6, 16, 1), False),
    "list, ranges": (170, 140, 40, Holding(3, 7, 0), False),
    "list, questions": (90, 15, 15, Holding(5, 12, 0), True),
    "nothing in common": (20, 5, 1, Holding(1, 1, 1), True),
}


def small_task(name, seed, monkeypatch):
    length, values, window, holding, by_questions = SMALL[name]
    monkeypatch.setattr(choosing, "_best_holding", lambda *_: holding)
    monkeypatch.setattr(choosing, "_questions_are_cheaper", lambda *_: by_questions)
    x = np.random.default_rng(seed).integers(values, size=length)
    room = {"memory": 200} if by_questions else {}
    return make_task("f0", x, window, engine="aer-diagonal", seed=seed, **room)


def check_against_the_machine(task, monkeypatch):
    """The machine has one stream of draws, and one batch for each phase, as `analytic` has here."""
    random = Random(task.seed)
    monkeypatch.setattr(
        on_aer.OnAer, "engine", lambda *_: SineEngine(task.tape(), random, task.alphabet)
    )
    monkeypatch.setattr(on_aer, "_LEAST_BLOCKS", task.length * 2)
    monkeypatch.setattr(runner, "check_capacity", lambda workload: None)
    plan = TUNED.plan_for(task)
    real = plan.run(task, plan.memory)
    outputs, queries = run_machine(task, tuned_parameters(task), plan.memory, Random(task.seed))
    assert outputs == real.values.tolist() == direct.moments(task.data.ranks, task.window, 0)
    assert queries == real.queries
    return plan


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", SMALL)
def test_the_machine_writes_the_same_outputs_in_order_with_the_same_counts(name, seed, monkeypatch):
    task = small_task(name, seed, monkeypatch)
    check_against_the_machine(task, monkeypatch)
    assert (tuned_parameters(task).in_range == 0) == SMALL[name][-1]


def test_it_does_at_window_1024_in_128_bits(monkeypatch):
    x = np.random.default_rng(0).integers(1024, size=2047)
    task = make_task("f0", x, 1024, engine="aer-diagonal", seed=0, memory=128)
    plan = check_against_the_machine(task, monkeypatch)
    assert plan.bits <= 128
    for phase, schedules in tuned_parameters(task).schedules.items():
        widest = circuit_width(int(schedules.lists.sizes[-1]), task.alphabet)
        assert plan.memory[phase].entries["qubits"].bits == widest


@pytest.mark.parametrize(
    ("name", "phase"),
    [
        ("set, ranges", "first_window"),
        ("set, closing beyond the qubits", "blocks"),
        ("list, questions", "blocks"),
    ],
)
def test_the_machine_overflows_if_any_entry_loses_a_bit(name, phase, monkeypatch):
    task = small_task(name, 0, monkeypatch)
    tuned = tuned_parameters(task)
    for entry in (entry for entry, cells in tuned.memory[phase].entries.items() if cells.bits):
        if (entry, phase) == ("phase", "first_window"):  # it is 0 there
            continue
        memory = {**tuned.memory, phase: narrowed(tuned.memory[phase], entry, "bits")}
        with pytest.raises(OverflowError, match=entry):
            for seed in range(20):
                run_machine(task, tuned, memory, Random(seed))
