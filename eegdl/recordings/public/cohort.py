"""The base class of public data sets with one file per subject and run, and their downloads."""

import logging
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import ClassVar

import mne
from pydantic import PositiveFloat

from eegdl.dsp.resampling import Resampling
from eegdl.errors import InputError
from eegdl.files import default_cache_dir, exclusive, with_home
from eegdl.progress import progress
from eegdl.recordings.bad_channels import BadChannels
from eegdl.recordings.discovery import candidate_files
from eegdl.recordings.formats.contents import Hints
from eegdl.recordings.formats.file import read_file
from eegdl.recordings.metadata import read_metadata
from eegdl.recordings.recording import Cleaning, Offset, Recording
from eegdl.recordings.source import Crop, Needs, Source
from eegdl.settings.selections import Names, in_natural_order

SubjectRun = tuple[str, str]
_TIMEOUT_SECONDS = 60


class PublicCohort(Source):
    """A public data set with one visit per subject and a known list of files. See ``EEGMMIDB``."""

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
        bad_channels: BadChannels = "repair",
        resampling: Resampling = "sharp",
    ) -> None:
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning, interpolate)
        self.bad_channels, self.resampling = bad_channels, resampling
        self._use_events(events, event_offset, crop_from)
        self.root = None if root is None else with_home(root)
        self.url = url or self._publisher

    @abstractmethod
    def _files(self) -> dict[SubjectRun, PurePosixPath]:
        """The path of each file, relative to the base URL, in the order of subjects and runs."""

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        files = self._files()
        subjects = set(self._chosen_subjects(in_natural_order(subject for subject, _ in files)))
        chosen = self._chosen_runs(runs, (run for _, run in files))
        wanted = [key for key in files if key[0] in subjects and key[1] in chosen and needs(*key)]
        if self.root is None:
            pending = progress(wanted, "Downloading", "file")
            paths = {key: self._download(key, files[key]) for key in pending}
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
        path = with_home(mne.get_config("MNE_DATA") or "~/mne_data") / f"eegdl-{self.name}" / file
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


@contextmanager
def download_lock() -> Iterator[None]:
    """Keep concurrent jobs from downloading the same file. pooch has no lock."""
    folder = with_home(default_cache_dir())
    folder.mkdir(parents=True, exist_ok=True)
    with exclusive(folder / "download.lock"):
        yield


@contextmanager
def downloading(name: str, url: str) -> Iterator[None]:
    """Hold the lock, and turn a failure to get the file ``name`` into an ``InputError``."""
    try:
        with download_lock():
            yield
    except (OSError, ValueError) as error:
        raise InputError(
            f"Could not download {name} from {url} ({error}).\n"
            "Check the network and run again: finished files are kept. "
            "Or set data.root to a folder that holds the files."
        ) from error


def quiet_pooch() -> None:
    """Stop pooch from printing three lines for each file."""
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)


def fetch(url: str, path: Path, sha256: str | None = None) -> None:
    """Download a file with pooch, which checks TLS and the checksum, and keeps no partial file."""
    import pooch

    quiet_pooch()
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    pooch.retrieve(url, sha256, path.name, path.parent, downloader=downloader)
