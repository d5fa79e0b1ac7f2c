"""Recordings that a Python program already holds."""

import csv
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import mne
import numpy as np
from numpy.typing import ArrayLike

from eegdl.dsp.quality import Quality
from eegdl.errors import InputError, listing
from eegdl.recordings.bad_channels import measure_channels
from eegdl.recordings.folder import Folder
from eegdl.recordings.formats.contents import runs_of
from eegdl.recordings.formats.people import grouped, texts_of
from eegdl.recordings.formats.units import factor_of
from eegdl.recordings.places import RecordingFile
from eegdl.recordings.recording import Pipeline, Recording
from eegdl.recordings.source import Needs, Source
from eegdl.settings.selections import Names, in_natural_order


class RecordingList(Source):
    """A source made of ``Recording`` objects, at most one for each subject, session and run."""

    name = "recordings"

    def __init__(self, recordings: Sequence[Recording]) -> None:
        super().__init__(None, None, None, None)
        if not recordings or not all(isinstance(each, Recording) for each in recordings):
            raise InputError(
                "recordings is empty, or holds something other than Recording objects.\n"
                "Give a source such as Folder(DIR), its load(), or {subject: {session: raw}}."
            )
        self.recordings = recordings
        self.is_simulated = any(each.fingerprint.startswith("simulated") for each in recordings)  # type: ignore[misc]
        names = Counter(f"{each.subject}/{each.session}/{each.run}" for each in recordings)
        counts = names + Counter(f"the fingerprint {each.fingerprint!r}" for each in recordings)
        if shared := [name for name, count in counts.items() if count > 1]:
            raise InputError(
                f"Several recordings share {listing(shared, 3)}.\n"
                "Give each its own subject, session and run, and its own fingerprint."
            )

    def _usual_channels(self, recordings: Sequence[Recording]) -> Sequence[str]:
        return recordings[0].channels

    def _screened(self, recordings: list[Recording], channels: Sequence[str]) -> list[Recording]:
        """Recordings that a source has loaded stay as its ``bad_channels`` has left them."""
        if all(each.origin and isinstance(each.read, Pipeline) for each in self.recordings):
            return recordings
        return super()._screened(recordings, channels)

    def _quality(self, recording: Recording) -> dict[str, Quality]:
        return measure_channels(recording)  # Changes in memory cannot be detected, so no cache.

    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        chosen = self._chosen_runs(runs, (each.run for each in self.recordings))
        by_name = {f"{r.subject}\0{r.session}\0{r.run}": r for r in self.recordings}
        ordered = (by_name[name] for name in in_natural_order(by_name))
        return [each for each in ordered if each.run in chosen and needs(each.subject, each.run)]


class SavedObjects(Folder):
    """The folder of ``saved_to_files``. Messages name subject, session and run, not the file."""

    @property
    def title(self) -> str:
        return RecordingList.name

    def name_of(self, entry: RecordingFile) -> str:
        return "/".join(filter(None, entry.place))


