"""PhysioNet's EEG Motor Movement/Imagery data set (Schalk et al. 2004)."""

import re
from pathlib import Path, PurePosixPath

import mne
from pydantic import PositiveFloat

from eegdl.errors import InputError
from eegdl.recordings.cleaning import Offset
from eegdl.recordings.public.cohort import PublicCohort, SubjectRun
from eegdl.recordings.public.download import downloading
from eegdl.recordings.public.edf import read_edf
from eegdl.recordings.recording import Recording
from eegdl.recordings.source import Crop
from eegdl.settings.selections import Names

_URL = re.compile(r"https?://.*files/eegmmidb/\d+\.\d+\.\d+.*")


class EEGMMIDB(PublicCohort):
    """PhysioNet's EEG Motor Movement/Imagery data set (Schalk et al. 2004).

    It has 109 subjects, one session each, and 64 channels. Runs 1 and 2 are rest, and runs 3 to 14
    are tasks.

    Parameters
    ----------
    root
        A folder with the EDF files anywhere under it. With ``None``, MNE downloads them.
    subjects
        Such as ``"1-20"`` or ``[1, 2, 5]``. ``None`` selects all under ``root``, or all 109.
    runs
        Runs to load. ``None`` is the runs that the protocol needs, or else 1 and 2.
    channels
        Channels to keep, in this order. ``None`` keeps all.
    sfreq
        Rate in Hz to resample to. ``None`` keeps the rate of the files.
    url
        Base URL for downloads.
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
        As for ``Folder``. The events are T0 for rest, and T1 and T2 for a task's two cues.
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
    ) -> None:
        cleaning = offset, highpass, notch, reference
        super().__init__(root, subjects, runs, channels, sfreq, url, crop, exclude, *cleaning)
        self.interpolate = interpolate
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
        # Every header has the same start time, so the recordings get none.
        recording, marks = read_edf(path, subject, "1", run)
        return recording.with_events(marks, self.events, self.event_offset)
