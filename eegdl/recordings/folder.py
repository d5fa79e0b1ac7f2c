"""A folder of the user's own recordings."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from pydantic import PositiveFloat

from eegdl.dsp.resampling import Resampling
from eegdl.errors import InputError, listing
from eegdl.files import default_cache_dir, with_home
from eegdl.progress import progress
from eegdl.recordings.attributes import find_groups
from eegdl.recordings.bad_channels import BadChannels
from eegdl.recordings.discovery import NoLayout, find_files
from eegdl.recordings.formats import dates
from eegdl.recordings.formats.contents import Hints, NotEEG, Undescribed
from eegdl.recordings.formats.file import ENDINGS, kind_of, read_file, read_parts, stem_of
from eegdl.recordings.formats.people import label_files, label_keys, may_hold_everybody
from eegdl.recordings.metadata import (
    FileMetadata,
    noticed,
    ranked_problems,
    read_labelled,
    read_metadata,
    read_part,
)
from eegdl.recordings.origin import shared_signal
from eegdl.recordings.places import RecordingFile, start_time, with_common_names, with_one_spelling
from eegdl.recordings.recording import Cleaning, Offset, Recording
from eegdl.recordings.source import Crop, Needs, Source
from eegdl.recordings.top_folders import require_people
from eegdl.settings.selections import Names, in_natural_order

FoundFile = tuple[RecordingFile, FileMetadata]


class Folder(Source):
    """The user's own recordings, in any supported file format.

    Subjects, sessions and runs come from a manifest, a pattern, BIDS names, the subfolders, or
    the files' own columns and arrays. Parameters of the same name mean the same in every source.

    Parameters
    ----------
    root
        The folder of recordings, or one file that holds several people. It is required.
    subjects
        Such as ``"1-20"`` or ``[1, 2, 5]``. ``None`` selects all.
    runs
        Runs to load. ``None`` leaves the choice to the caller of ``load``.
    channels
        Channels to keep, in this order. ``None`` selects the most common set of EEG channels.
    sfreq
        Rate in Hz to resample to. With ``None``, all files must have the same rate.
    pattern
        A template for file paths, such as ``{subject}_{task}_{session}_{run}``.
    manifest
        A table of ``path`` and ``subject``, and optionally ``session``, ``run`` and ``start_time``.
        Further columns, and those of a ``participants.tsv``, put the subjects into groups.
    file_sfreq
        Sampling rate of the files in Hz. It overrides the rate in their headers.
    unit
        Unit of the signal. It overrides a file's unit, unless only the file's is plausible for EEG.
    columns
        Names of all columns, for files without a usable header.
    variable
        The array or XDF stream to read, for files that hold several.
    events
        Annotations, markers or columns at which windows start, or ``"all"``.
    event_offset
        Seconds from an event to the start of its window.
    offset
        Whether to subtract each channel's mean. ``"auto"`` does so if any mean exceeds ±200 µV.
    highpass, notch
        The cutoff of a high-pass filter, and the mains frequency to remove, in Hz.
    reference
        Channels to re-reference to, or ``"average"`` for the channels that all files have.
    crop
        ``(start, stop)`` in seconds: use only this stretch of each recording. ``stop`` may be
        ``None``, and a single number is a ``stop``.
    exclude
        Subjects to leave out. ``Folder`` also takes the ends of paths, with ``*`` for any text.
    same_day
        For files without start times: whether a subject's sessions are all from one day
        (``True``), or each from another day (``False``).
    axes
        The order of an array's axes, from ``"subjects"``, ``"epochs"``, ``"channels"`` and
        ``"time"``. Subjects are numbered from 1.
    interpolate
        Whether to interpolate those of ``channels`` that the recordings lack.
    crop_from
        Events, or ``"all"``. The times of ``crop`` then count from the first of them.
    subject_key
        The column or array that names the people in one file, if it is not called ``subject``.
    bad_channels
        ``"repair"`` finds dead, clipped, very noisy and marked channels. One that is bad in nearly
        all recordings is dropped, unless ``channels`` names it, and the others are estimated from
        the good ones. ``"keep"`` leaves them as they are.
    resampling
        ``"sharp"`` resamples each stretch between gaps and bad spans alone, without aliasing.
        ``"plain"`` is SciPy's ``resample_poly`` on the whole recording, which older models need.
    """

    name = "folder"

    def __init__(
        self,
        root: Path | None = None,
        subjects: Names | None = None,
        runs: Names | None = None,
        channels: Names | None = None,
        sfreq: PositiveFloat | None = None,
        pattern: str | None = None,
        manifest: Path | None = None,
        file_sfreq: PositiveFloat | None = None,
        unit: Literal["uV", "µV", "mV", "V", "nV"] | None = None,
        columns: Sequence[str] | None = None,
        variable: str | None = None,
        events: Names | None = None,
        event_offset: float = 0.0,
        offset: Offset = "auto",
        highpass: PositiveFloat | None = None,
        notch: PositiveFloat | None = None,
        reference: Names | None = None,
        crop: Crop | None = None,
        exclude: Names | None = None,
        same_day: bool | None = None,
        axes: Sequence[Literal["subjects", "epochs", "channels", "time"]] | None = None,
        interpolate: bool = False,
        crop_from: Names | None = None,
        subject_key: str | None = None,
        bad_channels: BadChannels = "repair",
        resampling: Resampling = "sharp",
    ) -> None:
        listed = [] if exclude is None else exclude if isinstance(exclude, list) else [exclude]
        self._excluded_files = [str(each) for each in listed if _names_files(str(each))]
        if self._excluded_files:
            exclude = [each for each in listed if each not in self._excluded_files]
        cleaning = Cleaning.from_settings(offset, highpass, notch, reference)
        super().__init__(subjects, runs, channels, sfreq, crop, exclude, cleaning, interpolate)
        self.bad_channels, self.resampling = bad_channels, resampling
        if root is None:
            raise InputError("data=folder needs a folder.\nSet data.root=DIR.")
        self.root, self.same_day = with_home(root), same_day
        self.pattern, self.manifest = pattern, manifest
        self._use_events(events, event_offset, crop_from)
        named = (*(self.channels or ()), *cleaning.reference)
        order = tuple(axes or ())
        if order and (len(set(order)) < len(order) or "time" not in order):
            raise InputError("data.axes needs time, and each axis once.\nTry [channels,time].")
        self.hints = Hints(
            file_sfreq=file_sfreq,
            unit=unit,
            columns=tuple(columns or ()),
            channels=named,
            variable=variable,
            events=self.events,
            max_seconds=self._seconds_to_read,
            axes=order,
            subject_key=subject_key,
        )
        self.layout = ""

    @property
    def title(self) -> str:
        return self.root.resolve().name or self.name

    def metadata(
        self, errors: list[str] | None = None, runs: Names | None = None
    ) -> list[FoundFile]:
        """Each selected file with its metadata, in order. This also sets ``layout`` and ``notes``.

        If ``errors`` is given, it collects the messages of unreadable files, and none is raised.
        If the paths name the runs, only ``runs`` are read, by default the source's own.
        """
        try:
            scan = find_files(self.root, self.pattern, self.manifest, self.hints.subject_key)
        except NoLayout as error:
            return self._labelled(error)
        self.layout, files, unassigned, notes = scan
        files = self._chosen_files(files)
        if self.layout != "folders":
            available = (each.run or "1" for each in files)
            chosen = self._chosen_runs(self.runs if runs is None else runs, available)
            files = [each for each in files if (each.run or "1") in chosen]
        metadata, not_eeg = self._read_all([each.path for each in files], errors)
        self.notes = notes
        if skipped := [*not_eeg, *unassigned]:
            names = listing((path.relative_to(self.root) for path in skipped), 4)
            self.notes.append(f"Skipped (not EEG, or not assigned to a subject): {names}.")
        self.notes += noticed(
            {self.name_of(f): metadata[f.path] for f in files if f.path in metadata}
        )
        files = [each for each in files if each.path in metadata]
        if self.layout == "folders" and files:
            require_people(files, self.root)
        named, renamings = with_common_names(files, self.layout == "folders") if files else ([], [])
        self.notes += renamings
        return self._with_start_times(named, [metadata[each.path] for each in named])

    def _labelled(self, error: NoLayout) -> list[FoundFile]:
        """Take the subjects from the files' own labels, since their paths give none."""
        found = _labelled_recordings(error, self.root, self.hints)
        self.layout, self.notes = "labels", noticed({self.name_of(f): m for f, m in found.items()})
        by_part = {(each.path, each.labels): metadata for each, metadata in found.items()}
        files, spellings = with_one_spelling([*found])
        named, renamings = with_common_names(self._chosen_files(files), may_rename=True)
        self.notes += spellings + renamings
        return self._with_start_times(named, [by_part[each.path, each.labels] for each in named])

    def copies(self, found: Sequence[FoundFile]) -> list[str]:
        """Describe each pair of files that share signal in the most common channels."""
        recordings = [self._recording(*each) for each in found]
        usual = Counter(tuple(sorted(r.channels)) for r in recordings).most_common(1)[0][0]
        complete = [each.pick(usual) for each in recordings if {*usual} <= {*each.channels}]
        return [*map(str, shared_signal(complete, default_cache_dir()))]

    def name_of(self, entry: RecordingFile) -> str:
        """A file's name in messages: its path, relative to the root if possible."""
        path, folder = entry.path, self.root.parent if entry.path == self.root else self.root
        name = (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
        return f"{name} ({', '.join(filter(None, entry.labels))})" if entry.labels else name

    def _read_all(
        self, paths: list[Path], errors: list[str] | None
    ) -> tuple[dict[Path, FileMetadata], list[Path]]:
        """Return the metadata of the recordings, and the paths that hold no EEG."""
        metadata, failures = {}, {}
        may_skip = self.layout in ("folders", "pattern")
        for path in progress(paths, "Reading", "file"):
            try:
                metadata[path] = read_metadata(path, self.hints)
            except InputError as error:
                if errors is None and not (may_skip and isinstance(error, NotEEG | Undescribed)):
                    raise
                failures[path] = error
        folders, endings = {p.parent for p in metadata}, {p.suffix.lower() for p in metadata}
        skipped = []
        for path, failure in failures.items():
            # Bare numbers beside a recording in another format are its labels or markers.
            is_companion = path.parent in folders and path.suffix.lower() not in endings
            is_other = isinstance(failure, (NotEEG, Undescribed) if is_companion else NotEEG)
            if may_skip and is_other:
                skipped.append(path)
            elif errors is None:
                raise failure
            else:
                errors.append(str(failure))
        if not metadata and not errors:
            raise InputError(
                f"There is no EEG under {self.root}. For instance, {failures[skipped[0]]}"
            )
        return metadata, skipped

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        found = self.metadata(runs=runs)
        chosen = self._chosen_runs(runs, (each.run for each, _ in found))
        found = [(f, m) for f, m in found if f.run in chosen and needs(f.subject, f.run)]
        # A run has its own notes on the repair, and on the flawed windows that are left.
        repaired = ("flat", "clipped", "marked") if self.bad_channels == "repair" else ()
        problems = ranked_problems({self.name_of(f): each for f, each in found}, repaired)
        self.notes += [f"Reading found {each}." for each in problems]
        self.groups, notes = find_groups(self.root, [each for each, _ in found])
        self.notes += notes
        return [self._recording(*each) for each in found]

    def _recording(self, entry: RecordingFile, metadata: FileMetadata) -> Recording:
        read = partial(read_file, entry.path, self.hints)
        if entry.labels:
            hints = _labelled_hints(entry.path, self.hints)
            read = partial(read_part, entry.path, hints, entry.labels, metadata.fingerprint)
        return metadata.recording(entry.place, self.name_of(entry), read, self.event_offset)

    def _cleaned(self, recording: Recording, cleaning: Cleaning) -> Recording:
        # Stored runs identify their recordings by a signature of exactly this form.
        cleaned = recording.clean(cleaning)
        return replace(cleaned, signature=f"{cleaned.signature} {self.event_offset}")

    def _chosen_files(self, files: list[RecordingFile]) -> list[RecordingFile]:
        subjects = set(self._chosen_subjects(in_natural_order(each.subject for each in files)))
        excluded: set[Path] = set()
        for name in self._excluded_files:
            if not (paths := {each.path for each in files if each.path.absolute().match(name)}):
                raise InputError(
                    f"data.exclude names {name}, and there is no such file.\n"
                    f"Give a subject, or the end of a path such as {self.name_of(files[0])}."
                )
            excluded |= paths
        if not (files := [f for f in files if f.subject in subjects and f.path not in excluded]):
            raise InputError("data.exclude leaves no file.\nExclude fewer.")
        return files

    def _with_start_times(
        self, files: list[RecordingFile], metadata: list[FileMetadata]
    ) -> list[FoundFile]:
        stated = (each.stated_time for each in files if each.stated_time)
        if unclear := [text for text in stated if not dates.in_text(text)]:
            self.notes.append(
                f"{len(unclear)} time(s) in the manifest are ambiguous or anonymised, and are not "
                f"used: {listing(unclear, 2)}. Write them like 2024-03-01 09:30."
            )
        subjects = [each.subject for each in files]
        own = dates.without_placeholders(subjects, [each.start_time for each in metadata])
        return [
            (each, found.model_copy(update={"start_time": start_time(each, time, self.root)}))
            for each, found, time in zip(files, metadata, own, strict=True)
        ]


def _names_files(text: str) -> bool:
    return "*" in text or text.lower().endswith(ENDINGS)


def _labelled_hints(path: Path, hints: Hints) -> Hints:
    """Take the subjects from a file such as ``y.npy``, unless there is a ``subjects.npy``."""
    beside, key = label_files(path), hints.subject_key
    if not key and not label_keys(beside, hints, path) and "subjects" not in hints.axes:
        names = ("groups", "ids", "id", "y", "labels", "label") if may_hold_everybody(path) else ()
        key = next((name for name in names if name in beside), None)
    return replace(hints, subject_key=key, by_labels=True)


def _labelled_recordings(
    failure: NoLayout, root: Path, hints: Hints
) -> dict[RecordingFile, FileMetadata]:
    """Read files whose columns or arrays name the subjects. Raise ``failure`` if none does.

    Unless a file says otherwise, its folder is the session, and its name is the run.
    """
    found: dict[RecordingFile, FileMetadata] = {}
    paths = [p for p in failure.paths if kind_of(p) in ("text", "arrays", "arff", "archive")]
    for path in progress(paths, "Reading", "file"):
        try:
            parts = read_labelled(path, own := _labelled_hints(path, hints))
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
    """Whether an unreadable file would name its subjects if its rate and unit were known."""
    with suppress(InputError):
        lenient = replace(_labelled_hints(path, hints), file_sfreq=256.0, default_unit="uV")
        return all(labels.subject for labels in read_parts(path, lenient))
    return bool(label_files(path)) and may_hold_everybody(path)