@contextmanager
def saved_to_files(recordings: Any) -> Iterator[str]:
    """Yield a temporary folder of FIF files, so that MNE objects are checked as any file is.

    ``recordings`` holds ``Raw`` or ``Epochs`` by subject, and optionally by session and run. Or it
    is a data set of MOABB or braindecode.
    """
    with tempfile.TemporaryDirectory() as root:
        rows = [["path", "subject", "session", "run"]]
        for number, (names, data) in enumerate(_leaves(_as_mapping(recordings))):
            name = f"{number}_{'epo' if isinstance(data, mne.BaseEpochs) else 'raw'}.fif"
            data.save(Path(root, name), fmt="double", verbose="error")
            rows.append([name, *names])
        with Path(root, "manifest.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        yield root


def from_arrays(
    signals: ArrayLike,
    subjects: ArrayLike,
    sfreq: float,
    *,
    channels: Sequence[str] | None = None,
    sessions: ArrayLike | None = None,
    runs: ArrayLike | None = None,
    events: ArrayLike | None = None,
    unit: str = "uV",
) -> dict[str, dict[str, dict[str, Any]]]:
    """Arrange labelled epochs as the recordings of ``run_experiment`` or ``train_on``.

    Parameters
    ----------
    signals
        ``(n_epochs, n_chans, n_times)``. Each person's epochs should be in their order in time.
    subjects
        ``(n_epochs,)``: the person of each epoch.
    sfreq
        Sampling rate in Hz.
    channels
        The channels' names. The default is ``Ch1``, ``Ch2`` and so on.
    sessions, runs, events
        ``(n_epochs,)``: the session, the run and the class of each epoch.
    unit
        ``"uV"``, ``"mV"`` or ``"V"``.

    Returns
    -------
    MNE's ``Epochs``, as ``{subject: {session: {run: epochs}}}``.
    """
    array, given = np.asarray(signals), {"session": sessions, "run": runs, "event": events}
    labels = {k: texts_of(v) for k, v in (given | {"subject": subjects}).items() if v is not None}
    numbered = (f"Ch{n + 1}" for n in range(array.shape[1] if array.ndim > 1 else 0))
    names = [*map(str, numbered if channels is None else channels)]
    sizes = {(len(each), len(names)) for each in labels.values()}
    if array.ndim != 3 or not array.size or sizes != {array.shape[:2]}:
        raise InputError(
            f"signals has the shape {array.shape}, with {len(labels['subject'])} subjects.\nGive "
            "epochs by channels by time, labels for each epoch, and a name for each channel."
        )
    if not all(labels["subject"]):
        raise InputError("subjects has an empty or NaN label.\nLeave those epochs out.")
    if not (factor := factor_of(unit)):
        raise InputError(f"unit={unit!r} is not a voltage.\nGive uV, mV or V.")
    info, recordings = mne.create_info(names, sfreq, "eeg"), dict[str, dict[str, Any]]()
    for (subject, session, run), rows in grouped(labels, True).items():
        own = labels["event"][rows] if "event" in labels else ["epoch"] * len(rows)
        classes, codes = np.unique(own, return_inverse=True)
        marks = np.c_[np.arange(len(rows)) * array.shape[2], 0 * codes, codes + 1]
        ids = {name: n for n, name in enumerate(classes.tolist(), 1)}
        epochs = mne.EpochsArray(
            array[rows] * (factor * 1e-6), info, marks, 0, ids, verbose="error"
        )
        recordings.setdefault(subject, {}).setdefault(session or "1", {})[run or "1"] = epochs
    return recordings


def holds_mne_objects(recordings: Any) -> bool:
    """Whether ``saved_to_files`` takes this."""
    is_dataset = hasattr(recordings, "subject_list") or hasattr(recordings, "datasets")
    return isinstance(recordings, Mapping) or is_dataset


def _as_mapping(recordings: Any) -> Any:
    """Data sets are recognized by their attributes, to avoid importing MOABB and braindecode."""
    if hasattr(recordings, "subject_list"):
        return recordings.get_data()
    if not hasattr(recordings, "datasets"):
        return recordings
    tree: dict[str, dict[str, Any]] = {}
    for part in recordings.datasets:
        if "subject" not in (labels := {} if part.description is None else part.description):
            raise InputError(
                "The data set's description has no subject.\nAdd it with set_description."
            )
        runs = tree.setdefault(labels["subject"], {}).setdefault(labels.get("session", 1), {})
        run = "-".join(str(labels[key]) for key in ("task", "run") if key in labels)
        name = run if run and run not in runs else f"{run}-{len(runs) + 1}".lstrip("-")
        runs[name] = part.windows if hasattr(part, "windows") else _windowed_raw(part)
    return tree


def _windowed_raw(part: Any) -> mne.io.BaseRaw:
    """braindecode keeps the whole recording beside its windows, so the rest is marked as bad."""
    if not hasattr(part, "crop_inds"):
        return part.raw
    raw, is_outside = part.raw.copy(), np.ones(part.raw.n_times, dtype=bool)
    for _, start, stop in part.crop_inds:
        is_outside[start:stop] = False
    for start, stop in np.reshape(runs_of(is_outside), (-1, 2)) / raw.info["sfreq"]:
        raw.annotations.append(raw.first_time + start, stop - start, "BAD_outside")
    return raw


def _leaves(node: Any, names: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if names and isinstance(node, mne.io.BaseRaw | mne.BaseEpochs):
        yield names, node
    elif isinstance(node, Mapping) and len(names) < 3:
        for name, child in node.items():
            yield from _leaves(child, (*names, str(name)))
    else:
        raise InputError(
            f"recordings{''.join(f'[{name!r}]' for name in names)} is a {type(node).__name__}.\n"
            "Give {subject: raw}, {subject: {session: raw}} or {subject: {session: {run: raw}}}."
        )
