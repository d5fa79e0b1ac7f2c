"""A small network that depends on nothing in eegdl, as a user's own would."""

from torch import nn


class SmallConvNet(nn.Sequential):
    """Two convolutions and a mean over time: the default of ``model=classifier`` and ``encoder``.

    It maps ``(batch, n_chans, n_times)`` to ``(batch, n_outputs)``, with ``width`` filters a layer.
    """

    def __init__(self, n_chans: int, n_outputs: int, width: int = 64) -> None:
        super().__init__(
            *(nn.Conv1d(n_chans, width, 7, stride=2, padding=3), nn.BatchNorm1d(width), nn.ELU()),
            *(nn.Conv1d(width, width, 7, stride=2, padding=3), nn.BatchNorm1d(width), nn.ELU()),
            *(nn.AdaptiveAvgPool1d(1), nn.Flatten(), nn.Linear(width, n_outputs)),
        )
