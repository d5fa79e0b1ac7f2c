"""Check eegdl on this machine's GPU, with simulated EEG. It needs no network and no data.

Usage: python scripts/check_gpu.py [--eegmmidb DIR] [--accelerator cpu] [--small]

It trains, resumes, scores and exports each family of models, and measures the training speed. The
exit status is 1 if a check fails. With --eegmmidb, it then runs experiment=esener2023 for hours.
"""

import argparse
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import torch
from common import percent, print_table, result
from lightning import Callback
from readme_net import Net

from eegdl.datamodules import Windows
from eegdl.deploy.exporting import export
from eegdl.errors import InputError
from eegdl.models import Classifier
from eegdl.protocols import Fold
from eegdl.recordings import Recording
from eegdl.runs.fold_run import train
from eegdl.training.trainer import Training

DATA = "data=simulated data.subjects=1-4 data.runs=[1,2] data.duration=30 protocol=cross_session"
STEPS = "trainer.max_epochs=2 trainer.limit_train_batches=4 input.batch_size=8"
FAMILIES = {
    "Encoder": f"model=envelopenet {STEPS}",
    "Encoder, compiled": f"model=envelopenet trainer.compile=true {STEPS}",
    "Your network": f"model=classifier {STEPS}",
    "Image backbone": f"model=mobilenetv2 model.pretrained=false {STEPS}",
    "Closed form": "model=brainprint",
    "Matcher": "model=logcov",
    "One class": "model=cnn_autoencoder model.scorer.detector.epochs=2",
}
SMALL = "Encoder", "Matcher"
# Relative to the standard deviation of the scores.
TOLERANCE = 0.01
N_PEOPLE, BATCH_SIZE = 32, 64
SFREQ = 160


class InterruptionError(Exception):
    """Stands for a job's time limit."""


class Interrupt(Callback):
    """Stops a fit before its second epoch, once, if it is armed."""

    is_armed = False

    def on_train_epoch_start(self, trainer, pl_module):
        if trainer.current_epoch == 1 and Interrupt.is_armed:
            Interrupt.is_armed = False
            raise InterruptionError


def difference(first: Path, second: Path) -> float:
    a, b = (pd.read_csv(each / "scores.csv.gz")["score"] for each in (first, second))
    return (a - b).abs().max() / a.std()


def check(settings: str, accelerator: str, folder: Path) -> list[str]:
    """A family's row. Its last cell says whether it has passed."""
    arguments = [*f"{DATA} {settings} controls=false trainer.accelerator={accelerator}".split()]
    run, on_cpu, resumed = folder / "run", folder / "cpu", None
    metrics = result(run, *arguments)
    result(on_cpu, str(run), "trainer.accelerator=cpu", module="eegdl.evaluate")
    if STEPS in settings:
        arguments.append(f"+callbacks.interrupt._target_={__name__}.Interrupt")
        Interrupt.is_armed = True
        with suppress(InterruptionError):
            result(folder / "resumed", *arguments)
        assert not Interrupt.is_armed, "the fit was not interrupted"
        result(folder / "resumed", *arguments)
        resumed = difference(run, folder / "resumed")
    try:
        exported = "no ONNX" if export(run, folder / "export") else "yes"
    except InputError:
        # Only networks must export.
        if STEPS in settings:
            raise
        exported = "not possible"
    apart = difference(run, on_cpu)
    is_ok = apart <= TOLERANCE and (resumed or 0) <= TOLERANCE
    shown = "" if resumed is None else f"{resumed:.0e}"
    return [percent(metrics["eer"]), f"{apart:.0e}", shown, exported, "ok" if is_ok else "FAILED"]


def bare_loop(signal: torch.Tensor, labels: torch.Tensor, compiles: bool, tick: Callable) -> None:
    network = Net(signal.shape[1], N_PEOPLE).to(signal.device)
    optimizer = torch.optim.AdamW(network.parameters(), 2e-3, fused=True)
    mode = "reduce-overhead" if signal.is_cuda else None
    forward = torch.compile(network, mode=mode) if compiles else network
    while tick():
        for rows in torch.randperm(len(signal), device=signal.device).view(-1, BATCH_SIZE):
            optimizer.zero_grad()
            torch.nn.functional.cross_entropy(forward(signal[rows]), labels[rows]).backward()
            optimizer.step()


def in_eegdl(data: Windows, accelerator: str, epochs: int, compiles: bool, tick: Callable) -> None:
    class Tick(Callback):
        def on_train_epoch_start(self, *_):
            tick()

    model = Classifier(data.input_spec, N_PEOPLE, network=Net, scaling="none")
    training = Training(epochs, accelerator=accelerator, compile=compiles, callbacks=[Tick()])
    with training.process_group():
        train(model, data, training)


