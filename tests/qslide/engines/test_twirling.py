"""The bill and the size of a job, against what IBM's own sampler sends."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import HGate
from qiskit.transpiler import generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.executor.calculate_twirling_shots import calculate_twirling_shots
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import qslide
from classical import InputError
from classical.core.machine.randomness import stream
from qslide.engines import device, job_limits
from qslide.engines.twirling import shots_to_run
from tests.qslide.engines.ibm_service import Service
from tests.qslide.engines.test_jobs import FAILED, TUNED, always_one

MEASURE = {"enable_measure": True}
FIXED = MEASURE | {"num_randomizations": 3, "shots_per_randomization": 50}


def one_shot(sampler):
    """Return a device that has sent its two jobs of coins, and one job for a single shot."""
    jobs = device.Device(sampler, None, stream(0), 1, None)
    assert jobs.sample([[device.Shot(always_one, ())]]) == [[1]]
    return jobs


@pytest.mark.parametrize(
    ("twirling", "shots"),
    [
        ({"num_randomizations": 7}, 3 * 128 + 1),  # which has no effect while twirling is off
        (MEASURE, 3 * 128 + 64),
        (FIXED, 4 * 150),
        (MEASURE | {"num_randomizations": 3}, 3 * 129 + 3),
        (MEASURE | {"shots_per_randomization": 100}, 3 * 200 + 100),
    ],
)
def test_the_bill_has_the_shots_that_ran(twirling, shots):
    service = Service(twirling=twirling)
    assert one_shot(service.sampler).shots == shots == sum(c * s for c, s in service.sent)


def test_a_failed_job_is_billed_for_the_shots_that_it_was_to_run(monkeypatch):
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    assert one_shot(Service([FAILED], twirling=FIXED).sampler).shots == 5 * 150


def test_any_sampler_is_billed_for_the_shots_that_come_back():
    class Generous:
        def run(self, circuits, shots):
            return Service().sampler.run(circuits, shots=shots + 10)

    assert one_shot(Generous()).shots == 3 * 138 + 11


@given(*[st.just("auto") | st.integers(1, 300)] * 2, st.integers(1, 5000))
def test_shots_are_predicted_as_ibm_works_them_out(randomizations, each, shots):
    counts = {"num_randomizations": randomizations, "shots_per_randomization": each}
    sampler = Service(twirling=MEASURE | counts).sampler
    randomizations, each = calculate_twirling_shots(shots, randomizations, each)
    if randomizations * each >= shots:
        assert shots_to_run(sampler, shots) == randomizations * each
    else:
        with pytest.raises(InputError, match="raise shots_per_randomization"):
            shots_to_run(sampler, shots)


def test_twirling_of_gates_alone_adds_shots_too():
    service = Service(twirling={"enable_gates": True})
    service.sampler.run([always_one()], shots=5)
    assert service.sent == [(1, shots_to_run(service.sampler, 5))] == [(1, 64)]


def coin():
    circuit = always_one()
    circuit.data.insert(0, CircuitInstruction(HGate(), circuit.qubits))
    return circuit


def test_a_local_sampler_that_twirls_gives_independent_circuits():
    sampler = SamplerV2(AerSimulator(), {"twirling": MEASURE | {"num_randomizations": 8}})
    jobs = device.Device(sampler, None, stream(0), 1, None)
    one, other = jobs.sample([[device.Shot(coin, ())] * 256] * 2)
    agree = np.equal(one, other).reshape(8, 32).mean(axis=1)  # 0 or 1 if they share a seed
    assert np.all((agree > 0.1) & (agree < 0.9))


@pytest.mark.parametrize("is_local", [False, True])
def test_more_shots_than_twirling_gives_a_circuit_come_from_copies(is_local):
    twirling = MEASURE | {"num_randomizations": 2, "shots_per_randomization": 64}
    sampler = Service(twirling=twirling).sampler
    if is_local:  # whose circuits each need their own stretch of a job's shots
        sampler = SamplerV2(AerSimulator(), {"twirling": twirling})
    jobs = device.Device(sampler, None, stream(0), 1, None)
    ones, tosses = [device.Shot(always_one, ())], [device.Shot(coin, ())]
    assert jobs.sample([ones * 50] * 3) == [[1] * 50] * 3
    mixed, few = jobs.sample([tosses * 256 + ones * 129, ones])
    assert mixed[256:] + few == [1] * 130
    assert 0.3 < np.equal(mixed[:128], mixed[128:256]).mean() < 0.7


def test_jobs_are_cut_by_the_shots_that_will_run():
    sampler = Service(twirling=FIXED | {"shots_per_randomization": 1_500_000}).sampler
    assert [len(each) for each in job_limits.in_jobs(sampler, [always_one()] * 5, 1)] == [2, 2, 1]


@pytest.mark.parametrize(
    ("each", "message"),
    [(4_000_000, "12,000,000 executions.*less twirling"), (40, "3 times 40 shots.*needs 128")],
)
def test_twirling_that_cannot_work_is_refused_before_any_job(each, message):
    service = Service(twirling=FIXED | {"shots_per_randomization": each})
    with pytest.raises(InputError, match=message):
        qslide.f0("abaab", 3, sampler=service.sampler, **TUNED)
    assert service.sent == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "twirling",
    [
        MEASURE,
        {"enable_gates": True, "strategy": "active"},
        MEASURE | {"enable_gates": True},
        MEASURE | {"enable_gates": True, "strategy": "all"},
    ],
)
def test_the_gates_that_twirling_adds_are_in_a_jobs_size(twirling):
    manager = generate_preset_pass_manager(1, FakeManilaV2(), seed_transpiler=1)
    circuit = manager.run(qslide.circuit("abac", find=["b"]))
    # Only what is sent matters here, and the oldest Aer cannot simulate it. So the job is refused.
    service = Service(sends=[ConnectionError()], twirling=twirling)
    service.sent += [(2, 128), (1, 128)]  # as if the jobs of coins had gone before
    with pytest.raises(ConnectionError):
        service.sampler.run([circuit], shots=64)
    ran = job_limits._load(None, service.programs[0].items[0].circuit, 64)
    counted = job_limits._load(service.sampler, circuit, 64)
    assert ran <= counted
    assert counted.total() < 2 * ran.total()
