"""The base class of the public data sets that have one file for each subject and run."""

from abc import abstractmethod
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import ClassVar

from pydantic import PositiveFloat

from eegdl.errors import InputError
from eegdl.files import with_home
from eegdl.progress import progress
from eegdl.recordings.cleaning import Cleaning, Offset
from eegdl.recordings.discovery import candidate_files
from eegdl.recordings.formats.contents import Hints
from eegdl.recordings.formats.file import read_file
from eegdl.recordings.metadata import read_metadata
from eegdl.recordings.public.download import data_folder, downloading, fetch
from eegdl.recordings.recording import Recording
from eegdl.recordings.source import Crop, Needs, Source
from eegdl.settings.selections import Names, in_natural_order, select_names

SubjectRun = tuple[str, str]


class PublicCohort(Source):
    """A public data set with one visit for each subject, and a known list of files.

    Parameters
    ----------
    root
        A folder with the files anywhere under it. With ``None``, they are downloaded.
    subjects
        Such as ``"1-20"`` or ``[1, 2, 5]``. ``None`` selects all under ``root``, or all that exist.
    runs
        Runs to load. ``None`` leaves the choice to the caller of ``load``.
    channels
        Channels to keep, in this order. ``None`` keeps all EEG channels.
    sfreq
        Rate in Hz to resample to. ``None`` keeps the rate of the files.
    url
        Base URL of a mirror. ``None`` is the publisher's.
    crop
        ``(start, stop)`` in seconds: use only this stretch of each recording. ``stop`` may be
        ``None``, and a single number is a ``stop``.
    exclude
        Subjects to leave out.
    offset, highpass, notch, reference
        The cleaning, as for ``Folder``.
    interpolate
        Whether to interpolate those of ``channels`` that the recordings lack.
    events, event_offset, crop_from
        As for ``Folder``.
    """

    same_day = is_public = True
    _publisher: ClassVar[str]
    _hints: ClassVar[Hints] = Hints()

    def __init__(
        self,
        root: Path | None = None,
        subjects: Names | None = None,
        runs: Names | None = None,
        channels: Names | None = None,
        sfreq: PositiveFloat | None = None,
        url: str | None = None,
        crop: Crop | None = None,
        exclude: Names | None = None,
        offset: Offset = "auto",
        highpass: PositiveFloat | None = None,
        notch: PositiveFloat | None = None,
        reference: Names | None = None,
        interpolate: bool = False,
        events: Names | None = None,
        event_offset: float = 0.0,
        crop_from: Names | None = None,
    ) -> None:
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning)
        self.interpolate = interpolate
        self._use_events(events, event_offset, crop_from)
        self.root = None if root is None else with_home(root)
        self.url = url or self._publisher

    @abstractmethod
    def _files(self) -> dict[SubjectRun, PurePosixPath]:
        """The path of each file, relative to the base URL, in the order of subjects and runs."""

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        files = self._files()
        subjects = set(self._chosen_subjects(in_natural_order(subject for subject, _ in files)))
        chosen = select_names(runs, in_natural_order(run for _, run in files), "data.runs")
        wanted = [key for key in files if key[0] in subjects and key[1] in chosen and needs(*key)]
        if self.root is None:
            paths = {
                k: self._download(k, files[k]) for k in progress(wanted, "Downloading", "file")
            }
        else:
            paths = _search(self.root, files)
            if self.subjects is None:
                present = {subject for subject, _ in paths}
                wanted = [key for key in wanted if key[0] in present]
        self.missing, self.notes = {}, []
        for key in (key for key in wanted if key not in paths):
            self.missing.setdefault(key[0], []).append(files[key].name)
        found = [key for key in wanted if key in paths]
        return [self._read(paths[key], *key) for key in progress(found, "Reading", "file")]

    def _download(self, key: SubjectRun, file: PurePosixPath) -> Path:
        path = data_folder() / f"eegdl-{self.name}" / file
        if not path.exists():
            with downloading(file.name, self.url):
                fetch(self._address(file), path, self._checksum(file))
        return path

    def _address(self, file: PurePosixPath | str) -> str:
        return f"{self.url.rstrip('/')}/{file}"

    def _checksum(self, file: PurePosixPath) -> str | None:
        return None

    def _read(self, path: Path, subject: str, run: str) -> Recording:
        named = (*(self.channels or ()), *self.cleaning.reference)
        hints = replace(
            self._hints, channels=named, events=self.events, max_seconds=self._seconds_to_read
        )
        read, offset = partial(read_file, path, hints), self.event_offset
        found = read_metadata(path, hints).recording((subject, "1", run), path.name, read, offset)
        return replace(found, signature=f"{found.signature} {offset}") if offset else found


def _search(root: Path, files: dict[SubjectRun, PurePosixPath]) -> dict[SubjectRun, Path]:
    fix = "Name the folder that holds the files, or leave data.root out to download them."
    if not root.is_dir():
        raise InputError(f"data.root={root} is not a folder.\n{fix}")
    keys = {file.name.lower(): key for key, file in files.items()}
    # Reversed, so that the first of several copies is kept.
    found = [path for path in reversed(candidate_files(root, ())) if path.name.lower() in keys]
    if not found:
        example = next(iter(files.values())).name
        raise InputError(f"There is no file named like {example} under data.root={root}.\n{fix}")
    return {keys[path.name.lower()]: path for path in found}
