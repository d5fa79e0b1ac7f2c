"""The README's network, as results.py trains it."""

from torch import nn


class Net(nn.Module):
    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.filters, self.head = nn.Conv1d(n_chans, 64, 9), nn.Linear(64, n_outputs)

    def forward(self, x):  # (batch, n_chans, n_times)
        return self.head(self.filters(x).var(dim=-1).add(1e-6).log())
