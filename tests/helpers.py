import csv
import gzip
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import dropout

from eegdl.cli.configs import choices
from eegdl.features import Feature
from eegdl.models import Classifier
from eegdl.protocols import RecordingGroup, SampleTable
from eegdl.recordings import Recording
from eegdl.scoring import Scorer

ROOT = Path(__file__).parents[1]
WHITENED = [name for name in choices("model") if name.endswith("_whitened")]
# These download their weights. tests/networks/test_published.py runs them on weights of its own.
PUBLISHED = ["biot", "cbramod", "eegpt", "labram", "luna", "reve"]
MODELS = [name for name in choices("model") if name not in (*WHITENED, *PUBLISHED)]
LARGE = ("efficientnet_b0", "inceptionv3", "resnet50", "timm_encoder", "xception")
# Three people for 20 s: enough for every stage, in about a second.
TINY = ["data.subjects=1-3", "data.n_sessions=1", "data.runs=[1,2]", "data.duration=20"]
ONE_SHORT_EPOCH = ["trainer.max_epochs=1", "trainer.limit_train_batches=2", "input.batch_size=4"]
SMALL_NETWORK = ["model=mobilenetv2", "model.backbone=test_resnet", *ONE_SHORT_EPOCH]
RESUMABLE = [
    *SMALL_NETWORK,
    *TINY,
    "model._target_=tests.helpers.NoisyClassifier",
    "trainer.max_epochs=3",
]


def write_edf(path, signal, sfreq=160, labels=("Fc5.", "C5..", "Fpz.", "Oz..")):
    """An EDF file with one-second records and 1 µV a step, as EEGMMIDB's are."""
    n_chans, n_records = len(labels), signal.shape[1] // sfreq
    fields = [("0", 8), ("X", 80), ("X", 80), ("01.01.09", 8), ("00.00.00", 8)]
    fields += [(256 * (1 + n_chans), 8), ("", 44), (n_records, 8), (1, 8), (n_chans, 4)]
    fields += [(label, 16) for label in labels]
    for field in [
        ("", 80),
        ("uV", 8),
        *[(-8092, 8), (8092, 8)] * 2,
        ("", 80),
        (sfreq, 8),
        ("", 32),
    ]:
        fields += [field] * n_chans
    records = signal.round().astype("<i2").reshape(n_chans, n_records, sfreq).swapaxes(0, 1)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes("".join(str(v).ljust(n) for v, n in fields).encode() + records.tobytes())
    return path


def write_csv(path, signal, names=("Fp1", "T7", "Cz", "O2"), seconds=None):
    seconds = np.arange(signal.shape[1]) / 160 if seconds is None else seconds
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(
        path, np.c_[seconds, signal.T], "%.6f", ",", header=",".join(["time", *names]), comments=""
    )
    return path


def noise(seed, n_chans=4, n_times=3200):
    return np.random.default_rng(seed).normal(0, 30, (n_chans, n_times))


def recording_of(signal, subject="1", session="1", run="1", sfreq=160.0):
    channels = tuple(f"E{number}" for number in range(len(signal)))
    name = f"{subject}/{session}/{run}"
    fingerprint = f"{name} {hash(signal.tobytes())}"
    n_times = signal.shape[1]
    return Recording(
        subject, session, run, sfreq, channels, n_times, name, fingerprint, signal.copy
    )


def table_of(n_windows=30, hop=1.5, length=2.0, n_chans=1, piece=0.0, runs=("1", "2"), people=3):
    groups = tuple(
        RecordingGroup(str(subject), session, (run,))
        for subject in range(1, people + 1)
        for session in "12"
        for run in runs
    )
    group, window, channel = np.indices((len(groups), n_windows, n_chans)).reshape(3, -1)
    return SampleTable(groups, group, window * hop, window * hop + length, channel, piece)


def read_scores(folder):
    with gzip.open(folder / "scores.csv.gz", "rt", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def scores_of(folder, subject, claim):
    rows = read_scores(folder)
    return [float(r["score"]) for r in rows if (r["subject"], r["claim"]) == (subject, claim)]


def score_column(folder):
    return np.array([float(row["score"]) for row in read_scores(folder)])


class NoisyClassifier(Classifier):
    """Draws random numbers in each step, and hangs where the environment says, to be killed."""

    def training_step(self, batch):
        hangs = os.environ.get("HANG_IN_EPOCH") == str(self.current_epoch)
        if hangs and not os.environ.get("SLURM_RESTART_COUNT"):
            time.sleep(300)
        if os.environ.get("OUT_OF_MEMORY_ON_RANK") == str(self.global_rank):
            raise torch.OutOfMemoryError("CUDA out of memory")
        return super().training_step((dropout(batch[0], 0.3), batch[1]))

    def on_save_checkpoint(self, checkpoint):
        super().on_save_checkpoint(checkpoint)
        if os.environ.get("HANG_IN_CHECKPOINT"):
            checkpoint["slow"] = SlowToWrite()


class Fatal(Feature):
    """Ends its process at the first real signal, as the system does when memory runs out."""

    def forward(self, signal):
        if signal.any():
            os.kill(os.getpid(), 9)
        return signal


class Nearest(Scorer):
    """A user's scorer, which knows only the two methods that every scorer must have."""

    def __init__(self):
        super().__init__("windows", "labels")

    def enroll(self, people, development=None, background=None):
        self.windows, self.labels = people.features.flatten(1), people.labels

    def forward(self, features):
        distances = (features.flatten(1)[:, None] - self.windows).norm(dim=2)
        return -torch.stack(
            [distances[:, self.labels == n].amin(1) for n in self.labels.unique()], 1
        )


class SlowToWrite:
    def __reduce__(self):
        time.sleep(300)


@contextmanager
def start(*arguments, command=("-m", "eegdl.train"), **variables):
    """A real process, whose ``stdout`` has both streams."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
    with subprocess.Popen(
        [sys.executable, *command, *map(str, arguments)],
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process):
    output = process.communicate(timeout=600)[0]
    assert process.returncode == 0, output
    return output


def wait_for(process, condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.05)
