import os
import shlex
import socket
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from eegdl.recordings import Muse, Simulated
from tests.helpers import ROOT, write_csv, write_edf

DURATION = 60
SHRINK = f"{shlex.quote(sys.executable)} {shlex.quote(str(Path(__file__).with_name('shrink.py')))}"
PRELUDE = f"""
set -eo pipefail
python() {{ {SHRINK} "$@"; }}
eegdl() {{ python -m eegdl "$@"; }}
scripts/run() {{ python -m eegdl.train "$@"; }}
"""


@pytest.fixture(scope="session")
def cohorts(tmp_path_factory):
    """Simulated EEG in the files of the three public cohorts."""
    root = tmp_path_factory.mktemp("cohorts")
    for subjects, runs in (("1-20", "1-14"), ("21-48", "1-2")):
        for each in Simulated(subjects, runs, n_sessions=1, duration=DURATION).load():
            name = f"S{int(each.subject):03}"
            path = root / name / f"{name}R{int(each.run):02}.edf"
            write_edf(path, each.signal, labels=each.channels)
    muse = list(Muse()._files().items())
    for number, each in enumerate(Simulated("1-61", "1-2", n_sessions=1, duration=10).load()):
        signal = each.signal[[each.channels.index(name) for name in ("C3", "O1", "C4")]]
        path = root / f"Subject{number // 2:02}_{each.run}.edf"
        write_edf(path, signal, labels=("C3", "O1", "C4"))
        seconds = np.arange(signal.shape[1]) / 256
        write_csv(root / muse[number][1], signal, ("C3", "O1", "C4"), seconds)
    return root


@pytest.fixture(scope="session")
def fork_server():
    """The address at which commands get a process that has imported the libraries."""
    # pytest's own folders are too long for a socket's address.
    with TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as server:
        server.bind(address := f"{folder}/socket")
        server.listen()
        command = [sys.executable, Path(__file__).with_name("fork_server.py"), f"{server.fileno()}"]
        # A fork inherits Python's idea of its streams, so they must be pipes like a command's.
        options = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        options["env"] = os.environ | {"PYTHONPATH": str(ROOT)}
        with subprocess.Popen(command, pass_fds=[server.fileno()], **options) as process:
            server.close()
            yield address
            process.kill()


@pytest.fixture
def terminal(tmp_path, cohorts, fork_server):
    """Run a script in bash, in an empty folder whose ``DIR`` has the cohorts.

    With ``cold``, each command starts a new interpreter, as a user's does.
    """
    (tmp_path / "DIR").symlink_to(cohorts)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = {n: v for n, v in os.environ.items() if not n.startswith("WANDB_")}
    folders = ("WANDB_DATA_DIR", "WANDB_CACHE_DIR", "WANDB_CONFIG_DIR", "NETRC")
    environment |= {name: str(tmp_path / name) for name in folders}
    environment |= {"WANDB_MODE": "offline", "WANDB_ERROR_REPORTING": "false"}
    environment |= {"PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"}
    if slurm := os.environ.get("EEGDL_TEST_SLURM"):
        environment["SLURM_CONF"] = str(Path(slurm, "slurm.conf").absolute())

    def run(script, cold=False, **variables):
        done = subprocess.run(
            ["bash", "-c", PRELUDE + script],
            cwd=tmp_path,
            env=environment | variables | {"FORK_SERVER": "" if cold else fork_server},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        assert done.returncode == 0, f"{script}\n{done.stdout}"
        assert "Traceback" not in done.stdout and "Warning" not in done.stdout, done.stdout
        return done.stdout

    return run
