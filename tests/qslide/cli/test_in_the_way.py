"""A user's own `classical` or `qslide`, which an import would find before ours."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import qslide
from classical import InputError
from classical.own.loading import load_function
from qslide.engines.processes import new_pool

ROOT = Path(qslide.__file__).parents[1]


def written(folder, name, text="raise SystemExit('it was run')"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return path


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.fixture(autouse=True)
def own_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.mark.parametrize("file", ["classical.py", "classical/__init__.py"])
def test_the_import_names_it(tmp_path, file):
    written(tmp_path, file)
    last = python(tmp_path, "-c", "import qslide").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {tmp_path / Path(file).parts[0]} is in the way")
    assert last.endswith("rename it")


def test_it_is_named_if_the_path_changes_after_the_import(tmp_path):
    path = written(tmp_path, "lib/classical.py")
    program = f"import sys, qslide; sys.path.insert(0, {str(path.parent)!r}); qslide.f0"
    assert f"{path} is in the way" in python(tmp_path, "-c", program).stderr


def test_a_folder_of_data_is_not_in_the_way(tmp_path):
    written(tmp_path, "classical/runs.csv")
    assert python(tmp_path, "-c", "import qslide").returncode == 0


@pytest.mark.parametrize("start", [["-m", "qslide"], ["-mqslide"], ["qslide"]])
def test_the_command_names_it_in_one_line(tmp_path, start):
    path = written(tmp_path, "classical.py")
    written(tmp_path, "qslide", "from qslide.cli.main import main; main()")
    done = python(tmp_path, *start, "compare")
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert line.startswith(f"qslide: error: {path} is in the way")


@pytest.mark.parametrize("package", ["classical", "qslide"])
def test_a_named_file_that_means_its_neighbour_is_told(tmp_path, package):
    written(tmp_path, f"{package}.py")
    at_once = written(tmp_path, "at_once.py", f"from {package} import scan")
    later = written(tmp_path, "later.py", f"def scan():\n    from {package} import scan")
    with pytest.raises(InputError, match=f"{package}.py is in the way.*rename it"):
        load_function(f"{at_once}:scan")
    with pytest.warns(UserWarning, match=f"{package}.py is in the way.*rename it"):
        load_function(f"{later}:scan")


@pytest.mark.filterwarnings("error")
def test_a_named_file_may_itself_be_called_classical(tmp_path):
    path = written(tmp_path, "classical.py", "import classical\ndef scan(): return 7")
    assert load_function(f"{path}:scan")[1]() == 7


@pytest.mark.parametrize("file", ["classical.py", "qslide.py"])
def test_no_worker_starts_that_would_import_it(tmp_path, file):
    written(tmp_path, file)
    sys.path.insert(0, str(tmp_path))
    with pytest.raises(InputError, match=f"no worker can start: .*{file} is in the way"):
        new_pool()
