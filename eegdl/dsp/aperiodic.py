"""Batched fit of the aperiodic (1/f) part of power spectra (Donoghue et al. 2020).

The settings are FOOOF's defaults, without a knee. Peaks are Gaussians over frequency, stored as
``(batch, n_peaks, 3)``: centre in Hz, height in log10 power, and standard deviation in Hz.
"""

import math

import torch
from torch import Tensor

from eegdl.dsp.threads import parallel_map

_PEAK_THRESHOLD = 2.0
_MIN_DEVIATION, _MAX_DEVIATION = 0.25, 6.0
_MAX_CENTRE_SHIFT = 3.0
_OVERLAP = 0.75
_FWHM_PER_DEVIATION = 2 * math.sqrt(2 * math.log(2))
_MAX_PEAKS = 24
_GROUP_STEP = 3
_MAX_STEPS = 30
_TOLERANCE = 1e-4
_IMMOVABLE = 1e12


def fit_aperiodic(freqs: Tensor, log_power: Tensor, fast: bool = True) -> Tensor:
    """Fit ``offset - exponent * log10(f)`` to each spectrum after removing its peaks.

    Takes evenly spaced ``freqs`` above 0 Hz and ``(batch, n_freqs)`` in log10 power. Returns
    ``(batch, 2)``: the offset and the exponent. ``fast=False`` uses a solver that rounds
    differently, which leads a few fits to other local minima.
    """
    design = torch.stack([torch.ones_like(freqs), -freqs.log10()])
    all_bins = torch.ones_like(log_power)
    # Peaks bias the first fit upwards, so the second fit uses only the points below the first.
    excess = log_power - _fit_line(design, log_power, all_bins) @ design
    beneath = excess <= excess.kthvalue(2, dim=-1, keepdim=True).values.clamp(min=0)
    flat = log_power - _fit_line(design, log_power, beneath.to(log_power)) @ design
    guesses = _drop_edge_and_overlapping(freqs, _guess_peaks(freqs, flat))
    is_peak = guesses[..., 1] > 0
    order = is_peak.logical_not().int().argsort(dim=-1, stable=True)
    guesses = guesses.gather(1, order[..., None].expand_as(guesses))
    step, fit_peaks = (_GROUP_STEP, _fit_peaks) if fast else (1, _fit_peaks_slowly)
    sizes = (is_peak.sum(dim=-1) / step).ceil().long() * step
    periodic = torch.zeros_like(flat)

    def fit_group(size: int) -> None:
        """Spectra with about as many peaks are fitted as one batch, padded with unused slots."""
        rows = sizes == size
        periodic[rows] = fit_peaks(freqs, flat[rows], guesses[rows, :size])

    parallel_map(fit_group, sizes[sizes > 0].unique().flip(0).tolist(), flat.device)
    return _fit_line(design, log_power - periodic, all_bins)


def _fit_line(design: Tensor, values: Tensor, weights: Tensor) -> Tensor:
    weighted = weights[:, None] * design
    return torch.linalg.solve(weighted @ design.T, weighted @ values[..., None])[..., 0]


def _gaussians(freqs: Tensor, centre: Tensor, deviation: Tensor) -> tuple[Tensor, Tensor]:
    """Each peak's Gaussian at unit height, and the distance from its centre in deviations."""
    # Beyond 7 deviations the values would lead to subnormal floats, which are very slow.
    distance = (freqs - centre[..., None]).div_(deviation[..., None]).clamp_(-7, 7)
    return torch.addcmul(freqs.new_zeros(()), distance, distance, value=-0.5).exp_(), distance


def _guess_peaks(freqs: Tensor, flat: Tensor) -> Tensor:
    """Subtract a Gaussian at the maximum until none is significant. Unused slots have height 0."""
    bins = torch.arange(len(freqs), device=freqs.device)
    guesses = []
    for _ in range(_MAX_PEAKS):
        height, top = flat.max(dim=-1)
        is_peak = height > _PEAK_THRESHOLD * _deviation(flat)
        is_low = (flat <= height[:, None] / 2) & (bins > 0)
        half_width = torch.where(is_low, (bins - top[:, None]).abs(), len(bins)).amin(dim=-1)
        deviation = 2 * half_width * (freqs[1] - freqs[0]) / _FWHM_PER_DEVIATION
        deviation = deviation.clamp(_MIN_DEVIATION, _MAX_DEVIATION)
        guesses.append(torch.stack([freqs[top], height * is_peak, deviation], dim=-1))
        if not is_peak.any():
            break
        flat = flat - guesses[-1][:, 1:2] * _gaussians(freqs, freqs[top], deviation)[0]
    return torch.stack(guesses, dim=1)


