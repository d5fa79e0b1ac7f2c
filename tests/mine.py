"""A user's own file. It does not import eegdl."""

import os
import time
from pathlib import Path

import torch
from lightning import Callback
from torch import nn


class Net(nn.Module):
    def __init__(self, n_chans, n_outputs, width=8):
        super().__init__()
        self.filters = nn.Conv1d(n_chans, width, 9)
        self.dropout = nn.Dropout(0.2)
        self.head = nn.Linear(width, n_outputs)

    def forward(self, x):
        return self.head(self.dropout(self.filters(x).square().mean(dim=-1).add(1e-6).log()))


def make_net(n_chans, n_times, n_outputs, sfreq, chs_info):
    make_net.arguments = n_chans, n_times, n_outputs, sfreq, chs_info
    return nn.Sequential(nn.Flatten(), nn.LazyLinear(n_outputs))


def forwards_everything(**options):
    return Net(options["n_chans"], options["n_outputs"])


class FixedOutputs(Net):
    def __init__(self, n_chans):
        super().__init__(n_chans, 7)


class NotPooled(nn.Conv1d):
    def __init__(self, n_chans, n_outputs):
        super().__init__(n_chans, n_outputs, 9)


class TwoOutputs(Net):
    def forward(self, x):
        return super().forward(x), x


class Idea(nn.Module):
    def __init__(self, n_dims, n_subjects, n_runs):
        super().__init__()
        self.who, self.state = nn.Linear(n_dims, n_subjects), nn.Linear(n_dims, n_runs)

    def forward(self, encoder, batch):
        embeddings = encoder(batch.signal)
        state = nn.functional.cross_entropy(self.state(embeddings), batch.run)
        who = nn.functional.cross_entropy(self.who(embeddings), batch.subject)
        return {"loss": who + 0.1 * state, "state_loss": state}


def second_output(encoder, batch):
    embeddings, scaled = encoder.outputs(batch.signal)
    return {"loss": embeddings.square().mean(), "n_times": float(scaled.shape[-1])}


def without_loss(encoder, batch):
    return {"total": encoder(batch.signal).sum()}


def not_averaged(encoder, batch):
    return encoder(batch.signal).sum(dim=1)


class WrongChannels(Net):
    def __init__(self, n_outputs):
        super().__init__(99, n_outputs)


class Prototypes(nn.Module):
    """A loss with parameters of its own."""

    def __init__(self, n_dims, n_subjects):
        super().__init__()
        self.linear = nn.Linear(n_dims, n_subjects)

    def forward(self, embeddings, labels):
        return nn.functional.cross_entropy(self.linear(embeddings), labels)


def constant_loss(embeddings, labels, value=1.0):
    return 0 * embeddings.sum() + value


class Silence(nn.Module):
    def forward(self, x):
        return torch.zeros_like(x)


class Interrupt(Callback):
    """Ends or hangs the process at the point that the environment names."""

    def on_train_batch_end(self, trainer, *_):
        if os.environ.get("STOP_IN_EPOCH") == str(trainer.current_epoch):
            raise KeyboardInterrupt
        if os.environ.get("HANG_IN_EPOCH") == str(trainer.current_epoch):
            Path(os.environ["HANG_MARK"]).touch()
            time.sleep(300)


class HeadFirst(nn.Module):
    """Its names and their order are those that a loader could mistake."""

    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.head, self.norm = nn.Linear(6, n_outputs), nn.BatchNorm1d(n_chans)
        self.module = nn.Conv1d(n_chans, 6, 5)

    def forward(self, x):
        return self.head(self.module(self.norm(x)).var(dim=-1).add(1e-6).log())
