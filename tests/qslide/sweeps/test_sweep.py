import errno
import json
import logging
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import portalocker
import pytest

import qslide
from classical import InputError
from classical.core.machine import events
from qslide.sweeps import grid, pools
from qslide.sweeps.store import appending
from tests import direct
from tests.qslide.sweeps.unsendable import helped_rival

pytestmark = pytest.mark.slow

GRID = {"window": [16, 40], "space": [1, 4], "seeds": 2, "workers": 1}
NAMES = ["classical-paper", "quantum-paper", "quantum-tuned", "unbounded"]
LONG = {"window": [5000, 6000], "space": 2, "seeds": 8, "algorithms": NAMES}
LONG_COMMAND = [
    sys.executable,
    "-m",
    "qslide",
    "sweep",
    "--window=5000,6000",
    "--space=2",
    "--seeds=8",
    f"--algorithms={','.join(NAMES)}",
]


def runs(path):
    records = [json.loads(line) for line in path.read_text().splitlines()]
    return sorted(json.dumps(record | {"seconds": 0}) for record in records)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def finished(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


@pytest.fixture(scope="module")
def long_sweep(tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "reference.jsonl"
    qslide.sweep(out=path, workers=1, **LONG)
    return runs(path)


def test_records_match_compare_and_a_second_sweep_adds_only_what_is_new(tmp_path):
    path = tmp_path / "runs.jsonl"
    first = qslide.sweep(out=path, **GRID)
    assert len(first.to_frame()) == len(runs(path)) == 40
    assert first.to_frame().row.tolist() == [record["algorithm"] for record in first.records]
    record = first.records[-2]
    same = qslide.compare(window=16, space=4, seed=1, engine="analytic")[record["algorithm"]]
    assert (record["version"], record["queries"]) == (2, same.queries)
    assert record["versions"].keys() >= {"qslide", "qiskit"}
    before = path.read_bytes()
    second = qslide.sweep(out=path, **GRID | {"seeds": 3})
    assert (second.resumed, len(second.records)) == (40, 60)
    assert path.read_bytes().startswith(before)


def test_other_inputs_and_parameters_are_other_runs(tmp_path):
    path, small = tmp_path / "runs.jsonl", {"window": 3, "seeds": 1, "workers": 1}
    assert qslide.sweep("abcabd", out=path, **small).resumed == 0
    assert qslide.sweep("abcabd", out=path, **small, label="renamed").resumed == 5
    assert qslide.sweep("abcabc", out=path, **small).resumed == 0
    assert qslide.sweep("abcabc", out=path, **small, epsilon=0.1).resumed == 0


def test_a_file_cut_anywhere_in_its_last_line_resumes(tmp_path):
    path, small = tmp_path / "runs.jsonl", GRID | {"window": 8, "space": 1, "seeds": 1}
    qslide.sweep(out=path, **small)
    whole, expected = path.read_bytes(), runs(path)
    start = whole.rindex(b"\n", 0, -1) + 1
    for size, kept in [
        (5, 0),
        (start + 1, 4),
        (start + 100, 4),
        (len(whole) - 2, 4),
        (len(whole) - 1, 5),
    ]:
        path.write_bytes(whole[:size])
        assert qslide.sweep(out=path, **small).resumed == kept
        assert runs(path) == expected


@pytest.mark.parametrize(
    "content",
    [
        b"a,b\n1,2\n",
        b"notes",
        b'{"a": 1}',
        b"[1]\n",
        b"\xff\xfe\x00",
        b'{"format": "qslide-sweep", "version": 3}\n',
    ],
)
def test_a_file_that_is_not_ours_is_left_alone(tmp_path, content):
    (path := tmp_path / "other").write_bytes(content)
    with pytest.raises(InputError, match="line 1"):
        qslide.sweep(out=path, **GRID)
    assert path.read_bytes() == content


def test_version_1_files_open_whole_and_resume_with_their_lines_unchanged(tmp_path):
    stored = Path(__file__).with_name("sweep-version-1.jsonl").read_bytes()
    (path := tmp_path / "runs.jsonl").write_bytes(stored)
    fits = qslide.fits(path).set_index("algorithm")
    assert (fits.runs.sum(), fits.runs["classical-paper"], fits.equal_memory.any()) == (8, 2, False)
    assert "at equal space" in qslide.plot(path).get_suptitle()

    done = qslide.sweep(out=path, window=[8, 16], space=2, seeds=1, workers=1)
    assert (done.resumed, len(done.records)) == (4, 10)
    assert path.read_bytes().startswith(stored)
    fits = qslide.fits(path).set_index("algorithm")
    assert fits.runs.sum() == 14
    assert fits.runs["quantum-tuned"] == fits.runs["quantum-tuned (revision 1)"] == 2
    assert "at equal memory" in qslide.plot(path).get_suptitle()


def test_version_2_files_open():
    fits = qslide.fits(Path(__file__).with_name("sweep-version-2.jsonl"), select="by memory")
    assert (fits.runs.sum(), set(fits.memory), fits.equal_memory.all()) == (10, {99}, True)


def test_a_sweep_by_memory_leaves_out_what_does_not_fit(tmp_path):
    done = qslide.sweep(out=tmp_path / "r", window=64, memory=[58, 200], seeds=1, workers=1)
    assert (len(done.records), done.failures) == (8, ())
    assert all("memory 58" in each and "least that works" in each for each in done.left_out)
    assert all(r["peak_bits"] <= r["memory"] for r in done.records if r["algorithm"] != "unbounded")
    assert qslide.plot(done).axes[0].get_xlabel() == "memory S (bits)"


def test_a_worker_with_another_revision_adds_nothing(tmp_path, monkeypatch):
    perform = grid.perform
    monkeypatch.setattr(grid, "perform", lambda *task: perform(*task) | {"revision": 77})
    done = qslide.sweep(out=tmp_path / "r", window=8, seeds=1, algorithms="unbounded")
    assert "the worker has revision 77" in done.failures[0]
    assert (tmp_path / "r").read_bytes() == b""


def test_two_sweeps_cannot_share_a_file(tmp_path):
    with appending(tmp_path / "runs.jsonl"):
        command = [*LONG_COMMAND, "--out", tmp_path / "runs.jsonl"]
        second = subprocess.run(command, capture_output=True, text=True)
    assert second.returncode == 2
    assert "another sweep is writing" in second.stderr


def test_a_failing_run_is_reported_and_the_others_go_on(tmp_path):
    done = qslide.sweep(out=tmp_path / "r", window=[4, 5000], seeds=1, engine="aer", workers=1)
    assert len(done.records) == 8
    assert ["cannot hold" in failure for failure in done.failures] == [True, True]


def test_a_worker_that_dies_takes_only_its_own_run():
    def task(number, _):
        return os._exit(1) if number == 1 else number

    outcomes = dict(pools.in_processes(task, range(5), None, 2))
    assert isinstance(outcomes.pop(1), RuntimeError)
    assert outcomes == {0: 0, 2: 2, 3: 3, 4: 4}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes_with_nothing_lost_or_repeated(tmp_path, stop, long_sweep):
    path = tmp_path / "runs.jsonl"
    command = [*LONG_COMMAND, "--workers=2", "--out", path]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=direct.restore_ctrl_c,
    ) as sweep:
        wait_for(lambda: finished(path) >= 4)
        os.killpg(sweep.pid, stop) if stop == signal.SIGINT else sweep.kill()
        errors = sweep.communicate(timeout=60)[1]  # returns only once the workers have gone too
    assert "Traceback" not in errors
    kept = finished(path)
    assert 4 <= kept < 64
    assert qslide.sweep(out=path, workers=1, **LONG).resumed == kept
    assert runs(path) == long_sweep


def test_a_lost_worker_changes_nothing_and_a_lost_scheduler_is_one_message(tmp_path, long_sweep):
    path, contact, started = tmp_path / "runs.jsonl", tmp_path / "scheduler.json", []

    def start(*arguments):
        options = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"]
        command = [sys.executable, "-m", "dask", *arguments, *options]
        started.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=tmp_path))

    try:
        start("scheduler", "--port=0", f"--scheduler-file={contact}")
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        start("worker", address, "--nthreads=1", "--no-nanny")
        started.append(subprocess.Popen([*LONG_COMMAND, "--scheduler", address, "--out", path]))
        wait_for(lambda: finished(path) >= 4)
        started[1].kill()  # the only worker, which holds the input and unfinished runs
        assert finished(path) < 64
        start("worker", address, "--nthreads=1", "--no-nanny")
        start("worker", address, "--nthreads=1", "--no-nanny")
        assert started[2].wait(120) == 0

        def mine(tape, window):  # no worker can import it
            for start in range(len(tape) - window + 1):
                yield len(set(tape[start : start + window]))

        own = {"window": [8], "seeds": 1, "rivals": {"mine": mine}, "algorithms": ["unbounded"]}
        can_log = []
        with events.listening(lambda _: can_log.append(logging.root.isEnabledFor(logging.ERROR))):
            records = qslide.sweep(out=tmp_path / "own", scheduler=address, **own).records
        assert len(can_log) > 1 and all(can_log)
        (run,) = [each for each in records if each["algorithm"] == "mine"]
        here = qslide.f0(qslide.generate("uniform", 8, 0), algorithm=mine)
        assert (run["queries"], run["correct"]) == (8 * 8, True)
        assert (run["peak_bits"], here.notes) == (here.peak_bits, ())

        search = qslide.PROBLEMS["search"]
        problem = qslide.Problem(search.inputs, search.check, [lambda tape: tape.find({1})[0]])
        sweeps = problem.sweep(9, 3, scheduler=address), problem.sweep(9, 3, workers=1)
        there, here = ([run["queries"] for run in each.records] for each in sweeps)
        assert len(there) == 3 and there == here

        own["rivals"]["helped"] = helped_rival()
        done = qslide.sweep(out=tmp_path / "helped", scheduler=address, **own)
        assert [run["algorithm"] for run in done.records] == ["mine", "unbounded"]
        (failure,) = done.failures
        assert "No module named 'only_here'" in failure

        other = [*LONG_COMMAND, "--scheduler", address, "--out", tmp_path / "other"]
        started.append(subprocess.Popen(other, stderr=subprocess.PIPE, text=True))
        wait_for(lambda: finished(tmp_path / "other") >= 1)
        started[0].kill()
        _, last = started[-1].communicate(timeout=120)[1].splitlines()
        assert "lost the Dask scheduler" in last
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert runs(path) == long_sweep


def test_a_file_system_without_locks_is_a_warning(tmp_path, monkeypatch):
    def no_locks(*_):
        raise portalocker.LockException(OSError(errno.ENOLCK, "No locks available"))

    monkeypatch.setattr(portalocker, "lock", no_locks)
    with pytest.warns(UserWarning, match="without locks"):
        done = qslide.sweep(window=[8], algorithms=["unbounded"], out=tmp_path / "a", workers=1)
    assert len(done.records) == 5
