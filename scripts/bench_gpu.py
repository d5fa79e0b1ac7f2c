"""Measure training speed on a GPU, in windows per second, on noise. check_gpu.py runs this too.

Usage: python scripts/bench_gpu.py
"""

import os
import time
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from tempfile import TemporaryDirectory

import numpy as np
import torch
from common import print_table
from lightning import Callback
from readme_net import Net

from eegdl.datamodules import Windows
from eegdl.models import Classifier, Embedder
from eegdl.networks.envelopenet import EnvelopeNet
from eegdl.protocols import Fold
from eegdl.recordings import Recording
from eegdl.training.fit import fit
from eegdl.training.trainer import Training

N_PEOPLE, BATCH_SIZE, SFREQ, EPOCHS = 32, 64, 160, 6
MODES = {"eegdl": {}, "`cuda_graph=false`": {"cuda_graph": False}}


@cache
def noise(n_chans: int, n_batches: int) -> Windows:
    """Windows of 2 s, all of which are trained on."""
    channels, n_times = tuple(f"E{n}" for n in range(n_chans)), 4 * n_batches * SFREQ
    recordings = []
    for person in range(N_PEOPLE):
        signal = np.random.default_rng(person).normal(0, 20, (n_chans, n_times))
        name = f"{person} {signal.shape}"
        place = str(person), "1", "1"
        recordings.append(Recording(*place, SFREQ, channels, n_times, name, name, signal.copy))
    data = Windows(recordings, batch_size=BATCH_SIZE)
    data.prepare_data()
    return data.for_fold(Fold(0, np.arange(len(data.table)), np.arange(0)))


def in_eegdl(make_model: Callable, data: Windows, device, tick: Callable, **options) -> None:
    class Tick(Callback):
        def on_train_epoch_start(self, *_):
            tick()

    options |= {"accelerator": device.type, "deterministic": "warn", "callbacks": [Tick()]}
    fit(make_model(), data, Training(EPOCHS, **options))
    # The commands' default must not slow the others down.
    torch.use_deterministic_algorithms(False)
    torch.backends.cudnn.deterministic = False


def built(network: type, data: Windows) -> torch.nn.Module:
    n_chans, n_times = data.sample_shape
    length = {} if network is Net else {"n_times": n_times}
    return network(n_chans=n_chans, n_outputs=N_PEOPLE, **length)


def bare_loop(network: type, data: Windows, device, tick: Callable, compile: bool) -> None:
    signal, labels = data.uncached().to(device), data.labels(data.fold.enroll).to(device)
    module = built(network, data).to(device)
    optimizer = torch.optim.AdamW(module.parameters(), 2e-3, fused=True)
    forward = torch.compile(module, mode="reduce-overhead") if compile else module
    for _ in range(EPOCHS):
        tick()
        for rows in torch.randperm(len(signal), device=device).view(-1, BATCH_SIZE):
            optimizer.zero_grad()
            torch.nn.functional.cross_entropy(forward(signal[rows]), labels[rows]).backward()
            optimizer.step()


def in_braindecode(network: type, data: Windows, device, tick: Callable, compile: bool) -> None:
    from braindecode import EEGClassifier
    from skorch.callbacks import Callback as SkorchCallback

    class Tick(SkorchCallback):
        def on_epoch_begin(self, *_, **__):
            tick()

    options = {"optimizer": torch.optim.AdamW, "lr": 2e-3, "train_split": None, "verbose": 0}
    options |= {"batch_size": BATCH_SIZE, "max_epochs": EPOCHS, "callbacks": [Tick()]}
    classifier = EEGClassifier(built(network, data), device=device.type, compile=compile, **options)
    classifier.fit(data.uncached().numpy(), data.labels(data.fold.enroll).numpy())


def speed(train: Callable, data: Windows, device, **options) -> int:
    """Time the starts of the epochs. The first epoch loads and compiles, and is left out."""
    times = []

    def tick() -> None:
        if device.type == "cuda":
            torch.cuda.synchronize()
        times.append(time.perf_counter())

    train(data, device, tick, **options)
    return round(len(data.table) / np.median(np.diff(times[1:])))


def network_row(network: type, data: Windows, device, compile: bool) -> list[object]:
    model = partial(Classifier, data.input_spec, N_PEOPLE, network=network, scaling="none")
    measure = partial(speed, data=data, device=device, compile=compile)
    rates = [measure(partial(in_eegdl, model), **options) for options in MODES.values()]
    rates.append(measure(partial(bare_loop, network)))
    theirs = ["not installed", ""]
    if find_spec("braindecode"):
        rate = measure(partial(in_braindecode, network))
        theirs = [rate, f"{rates[0] / rate:.1f}×"]
    return [f"`{network.__name__}`{', compiled' * compile}", len(data.channels), *rates, *theirs]


def envelopenet(data: Windows) -> Embedder:
    return Embedder(EnvelopeNet(data.input_spec), input_spec=data.input_spec, min_batches=1)


def inceptionv3(data: Windows) -> Classifier:
    return Classifier(data.input_spec, N_PEOPLE, "inception_v3")


def model_row(make_model: Callable, data: Windows, device, compile: bool = False) -> list[object]:
    train = partial(in_eegdl, partial(make_model, data))
    rates = [speed(train, data, device, compile=compile, **options) for options in MODES.values()]
    name = f"`{make_model.__name__}`{', compiled' * compile}"
    return [name, len(data.channels), *rates, f"{rates[0] / rates[1]:.1f}×"]


def print_speeds(accelerator: str, is_small: bool) -> None:
    device, networks = Training(accelerator=accelerator).device, [Net]
    if find_spec("braindecode"):
        from braindecode.models import EEGNet, ShallowFBCSPNet

        networks += [EEGNet, ShallowFBCSPNet]
    cases = [(each, n_chans, False) for each in networks for n_chans in (4, 64)]
    cases = cases[:1] if is_small else [*cases, (Net, 4, True), (Net, 64, True)]
    n_batches = 2 if is_small else 100
    rows = (network_row(net, noise(n, n_batches), device, compile) for net, n, compile in cases)
    print("\nWindows per second:\n")
    print_table(["Network", "Channels", *MODES, "Bare loop", "`EEGClassifier`", "Speedup"], rows)
    if not is_small:
        print()
        cases = [(envelopenet, 4, False), (envelopenet, 64, False), (inceptionv3, 64, False)]
        cases.append((envelopenet, 64, True))
        rows = (model_row(make, noise(n, 25), device, compile) for make, n, compile in cases)
        print_table(["Model", "Channels", *MODES, "Speedup"], rows)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        os.environ["EEGDL_CACHE"] = scratch
        print_speeds("cuda", is_small=False)
