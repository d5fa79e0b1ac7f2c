"""Any of MOABB's data sets (Aristimunha et al. 2023)."""

from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, PositiveFloat

from eegdl.errors import InputError, listing
from eegdl.files import with_home, write_text
from eegdl.progress import progress
from eegdl.recordings import metadata
from eegdl.recordings.cleaning import Cleaning, Offset
from eegdl.recordings.formats.contents import Contents, Hints, checked, runs_of
from eegdl.recordings.formats.lab import from_mne
from eegdl.recordings.public.moabb_dataset import MoabbDataset
from eegdl.recordings.recording import Recording
from eegdl.recordings.source import Acquisition, Crop, Needs, Source
from eegdl.recordings.start_times import without_placeholders
from eegdl.settings.config_hash import digest
from eegdl.settings.selections import Names, in_natural_order, select_names

Place = tuple[str, str, str]

_KNOWN_FAULTS = {
    "Hinss2021": "MOABB 1.7 labels Hinss2021 as 500 Hz, although its own summary says 250, and "
    "joins its epochs without a gap. Times and bands may be off by a factor of two.",
    "Stieger2021": "Stieger2021 is made of joined trials. Use it with data.events=all.",
}


class _SubjectMetadata(BaseModel):
    """The summaries of a subject's recordings, and the state of the files they were read from."""

    files: list[str]
    stamp: str
    recordings: list[tuple[Place, metadata.FileMetadata]]


