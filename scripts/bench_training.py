"""Benchmark training against braindecode's EEGClassifier, and what the recipe and controls cost.

Usage: python scripts/bench_training.py DIR [--only NAME ...]

DIR holds the cohorts, anywhere under it. Run it on an idle machine.
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import torch
from braindecode import EEGClassifier
from braindecode.models import ShallowFBCSPNet
from common import best_seconds, print_table, result
from readme_net import Net

from eegdl.datamodules import Windows
from eegdl.datamodules.metric_learning import MetricLearningData
from eegdl.evaluation.controls import control_rates
from eegdl.models import Classifier, Embedder
from eegdl.protocols import Fold
from eegdl.recordings import EEGMMIDB
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import plan_study
from eegdl.training.fit import fit
from eegdl.training.trainer import Training

MONTAGES = {4: ["AF7", "AF8", "TP7", "TP8"], 64: None}
N_PEOPLE, BATCH_SIZE, CPU = 32, 64, torch.device("cpu")


def windows_of(root: Path, n_chans: int) -> Windows:
    recordings = EEGMMIDB(root, f"1-{N_PEOPLE}", [1, 2], channels=MONTAGES[n_chans]).load()
    (data := Windows(recordings, overlap=0, batch_size=BATCH_SIZE)).prepare_data()
    return data.for_fold(Fold(0, np.arange(len(data.table)), np.arange(0)))


def in_eegdl(network, data: Windows, epochs: int) -> None:
    model = Classifier(data.input_spec, N_PEOPLE, network=network, scaling="none")
    training = Training(epochs, accelerator="cpu")
    with training.process_group():
        fit(model, data, training)


def in_braindecode(network, signal: np.ndarray, labels: np.ndarray, epochs: int) -> None:
    sizes = {"n_chans": signal.shape[1], "n_outputs": N_PEOPLE}
    sizes |= {} if network is Net else {"n_times": signal.shape[2]}
    options = {"optimizer": torch.optim.AdamW, "lr": 2e-3, "train_split": None, "verbose": 0}
    classifier = EEGClassifier(
        network(**sizes), batch_size=BATCH_SIZE, max_epochs=epochs, **options
    )
    classifier.fit(signal, labels)


def braindecode(root: Path) -> None:
    def row(network, n_chans, epochs):
        data = windows_of(root, n_chans)
        arrays = data.uncached().numpy(), data.labels(data.fold.enroll).numpy()
        works = partial(in_eegdl, network, data), partial(in_braindecode, network, *arrays)
        # They take turns, so that a slow minute of the machine falls on both.
        rounds = [[best_seconds(partial(work, epochs), 1) for work in works] for _ in range(3)]
        ours, theirs = np.min(rounds, axis=0)
        return network.__name__, n_chans, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.2f}×"

    cases = (Net, 4, 16), (Net, 64, 8), (ShallowFBCSPNet, 4, 4), (ShallowFBCSPNet, 64, 1)
    header = ["Network", "Channels", "eegdl, s", "EEGClassifier, s", "eegdl's speed"]
    print_table(header, (row(*case) for case in cases))


def recipe(root: Path) -> None:
    def row(n_chans):
        data = windows_of(root, n_chans)
        model = Embedder(network=Net, input_spec=data.input_spec)
        model.prepare_training(data, CPU)
        signal, labels = next(iter(MetricLearningData(data, 2).train_dataloader()))
        works = (
            lambda: model.augment(model.identities(signal, labels)),
            lambda: model.encoder.whitening(signal),
            lambda: model.encoder.module(signal).sum().backward(),
        )
        seconds = [best_seconds(work, 20) for work in works]
        ratio = sum(seconds[:2]) / seconds[2]
        return n_chans, *(f"{1e3 * each:.1f}" for each in seconds), f"{ratio:.1f}×"

    parts = ["New identities and gains", "Whitening", "`Net`, forward and backward"]
    print_table(["Channels", *parts, "Recipe relative to `Net`"], map(row, MONTAGES))


def controls(root: Path) -> None:
    def row(benchmark, folder):
        run = f"benchmark={benchmark} protocol.folds=[2] controls=false model=encoder"
        arguments = [*run.split(), "model.network._target_=readme_net.Net", f"data.root={root}"]
        without = best_seconds(partial(result, folder, *arguments), 1)
        study = plan_study(load_model(folder / "fold2", ["readme_net"]).settings)
        study.data.prepare_data()
        added = best_seconds(partial(control_rates, study.data, study.folds), 1)
        return f"`{benchmark}`", f"{without:.0f}", f"{added:.1f}", f"{100 * added / without:.1f} %"

    with tempfile.TemporaryDirectory() as name:
        rows = (row(each, Path(name, each)) for each in ("eegmmidb_rest", "eegmat", "muse"))
        print_table(["Benchmark", "The run without controls, s", "Controls, s", "Added"], rows)


def main() -> None:
    benchmarks = {each.__name__: each for each in (braindecode, recipe, controls)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("--only", nargs="+", choices=benchmarks, default=benchmarks)
    options = parser.parse_args()
    for name in options.only:
        benchmarks[name](options.root)
        print()


if __name__ == "__main__":
    main()
