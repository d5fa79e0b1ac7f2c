"""Any of MOABB's data sets (Aristimunha et al. 2023)."""

import inspect
import os
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import mne
import numpy as np
from pydantic import BaseModel, PositiveFloat

from eegdl.dsp.resampling import Resampling
from eegdl.errors import InputError, did_you_mean, import_extra, listing
from eegdl.files import with_home
from eegdl.progress import note, progress
from eegdl.recordings import metadata
from eegdl.recordings.bad_channels import BadChannels
from eegdl.recordings.formats.contents import Contents, Hints, runs_of
from eegdl.recordings.formats.dates import without_placeholders
from eegdl.recordings.formats.file import checked
from eegdl.recordings.formats.lab import from_mne
from eegdl.recordings.public.cohort import download_lock, quiet_pooch
from eegdl.recordings.recording import Cleaning, Offset, Recording
from eegdl.recordings.source import Acquisition, Crop, Needs, Source
from eegdl.settings.config_hash import digest
from eegdl.settings.instantiate import blamed_on
from eegdl.settings.selections import Names, in_natural_order

Place = tuple[str, str, str]

_KNOWN_FAULTS = {
    "Hinss2021": "MOABB 1.7 labels Hinss2021 as 500 Hz, although its own summary says 250, and "
    "joins its epochs without a gap. Times and bands may be off by a factor of two.",
    "Stieger2021": "Stieger2021 is made of joined trials. Use it with data.events=all.",
}
_PROVIDER = "MOABB_DOWNLOAD_PROVIDER"


class _SubjectMetadata(BaseModel):
    """The summaries of a subject's recordings, and the state of the files they were read from."""

    files: list[str]
    stamp: str
    recordings: list[tuple[Place, metadata.FileMetadata]]


class MOABB(Source):
    """One of MOABB's data sets, with MOABB's names for its subjects, sessions and runs.

    Only one subject is in memory at a time. Other parameters are as for ``Folder``.

    Parameters
    ----------
    name
        A class in ``moabb.datasets``, such as ``"Lee2019_MI"``. It is required.
    options
        Arguments of that class.
    root
        The folder in which MOABB keeps its downloads. ``None`` is MNE's data folder.
    channels
        Channels to keep, in this order. ``None`` keeps those that MOABB calls EEG.
    event_offset
        Seconds from an event to the start of its window. MOABB puts an event at the start of the
        data set's ``interval``.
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
        bad_channels: BadChannels = "repair",
        resampling: Resampling = "sharp",
    ) -> None:
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning, interpolate)
        self.bad_channels, self.resampling = bad_channels, resampling
        if name is None:
            raise InputError("data=moabb needs a data set.\nName one, as in data.name=Lee2019_MI.")
        root = None if root is None else with_home(root).absolute()
        self._use_events(events, event_offset, crop_from)
        self.name, self.same_day = name, same_day  # type: ignore[misc]
        self._dataset = _Dataset(name, options or {}, root)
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
        chosen = self._chosen_runs(runs, (place[2] for place, _ in found))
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
        """Summarize a subject's recordings. The cache is used until their files change."""
        return metadata.cached(
            digest([self._key, subject], 32),
            _SubjectMetadata,
            partial(self._measure, subject),
            is_current=lambda found: found.stamp == _stamp(found.files),
        )

    def _measure(self, subject: str) -> _SubjectMetadata:
        raws, recordings = self._dataset.raws(subject), []
        for session in in_natural_order(session for session, _ in raws):
            for run in in_natural_order(run for owner, run in raws if owner == session):
                place = (subject, session, run)
                each = metadata.measure(self._contents(raws.pop((session, run)), place), "")
                each.fingerprint = digest([each.signature, each.channels, each.sfreq], 32)
                recordings.append((place, each))
        files = self._dataset.files(subject)
        return _SubjectMetadata(files=files, stamp=_stamp(files), recordings=recordings)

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


class _Dataset:
    """Calls a class of ``moabb.datasets`` quietly, with its downloads under ``root``."""

    def __init__(self, name: str, options: Mapping[str, Any], root: Path | None) -> None:
        if root is not None and not root.is_dir():
            raise InputError(
                f"data.root={root} is not a folder.\n"
                "Name the folder that MOABB downloads into, or leave data.root out."
            )
        self._name, self._root, self._has_warned = name, root, False
        kind = _class_named(name)
        with self._quietly(), blamed_on(f"data.name={name}", "Correct data.options."):
            self._dataset = kind(**options)
        self.subjects = {str(each): each for each in self._dataset.subject_list}
        self.events = tuple(self._dataset.event_id)

    def raws(self, subject: str) -> dict[tuple[str, str], Any]:
        """Return a subject's ``Raw`` objects by session and run. Missing files are downloaded."""
        if not self._has_warned:
            note("MOABB downloads what is missing, and checks neither TLS nor a checksum.")
        identifier, self._has_warned = self.subjects[subject], True
        fix = "Check the network and run again, or leave the subject out with data.exclude."
        with self._quietly(), download_lock(), blamed_on(f"{self._name}, subject {subject},", fix):
            sessions = self._dataset.get_data([identifier])[identifier]
        return {(name, run): raw for name, runs in sessions.items() for run, raw in runs.items()}

    def files(self, subject: str) -> list[str]:
        """List the files of a subject who has been read, or none if MOABB cannot tell."""
        with self._quietly(), download_lock(), suppress(Exception):
            return list(_paths_in(self._dataset.data_path(self.subjects[subject])))
        return []

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        changes = {}
        if self._root is not None:
            # A data set's own folder in MNE's config would outrank MNE_DATA.
            keys = [key for key in mne.get_config() if key.startswith("MNE_DATASETS_")]
            changes = dict.fromkeys(["MNE_DATA", *keys], str(self._root))
            # By default, MOABB downloads from NEMAR even if the publisher's files are there.
            changes[_PROVIDER] = mne.get_config(_PROVIDER) or "upstream"
        earlier = {key: os.environ[key] for key in changes if key in os.environ}
        os.environ.update(changes)
        quiet_pooch()
        try:
            # The user cannot act on the warnings of MOABB's readers.
            with mne.use_log_level("error"), warnings.catch_warnings(action="ignore"):
                yield
        finally:
            for key in changes:
                del os.environ[key]
            os.environ.update(earlier)


def unpickles(name: str) -> bool:
    """Whether the code that reads a data set mentions pickle, and so may run what files hold."""
    modules = (inspect.getmodule(each) for each in _class_named(name).__mro__)
    own = (each for each in modules if each and each.__name__.startswith("moabb."))
    return any(re.search(r"pickle\.load|_pickle(=True|\()", inspect.getsource(m)) for m in own)


def _class_named(name: str) -> type:
    with warnings.catch_warnings(action="ignore"):
        module = import_extra("moabb.datasets", "moabb", "moabb")
    known = {
        key: each
        for key, each in vars(module).items()
        if isinstance(each, type) and issubclass(each, module.base.BaseDataset)
    }
    if name not in known:
        raise InputError(
            f"MOABB has no data set {name}.{did_you_mean(name, known)}\n"
            "Set data.name to a class in moabb.datasets, such as Lee2019_MI."
        )
    return known[name]


def _paths_in(found: Any) -> Iterator[str]:
    if isinstance(found, str | os.PathLike):
        yield os.fspath(found)
    elif isinstance(found, Mapping | list | tuple):
        for each in found.values() if isinstance(found, Mapping) else found:
            yield from _paths_in(each)