class MOABB(Source):
    """One of MOABB's data sets, with MOABB's names for its subjects, sessions and runs.

    MOABB hands over a subject's recordings together. Each is dropped as soon as it has been used,
    so memory does not grow with the number of subjects.

    Parameters
    ----------
    name
        A class in ``moabb.datasets``, such as ``"Lee2019_MI"``. It is required.
    options
        Arguments of that class.
    root
        The folder in which MOABB keeps its downloads. ``None`` is MNE's data folder.
    subjects
        Such as ``"1-20"`` or ``[1, 2, 5]``. ``None`` selects all.
    runs
        Runs to load. ``None`` leaves the choice to the caller of ``load``.
    channels
        Channels to keep, in this order. ``None`` keeps those that MOABB calls EEG.
    sfreq
        Rate in Hz to resample to. ``None`` keeps the rate of the files.
    events
        Events at which windows start, or ``"all"``. ``None`` cuts the continuous recording.
    event_offset
        Seconds from an event to the start of its window. MOABB puts an event at the start of the
        data set's ``interval``.
    same_day
        For files without start times: whether a subject's sessions are all from one day
        (``True``), or each from another day (``False``).
    crop
        ``(start, stop)`` in seconds: use only this stretch of each recording. ``stop`` may be
        ``None``, and a single number is a ``stop``.
    exclude
        Subjects to leave out.
    offset, highpass, notch, reference
        The cleaning, as for ``Folder``.
    interpolate
        Whether to interpolate those of ``channels`` that the recordings lack.
    crop_from
        Events, or ``"all"``. The times of ``crop`` then count from the first of them.
    """

    is_public = True

    def __init__(
        self,
        name: str | None = None,
        options: dict[str, Any] | None = None,
        root: Path | None = None,
        subjects: Names | None = None,
        runs: Names | None = None,
        channels: Names | None = None,
        sfreq: PositiveFloat | None = None,
        events: Names | None = None,
        event_offset: float = 0.0,
        same_day: bool | None = None,
        crop: Crop | None = None,
        exclude: Names | None = None,
        offset: Offset = "auto",
        highpass: PositiveFloat | None = None,
        notch: PositiveFloat | None = None,
        reference: Names | None = None,
        interpolate: bool = False,
        crop_from: Names | None = None,
    ) -> None:
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning)
        self.interpolate = interpolate
        if name is None:
            raise InputError("data=moabb needs a data set.\nName one, as in data.name=Lee2019_MI.")
        root = None if root is None else with_home(root).absolute()
        self._use_events(events, event_offset, crop_from)
        self.name, self.same_day = name, same_day  # type: ignore[misc]
        self._dataset = MoabbDataset(name, options or {}, root)
        if (marks := self.events) == ("all",):
            marks = self._dataset.events
            self.acquisition = Acquisition(events=marks)
        if unknown := [each for each in marks if each not in self._dataset.events]:
            raise InputError(
                f"{name} has no event {listing(unknown)}.\n"
                f"Set data.events to all, or choose from {listing(self._dataset.events, 20)}."
            )
        self._hints = Hints(events=marks, max_seconds=self._seconds_to_read)
        self._key = [metadata.VERSION, version("moabb"), name, options, root, asdict(self._hints)]
        self._places: set[Place] = set()
        self._unread: dict[Place, Any] = {}

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        subjects = self._chosen_subjects(in_natural_order(self._dataset.subjects))
        found = [
            each
            for subject in progress(subjects, "Reading", "subject")
            for each in self._metadata(subject).recordings
        ]
        times = without_placeholders([p[0] for p, _ in found], [m.start_time for _, m in found])
        chosen = select_names(runs, in_natural_order(place[2] for place, _ in found), "data.runs")
        recordings = [
            replace(
                each.recording(p, self._name_of(p), partial(self._read, p), self.event_offset),
                start_time=time,
            )
            for (p, each), time in zip(found, times, strict=True)
            if p[2] in chosen and needs(p[0], p[2])
        ]
        self._places = {(each.subject, each.session, each.run) for each in recordings}
        self.notes = [
            f"In some recordings, {n}." for n in sorted({n for _, m in found for n in m.notes})
        ]
        self.notes += filter(None, [_KNOWN_FAULTS.get(self.name)])
        return recordings

    def _metadata(self, subject: str) -> _SubjectMetadata:
        """Summarize a subject's recordings, unless that was done since their files changed."""
        path = metadata.cache_file(digest([self._key, subject], 32))
        with suppress(OSError, ValueError):
            cached = _SubjectMetadata.model_validate_json(path.read_bytes())
            if cached.stamp == _stamp(cached.files):
                return cached
        raws, recordings = self._dataset.raws(subject), []
        for session in in_natural_order(session for session, _ in raws):
            for run in in_natural_order(run for owner, run in raws if owner == session):
                place = (subject, session, run)
                each = metadata.measure(self._contents(raws.pop((session, run)), place), "")
                each.fingerprint = digest([each.signature, each.channels, each.sfreq], 32)
                recordings.append((place, each))
        files = self._dataset.files(subject)
        found = _SubjectMetadata(files=files, stamp=_stamp(files), recordings=recordings)
        with suppress(OSError):  # The cache is optional.
            write_text(path, found.model_dump_json())
        return found

    def _read(self, place: Place) -> Contents:
        if place not in self._unread:
            # Frees the previous subject before MOABB loads the next.
            self._unread = {}
            self._unread = {
                (place[0], *key): raw
                for key, raw in self._dataset.raws(place[0]).items()
                if (place[0], *key) in {place, *self._places}
            }
        return self._contents(self._unread.pop(place), place)

    def _contents(self, raw: Any, place: Place) -> Contents:
        # MOABB's channel types are trusted, whatever the channels are called.
        kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
        hints = replace(self._hints, channels=tuple(name for name, kind in kinds if kind == "eeg"))
        contents = from_mne(raw, hints, name := Path(self._name_of(place)))
        contents.truncate(hints.max_seconds)
        # MOABB joins the trials of some data sets with zeros.
        zeros = runs_of(np.count_nonzero(contents.signal, axis=0) == 0)
        contents.bad += [(start, stop) for start, stop in zeros if stop - start > 1]
        return checked(contents, name)

    def _name_of(self, place: Place) -> str:
        return "{} subject {}, session {}, run {}".format(self.name, *place)


def _stamp(files: list[str]) -> str:
    return digest(metadata.stamps_of(map(Path, files)))
