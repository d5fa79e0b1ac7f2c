"""PhysioNet's EEG Motor Movement/Imagery data set (Schalk et al. 2004)."""

import hashlib
import re
from pathlib import Path, PurePosixPath
from typing import Any

import mne
from pydantic import PositiveFloat

from eegdl.dsp.resampling import Resampling
from eegdl.errors import InputError
from eegdl.recordings.bad_channels import BadChannels
from eegdl.recordings.formats.channels import standard_name
from eegdl.recordings.formats.edf import expected_size
from eegdl.recordings.formats.file import require_fetched
from eegdl.recordings.public.cohort import PublicCohort, SubjectRun, downloading
from eegdl.recordings.recording import Offset, Recording
from eegdl.recordings.source import Crop
from eegdl.settings.selections import Names

_URL = re.compile(r"https?://.*files/eegmmidb/\d+\.\d+\.\d+.*")
_HASHED_BYTES = 2**16


class EEGMMIDB(PublicCohort):
    """PhysioNet's EEG Motor Movement/Imagery data set (Schalk et al. 2004).

    It has 109 subjects, one session each, and 64 channels. Runs 1 and 2 are rest, and runs 3 to 14
    are tasks. Other parameters are as for ``Folder``.

    Parameters
    ----------
    root
        A folder with the files anywhere under it. With ``None``, they are downloaded.
    subjects
        Such as ``"1-20"`` or ``[1, 2, 5]``. ``None`` selects all under ``root``, or all 109.
    runs
        Runs to load. ``None`` is the runs that the protocol needs, or else 1 and 2.
    url
        Base URL for downloads.
    events
        T0 is rest, and T1 and T2 are a task's two cues.
    """

    name = "eegmmidb"
    _publisher = "https://physionet.org/files/eegmmidb/1.0.0/"

    def __init__(
        self,
        root: Path | None = None,
        subjects: Names | None = None,
        runs: Names | None = None,
        channels: Names | None = None,
        sfreq: PositiveFloat | None = None,
        url: str = _publisher,
        crop: Crop | None = None,
        exclude: Names | None = None,
        offset: Offset = "keep",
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
        # Only the defaults of url and offset differ from the base class's.
        cleaning = offset, highpass, notch, reference
        super().__init__(root, subjects, runs, channels, sfreq, url, crop, exclude, *cleaning)
        self.interpolate, self.bad_channels, self.resampling = interpolate, bad_channels, resampling
        self._use_events(events, event_offset, crop_from)

    def usual_runs(self, stacked: bool) -> Names:
        """The task runs, 3 to 14, for stacked inputs. Otherwise the rest runs, 1 and 2."""
        return "3-14" if stacked else "1-2"

    def _files(self) -> dict[SubjectRun, PurePosixPath]:
        return {
            (str(subject), str(run)): PurePosixPath(f"S{subject:03}/S{subject:03}R{run:02}.edf")
            for subject in range(1, 110)
            for run in range(1, 15)
        }

    def _download(self, key: SubjectRun, file: PurePosixPath) -> Path:
        if not _URL.fullmatch(self.url):
            raise InputError(
                f"data.url={self.url} is not laid out as PhysioNet is, which MNE requires.\n"
                "Give an http or https address that ends in /files/eegmmidb/1.0.0/. For files that "
                "you already have, set data.root."
            )
        subject, run = map(int, key)
        with downloading(file.name, self.url), mne.use_log_level("error"):
            paths = mne.datasets.eegbci.load_data(
                subject, run, base_url=self.url, update_path=False
            )
        return Path(paths[0])

    def _read(self, path: Path, subject: str, run: str) -> Recording:
        """Read only the header, for speed. Its start time is ignored: all files share it."""
        raw, status = _open_edf(path, subject), path.stat()
        size = status.st_size
        recording = Recording(
            subject,
            "1",
            run,
            sfreq=float(raw.info["sfreq"]),
            channels=tuple(standard_name(label) for label in raw.ch_names),
            n_times=int(raw.n_times),
            name=path.name,
            fingerprint=f"{path.resolve()} {size} {status.st_mtime_ns} {status.st_ctime_ns}",
            read=lambda: raw.get_data(verbose="error") * 1e6,
            signature=_signature(path, size),
        )
        onsets, names = raw.annotations.onset.tolist(), raw.annotations.description.tolist()
        marks = list(zip(onsets, names, strict=True))
        return recording.with_events(marks, self.events, self.event_offset)


def _open_edf(path: Path, subject: str) -> Any:
    require_fetched(path)
    fix = f"Replace it with a fresh copy, or set data.exclude={subject}."
    try:
        actual, expected = path.stat().st_size, expected_size(path)
        if actual >= expected:
            return mne.io.read_raw_edf(path, verbose="error")
    except Exception as error:  # MNE raises many types, bare Exception among them.
        raise InputError(f"{path} is not a readable EDF file ({error}).\n{fix}") from error
    # MNE would silently read only the part that is present.
    raise InputError(
        f"{path} is truncated: it has {actual:,} bytes and needs at least {expected:,}.\n{fix}"
    )


def _signature(path: Path, size: int) -> str:
    """Hash only the file's start and middle, because reading whole files would delay every job."""
    with path.open("rb") as file:
        start = file.read(_HASHED_BYTES)
        file.seek(size // 2)
        return f"{size} {hashlib.sha256(start + file.read(_HASHED_BYTES)).hexdigest()}"
