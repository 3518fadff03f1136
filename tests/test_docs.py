"""The README, the docs and the tutorial, run as a user would run them.

Blocks marked `sh` and `python` must succeed. A `console` block is one command after `$ `, and must
print what it shows, as must a block that a `text` block follows. If what is shown has a message,
which starts with `qslide: `, standard error is compared too. Blocks marked `shell` install or start
things, and are not run. `make docs` checks the links.
"""

import doctest
import inspect
import os
import re
import runpy
import shlex
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from io import StringIO
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import classical
import qslide
from tests.qslide.cli import in_process

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^```(sh|console|python)\n(.*?)^```(?:\n\n```text\n(.*?)^```)?", re.M | re.S)
PLAIN_COMMAND = re.compile(r"^(qslide [^<>&;$\n]*)$", re.M)


def examples(page):
    """Yield the kind, the code and the shown output of each block that is run."""
    for kind, code, shown in BLOCK.findall(page.read_text()):
        if kind == "console":
            code, shown = code.removeprefix("$ ").split("\n", 1)
        yield kind, code, shown


def guides():
    section = (DOCS / "index.md").read_text().split("\n## Guides\n")[1].split("\n## ")[0]
    return re.findall(r"^- \[.*?\]\((.*?)\)", section, re.M)


def in_a_shell(code, folder, given=None, errors=subprocess.PIPE):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONUNBUFFERED": "1",  # which keeps messages and results in a terminal's order
    }
    command = ["bash", "-eo", "pipefail", "-c", code]
    streams = {"input": given, "stdout": subprocess.PIPE, "stderr": errors}
    return subprocess.run(command, cwd=folder, env=environment, text=True, **streams)


def output_of_commands(code, folder):
    """Run each plain `qslide` command in this process, and all else in a shell."""
    printed = ""
    for part in filter(None, PLAIN_COMMAND.split(code.replace("\\\n", " "))):
        if PLAIN_COMMAND.fullmatch(part):
            command, _, then = part.partition(" | ")
            done = in_process.run(shlex.split(command, comments=True)[1:], folder)
            if then and done.returncode == 0:
                done = in_a_shell(then, folder, done.stdout)
        else:
            done = in_a_shell(part, folder)
        assert done.returncode == 0, done.stderr
        printed += done.stdout
    return printed


def output_of_a_script(code, path):
    path.write_text(code)
    with chdir(path.parent), redirect_stdout(StringIO()) as printed:
        runpy.run_path(str(path), run_name="__main__")
    return printed.getvalue()


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_examples(page, tmp_path):
    for number, (kind, code, shown) in enumerate(examples(page)):
        if kind == "python":
            printed = output_of_a_script(code, tmp_path / f"example_{number}.py")
        elif re.search(r"^qslide: ", shown, re.M):
            done = in_a_shell(code, tmp_path, errors=subprocess.STDOUT)
            assert done.returncode == (2 if "qslide: error: " in shown else 0), done.stdout
            printed = done.stdout
        else:
            printed = output_of_commands(code, tmp_path)
        if shown:
            assert printed.split() == shown.split(), code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_line_outside_a_block_of_code_is_too_long_to_read(page):
    prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
    assert [line for line in prose.splitlines() if len(line) > 160] == []


@pytest.mark.parametrize("guide", guides())
def test_every_guide_shows_an_output_that_is_checked(guide):
    assert any(shown.strip() for _, _, shown in examples(DOCS / guide))


@pytest.mark.parametrize("package", [qslide, classical])
def test_every_public_name_exists_and_is_documented(package):
    for name in package.__all__:
        assert getattr(package, name).__doc__


@pytest.mark.parametrize("package", [qslide, classical])
def test_every_public_function_has_arguments_a_result_and_an_example_that_runs(
    package, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    for name in package.__all__:
        if inspect.isfunction(function := getattr(package, name)):
            text = inspect.getdoc(function)
            assert all(f"\n{part}:\n" in text for part in ("Args", "Returns", "Example")), name
            example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
            failed, attempted = doctest.DocTestRunner().run(example)
            assert attempted > failed == 0, name


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def words(notebook):
    """Return the words of a notebook's outputs. A figure's are its size, which is left out."""
    texts = [
        output.get("text") or output.data["text/plain"]
        for output in outputs(notebook)
        if "image/png" not in output.get("data", {}) and output.get("name") != "stderr"
    ]
    return " ".join(texts).split()


def test_the_tutorial_runs_draws_and_prints_what_it_stores(tmp_path):
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    stored = words(notebook)
    NotebookClient(notebook, timeout=200, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for output in outputs(notebook)]
    assert sum("image/png" in data for data in shown) == 3
    assert sum("text/html" in data for data in shown) == 3
    assert words(notebook) == stored, "run `jupyter execute --inplace docs/tutorial.ipynb`"
