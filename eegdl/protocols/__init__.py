"""Protocols assign a role to each sample, and the audit checks the assignment for leakage."""

from eegdl.protocols.all_pairs import AllPairs
from eegdl.protocols.intruders import Intruders
from eegdl.protocols.protocol import Fold, Protocol, Role
from eegdl.protocols.table import RecordingGroup, SampleTable
from eegdl.protocols.unseen import UnseenSubjects
from eegdl.protocols.visits import CrossRun, CrossSession
from eegdl.protocols.within import RandomKFold, SegmentCV, TimeBlocked

__all__ = [
    "AllPairs",
    "CrossRun",
    "CrossSession",
    "Fold",
    "Intruders",
    "Protocol",
    "RandomKFold",
    "RecordingGroup",
    "Role",
    "SampleTable",
    "SegmentCV",
    "TimeBlocked",
    "UnseenSubjects",
]
