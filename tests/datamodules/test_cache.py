import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from eegdl.datamodules.cache import ensure_cached
from eegdl.errors import InputError

ROWS = np.arange(12, dtype=np.float32).reshape(4, 3)
STALLING_JOB = """
import importlib.util, pathlib, sys, time
import numpy as np
# Loaded by path, since the package around it takes seconds to import.
spec = importlib.util.spec_from_file_location("cache", sys.argv[2])
cache = importlib.util.module_from_spec(spec)
spec.loader.exec_module(cache)
def chunks():
    yield np.zeros((2, 3))
    print("halfway", flush=True)
    time.sleep(60)
cache.ensure_cached(pathlib.Path(sys.argv[1]), (4, 3), chunks)
"""


def test_a_killed_build_leaves_nothing_that_is_used(tmp_path):
    path = tmp_path / "a.npy"
    arguments = [sys.executable, "-c", STALLING_JOB, path, ensure_cached.__code__.co_filename]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE) as job:
        assert job.stdout.readline().strip() == b"halfway"
        job.kill()
    assert not path.exists()
    assert list(tmp_path.glob("*.partial"))
    ensure_cached(path, (4, 3), lambda: [ROWS])
    np.testing.assert_array_equal(np.load(path), ROWS)
    assert not list(tmp_path.glob("*.partial"))


def test_jobs_that_start_together_build_once(tmp_path):
    builds, seen = [], []

    def chunks():
        builds.append(1)
        for row in ROWS:
            time.sleep(0.02)
            yield row

    def job():
        ensure_cached(tmp_path / "a.npy", (4, 3), chunks)
        seen.append(np.load(tmp_path / "a.npy"))

    jobs = [threading.Thread(target=job) for _ in range(4)]
    for action in (threading.Thread.start, threading.Thread.join):
        for each in jobs:
            action(each)
    assert len(builds) == 1
    np.testing.assert_array_equal(seen, [ROWS] * 4)


@pytest.mark.parametrize("size", [0, 50, -4])
def test_a_damaged_entry_is_built_again(tmp_path, size):
    path = tmp_path / "a.npy"
    ensure_cached(path, (4, 3), lambda: [ROWS])
    path.write_bytes(path.read_bytes()[:size])
    ensure_cached(path, (4, 3), lambda: [ROWS])
    np.testing.assert_array_equal(np.load(path), ROWS)


def test_an_unusable_folder_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"input\.cache_dir"):
        ensure_cached(tmp_path / "file/a.npy", (4, 3), lambda: [ROWS])
