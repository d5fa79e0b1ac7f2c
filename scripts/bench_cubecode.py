"""Benchmark the Cube-Code pipeline against other libraries and plain training loops.

Usage: python scripts/bench_cubecode.py DIR

DIR holds EEGMMIDB's task runs of subjects 1 to 5. Run it on an idle machine.
"""

import argparse
import resource
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import timm
import torch
from common import best_seconds, print_table
from lightning import Callback
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning
from torch.nn.functional import cross_entropy

from eegdl.datamodules import CubeCodes
from eegdl.dsp.filters import chebyshev_bands
from eegdl.dsp.hosvd import basis_matrices, truncated_basis_matrices
from eegdl.dsp.wica import wavelet_transients, wica
from eegdl.dsp.windows import sliding_windows, standardize
from eegdl.models import Classifier
from eegdl.models.classifier import cpu_has_bf16
from eegdl.protocols import Fold
from eegdl.recordings import EEGMMIDB
from eegdl.training.fit import fit
from eegdl.training.trainer import Training

BACKBONES = ["inception_v3", "legacy_xception", "resnet50", "efficientnet_b0", "mobilenetv2_100"]


def as_recorded(root: Path, subjects: int | str, runs: str) -> list:
    return EEGMMIDB(root, subjects, runs, bad_channels="keep").load()


def band_signals(root: Path, runs: str) -> torch.Tensor:
    """Band-filtered signals of subject 1, shaped ``(n_chans, n_runs, n_bands, n_times)``."""
    signals = [standardize(torch.from_numpy(r.signal)) for r in as_recorded(root, 1, runs)]
    bands = chebyshev_bands(torch.stack(signals, dim=1), 160, [(4, 8), (8, 14), (14, 30)])
    return bands.movedim(0, 2)[..., :19200].float().contiguous()


def bench_hosvd(root: Path) -> list[list[str]]:
    windows = sliding_windows(band_signals(root, "3-14"), 320, 240)[:8].contiguous()
    cubes = windows.transpose(-1, -3)
    ours = best_seconds(lambda: [basis_matrices(window) for window in cubes], repeats=10)
    # The smallest lossless ranks, so that TensorLy does not compute a 320 x 320 factor.
    tensors, ranks = cubes.flatten(0, 1), [36, 3, 12]
    theirs = best_seconds(lambda: [truncated_basis_matrices(cube, ranks) for cube in tensors])
    return [["HOSVD: speedup over a TensorLy loop", f"{theirs / ours:.0f}×"]]


def bench_wica(root: Path) -> list[list[str]]:
    pieces = sliding_windows(band_signals(root, "3")[:, 0].transpose(0, 1), 1600, 1600)
    pieces = pieces.flatten(0, 1)

    def loop(solver: str) -> None:
        for piece in pieces.numpy():
            ica = FastICA(8, max_iter=200, tol=1e-4, w_init=np.eye(8, dtype=np.float32))
            sources = ica.set_params(whiten_solver=solver).fit_transform(piece.T).T
            piece - ica.mixing_ @ wavelet_transients(torch.from_numpy(sources)).numpy()

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.filterwarnings("ignore", "There are some small singular values")
        theirs = min(best_seconds(lambda s=solver: loop(s)) for solver in ("svd", "eigh"))
    ours = best_seconds(lambda: wica(pieces), repeats=5)
    return [["wICA: speedup over a scikit-learn FastICA loop", f"{theirs / ours:.1f}×"]]


def plain_loop_speed(net, optimizer, batches, bf16: bool) -> float:
    """Samples per second of a plain PyTorch training loop, after two warm-up steps."""
    timestamps = []
    for inputs, labels in batches:
        with torch.autocast("cpu", enabled=bf16):
            loss = cross_entropy(net(inputs), labels, label_smoothing=0.05)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        timestamps.append(time.perf_counter())
    return len(labels) / np.median(np.diff(timestamps[1:]))


class Stopwatch(Callback):
    def __init__(self) -> None:
        self.timestamps: list[float] = []

    def on_train_batch_end(self, *_) -> None:
        self.timestamps.append(time.perf_counter())


def prepared_cubes(root: Path, cache: str) -> CubeCodes:
    data = CubeCodes(as_recorded(root, "1-2", "3-14"), wica=False, cache_dir=Path(cache))
    data.prepare_data()
    return data.for_fold(Fold(0, np.arange(len(data.table)), np.arange(0)))


def first_batches(data: CubeCodes, count: int) -> list:
    return [batch for batch, _ in zip(data.train_dataloader(), range(count), strict=False)]


def bench_training(root: Path, n_steps: int = 20) -> list[list[str]]:
    with tempfile.TemporaryDirectory() as cache:
        data = prepared_cubes(root, cache)
        model, stopwatch = Classifier(data.input_spec, 2, "inception_v3"), Stopwatch()
        model.configure_callbacks = lambda: [stopwatch]
        fit(model, data, Training(max_steps=n_steps, accelerator="cpu"))
        ours = data.batch_size / np.median(np.diff(stopwatch.timestamps[1:]))
        batches = first_batches(data, n_steps)
    bf16 = model.training_precision(torch.device("cpu")) == "bf16-mixed"
    same_tensors = plain_loop_speed(model.network, model.make_optimizer(), batches, bf16)
    net = timm.create_model("inception_v3", in_chans=1, num_classes=2)
    large = [(torch.randn(10, 1, 299, 299), torch.arange(10) % 2)] * 6
    full_size = plain_loop_speed(net, torch.optim.SGD(net.parameters(), 1e-4), large, bf16=False)
    return [
        ["InceptionV3 training: speedup over 299×299, fp32, batch 10", f"{ours / full_size:.0f}×"],
        [
            "InceptionV3 training: speed relative to a plain loop on the same tensors",
            f"{ours / same_tensors:.0%}",
        ],
    ]


def bench_precision(root: Path) -> list[list[str]]:
    if not cpu_has_bf16():  # Emulating it is far too slow.
        return [["bf16", "this CPU has no such instructions"]]
    with tempfile.TemporaryDirectory() as cache:
        data = prepared_cubes(root, cache)
        batches = first_batches(data, 5)
    rows = []
    for name in BACKBONES:
        model = Classifier(data.input_spec, 2, name)
        fp32, bf16 = (
            plain_loop_speed(model.network, model.make_optimizer(), batches, each)
            for each in (False, True)
        )
        chosen = model.training_precision(torch.device("cpu"))
        rows.append([f"{name}: bf16 speed relative to fp32 (uses {chosen})", f"{bf16 / fp32:.2f}×"])
    return rows


def bench_memory(root: Path) -> list[list[str]]:
    """Must run first, because the system reports only the peak memory of the whole process."""
    peaks = []
    for subjects in ("1", "1-5"):
        with tempfile.TemporaryDirectory() as cache:
            CubeCodes(as_recorded(root, subjects, "3-14"), cache_dir=Path(cache)).prepare_data()
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6)
    return [
        [
            "Building inputs: peak process memory, 5 subjects relative to 1",
            f"{peaks[1] / peaks[0]:.2f}× ({peaks[1]:.2f} GB, libraries included)",
        ]
    ]


BENCHMARKS = {
    "memory": bench_memory,
    "hosvd": bench_hosvd,
    "wica": bench_wica,
    "training": bench_training,
    "precision": bench_precision,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=BENCHMARKS)
    arguments = parser.parse_args()
    chosen = [bench for name, bench in BENCHMARKS.items() if name in arguments.only]
    print_table(["Measure", "Result"], (row for bench in chosen for row in bench(arguments.root)))
