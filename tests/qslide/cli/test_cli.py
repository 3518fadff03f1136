import csv
import json
import os
import pty
import resource
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

import qslide
from qslide.cli import terminal
from qslide.cli.main import app
from tests import direct
from tests.qslide.cli import in_process

PROGRAM = [sys.executable, "-m", "qslide"]


def invoke(command, *more):
    result = CliRunner().invoke(app, [*command.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def launch(command, **options):
    return subprocess.run([*PROGRAM, *command.split()], capture_output=True, text=True, **options)


def the_one_line(done):
    """The message of a program that ended as it should after a mistake."""
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    return done.stderr


@pytest.mark.slow
def test_help_imports_neither_qiskit_nor_numba():
    command = [sys.executable, "-X", "importtime", "-m", "qslide", "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "typer" in imported
    assert "qiskit" not in imported
    assert "numba" not in imported


@pytest.mark.parametrize(
    "command", ["", "compare", "explain", "run", "sweep", "plot", "estimate", "circuit"]
)
def test_every_help_has_an_example(command):
    assert f"qslide {command}".strip() in invoke(f"{command} --help").partition("Example:")[2]


def test_version():
    assert invoke("--version").startswith("qslide 0.")


@pytest.mark.slow
def test_run_reads_standard_input_and_keeps_messages_apart():
    done = launch(
        "run f0 - --window 3 --space 9 --engine analytic --format json", input="a\nb\na\na\n"
    )
    fields = json.loads(done.stdout)
    assert (fields["values"], fields["space"], fields["engine"]) == ([2, 2], 3, "analytic")
    assert fields.keys() >= {"queries", "queries_modelled", "queries_by_phase", "grover_iterations"}
    assert fields.keys() >= {"circuits", "qubits", "peak_words", "seed", "search", "first_window"}
    assert "4 values, 2 distinct" in done.stderr
    assert "capped" in done.stderr


@pytest.mark.parametrize(
    ("stat", "advice"),
    [
        ("min", "examples/minimum.py"),
        ("ed", "--method quantum"),
        ("median", "has no quantum"),
    ],
)
def test_a_run_says_if_it_has_no_use_for_the_engine_that_was_chosen(stat, advice):
    *others, note = qslide.run(stat, range(20), engine="aer").notes
    assert note.startswith("engine aer was not used") and advice in note
    assert qslide.run(stat, range(20)).notes == tuple(others)


@pytest.mark.slow
def test_compare_gives_the_same_numbers_in_every_format():
    command = "compare --window 300 --space 2 --engine analytic --seed 1 --format"
    rows = json.loads(invoke(command, "json"))["rows"]
    assert rows[0].keys() >= {"name", "queries", "queries_modelled", "speedup", "correct", "engine"}
    in_csv = csv.DictReader(invoke(command, "csv").splitlines())
    assert [int(row["queries"]) for row in in_csv] == [row["queries"] for row in rows]
    later = ["lower_bound", "tolerance", "lower_bound_in_order", "proved_in_order"]
    assert in_csv.fieldnames[-len(later) :] == later  # the columns before them keep their places
    table = invoke(command, "table")
    assert all(f"{row['queries']:,}" in table for row in rows)


@pytest.mark.slow
def test_modelled_figures_are_labelled():
    assert "modelled)" in invoke("run f0 --engine analytic --first-window klauck-model")
    assert "All figures are modelled" in invoke("estimate --window 2^6")


@pytest.mark.slow
def test_every_method_sees_the_same_generated_input():
    command = "run f0 --window 20 --engine analytic --format json --method"
    first = json.loads(invoke(command, "classical"))
    again = json.loads(invoke(command, "quantum", "--epsilon=1e-9", f"--seed={first['seed']}"))
    assert first["values"] == again["values"]


def test_users_text_is_not_markup_or_an_escape_code(tmp_path):
    (path := tmp_path / "a.txt").write_text("[red]x\n\x1b[2Jy\n=cmd\n")
    table = invoke("run max --window 1", path)
    assert r"[red]x, \x1b[2Jy" in table
    assert "2,'=cmd" in invoke("run max --window 1 --format csv", path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare --space 0", "space must be at least 1"),
        ("compare --epsilon 2", "epsilon must be between"),
        ("compare --window ten", "--window must be a whole number"),
        ("compare --window 2^40", "qslide estimate"),
        ("compare --window 100000 --engine aer", "engine analytic can"),
        ("compare nowhere.csv", "cannot read nowhere.csv"),
        ("compare --column a", "applies to a FILE"),
        ("run median --method quantum", "no quantum method"),
        ("run order", "--rank"),
        ("sweep --window 128,256,1,024 --out a.jsonl", "write 1024 without one"),
        ("run -", "name the statistic before the file"),
        ("run f1", "must be one of f0"),
        ("plot nowhere.jsonl", "cannot open"),
        ("circuit --block 99", "block must be at most"),
        ("circuit --qasm nowhere/a.qasm", "No such file"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(command, message, tmp_path):
    assert message in the_one_line(in_process.run(command, tmp_path))


@pytest.mark.slow
def test_a_process_adds_nothing_to_that_line_as_it_starts_and_ends(tmp_path):
    done = launch("circuit --qasm nowhere/a.qasm", cwd=tmp_path)
    assert "No such file" in the_one_line(done)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run f0 --method unbounded", "would run out of memory"),
        ("run f0", "predicted to take about"),
        ("compare", "would run out of memory"),
        ("explain", "would run out of memory"),
    ],
)
def test_a_huge_run_is_refused_in_little_memory(command, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1500 << 20, 1500 << 20))

    done = launch(
        f"{command} --window 2^26",
        preexec_fn=cap,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 2
    assert message in done.stderr


@pytest.mark.slow
def test_a_closed_pipe_is_quiet():
    command = [*PROGRAM, "run", "f0", "--window=200000", "--method=unbounded", "--format=csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"start,f0\n"
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_ends_the_run():
    ours, theirs = pty.openpty()
    command = [
        *PROGRAM,
        "run",
        "fk",
        "--window=400000",
        "--space=1",
        "--first-window=grow",
        "--force",
    ]
    environment = os.environ | {"TERM": "xterm"}

    with subprocess.Popen(
        command, stderr=theirs, env=environment, preexec_fn=direct.restore_ctrl_c
    ) as process:
        os.close(theirs)
        shown = b""
        while b"first window" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == -signal.SIGINT
    os.close(ours)


@pytest.mark.slow
def test_circuit_draws_counts_and_exports(tmp_path):
    files = {
        flag: tmp_path / f"out.{end}"
        for flag, end in [("image", "svg"), ("qasm", "qasm"), ("qpy", "qpy")]
    }
    command = "circuit --window 9 --space 2 --seed 1 --lookup unary"
    drawing = invoke(command)
    assert all(word in drawing for word in ("index_0", "value_0", "unload", "diffuse", "Toffolis"))
    counts = json.loads(
        invoke(f"{command} --format json", *(f"--{k}={v}" for k, v in files.items()))
    )
    assert counts["gates"]["ccx"] >= 2 * (7 - 2)
    assert [path.read_bytes()[:5] for path in files.values()] == [b"<?xml", b"OPENQ", b"QISKI"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "compare",
        "compare --window 2^13 --space 2^3 --algorithms quantum-tuned",
        "explain --window 2^6",
        "circuit",
        "circuit --window 8",
        *(f"{name} --help" for name in ("run", "compare", "explain", "sweep", "plot", "circuit")),
    ],
)
def test_everything_fits_80_columns(command):
    shown = invoke(command)
    assert max(map(len, shown.splitlines())) <= 80
    assert "…" not in shown
    assert command != "compare" or "Quantum wins" in shown


def test_progress_names_the_algorithm_and_the_time_left_and_never_sits_at_the_end(monkeypatch):
    line, clock = terminal._Line(3), iter([0, 10, 20])
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    line.update("tuned", "blocks", 10, 100)
    line.update("tuned", "blocks", 40, 100)
    assert (line.text, line.share) == ("tuned: blocks, about 20 seconds left", 0.4)
    line.update("tuned", "blocks", 100, 100)
    assert (line.text, line.share) == ("tuned: blocks", 0)
