"""Albasri's recordings of relaxation and concentration with an Emotiv EPOC+."""

from pathlib import PurePosixPath

from eegdl.recordings.public.cohort import PublicCohort, SubjectRun

_COMMIT = "8946d1339c6117e927ff9516ee9c89386a4676d3"


class EPOC(PublicCohort):
    """An Emotiv EPOC+ on 30 subjects (Albasri 2019, doi 10.17632/8c26dn6c7w.1).

    It has 14 channels at 256 Hz, of which P8 is dead, and four runs of one visit. The parameters
    are those of ``EEGMMIDB``, but ``offset`` is ``"auto"``.
    """

    name = "epoc"
    _publisher = (
        f"https://raw.githubusercontent.com/tvfm22/EEG-Processing-Python/{_COMMIT}"
        "/Dataset/Emotiv_30s_EDF/"
    )

    def _files(self) -> dict[SubjectRun, PurePosixPath]:
        return {
            (str(subject), run): PurePosixPath(f"S{subject:03}E0{run}.edf")
            for subject in range(1, 31)
            for run in "1234"
        }
