"""Train an encoder for any montage on made-up devices, through the back end that it will get."""

from collections.abc import Sequence
from typing import Annotated, Any

import torch
from pydantic import Field, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.func import functional_call

from eegdl.datamodules.batch import Batch
from eegdl.errors import InputError
from eegdl.networks.filter_bank import hum_basis, usable_bins
from eegdl.networks.whitening import detrended

# The chances of a common reference among the other electrodes, and of bipolar channels.
_COMMON, _BIPOLAR = 0.3, 0.25
_UNPLACED, _LOW_PASS, _MUSCLE = 0.15, 0.3, 0.3
_N_KNOTS, _TOP, _MUSCLE_FMIN = 8, 80.0, 15.0
# Standard deviations of log gains, and of the mixing of channels.
_DEVICE_GAIN, _DEVICE_RESPONSE = 0.5, 0.3
_PERSON_RESPONSE, _PERSON_MIXING, _PERSON_SPEED = 0.15, 0.1, 0.1
_VISIT_GAIN, _VISIT_RESPONSE, _VISIT_MIXING = 0.16, 0.11, 0.09
# The ridge is relative to the within-person variance, spread over at most this many values.
_RIDGE, _MAX_VALUES, _PLAIN_WEIGHT = 0.3, 256, 0.2


class RandomDevices(nn.Module):
    """A prototypical loss (Snell et al. 2017) on devices that are made up from the batch.

    A device has random channels, a random reference and a random frequency response. Each person
    becomes a new one, and their windows alternate between two visits, which differ in gains and
    muscle noise. A window must pick its person's mean of the other visit. Before that, half of the
    people fit a within-person whitening for the other half, in closed form (Bertinetto et al.
    2019).

    Parameters
    ----------
    sizes
        The number of channels of each device in a step, as far as the data has so many.
    scale
        The factor from cosines to logits.
    """

    takes_new_identities = False

    def __init__(
        self,
        sizes: Annotated[Sequence[PositiveInt], Field(min_length=1)] = (2, 3, 4, 9),
        scale: PositiveFloat = 12.0,
    ) -> None:
        super().__init__()
        self.sizes, self.scale = sizes, scale
        self.hum: Tensor | None = None

    def forward(self, encoder: Any, batch: Batch) -> dict[str, Tensor]:
        if not getattr(encoder, "adapts_to", ()):
            raise InputError(
                "random_devices needs an encoder for any montage.\nUse model=pairnet, or a network "
                "whose forward takes positions."
            )
        spec, labels, losses = encoder.input_spec, _Labels(batch), []
        if self.hum is None:
            self.hum = hum_basis(spec.shape[-1], spec.sfreq).to(batch.signal.device)
        for size in sorted({min(each, len(encoder.positions)) for each in self.sizes}):
            with torch.autocast(batch.signal.device.type, enabled=False):
                weights, positions = _random_montage(encoder.positions, size)
                signal = detrended(weights @ spec.arrange(batch.signal), self.hum)
                signal = _perturbed(signal, spec.sfreq, labels)
            embeddings = functional_call(encoder, {"positions": positions}, signal).float()
            with torch.autocast(batch.signal.device.type, enabled=False):
                losses.append(_loss(embeddings, labels, self.scale))
        return {"loss": torch.stack(losses).mean()}


class _Labels:
    """How a batch's windows belong together, as masks ``(batch, batch)`` and indices."""

    def __init__(self, batch: Batch) -> None:
        self.same_cohort = batch.cohort[:, None] == batch.cohort
        self.same_person = batch.subject[:, None] == batch.subject
        # The sampler takes a person's recordings in turn, so the two visits are real ones too.
        visit = self.same_person.tril().sum(dim=1) % 2
        self.other_visit = visit[:, None] != visit
        self.same_visit = self.same_person & ~self.other_visit
        # The first window of each window's person, and of its visit.
        self.person, self.visit = (
            x.int().argmax(dim=1) for x in (self.same_person, self.same_visit)
        )
        rows = torch.arange(len(visit), device=visit.device)
        self.starts_visit = self.visit == rows
        self.is_in_first_half = (self.person == rows).cumsum(dim=0)[self.person] % 2 == 1


def _random_montage(positions: Tensor, size: int) -> tuple[Tensor, Tensor]:
    """The weights ``(size, n_chans)`` of a device's channels, and their positions."""
    order = torch.rand_like(positions[:, 0]).argsort()
    rows, kind = torch.eye(len(order), device=order.device)[order], torch.rand_like(positions[0])
    weights, others = rows[:size], rows[size:]
    xyz = weights @ positions
    if len(others):
        distances = (xyz[:, None] - others @ positions).norm(dim=-1) + 1e-6
        neighbours = others[(distances * (1 + 2 * torch.rand_like(distances))).argmin(dim=1)]
        is_common, is_bipolar = kind[0] < _COMMON, kind[0] > 1 - _BIPOLAR
        weights = weights - is_common * others[0] - is_bipolar * neighbours
        xyz = xyz.where(~is_bipolar, (xyz + neighbours @ positions) / 2)
    return weights, xyz * (kind[1] > _UNPLACED)


