"""What qslide has to know of the samplers of Qiskit, Aer and IBM.

Aer's sampler has no public way to change its seed, and no sampler has one to give a copy options of
its own. So `reseeded` sets two private names. Where those have changed, the copy keeps the user's
seed, and `Device` refuses it if it then repeats its outcomes. Aer's sampler also hides its back
end, so `simulator_of` reads a third.
"""

import copy
from collections.abc import Collection
from functools import cache
from typing import Any

import numpy as np


def backend_of(sampler: Any) -> Any:
    """Return the device behind a sampler, or None if it shows none."""
    from qiskit_aer.primitives import SamplerV2

    if isinstance(sampler, SamplerV2):
        simulator = simulator_of(sampler)
        models_a_device = getattr(simulator, "coupling_map", None) is not None
        return simulator if models_a_device else None
    backend = getattr(sampler, "backend", None)
    return backend() if callable(backend) else backend


def simulator_of(sampler: Any) -> Any:
    """Return the Aer simulator behind a sampler, or None if it shows none."""
    from qiskit_aer.primitives import SamplerV2

    if isinstance(sampler, SamplerV2):
        return getattr(sampler, "_backend", None)
    backend = backend_of(sampler)
    return backend if _is_a(backend, "AerSimulator") else None


def gates_of(sampler: Any) -> Collection[str] | None:
    """Name the gates that a sampler can run, or return None if they are not known to be limited.

    A plain simulator runs more gates than it lists, and so does a fake device that is run directly.
    """
    backend = backend_of(sampler)
    target = getattr(backend, "target", None)
    is_fake = _is_a(backend, "GenericBackendV2") or _is_a(backend, "FakeBackendV2")
    if is_fake and not prepares_circuits(sampler):
        return None
    if target is not None and getattr(backend, "coupling_map", None) is not None:
        return set(target.operation_names)
    method = option_of(simulator_of(sampler), "method")
    return None if method in (None, "automatic", "statevector") else _gates_of_aers(method)


@cache
def _gates_of_aers(method: str) -> Collection[str]:
    from qiskit_aer import AerSimulator

    return set(AerSimulator(method=method).target.operation_names)


def option_of(owner: Any, *names: str) -> Any:
    """Return an option of a sampler or a back end by the `names` on the way to it, or None."""
    option = getattr(owner, "options", None)
    for name in names:
        option = getattr(option, name, None)
    return option


def prepares_circuits(sampler: Any) -> bool:
    """Say whether this is IBM's newer sampler, which twirls and decouples in this process.

    The older leaves that to the service, and on a simulator ignores those options.
    """
    return hasattr(sampler, "find_unique_layers")


def most_circuits(sampler: Any) -> int | None:
    """Return how many circuits the sampler's device takes in one piece, if there is a limit."""
    backend = backend_of(sampler)
    in_parts = getattr(getattr(backend, "options", None), "max_job_size", None)
    limits = (getattr(backend, "max_circuits", None), in_parts)
    return min((limit for limit in limits if isinstance(limit, int) and limit > 0), default=None)


def is_ibm_device(sampler: Any) -> bool:
    """Say whether the sampler's jobs go to IBM's service."""
    return _is_a(backend_of(sampler), "IBMBackend")


def checks_places(sampler: Any) -> bool:
    """Say whether a gate is refused on qubits that the device does not join.

    IBM's service refuses it, and so does IBM's older sampler on a fake device.
    """
    is_older = is_ibms_local(sampler) and not prepares_circuits(sampler)
    return is_ibm_device(sampler) or (is_older and simulator_of(sampler) is None)


def is_cost_cap(error: Exception) -> bool:
    """Say whether IBM stopped a job at its `max_execution_time`. Its state is then "ERROR"."""
    return _is_a(error, "RuntimeJobMaxTimeoutError")


def is_thread(job: Any) -> bool:
    """Say whether a job is only a thread of this process.

    `BackendSamplerV2` hides its back end's job in one, whose state is "ERROR" after a failure, a
    cancellation and a network error alike.
    """
    return _is_a(job, "PrimitiveJob")


def state_of(job: Any) -> str | None:
    """Return a job's state in capitals, or None if it cannot be had."""
    try:
        state = job.status()
    except Exception:
        return None
    return str(getattr(state, "name", state)).upper()  # IBM's is a string, Qiskit's an enum


def _is_a(thing: object, name: str) -> bool:
    return any(kind.__name__ == name for kind in type(thing).__mro__)


def reseeded(sampler: Any, seed: int) -> Any:
    """Give a simulating sampler a new seed, since with its own every job would be the same.

    The result is a shallow copy, so the user's is left as it was, and a subclass keeps its
    behaviour.
    """
    from qiskit.primitives import StatevectorSampler
    from qiskit_aer.primitives import SamplerV2

    twin = copy.copy(sampler)
    options = getattr(sampler, "options", None)
    if isinstance(sampler, StatevectorSampler):
        random = np.random.default_rng(seed)  # an integer would restart for each circuit
        StatevectorSampler.__init__(twin, default_shots=sampler.default_shots, seed=random)
    elif isinstance(sampler, SamplerV2):
        twin._seed = seed
    elif hasattr(options, "seed_simulator") and _take_options(twin, copy.copy(options)):
        twin.options.seed_simulator = seed
    elif is_ibms_local(sampler) and _take_options(twin, copy.deepcopy(options)):
        twin.options.simulator.seed_simulator = seed
    else:
        return sampler
    return twin


def _take_options(twin: Any, options: Any) -> bool:
    """Give `twin` these `options` in place of those that it shares, and say whether that worked."""
    shared = twin.options
    try:
        twin.options = options
    except AttributeError:
        twin._options = options
    return twin.options is not shared


def is_ibms_local(sampler: Any) -> bool:
    """Say whether this is IBM's sampler, on a back end that simulates locally."""
    can_simulate = hasattr(getattr(sampler, "options", None), "simulator")
    return can_simulate and backend_of(sampler) is not None and not is_ibm_device(sampler)
