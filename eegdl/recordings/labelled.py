"""Find the recordings in files whose own columns or arrays name the subjects."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from eegdl.errors import InputError
from eegdl.progress import progress
from eegdl.recordings.discovery import NoLayout
from eegdl.recordings.formats.contents import Hints, NotEEG
from eegdl.recordings.formats.file import read_parts
from eegdl.recordings.formats.kinds import kind_of, stem_of
from eegdl.recordings.formats.people import label_keys
from eegdl.recordings.formats.variables import label_files, may_hold_everybody
from eegdl.recordings.metadata import FileMetadata, read_labelled
from eegdl.recordings.recording_file import RecordingFile


def labelled_hints(path: Path, hints: Hints) -> Hints:
    """Outside a person's folder, ``y.npy`` names the people, unless another file beside it does."""
    beside, key = label_files(path), hints.subject_key
    if not key and not label_keys(beside, hints, path) and "subjects" not in hints.axes:
        names = ("groups", "ids", "id", "y", "labels", "label") if may_hold_everybody(path) else ()
        key = next((name for name in names if name in beside), None)
    return replace(hints, subject_key=key, by_labels=True)


def labelled_recordings(
    failure: NoLayout, root: Path, hints: Hints
) -> dict[RecordingFile, FileMetadata]:
    """Read the files that no layout has placed. ``failure`` is raised if they name nobody either.

    Unless a file says otherwise, its folder is the session, and its name is the run.
    """
    found: dict[RecordingFile, FileMetadata] = {}
    paths = [
        each for each in failure.paths if kind_of(each) in ("text", "arrays", "arff", "archive")
    ]
    for path in progress(paths, "Reading", "file"):
        try:
            parts = read_labelled(path, own := labelled_hints(path, hints))
        except NotEEG:
            if path == root:
                raise
            continue
        except InputError as error:
            if failure.has_proposal and not (found or _names_subjects(path, hints)):
                raise failure from error
            raise
        if not all(labels.subject for labels, _ in parts):
            if found or own.subject_key:
                raise InputError(f"{path} names no subject.\nAdd its labels, or move it away.")
            raise failure
        folder = "/".join(path.relative_to(root).parts[:-1])
        for labels, metadata in parts:
            session = labels.session or folder
            # Each of several files keeps its name, so that their runs stay apart.
            names = (stem_of(path) * (len(paths) > 1 or not labels.run), labels.run)
            place = labels.subject, session, "-".join(filter(None, names))
            found[RecordingFile(path, *place, labels=labels)] = metadata
    if not found:
        raise failure
    return found


def _names_subjects(path: Path, hints: Hints) -> bool:
    """Whether a file that cannot be read as it is would name its subjects, given any rate."""
    with suppress(InputError):
        lenient = replace(labelled_hints(path, hints), file_sfreq=256.0, default_unit="uV")
        return all(labels.subject for labels in read_parts(path, lenient))
    return bool(label_files(path)) and may_hold_everybody(path)
