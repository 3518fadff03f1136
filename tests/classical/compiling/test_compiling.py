import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import classical


def test_ctrl_c_stops_a_compiled_loop():
    classical.ed([1, 2], algorithm="average")
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):  # one call into compiled code, of 10^14 reads
            classical.ed(np.arange(100_000), algorithm="average", force=True)
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(
    "change",
    ["c.CacheImpl._locator_classes = []", "del c.Cache._index_key", "c.FunctionCache = int"],
)
def test_it_runs_where_no_cache_can_be_written_or_numba_has_changed(change):
    code = (
        f"import numba.core.caching as c, numba.np.ufunc.wrappers; {change}\n"
        "import classical; print(classical.max([1, 3, 2], 2).values)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[3 3]\n"


def test_a_damaged_cache_heals(tmp_path):
    code = "import classical; print(classical.max([1, 3, 2], 2).values)"
    command, environment = [sys.executable, "-c", code], os.environ | {"NUMBA_CACHE_DIR": tmp_path}
    subprocess.check_output(command, env=environment)
    for pattern in ("*.nbc", "*.nbi"):
        files = list(tmp_path.rglob(pattern))
        assert files
        for file in files:
            file.write_bytes(b"")
        assert subprocess.check_output(command, env=environment, text=True) == "[3 3]\n"
        assert all(file.stat().st_size for file in files)
