"""Cube-Codes (Esener 2023)."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import torch
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor

from eegdl.datamodules.datamodule import BatchSize, DataModule, Overlap, Stack
from eegdl.datamodules.placement import NoWindows
from eegdl.dsp.filters import Bands, Design, chebyshev_bands, check_chebyshev_band
from eegdl.dsp.hosvd import basis_matrices, truncated_basis_matrices
from eegdl.dsp.threads import parallel_map
from eegdl.dsp.wica import wica
from eegdl.dsp.windows import sliding_windows, standardize
from eegdl.errors import InputError, listing
from eegdl.progress import note
from eegdl.recordings import Recording
from eegdl.settings.selections import as_setting, in_natural_order

DELTA_TO_GAMMA = ((0.5, 4.0), (4.0, 8.0), (8.0, 14.0), (14.0, 30.0), (30.0, 48.0))

_SFREQ_FOR_GAMMA = 100.0
# wICA is fastest when a chunk of pieces fits in the CPU cache.
_PIECES_PER_CHUNK = 12
_WINDOWS_PER_CHUNK = 32


class CubeCodes(DataModule):
    """Cube-Codes: the HOSVD basis matrices of a time x band x run cube (Esener 2023).

    A cube holds one window of one channel, in every band and run. A sample is the cube's basis
    matrices side by side, ``(n_times, n_matrices * n_bands)``: 320 x 36 with the paper's settings.

    Parameters
    ----------
    recordings
        Recordings with the same channels and sampling rate.
    run_groups
        Equally long lists of runs. Within a session, the runs of each list form a cube. ``None``
        puts all runs in one cube.
    window, overlap, batch_size, cache_dir, num_workers
        As for ``DataModule``. ``window`` is in seconds.
    bands
        The ``(low, high)`` edges of each band, in Hz. The default loses its gamma band at
        sampling rates that are too low for it.
    wica
        Whether to remove artifacts by wavelet-enhanced ICA (wICA).
    ica_components
        Number of independent components for wICA.
    piece
        Length in seconds of the pieces that wICA cleans. Runs are cropped to whole pieces even
        without wICA, so that results with and without it are comparable.
    ranks
        Ranks to which the HOSVD is truncated in time, bands and runs. ``None`` does not truncate.
    filter
        ``"passband"`` filters pass the bands. ``"narrow"`` filters pass much less of each.
    hosvd
        Whether to decompose the cubes. If not, a sample is the cube's runs side by side.
    ica_iterations
        The most FastICA iterations. Artifacts are found in the first few. The other components
        never converge, and with many iterations they amplify rounding errors, so that two machines
        give different samples.
    """

    name = "cubecode"
    stacks_runs = True
    per_channel = True

    def __init__(
        self,
        recordings: Sequence[Recording],
        run_groups: Sequence[Sequence[str]] | None = None,
        window: PositiveFloat = 2.0,
        overlap: Overlap = 0.25,
        bands: Bands = DELTA_TO_GAMMA,
        wica: bool = True,
        ica_components: PositiveInt = 8,
        piece: PositiveFloat = 10.0,
        ranks: tuple[PositiveInt, PositiveInt, PositiveInt] | None = None,
        batch_size: BatchSize = 64,
        cache_dir: Path | None = None,
        num_workers: NonNegativeInt | None = None,
        filter: Design = "passband",
        hosvd: bool = True,
        ica_iterations: PositiveInt = 10,
    ) -> None:
        groups = run_groups or [in_natural_order(recording.run for recording in recordings)]
        super().__init__(
            _stack_runs(recordings, groups), window, overlap, batch_size, cache_dir, num_workers
        )
        is_default = tuple(map(tuple, bands)) == DELTA_TO_GAMMA
        if is_default and self.sfreq < _SFREQ_FOR_GAMMA:
            note(f"Cube-Codes leave out the gamma band, which needs {_SFREQ_FOR_GAMMA:g} Hz.")
            bands = bands[:-1]
        self.bands, self.filter, self.hosvd = bands, filter, hosvd
        self.ica_iterations = ica_iterations
        self.ica_components = ica_components if wica else None
        self.piece_length = round(piece * self.sfreq)
        self.piece = self.piece_length / self.sfreq
        self.ranks = ranks
        self.n_runs = len(groups[0])
        self._check()

    @property
    def sample_shape(self) -> tuple[int, ...]:
        return (self.length, (self.ranks[2] if self.ranks else self.n_runs) * len(self.bands))

    def _check(self) -> None:
        for band in self.bands:
            check_chebyshev_band(band, self.sfreq, self.filter)
        if self.piece_length < self.length:
            raise InputError(
                f"input.piece={self.piece:g} is shorter than a window.\n"
                "Raise input.piece, or lower input.window."
            )
        self._require_length(self.piece_length, "input.piece")
        if self.ranks and not self.hosvd:
            raise InputError(
                "input.ranks truncates the HOSVD, which input.hosvd=false leaves out.\n"
                "Set only one of them."
            )
        sizes = (self.length, len(self.bands), self.n_runs)
        n_values = sizes[0] * sizes[1] * sizes[2]
        limits = [min(size, n_values // size) for size in sizes]
        if self.ranks and any(rank > limit for rank, limit in zip(self.ranks, limits, strict=True)):
            raise InputError(
                f"input.ranks={list(self.ranks)} exceeds the rank of a cube of shape {sizes}.\n"
                f"Set it to at most {limits}."
            )

    def _settings(self) -> list[Any]:
        cleaning = [self.filter, self.ica_components, self.ica_iterations, self.piece_length]
        return [self.bands, *cleaning, self.hosvd, self.ranks]

    def _usable_length(self, stack: Stack) -> int:
        return super()._usable_length(stack) // self.piece_length * self.piece_length

    def _transform(self, stack: Stack, device: torch.device) -> Iterator[Tensor]:
        if self.filter == "narrow":
            # These filters amplify rounding, and saved models were fitted on the CPU's output.
            device = torch.device("cpu")
        n_times, reading = self._usable_length(stack), threading.Lock()
        shape = (len(self.channels), self.n_runs, len(self.bands), n_times)
        signals = torch.empty(shape, device=device)

        def clean(position: int) -> None:
            with reading:  # MNE's readers change its global log level.
                signal = torch.from_numpy(stack[position].signal)
            signals[:, position] = self._clean_bands(signal, n_times, device).transpose(0, 1)

        parallel_map(clean, range(len(stack)), device)
        windows, starts = sliding_windows(signals, self.length, 1), self._starts(stack).tolist()
        for first in range(0, len(starts), _WINDOWS_PER_CHUNK):
            chunk = [windows[start] for start in starts[first : first + _WINDOWS_PER_CHUNK]]
            yield from parallel_map(self._samples_of, chunk, device)

    def _clean_bands(self, signal: Tensor, n_times: int, device: torch.device) -> Tensor:
        """Standardize, filter and clean a recording, giving ``(n_bands, n_chans, n_times)``."""
        signal = standardize(signal).to(
            device, torch.float64 if self.filter == "narrow" else torch.float32
        )
        bands = chebyshev_bands(signal, self.sfreq, self.bands, self.filter)[..., :n_times].float()
        if self.ica_components:
            pieces = sliding_windows(bands, self.piece_length, self.piece_length)
            for chunk in pieces.split(_PIECES_PER_CHUNK):
                cleaned = wica(chunk.flatten(0, 1), self.ica_components, self.ica_iterations)
                chunk.copy_(cleaned.view(chunk.shape))
        return bands

    def _samples_of(self, window: Tensor) -> Tensor:
        """Map ``(n_chans, n_runs, n_bands, n_times)`` to ``(n_chans, *sample_shape)``."""
        cubes = window.contiguous().transpose(-1, -3)
        if self.ranks:
            matrices = torch.stack([truncated_basis_matrices(c, self.ranks) for c in cubes])
        else:
            matrices = basis_matrices(cubes) if self.hosvd else cubes
        return matrices.mT.flatten(-2).contiguous().cpu()


def _stack_runs(recordings: Sequence[Recording], groups: Sequence[Sequence[str]]) -> list[Stack]:
    if len({len(group) for group in groups}) > 1:
        raise InputError(
            f"Cube-Codes of runs {' and of runs '.join(map(listing, groups))} differ in size.\n"
            "Give protocol.enroll_runs and protocol.probe_runs equally many runs, "
            "or set input=windows."
        )
    sessions: dict[tuple[str, str], dict[str, Recording]] = defaultdict(dict)
    for recording in recordings:
        sessions[recording.subject, recording.session][recording.run] = recording
    needed = [run for group in groups for run in group]
    missing = {key: [run for run in needed if run not in runs] for key, runs in sessions.items()}
    if lacking := [key for key, runs in missing.items() if runs]:
        setting = as_setting("data.exclude", dict.fromkeys(subject for subject, _ in lacking))
        raise NoWindows(
            f"Subject {lacking[0][0]}, session {lacking[0][1]} lacks run "
            f"{listing(missing[lacking[0]])}, and a Cube-Code needs every run.\n"
            f"Narrow data.runs, or leave out everybody who lacks one with {setting}.",
            [each for key in lacking for each in sessions[key].values()],
        )
    return [[runs[run] for run in group] for runs in sessions.values() for group in groups]