def _perturbed(signal: Tensor, sfreq: float, labels: _Labels) -> Tensor:
    """Apply a device, new people and visits to ``(batch, n_bands, n, n_times)``."""
    (count, _, n, n_times), device = signal.shape, signal.device

    def normal(owner: Tensor, *shape: int) -> Tensor:
        return torch.randn(count, 1, *shape, device=device)[owner]

    def uniform(owner: Tensor) -> Tensor:
        return torch.rand(count, 1, 1, 1, device=device)[owner]

    person, visit, own = labels.person, labels.visit, torch.arange(count, device=device)
    everybody, frequencies = 0 * own, torch.fft.rfftfreq(n_times, 1 / sfreq, device=device)
    bins, is_usable = torch.arange(len(frequencies), device=device), usable_bins(frequencies, _TOP)
    sources = (bins / (1 + _PERSON_SPEED * (2 * uniform(person) - 1))).round().long()
    sources = sources.clamp(max=len(bins) - 1)
    sources = sources.where(is_usable & is_usable[sources], bins)[..., None]
    parts = torch.view_as_real(torch.fft.rfft(signal))
    parts = parts.gather(3, sources.expand_as(parts))

    logs = _DEVICE_GAIN * normal(everybody, 1, 1) + _DEVICE_RESPONSE * normal(
        everybody, 1, _N_KNOTS
    )
    logs = logs + _PERSON_RESPONSE * (normal(person, n, _N_KNOTS) + normal(person, 1, _N_KNOTS))
    logs = logs + _VISIT_GAIN * normal(visit, n, 1) + _VISIT_RESPONSE * normal(visit, n, _N_KNOTS)
    places = (frequencies / _TOP).clamp(max=1) * (_N_KNOTS - 1)
    knots = (1 - (places - torch.arange(_N_KNOTS, device=device)[:, None]).abs()).clamp(min=0)
    cutoff = (30 + 35 * uniform(everybody)).where(uniform(everybody) < _LOW_PASS, torch.inf)
    gains = (logs @ knots).exp() * (1 + (frequencies / cutoff) ** 16).rsqrt()
    mixing = _PERSON_MIXING * normal(person, n, n) + _VISIT_MIXING * normal(visit, n, n)
    mixing = torch.eye(n, device=device) + mixing / n**0.5
    parts = (mixing @ (parts * gains[..., None]).flatten(3)).unflatten(3, (-1, 2))

    in_band = ((frequencies > _MUSCLE_FMIN) & is_usable)[:, None]
    power = (parts.square() * in_band).sum(dim=(3, 4)) / (2 * in_band.sum().clamp(min=1))
    level = ((normal(visit, n, 1) + normal(own, 1, 1) - 1) / 2).exp() * (uniform(visit) < _MUSCLE)
    parts = parts + (level * power.sqrt()[..., None])[..., None] * in_band * torch.randn_like(parts)
    return torch.fft.irfft(torch.view_as_complex(parts), n_times)


def _loss(embeddings: Tensor, labels: _Labels, scale: float) -> Tensor:
    """All of it works on the batch's Gram matrix, whatever the embeddings' size."""
    centred = embeddings - embeddings.mean(dim=0)
    gram, identity = centred @ centred.T, torch.eye(len(centred), device=centred.device)
    by_person, by_visit = (
        x / x.sum(dim=1, keepdim=True) for x in (labels.same_person, labels.same_visit)
    )
    # These residuals count the variation between visits three times, as ``fit_projection`` does.
    residuals = identity - by_person + (3**0.5 - 1) * (by_visit - by_person)
    everybody = torch.ones_like(labels.starts_visit)
    total = _PLAIN_WEIGHT * _prototypical(gram, by_visit, everybody, labels, scale)
    for fits in (labels.is_in_first_half, ~labels.is_in_first_half):
        own, centring = residuals * fits[:, None], identity - fits / fits.sum().clamp(min=1)
        within, cross = own @ gram @ own.T, centring @ gram @ own.T
        ridge = _RIDGE * within.trace() / min(embeddings.shape[1], _MAX_VALUES) + 1e-6
        # Woodbury's identity gives the products of the whitened embeddings.
        solved = torch.linalg.solve_ex(within + ridge * identity, cross.T)[0]
        whitened = centring @ gram @ centring.T - cross @ solved
        total = total + _prototypical(whitened, by_visit, ~fits, labels, scale) / 2
    return total


def _prototypical(
    gram: Tensor, by_visit: Tensor, is_tested: Tensor, labels: _Labels, scale: float
) -> Tensor:
    inverse_norms = gram.diagonal().clamp(min=1e-8).rsqrt()
    products = (gram * inverse_norms * inverse_norms[:, None]) @ by_visit
    cosines = products * (by_visit * products.T).sum(dim=1).clamp(min=1e-8).rsqrt()
    is_offered = labels.starts_visit & is_tested & labels.other_visit & labels.same_cohort
    logs = (scale * cosines).masked_fill(~is_offered, -1e4).log_softmax(dim=1)
    is_right = is_offered & labels.same_person
    return -(logs * is_right).sum() / is_right.sum().clamp(min=1)
