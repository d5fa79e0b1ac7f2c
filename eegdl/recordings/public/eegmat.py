"""PhysioNet's EEG During Mental Arithmetic Tasks (Zyma et al. 2019)."""

from functools import cached_property
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from eegdl.progress import note
from eegdl.recordings.public.cohort import PublicCohort, SubjectRun, fetch

_CHECKSUMS = "SHA256SUMS.txt"


class EEGMAT(PublicCohort):
    """PhysioNet's EEG During Mental Arithmetic Tasks (Zyma et al. 2019).

    It has subjects 0 to 35, one session each, and 19 channels at 500 Hz. Run 1 is rest, and run 2
    is arithmetic. The parameters are those of ``EEGMMIDB``, but ``offset`` is ``"auto"``.
    """

    name = "eegmat"
    _publisher = "https://physionet.org/files/eegmat/1.0.0/"

    def _files(self) -> dict[SubjectRun, PurePosixPath]:
        return {
            (str(subject), run): PurePosixPath(f"Subject{subject:02}_{run}.edf")
            for subject in range(36)
            for run in "12"
        }

    def _checksum(self, file: PurePosixPath) -> str | None:
        return self._checksums.get(file.name)

    @cached_property
    def _checksums(self) -> dict[str, str]:
        """PhysioNet's checksums. pooch's ``load_registry`` expects the columns swapped."""
        with TemporaryDirectory() as folder:
            try:
                fetch(self._address(_CHECKSUMS), Path(folder, _CHECKSUMS))
            except OSError as error:
                if getattr(getattr(error, "response", None), "status_code", None) != 404:
                    raise
                note(f"{self.url} has no {_CHECKSUMS}, so its files are not checked.")
                return {}
            words = Path(folder, _CHECKSUMS).read_text(encoding="utf-8").split()
        return dict(zip(words[1::2], words[::2], strict=False))
