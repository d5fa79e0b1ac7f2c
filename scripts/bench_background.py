"""Measure the peak memory of a run with few and with 2,000 simulated background people.

Usage: python scripts/bench_background.py    (Linux; the cache takes 1.3 GB of the temporary folder)
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import print_table

N_COHORTS = 4
RUN = "model=envelopenet data.subjects=1-20 data.n_sessions=1 data.runs=[1,2] protocol.folds=[0] "
RUN += "protocol=unseen_subjects protocol.lengths=[] trainer.max_epochs=1"
RUN += " trainer.limit_train_batches=100"


def row(n_people: int, folder: Path) -> list[object]:
    command = [sys.executable, "-m", "eegdl.train", *RUN.split(), f"input.cache_dir={folder}"]
    for seed in range(1, N_COHORTS + 1):
        cohort = f"_target_:eegdl.recordings.Simulated,seed:{seed},n_sessions:1,runs:[1,2]"
        command.append(f"+background.lab{seed}={{{cohort},subjects:1-{n_people // N_COHORTS}}}")
    process = subprocess.Popen(command, cwd=folder, stdout=sys.stderr)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit("The run has failed.")
    cached = sum(path.stat().st_size for path in folder.glob("*.npy"))
    return [n_people, f"{cached / 1e9:.1f}", f"{usage.ru_maxrss * 1024 / 1e9:.1f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        header = ["Background people", "Windows in the cache, GB", "Peak memory, GB"]
        print_table(header, (row(count, Path(name)) for count in (200, 2000)))
