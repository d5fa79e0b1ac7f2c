"""The encoder of ``model=pairnet``, whose weights depend on no montage."""

import torch
from pydantic import PositiveInt
from torch import Tensor, nn
from torch.nn.functional import gelu

from eegdl.dsp.montage import mirrored_channels
from eegdl.errors import InputError
from eegdl.networks.delay_features import channel_groups
from eegdl.networks.encoder import Encoder, TrainingSet
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.memo import MemoizedFeatures
from eegdl.networks.pair_features import PairFeatures
from eegdl.networks.projection import fit_projection, with_mirrored

# A larger cap is split into groups of about this size, so that the cost grows only linearly.
_GROUP_SIZE = 12
_HEAD_RADIUS, _STATE_WEIGHT = 0.095, 2.0


class PairNet(Encoder):
    """One network reads every pair of channels, and a projection in closed form reads all pairs.

    The network sees ``PairFeatures`` and the electrodes' positions, which may be unknown. Its
    weights suit any channels, rate and window. The projection belongs to one montage: it whitens
    the variation within a person, and is fitted on the tested data.

    Parameters
    ----------
    width, n_blocks
        Size of a pair's state, and the number of rounds in which pairs of one channel share theirs.
    per_pair
        The most values that a pair gives. A channel gives twice as many.
    n_values
        The most values that the projection reads. With many channels, each pair gives fewer.
    n_dims
        The largest size of the embedding.
    """

    refits, adapts_to = True, ("channels", "sfreq")
    centre: Tensor
    projection: Tensor

    def __init__(
        self,
        input_spec: InputSpec,
        width: PositiveInt = 96,
        n_blocks: PositiveInt = 1,
        per_pair: PositiveInt = 48,
        n_values: PositiveInt = 2560,
        n_dims: PositiveInt = 1536,
    ) -> None:
        super().__init__()
        if input_spec.per_channel:
            raise InputError("pairnet needs windows of all channels.\nSet input=windows.")
        self.input_spec = input_spec
        self.pairs = _Memoized(_Pairs(input_spec, width, n_blocks, per_pair, n_values))
        self.n_dims = min(n_dims, n_found := self.trained_part.n_dims)
        self.register_buffer("centre", torch.zeros(n_found))
        self.register_buffer("projection", torch.eye(n_found, self.n_dims))

    @property
    def trained_part(self) -> Encoder:
        return self.pairs.network

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            return (self.pairs(inputs) - self.centre) @ self.projection

    @torch.no_grad()
    def refit(self, samples: TrainingSet) -> None:
        """Fit the projection. Each background subject counts a second time, mirrored."""
        mirror = mirrored_channels(self.input_spec.channels)
        found = with_mirrored(self.pairs, samples, self.input_spec, mirror)
        self.centre, self.projection = fit_projection(*found, self.n_dims, _STATE_WEIGHT)


class _Memoized(MemoizedFeatures):
    def __init__(self, network: Encoder) -> None:
        super().__init__()
        self.network = network

    def compute(self, inputs: Tensor) -> Tensor:
        return self.network(inputs)


class _Pairs(Encoder):
    """The part that gradient steps train. It gives all pairs' and channels' values in a row."""

    adapts_to = PairNet.adapts_to
    positions: Tensor

    def __init__(
        self, input_spec: InputSpec, width: int, n_blocks: int, per_pair: int, n_values: int
    ) -> None:
        super().__init__()
        self.input_spec, self.per_pair, self.n_values = input_spec, per_pair, n_values
        self.partners = mirrored_channels(input_spec.channels)
        self.register_buffer("positions", input_spec.row_positions(), persistent=False)
        self.features = PairFeatures(input_spec.sfreq, input_spec.shape[-1])
        n_own, n_shared = (
            x.shape[-1] for x in self.features(torch.zeros(1, 1, input_spec.shape[-1]))
        )
        self.from_channels = nn.Linear(n_own + 3, 2 * width)
        self.from_pair = nn.Linear(n_shared + 2, width)
        self.blocks = nn.ModuleList(_Block(width) for _ in range(n_blocks))
        self.pair_head = nn.Linear(width + n_shared, per_pair)
        self.channel_state = nn.Linear(width + n_own + 3, width)
        self.channel_head = nn.Linear(width + n_own, 2 * per_pair)
        with torch.no_grad():
            self.n_dims = self(torch.zeros(1, *input_spec.shape)).shape[1]

    def forward(self, inputs: Tensor) -> Tensor:
        signal = self.input_spec.arrange(inputs).sum(dim=1)
        n_chans = len(self.positions)
        partners = self.partners if len(self.partners) == n_chans else range(n_chans)
        groups = [
            self._group(
                torch.stack([signal[:, n] for n in rows], 1),
                torch.stack([self.positions[n] for n in rows]),
            )
            for rows in channel_groups(partners, _GROUP_SIZE)
        ]
        values = torch.cat(groups, dim=1)
        return values[..., : max(1, self.n_values // values.shape[1])].flatten(1)

    def _group(self, signal: Tensor, positions: Tensor) -> Tensor:
        """``(batch, n_pairs + 2 * n_chans, per_pair)``. A channel with itself is a pair too."""
        with torch.autocast(signal.device.type, enabled=False):
            own, shared = self.features(signal)
        n, size = len(positions), (signal.shape[0], -1, -1)
        first, second = torch.triu_indices(n, n, device=signal.device)
        # Products with these one-hot rows are faster than indexing, above all backwards.
        ends = torch.eye(n, device=signal.device)[first], torch.eye(n, device=signal.device)[second]
        xyz, shared = positions / _HEAD_RADIUS, shared.flatten(1, 2)[:, first * n + second]
        # Left and right are folded together, so that a mirrored head looks like any other.
        placed = torch.cat([own, torch.cat([xyz[:, :1].abs(), xyz[:, 1:]], 1).expand(size)], -1)
        geometry = torch.stack(
            [(xyz[first] - xyz[second]).norm(dim=1), (first == second).float()], 1
        )
        state = self.from_pair(torch.cat([shared, geometry.expand(size)], dim=-1))
        state = gelu(state + _of_both_ends(self.from_channels(placed), ends))
        averaging = (ends[0] + ends[1]).T / (n + 1)
        for block in self.blocks:
            state = block(state, averaging @ state, ends)
        hidden = gelu(self.channel_state(torch.cat([averaging @ state, placed], dim=-1)))
        of_channels = self.channel_head(torch.cat([hidden, own], dim=-1))
        of_pairs = self.pair_head(torch.cat([state, shared], dim=-1))
        return torch.cat([of_pairs, *of_channels.chunk(2, dim=-1)], dim=1)


class _Block(nn.Module):
    """Update each pair from the mean state of each of its channels, and of all channels."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.own = nn.Linear(width, width)
        self.channels = nn.Linear(width, 2 * width, bias=False)
        self.whole = nn.Linear(width, width, bias=False)

    def forward(self, state: Tensor, means: Tensor, ends: tuple[Tensor, Tensor]) -> Tensor:
        context = _of_both_ends(self.channels(means), ends) + self.whole(
            means.mean(1, keepdim=True)
        )
        return state + gelu(self.own(state) + context)


def _of_both_ends(values: Tensor, ends: tuple[Tensor, Tensor]) -> Tensor:
    """For each pair, the first half of its first channel's values plus the other's second half."""
    return torch.cat(ends, dim=1) @ torch.cat(values.chunk(2, dim=-1), dim=1)
