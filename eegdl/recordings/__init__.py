"""Sources of EEG recordings. They read headers first, so that bad input fails early."""

from eegdl.recordings.folder import Folder
from eegdl.recordings.public.eegmat import EEGMAT
from eegdl.recordings.public.eegmmidb import EEGMMIDB
from eegdl.recordings.public.epoc import EPOC
from eegdl.recordings.public.moabb import MOABB
from eegdl.recordings.public.muse import Muse
from eegdl.recordings.recording import Recording
from eegdl.recordings.simulated import Simulated
from eegdl.recordings.source import Source

__all__ = [
    "EEGMAT",
    "EEGMMIDB",
    "EPOC",
    "MOABB",
    "Folder",
    "Muse",
    "Recording",
    "Simulated",
    "Source",
]
