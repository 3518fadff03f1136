"""A function that cannot reach a worker fails the runs that need it, and no others."""

import pickle

import pytest

import qslide
from classical import InputError
from classical.own import sending
from qslide.sweeps import pools
from tests.qslide.sweeps.unsendable import CAUSES, Helper, helped_rival, holding

SEARCH = qslide.PROBLEMS["search"]


@pytest.fixture(autouse=True)
def as_on_a_cluster(monkeypatch):
    """Do each run in this process, from the bytes that a Dask worker would get."""

    def unpickling(task, shared):
        return pickle.loads(pools._Order(task).pickled(), buffers=[shared])

    def finished(function, tasks, data, *_):
        return pools.in_this_process(unpickling, tasks, pickle.dumps((function, data)))

    monkeypatch.setattr(pools, "finished", finished)


def rows(tmp_path, cause, **options):
    """Return the rows of a small sweep that finished, and those that failed for the `cause`."""
    done = qslide.sweep(window=4, seeds=1, out=tmp_path / "runs.jsonl", **options)
    assert all(cause in failure for failure in done.failures)
    failed = [failure.partition(",")[0] for failure in done.failures]
    return [run["algorithm"] for run in done.records], failed


@pytest.mark.parametrize(("helper", "cause"), CAUSES)
def test_a_rival_fails_alone(tmp_path, helper, cause):
    rivals = {"bad": helped_rival(helper), "good": helped_rival(1)}
    found = rows(tmp_path, cause, rivals=rivals, algorithms=["unbounded"])
    assert found == (["good", "unbounded"], ["bad"])


def test_a_search_function_fails_alone(tmp_path):
    search = holding(Helper(), lambda size, share: [0])
    found = rows(tmp_path, "only_here", search=search, algorithms=["classical"])
    assert found == (["classical"], ["quantum-own"])


def test_every_row_needs_the_statistic(tmp_path):
    assert rows(tmp_path, "only_here", stat=holding(Helper(), sum)) == ([], ["unbounded"])


@pytest.mark.parametrize(
    ("memory", "expected"), [(200, (["classical"], ["bad"])), (None, ([], ["classical", "bad"]))]
)
def test_a_classical_row_needs_only_rivals_that_set_its_bits(tmp_path, memory, expected):
    options = {"stat": "max", "memory": memory, "algorithms": ["classical"]}
    assert rows(tmp_path, "only_here", rivals={"bad": helped_rival()}, **options) == expected


def first(tape):
    return tape[0]


@pytest.mark.parametrize(("helper", "cause"), CAUSES)
def test_a_problems_algorithm_fails_alone(helper, cause):
    algorithms = {"bad": holding(helper, first), "good": first}
    problem = qslide.Problem(SEARCH.inputs, lambda x, answer: True, algorithms)
    with pytest.warns(UserWarning, match="2 of 4 runs did not finish"):
        done = problem.sweep(4, 2)
    assert [run["algorithm"] for run in done.records] == ["good", "good"]
    assert all("'bad'" in failure and cause in failure for failure in done.failures)


@pytest.mark.parametrize("part", ["inputs", "check"])
def test_every_run_needs_a_problems_inputs_and_check(part):
    parts = {"inputs": SEARCH.inputs, "check": SEARCH.check}
    parts[part] = holding(Helper(), parts[part])
    with pytest.raises(InputError, match=r"no run of the sweep finished.*only_here"):
        qslide.Problem(**parts, algorithms=[first]).sweep(4, 2)


def test_a_problems_functions_still_share_their_variables():
    planted = []

    def inputs(size, random):
        planted[:] = random.integers(100, size=size).tolist()
        return list(planted)

    problem = qslide.Problem(inputs, lambda x, answer: answer == x[0], [lambda tape: planted[0]])
    assert [run["correct"] for run in problem.sweep(4, 3).records] == [True] * 3


def test_code_from_another_python_is_not_loaded(monkeypatch):
    pickled = pickle.dumps([sending.Parcel(each, "it") for each in (lambda: 1, sum)])
    monkeypatch.setattr(sending, "_PYTHON", "3.99")
    by_value, by_name = pickle.loads(pickled)
    assert by_name.contents is sum
    with pytest.raises(InputError, match=r"a worker with Python 3\.99 cannot load it"):
        by_value.contents()


def test_a_dask_worker_without_qslide_is_explained():
    error = ModuleNotFoundError("'qslide' is not a package", name="qslide.sweeps")
    assert "rename any qslide.py" in str(pools._with_advice(error))
