import numpy as np
import pytest
from qiskit.primitives import BackendSamplerV2, StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, generate_preset_pass_manager
from qiskit_aer.primitives import SamplerV2

import qslide
from classical import InputError
from classical.machine.randomness import stream
from classical.machine.tape import Tape, stretch
from qslide.engines.base import NOTHING
from qslide.engines.sampler import SamplerEngine
from tests import direct

pytestmark = pytest.mark.filterwarnings("ignore:.*has no QubitProperties")

X = [2, 0, 1, 2, 1, 0, 0, 2]
TUNED = {"space": 1, "search": "certified", "first_window": "grow", "seed": 3}


def line_backend(**options):
    backend = GenericBackendV2(6, coupling_map=CouplingMap.from_line(6), seed=1, **options)
    return backend, generate_preset_pass_manager(1, backend, seed_transpiler=1)


def seeded_samplers():
    backend, manager = line_backend(noise_info=False)
    return [
        (SamplerV2(seed=1), None),
        (StatevectorSampler(seed=1), None),
        (BackendSamplerV2(backend=backend, options={"seed_simulator": 1}), manager),
    ]


@pytest.mark.parametrize(("sampler", "manager"), seeded_samplers())
def test_a_run_on_a_sampler_is_right_batched_and_repeatable(sampler, manager):
    result = qslide.f0(X, 5, sampler=sampler, pass_manager=manager, **TUNED)
    assert result.values.tolist() == direct.moments(X, 5, 0)
    assert result.engine == "sampler"
    assert result.details["wrong_outputs"] == 0
    assert result.details["jobs"] < result.details["shots_used"] < result.details["shots"]
    assert result == qslide.f0(X, 5, sampler=sampler, pass_manager=manager, **TUNED)


@pytest.mark.parametrize(("sampler", "manager"), seeded_samplers())
def test_a_seeded_sampler_gives_independent_rounds(sampler, manager):
    engine = SamplerEngine(Tape.of(np.array([0, 1], np.int32)), stream(0), 2, sampler, manager)
    engine.mark_none(stretch(0, 2), 2, 1)
    engine.mark(0, 1)  # every round is a fair coin
    misses = sum(engine.measure(np.array([0, 1, 0]), 3) == NOTHING for _ in range(160))
    assert 10 <= misses <= 31  # 20 expected; 40 if any two rounds are tied, 0 or 160 if jobs are


def test_a_sampler_whose_seed_cannot_be_reached_is_refused():
    class Stuck:
        def run(self, circuits, shots):
            return SamplerV2(seed=5).run(circuits, shots=shots)

    with pytest.raises(InputError, match="repeats its outcomes"):
        qslide.f0(X, 5, sampler=Stuck())


def test_noise_reaches_the_multi_controlled_gates_and_is_reported():
    def runs(noise):
        options = TUNED | {"epsilon": 0.5, "noise": noise}
        return qslide.f0([0, 1, 2, 3, 4, 5, 6, 7, 8, 0] * 2, 10, **options)

    noisy, quiet = runs(0.2), runs(1e-9)
    expected = direct.moments([0, 1, 2, 3, 4, 5, 6, 7, 8, 0] * 2, 10, 0)
    assert noisy.details["wrong_outputs"] == np.sum(noisy.values != expected) > 0
    assert quiet.details["wrong_outputs"] == 0
    assert "guarantee no longer holds" in noisy.notes[0]


def test_a_noisy_device_model_runs():
    backend, manager = line_backend()
    result = qslide.f0(
        X, 4, sampler=BackendSamplerV2(backend=backend), pass_manager=manager, **TUNED
    )
    assert result.details["wrong_outputs"] == np.sum(result.values != direct.moments(X, 4, 0))
    assert "only if the sampler is free of noise" in result.notes[0]
