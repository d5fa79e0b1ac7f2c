"""A file and its place in a data set."""

from pathlib import Path
from typing import NamedTuple

from eegdl.recordings.formats.contents import Labels

FIELDS = ("path", "subject", "session", "run", "task")


class RecordingFile(NamedTuple):
    """A file and its place in the data set.

    Attributes
    ----------
    path
        Location of the file.
    subject
        Name of the subject.
    session
        Name of the session. Empty if the folder layout does not give one.
    run
        Name of the run. Empty if the folder layout does not give one.
    stated_time
        The text of the recording's start time in a manifest, if it has one.
    labels
        In a file that names its subjects itself, the labels of this recording.
    """

    path: Path
    subject: str
    session: str = ""
    run: str = ""
    stated_time: str = ""
    labels: Labels | None = None

    @property
    def place(self) -> tuple[str, str, str]:
        """The subject, the session and the run."""
        return self.subject, self.session, self.run

    @classmethod
    def from_fields(cls, path: Path, fields: dict[str, str]) -> "RecordingFile":
        """Place a file by the ``FIELDS`` of a pattern or a manifest. The task joins the run."""
        run = "-".join(filter(None, (fields.get("task"), fields.get("run"))))
        return cls(path, fields["subject"], fields.get("session", ""), run)
