"""From a caller's signal to a model's samples, by the code and the settings of its run."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.errors import InputError, listing
from eegdl.login.decision import Refused
from eegdl.login.quality import flaw_of
from eegdl.login.signals import Description, Reader
from eegdl.reading.contents import Contents
from eegdl.reading.labels import key_of
from eegdl.recordings import Folder, Recording
from eegdl.runs.saved_model import SavedModel
from eegdl.specs import build

_MOST_FLAWED_SHARE = 0.1
# A rate that is measured from timestamps is a little off.
_RATE_TOLERANCE = 0.01


class Samples(NamedTuple):
    """``windows`` numbers each input's window from 0. ``batch_size`` is the evaluator's."""

    inputs: Tensor
    windows: Tensor
    n_left_out: int
    batch_size: int


class Intake:
    """``saved`` is as a gallery keeps it. A sample spans ``n_runs`` recordings."""

    def __init__(self, saved: SavedModel) -> None:
        self.layout, self.input = saved.layout, saved.settings["input"]
        self.source: Folder = build(saved.settings["data"], "data")
        self.reader = Reader(saved.layout, self.source.hints)
        self.n_runs = len(saved.seen["enroll"].takes[0].runs)
        self.window: float = self.input["window"]

    def samples(self, signal: Any, said: Description) -> Samples:
        found = self.reader.read(signal, said)
        if len(found) % self.n_runs:
            raise Refused(
                "too_short",
                f"This model's samples span {self.n_runs} runs, and {len(found)} came.\n"
                "Give a recording of each, in the order of the runs that it was trained on.",
            )
        rows = [self._rows(contents) for contents in found]
        data = self._cut([self._recording(contents, n) for n, contents in enumerate(found)])
        table = data.table
        firsts = np.unique(table.window, return_index=True)[1]
        flaws = [
            self._flaw(found, rows, take, table.start[row], table.stop[row])
            for row, take in zip(firsts, table.take[firsts], strict=True)
        ]
        flawed = [flaw for flaw in flaws if flaw]
        if len(flawed) > _MOST_FLAWED_SHARE * len(flaws):
            raise flawed[0]
        is_kept = np.array([flaw is None for flaw in flaws])[table.window]
        windows = torch.from_numpy(np.unique(table.window[is_kept], return_inverse=True)[1])
        inputs = data.uncached()[is_kept] if flawed else data.uncached()
        return Samples(inputs, windows, len(flawed), data.scoring_batch_size)

    def _rows(self, contents: Contents) -> list[int]:
        """Of the model's channels, once the recording is known to suit it."""
        row_of = {key_of(name): row for row, name in enumerate(contents.channels)}
        references = (each for each in self.source.cleaning.reference if each != "average")
        needed = [*self.layout.channels, *references]
        if missing := [name for name in needed if key_of(name) not in row_of]:
            raise Refused(
                "missing_channels",
                f"The recording lacks {listing(missing, 6)}, which the model needs; it has "
                f"{listing(contents.channels, 6) or 'no EEG'}.\n"
                "Record those channels, or train a model on the ones that you have.",
            )
        if lacking := [name for name in contents.lacking if key_of(name) in map(key_of, needed)]:
            raise Refused(
                "nan", f"There are NaN or infinite values in {listing(lacking, 4)}.\nRecord again."
            )
        # Upsampling leaves the same gap in everybody's spectrum, which only such a run has seen.
        if contents.sfreq < (1 - _RATE_TOLERANCE) * self.layout.sfreq and not self.source.sfreq:
            raise Refused(
                "rate",
                f"The recording has {contents.sfreq:g} Hz, and the model needs at least "
                f"{self.layout.sfreq:g} Hz.\nRecord faster, or train with a lower data.sfreq.",
            )
        return [row_of[key_of(name)] for name in self.layout.channels]

    def _recording(self, contents: Contents, position: int) -> Recording:
        sfreq, cleaning = contents.sfreq, self.source.cleaning
        try:
            cleaning.check(sfreq, contents.channels, "the recording")
        except InputError as error:
            raise Refused("rate", f"{str(error).splitlines()[0]}\nRecord faster.") from error
        session, run = divmod(position, self.n_runs)
        events = [n / sfreq + self.source.event_offset for n in contents.events or ()]
        recording = Recording(
            subject="",
            session=str(session),
            run=str(run),
            sfreq=sfreq,
            channels=tuple(contents.channels),
            n_times=contents.signal.shape[1],
            name="The recording",
            fingerprint="",
            read=lambda: cleaning.apply(
                contents.signal.copy(), sfreq, contents.channels, contents.bad
            ),
            bad=tuple((start / sfreq, stop / sfreq) for start, stop in contents.bad),
            events=tuple(events) or None,
        )
        return recording.pick(self.layout.channels).resample(self.layout.sfreq)

    def _cut(self, recordings: Sequence[Recording]) -> DataModule:
        runs = [str(run) for run in range(self.n_runs)]
        try:
            data: DataModule = build(self.input, "input", recordings=recordings, run_groups=[runs])
            len(data.table)
        except InputError as error:
            least = max(self.window, self.input.get("piece", 0))
            seconds = min(each.n_times / each.sfreq for each in recordings)
            raise Refused(
                "too_short",
                f"The recording of {seconds:.3g} s is too short: the model needs {least:g} s "
                "without a gap or a bad stretch.\nRecord for longer.",
            ) from error
        return data

    def _flaw(
        self, found: list[Contents], rows: list[list[int]], take: int, start: float, stop: float
    ) -> Refused | None:
        for n in range(take * self.n_runs, (take + 1) * self.n_runs):
            sfreq = found[n].sfreq
            window = found[n].signal[
                rows[n], math.floor(start * sfreq + 1e-6) : round(stop * sfreq)
            ]
            if flaw := flaw_of(window, sfreq, self.layout.channels):
                return flaw
        return None