def in_braindecode(
    signal: torch.Tensor, labels: torch.Tensor, epochs: int, compiles: bool, tick: Callable
) -> None:
    from braindecode import EEGClassifier
    from skorch.callbacks import Callback as SkorchCallback

    class Tick(SkorchCallback):
        def on_epoch_begin(self, *_, **__):
            tick()

    options = {"optimizer": torch.optim.AdamW, "lr": 2e-3, "train_split": None, "verbose": 0}
    options |= {"batch_size": BATCH_SIZE, "max_epochs": epochs, "callbacks": [Tick()]}
    network = Net(signal.shape[1], N_PEOPLE)
    classifier = EEGClassifier(network, device=signal.device.type, compile=compiles, **options)
    classifier.fit(signal.cpu().numpy(), labels.cpu().numpy())


def windows_per_second(fit: Callable, n_windows: int, epochs: int, device: torch.device) -> float:
    """Time the starts of the epochs. The first epoch loads and compiles, and is left out."""
    times = []

    def tick() -> bool:
        if device.type == "cuda":
            torch.cuda.synchronize()
        times.append(time.perf_counter())
        return len(times) < epochs

    fit(tick)
    return n_windows / np.median(np.diff(times[1:]))


def noise(person: int, n_chans: int, seconds: int) -> Recording:
    signal = np.random.default_rng(person).normal(0, 20, (n_chans, seconds * SFREQ))
    channels, name = tuple(f"E{n}" for n in range(n_chans)), f"{person} {signal.shape}"
    place = str(person), "1", "1"
    return Recording(*place, SFREQ, channels, signal.shape[1], name, name, signal.copy)


def speeds(accelerator: str, is_small: bool) -> Iterator[list[object]]:
    device, epochs = Training(accelerator=accelerator).device, 3 if is_small else 8
    for n_chans in (4,) if is_small else (4, 64):
        recordings = [noise(n, n_chans, 8 if is_small else 128) for n in range(N_PEOPLE)]
        (data := Windows(recordings, overlap=0, batch_size=BATCH_SIZE)).prepare_data()
        data = data.for_fold(Fold(0, rows := np.arange(len(data.table)), np.arange(0)))
        tensors = data.samples.read(rows).to(device), data.labels(rows).to(device)
        fits = [partial(in_eegdl, data, accelerator, epochs), partial(bare_loop, *tensors)]
        fits += [partial(in_braindecode, *tensors, epochs)] if find_spec("braindecode") else []
        for compiles in (False, True)[: 1 if is_small else 2]:
            rates = [
                windows_per_second(partial(fit, compiles), len(rows), epochs, device)
                for fit in fits
            ]
            cells = [f"{each:.0f}" for each in rates]
            cells += [f"{rates[0] / rates[2]:.2f}×"] if len(rates) > 2 else ["not installed", ""]
            yield [n_chans, "yes" if compiles else "no", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accelerator", default="cuda", help="cuda, mps or cpu")
    parser.add_argument("--small", action="store_true", help="two families, and no compiling")
    parser.add_argument("--eegmmidb", type=Path, metavar="DIR", help="the folder of EEGMMIDB")
    options, rows = parser.parse_args(), []
    try:
        print(f"Device: {Training(accelerator=options.accelerator).device_name}\n")
    except InputError as error:
        sys.exit(f"error: {error}")
    with TemporaryDirectory() as scratch:
        os.environ["EEGDL_CACHE"] = scratch
        for number, name in enumerate(SMALL if options.small else FAMILIES):
            try:
                cells = check(FAMILIES[name], options.accelerator, Path(scratch, str(number)))
            except (Exception, SystemExit):  # One failure must not hide the other families.
                traceback.print_exc()
                cells = ["", "", "", "", "FAILED"]
            rows.append([name, *cells])
        header = ["Family", "EER, simulated", "From the CPU's", "Resumed", "Exported", "Result"]
        print_table(header, rows)
        print("\nWindows per second, for the README's network:\n")
        header = ["Channels", "Compiled", "eegdl", "Bare loop", "EEGClassifier", "Relative to it"]
        print_table(header, speeds(options.accelerator, options.small))
        if options.eegmmidb:
            where = f"data.root={options.eegmmidb}", f"trainer.accelerator={options.accelerator}"
            metrics = result(Path("runs/esener2023").absolute(), "experiment=esener2023", *where)
            print(f"\nesener2023: rank-1 {percent(metrics['rank1'])} %, in runs/esener2023")
    sys.exit(any(row[-1] != "ok" for row in rows))


if __name__ == "__main__":
    main()
