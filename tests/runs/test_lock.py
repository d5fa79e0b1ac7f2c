"""Locks on a file system without flock, as some Lustre mounts are."""

import errno
import fcntl
import subprocess
import sys

import pytest

from eegdl.errors import InputError
from eegdl.runs.lock import locked

HOLDER = """
import errno, fcntl, pathlib, socket, sys, time
from eegdl import files
def refuse(*_): raise OSError(errno.ENOSYS, "no flock")
fcntl.flock, files.LEASE_SECONDS = refuse, 0.6
# As on another node, whose processes cannot be looked up.
socket.gethostname = lambda: "another-node"
with files.exclusive(pathlib.Path(sys.argv[1])):
    print(flush=True)
    time.sleep(60)
"""


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
@pytest.mark.slow
def test_a_living_job_keeps_its_folder_and_a_killed_one_loses_it(code, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(code, "no flock")

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr("eegdl.files.LEASE_SECONDS", 0.6)
    command = [sys.executable, "-c", HOLDER, tmp_path / ".lock"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as holder:
        try:
            holder.stdout.readline()
            with pytest.raises(InputError, match="Another process"), locked(tmp_path, "folder"):
                pass
        finally:
            holder.kill()
    assert "another-node" in (tmp_path / ".lock.lease").read_text()
    with locked(tmp_path, "folder"):
        assert "another-node" not in (tmp_path / ".lock.lease").read_text()
