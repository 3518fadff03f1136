"""A run that cannot work on a sampler is refused before any job."""

from types import SimpleNamespace

import pytest
from qiskit.primitives import BackendSamplerV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, PassManager, generate_preset_pass_manager
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2 as AerSampler
from qiskit_ibm_runtime import SamplerV2
from qiskit_ibm_runtime.server_side import Sampler as OlderSampler

import qslide
from classical import InputError
from qslide.engines import device
from tests.qslide.engines.ibm_service import Service
from tests.qslide.engines.test_jobs import TUNED

pytestmark = pytest.mark.filterwarnings("ignore")

AER = AerSimulator()
LINE = GenericBackendV2(8, coupling_map=CouplingMap.from_line(8), seed=1, noise_info=False)
GATES, MEASURE = ({"twirling": {name: True}} for name in ("enable_gates", "enable_measure"))


def into(*gates):
    return generate_preset_pass_manager(0, basis_gates=["rz", "sx", *gates])


def aer_with(**options):
    return AerSampler(options={"backend_options": options})


def on_ibms_line(rep_delay=None):
    sampler = Service().sampler
    sampler.options.execution.rep_delay = rep_delay
    vars(sampler.backend()).update(target=LINE.target, rep_delay_range=[0, 0.0005])
    return sampler


@pytest.fixture(autouse=True)
def no_job(monkeypatch):
    def send(*_):
        raise InputError("it came to a job")

    monkeypatch.setattr(device, "send", send)


REFUSED = [
    (lambda: (SamplerV2(AER, GATES), None), "twirling cannot take the gate mcx"),
    (lambda: (SamplerV2(AER, MEASURE), PassManager()), "twirling cannot take the gate mcx"),
    (lambda: (SamplerV2(AER, GATES), into("rxx")), "twirling cannot take the gate rxx"),
    (lambda: (SamplerV2(AER, {"execution": {"meas_type": "kerneled"}}), None), "no bits"),
    (lambda: (OlderSampler(AER, {"execution": {"meas_type": "avg_kerneled"}}), None), "no bits"),
    (
        lambda: (BackendSamplerV2(backend=AER, options={"run_options": {"meas_level": 1}}), None),
        "meas_level=1",
    ),
    (lambda: (SamplerV2(AER, {"dynamical_decoupling": {"enable": True}}), None), "durations"),
    (lambda: (on_ibms_line(rep_delay=1.0), into("cx")), "rep_delay must be from 0 to 0.0005"),
    (lambda: (on_ibms_line(), into("cx")), "no gate cx on the qubits"),
    (lambda: (OlderSampler(LINE), into("cx")), "no gate cx on the qubits"),
    (lambda: (SamplerV2(LINE), into("cz")), "no gate cz"),
    (lambda: (aer_with(method="stabilizer"), None), '"stabilizer" cannot sample'),
    (lambda: (aer_with(method="density_matrix"), None), "no gate mcx"),
    (lambda: (AerSampler, None), "not the class"),
    (lambda: (SamplerV2(LINE), LINE), "is no pass manager"),
]
ALLOWED = [
    lambda: (SamplerV2(AER, GATES), into("cx")),
    lambda: (SamplerV2(AER, MEASURE), into("rxx")),
    lambda: (OlderSampler(AER, GATES), None),  # which does not twirl on a simulator
    lambda: (on_ibms_line(rep_delay=0.0001), generate_preset_pass_manager(0, LINE)),
    lambda: (BackendSamplerV2(backend=LINE), PassManager()),
    lambda: (aer_with(basis_gates=["u", "cx"]), None),
    lambda: (SimpleNamespace(run=None), None),
]


@pytest.mark.parametrize(
    ("making", "message"), REFUSED + [(each, "it came to a job") for each in ALLOWED]
)
def test_only_what_cannot_work_is_refused_before_any_job(making, message):
    sampler, manager = making()
    with pytest.raises(InputError, match=message):
        qslide.f0("abcdabc", 4, sampler=sampler, pass_manager=manager, **TUNED)