def _deviation(values: Tensor) -> Tensor:
    """The standard deviation along the last axis. ``Tensor.std`` is slower on short rows."""
    return (values - values.mean(dim=-1, keepdim=True)).norm(dim=-1) / values.shape[-1] ** 0.5


def _drop_edge_and_overlapping(freqs: Tensor, guesses: Tensor) -> Tensor:
    """Zero the peaks at an edge of the range, and the lower of two overlapping neighbours."""
    centre, height, deviation = guesses.unbind(-1)
    is_kept = (height > 0) & (torch.minimum(centre - freqs[0], freqs[-1] - centre) > deviation)
    order = torch.where(is_kept, centre, torch.inf).argsort(dim=-1, stable=True)
    centre, height, deviation = (v.gather(1, order) for v in (centre, height * is_kept, deviation))
    min_gap = _OVERLAP * (deviation[:, :-1] + deviation[:, 1:])
    overlaps = (centre.diff() < min_gap) & (height[:, 1:] > 0)
    left_is_lower = height[:, :-1] <= height[:, 1:]
    height[:, :-1] *= ~(overlaps & left_is_lower)
    height[:, 1:] *= ~(overlaps & ~left_is_lower)
    return torch.stack([centre, height, deviation], dim=-1)


def _fit_peaks(freqs: Tensor, flat: Tensor, guesses: Tensor) -> Tensor:
    """The best-fitting sum of Gaussians, by Levenberg-Marquardt within FOOOF's bounds."""
    # Here the parameters are (batch, 3 * n_peaks): all centres, all heights, all deviations.
    peaks, lower, upper = (each.mT.flatten(1) for each in (guesses, *_bounds(freqs, guesses)))
    fit, rows = flat.clone(), torch.arange(len(flat), device=flat.device)
    damping = torch.full_like(flat[:, :1], 0.1)
    residual, gaussian, distance = _residual(freqs, flat, peaks)
    for step in range(_MAX_STEPS):
        trial = _damped_step(residual, gaussian, distance, peaks, lower, upper, damping)
        new = _residual(freqs, flat, trial)
        gain = 1 - torch.linalg.vecdot(new[0], new[0]) / torch.linalg.vecdot(residual, residual)
        damping *= torch.where(gain > 0, 1 / 3, 5.0)[:, None]
        # Most steps succeed, so it is cheaper to undo the others.
        if len(failed := (gain > 0).logical_not_().nonzero()[:, 0]):
            for now, before in zip(
                (trial, *new), (peaks, residual, gaussian, distance), strict=True
            ):
                now.index_copy_(0, failed, before.index_select(0, failed))
        peaks, (residual, gaussian, distance) = trial, new
        going_on = (gain.abs() < _TOLERANCE).logical_not_().nonzero()[:, 0]
        if len(going_on) < len(rows) or step == _MAX_STEPS - 1:
            fit.index_copy_(0, rows, flat - residual)
            if not len(going_on):
                break
            state = rows, flat, peaks, lower, upper, damping, residual, gaussian, distance
            rows, flat, peaks, lower, upper, damping, residual, gaussian, distance = (
                each.index_select(0, going_on) for each in state
            )
    return fit


