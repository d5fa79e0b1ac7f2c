"""Learn the repair of bad channels from a fold's training data."""

from collections.abc import Iterator

import numpy as np

from eegdl.datamodules.cache import cache_path, ensure_cached
from eegdl.datamodules.datamodule import DataModule
from eegdl.dsp.repair import FREQUENCIES, Repair
from eegdl.protocols import Fold
from eegdl.recordings.recording import Screening

_MAX_PEOPLE, _MAX_WINDOWS = 32, 40


def learn_repair(data: DataModule, fold: Fold) -> Repair | None:
    """Fit on the fold's background or, if there is none, on its enrollment.

    Each person gives their best recording. Returns ``None`` with ``bad_channels=keep``, and for a
    pairwise fold, whose enrolled samples are its probes.
    """
    table = data.table[fold.background if len(fold.background) else fold.enroll]
    best: dict[str, tuple[Screening, list[float]]] = {}
    for group, rows in table.by_group():
        found, old = data.stacks[table.group[rows[0]]][0].screening, best.get(group.subject)
        if found and (not old or len(found.faults) < len(old[0].faults)):
            starts = np.unique(table.start[rows])
            best[group.subject] = found, starts[:: 1 + len(starts) // _MAX_WINDOWS].tolist()
    if not best or fold.pairwise:
        return None
    chosen = sorted(best.values(), key=lambda each: len(each[0].faults))[:_MAX_PEOPLE]
    channels = [n for n in chosen[0][0].channels if all(n in each.channels for each, _ in chosen)]
    seconds = data.length / data.sfreq

    def windows() -> Iterator[tuple[np.ndarray, float]]:
        for screening, starts in chosen:
            raw = screening.as_recorded
            signal = screening(raw.read())[[*map(raw.channels.index, channels)]]
            times = np.add.outer(starts, np.arange(0, seconds, 1 / raw.sfreq)) * raw.sfreq
            yield signal.take(times.round().astype(int), 1, mode="clip").swapaxes(0, 1), raw.sfreq

    sources = [(each.as_recorded.fingerprint, each.faults, starts) for each, starts in chosen]
    path = cache_path(data.cache_dir / "repairs", [channels, seconds, sources])
    shape = len(FREQUENCIES), len(channels), len(channels)
    ensure_cached(path, shape, lambda: [Repair.fit(channels, windows()).covariances])
    return Repair(tuple(channels), np.load(path))