def _residual(freqs: Tensor, flat: Tensor, peaks: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The spectrum minus the peaks, followed by the result of ``_gaussians``."""
    centre, height, deviation = peaks.chunk(3, dim=1)
    gaussian, distance = _gaussians(freqs, centre, deviation)
    return flat - (height[..., None] * gaussian).sum(dim=1), gaussian, distance


def _bounds(freqs: Tensor, guesses: Tensor) -> tuple[Tensor, Tensor]:
    centre, height, deviation = guesses.unbind(-1)
    lower = guesses.new_tensor([0, 0, _MIN_DEVIATION]).expand_as(guesses).clone()
    upper = guesses.new_tensor([0, torch.inf, _MAX_DEVIATION]).expand_as(guesses).clone()
    lower[..., 0] = (centre - _MAX_CENTRE_SHIFT * deviation).clamp(min=freqs[0])
    upper[..., 0] = (centre + _MAX_CENTRE_SHIFT * deviation).clamp(max=freqs[-1])
    is_unused = (height == 0)[..., None]
    return torch.where(is_unused, guesses, lower), torch.where(is_unused, guesses, upper)


def _damped_step(
    residual: Tensor,
    gaussian: Tensor,
    distance: Tensor,
    peaks: Tensor,
    lower: Tensor,
    upper: Tensor,
    damping: Tensor,
) -> Tensor:
    _, height, deviation = peaks.chunk(3, dim=1)
    # The Jacobian's rows, with the residual below them, so that one product gives all sums.
    rows = gaussian.new_empty(len(peaks), peaks.shape[1] + 1, gaussian.shape[2])
    by_centre, by_height, by_deviation = rows[:, :-1].chunk(3, dim=1)
    torch.mul(gaussian, distance, out=by_centre).mul_((height / deviation)[..., None])
    torch.mul(by_centre, distance, out=by_deviation)
    by_height.copy_(gaussian)
    rows[:, -1] = residual
    sums = rows @ rows.mT
    curvature, descent = sums[:, :-1, :-1], sums[:, -1, :-1]
    is_held = torch.where(descent < 0, peaks <= lower, peaks >= upper)
    # A huge curvature keeps a parameter at its bound, and takes it out of the others' equations.
    diagonal = curvature.diagonal(dim1=1, dim2=2)
    diagonal.addcmul_(damping, diagonal + 0.01).masked_fill_(is_held, _IMMOVABLE)
    factor = torch.linalg.cholesky_ex(curvature).L
    change = torch.cholesky_solve(descent.masked_fill(is_held, 0)[..., None], factor)[..., 0]
    return change.add_(peaks).clamp_(lower, upper)


def _fit_peaks_slowly(freqs: Tensor, flat: Tensor, peaks: Tensor) -> Tensor:
    """The fit of ``_fit_peaks``, by LU steps. Saved models depend on the order of operations."""

    def curve(peaks: Tensor) -> Tensor:
        return (peaks[..., 1:2] * _gaussians(freqs, peaks[..., 0], peaks[..., 2])[0]).sum(dim=-2)

    lower, upper = _bounds(freqs, peaks)
    damping, residual = torch.full_like(flat[:, 0], 0.1), flat - curve(peaks)
    rows = torch.arange(len(flat), device=flat.device)
    for _ in range(_MAX_STEPS):
        now, low, high, old = peaks[rows], lower[rows], upper[rows], residual[rows]
        gaussian, distance = _gaussians(freqs, now[..., 0], now[..., 2])
        by_centre = gaussian * distance * (now[..., 1:2] / now[..., 2:])
        jacobian = torch.stack([by_centre, gaussian, by_centre * distance], dim=2).flatten(1, 2)
        descent = (jacobian @ old[..., None]).view_as(now)
        is_free = ~((now <= low) & (descent < 0) | (now >= high) & (descent > 0)).flatten(1)
        curvature = (jacobian @ jacobian.mT) * (is_free[:, None] & is_free[..., None])
        diagonal = curvature.diagonal(dim1=1, dim2=2)
        diagonal += damping[rows, None] * (diagonal + 0.01)
        change = torch.linalg.solve_ex(curvature, descent.flatten(1) * is_free).result
        trial = (now + change.view_as(now)).clamp(low, high)
        new = flat[rows] - curve(trial)
        gain = 1 - new.square().sum(dim=-1) / old.square().sum(dim=-1)
        is_better = gain > 0
        peaks[rows[is_better]], residual[rows[is_better]] = trial[is_better], new[is_better]
        damping[rows] *= torch.where(is_better, 1 / 3, 5.0)
        if not len(rows := rows[~(gain.abs() < _TOLERANCE)]):
            break
    return flat - residual
