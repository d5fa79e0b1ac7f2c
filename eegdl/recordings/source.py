"""The base class of data sets."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from pydantic import NonNegativeFloat, PositiveFloat

from eegdl.dsp.quality import Quality
from eegdl.dsp.resampling import Resampling
from eegdl.errors import InputError, listing
from eegdl.progress import progress
from eegdl.recordings.bad_channels import (
    BadChannels,
    Faults,
    bad_nearly_everywhere,
    faults_of,
    measure_channels,
)
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.formats.contents import is_named
from eegdl.recordings.origin import dataset_key
from eegdl.recordings.recording import NO_CLEANING, Cleaning, Recording
from eegdl.settings.describe import RecordsArguments
from eegdl.settings.selections import (
    Names,
    as_setting,
    in_natural_order,
    parse_names,
    select_names,
)

Crop = tuple[NonNegativeFloat, PositiveFloat | None] | PositiveFloat
Needs = Callable[[str, str], bool]


@dataclass(frozen=True)
class Acquisition:
    """How a run's data was recorded. A login checks and prepares new recordings to match."""

    lowest_sfreq: float | None = None  # In Hz, before resampling
    reference: tuple[str, ...] = ()  # The channels whose mean was subtracted
    events: tuple[str, ...] = ()  # Those that started windows, if the settings do not name them
    dropped: tuple[str, ...] = ()  # The channels that were bad nearly everywhere


class Source(RecordsArguments, ABC):
    """A data set, restricted to some subjects, runs and channels, at one sampling rate.

    Each recording is cropped, repaired, cleaned, reduced to the channels and resampled, in that
    order. ``Folder`` describes the parameters. ``load`` sets ``notes``, ``missing``, ``dropped``,
    ``groups`` and ``acquisition``.
    """

    name: ClassVar[str]
    is_simulated: ClassVar[bool] = False
    is_public: ClassVar[bool] = False  # Whether a subject's name means one person in every copy
    same_day: bool | None = None  # As for Folder. None if nobody has stated it.
    events: tuple[str, ...] = ()
    event_offset = 0.0
    bad_channels: BadChannels = "repair"
    resampling: Resampling = "sharp"
    crop_from: tuple[str, ...] = ()
    required: Sequence[str] = ()  # Channels that earlier weights need, and that are never dropped

    def __init__(
        self,
        subjects: Names | None,
        runs: Names | None,
        channels: Names | None,
        sfreq: float | None,
        crop: Crop | None = None,
        exclude: Names | None = None,
        cleaning: Cleaning = NO_CLEANING,
        interpolate: bool = False,
    ) -> None:
        self.crop = (0.0, crop) if isinstance(crop, int | float) else crop or (0.0, None)
        self.subjects = subjects
        self.exclude = None if exclude == [] else exclude
        self.runs = runs
        self.channels = None if channels is None else parse_names(channels, "data.channels")
        self.sfreq = sfreq
        self.cleaning = cleaning
        self.interpolate = interpolate
        self.dropped: Faults = {}
        self.groups: dict[str, dict[str, str]] = {}  # For each attribute, each subject's group
        self.notes: list[str] = []
        self.missing: dict[str, list[str]] = {}  # Names of the files not found, by subject
        self.acquisition = Acquisition()

    @property
    def title(self) -> str:
        """The data's name in captions."""
        return self.name

    def usual_runs(self, stacked: bool) -> Names | None:
        """The default runs, if any. A ``stacked`` input, such as a Cube-Code, spans several."""
        return None

    def load(
        self,
        fallback_runs: Names | None = None,
        needs: Needs = lambda subject, run: True,
        allow_missing: bool = False,
    ) -> list[Recording]:
        """Find the selected recordings, and give them the same channels and rate.

        Parameters
        ----------
        fallback_runs
            The runs to load if the source's own ``runs`` is ``None``. By default, `usual_runs`.
        needs
            ``needs(subject, run)`` says whether the caller uses that run. Other runs are left
            out, so their files may be missing.
        allow_missing
            Whether to go on without the files that a public data set should have, but lacks.

        Returns
        -------
        The recordings, ordered by subject, session and run. Signals are read on demand.
        """
        fallback_runs = self.usual_runs(False) if fallback_runs is None else fallback_runs
        recordings = self._find(fallback_runs if self.runs is None else self.runs, needs)
        if self.missing and not (allow_missing and recordings):
            raise self._missing_error()
        if not recordings:
            raise InputError("data.runs has none of the protocol's runs.\nLeave data.runs out.")
        self._require_events(recordings)
        channels = self.channels or self._usual_channels(recordings)
        key = dataset_key(
            self.name, self.is_public, getattr(self, "root", None), getattr(self, "seed", None)
        )
        recordings = [replace(each, origin=each.origin or (key, each)) for each in recordings]
        recordings = [*map(self._cropped, recordings)]
        if self.bad_channels == "repair":
            recordings = self._screened(recordings, channels)
            channels = _without(channels, self.dropped)
        cleaning = self._cleaning_of(recordings)
        recordings = [self._cleaned(each, cleaning) for each in recordings]
        if self.interpolate:
            recordings = [each.interpolate(channels) for each in recordings]
        recordings = [each.pick(channels) for each in recordings]
        lowest_sfreq = min(each.sfreq for each in recordings)
        events, dropped = self.acquisition.events, tuple(self.dropped)
        self.acquisition = Acquisition(lowest_sfreq, cleaning.reference, events, dropped)
        if self.sfreq is not None:
            return [recording.resample(self.sfreq, self.resampling) for recording in recordings]
        _check_one_rate(recordings)
        return recordings

    def _cleaning_of(self, recordings: Sequence[Recording]) -> Cleaning:
        if "average" in map(key_of, self.cleaning.reference):
            return replace(self.cleaning, reference=_common_channels(recordings))
        return self.cleaning

    def _screened(self, recordings: list[Recording], channels: Sequence[str]) -> list[Recording]:
        """Drop the channels that are bad nearly everywhere, and repair the other bad ones."""
        channels = self.required or channels
        used = {*map(key_of, (*channels, *self._cleaning_of(recordings).reference))}
        named = (*(self.channels or ()), *self.cleaning.reference, *self.required)

        def judged(recording: Recording) -> list[str]:
            # Every channel enters an interpolation.
            return [name for name in recording.channels if self.interpolate or key_of(name) in used]

        qualities = [*map(self._quality, progress(recordings, "Checking channels", "file"))]
        found = [faults_of(r, q, judged(r)) for r, q in zip(recordings, qualities, strict=True)]
        dropped = bad_nearly_everywhere(found, channels)
        self.dropped = {name: dropped[name] for name in _without([*dropped], named)}
        kept = (each.pick(_without(each.channels, self.dropped)) for each in recordings)
        pairs = zip(kept, qualities, strict=True)
        return [r.screened(judged(r), faults_of(r, q, judged(r))) for r, q in pairs]

    def _quality(self, recording: Recording) -> dict[str, Quality]:
        return measure_channels(recording, use_cache=True)

    def _use_events(self, events: Names | None, offset: float, crop_from: Names | None) -> None:
        self.events, self.crop_from = (
            () if names is None else tuple(parse_names(names, f"data.{key}"))
            for key, names in {"events": events, "crop_from": crop_from}.items()
        )
        self.event_offset = offset

    @property
    def _seconds_to_read(self) -> float | None:
        return None if self.crop_from else self.crop[1]

    def _first_event(self, recording: Recording) -> float | None:
        times = (at for name, at in recording.markers.items() if is_named(name, self.crop_from))
        return min(times, default=None) if self.crop_from else 0.0

    def _require_events(self, recordings: Sequence[Recording]) -> None:
        is_lacking = {
            "events": self.events and not any(each.events for each in recordings),
            "crop_from": all(self._first_event(each) is None for each in recordings),
        }
        for key in (key for key, lacks in is_lacking.items() if lacks):
            known = in_natural_order(name for each in recordings for name in each.markers)
            choices = f"Choose data.{key} from {listing(known, 12)}, or set" if known else "Set"
            raise InputError(
                f"The data has no event {listing(getattr(self, key))}.\n{choices} data.{key}=null."
            )

    def _cropped(self, recording: Recording) -> Recording:
        """Crop a recording. One that lacks the ``crop_from`` event gives no window."""
        if (first := self._first_event(recording)) is None:
            return replace(recording, events=(), event_names=())
        start, stop = self.crop
        return recording.crop(first + start, stop and first + stop)

    def _chosen_runs(self, runs: Names | None, available: Iterable[str]) -> list[str]:
        """Select runs. An error names the setting that asked for them."""
        key = "protocol.*_runs" if self.runs is None else "data.runs"
        return select_names(runs, in_natural_order(available), key)

    def _chosen_subjects(self, available: Sequence[str]) -> list[str]:
        """Apply ``subjects`` and ``exclude`` to the subjects that the data set has."""
        excluded = set()
        if self.exclude is not None:
            excluded = set(select_names(self.exclude, available, "data.exclude"))
        selected = select_names(self.subjects, available, "data.subjects")
        if not (chosen := [each for each in selected if each not in excluded]):
            raise InputError("data.exclude leaves nobody.\nExclude fewer subjects.")
        return chosen

    def _cleaned(self, recording: Recording, cleaning: Cleaning) -> Recording:
        return recording if cleaning == NO_CLEANING else recording.clean(cleaning)

    def _usual_channels(self, recordings: Sequence[Recording]) -> Sequence[str]:
        """The most common set of channels. Extra channels are reported in ``notes``."""
        sets = [frozenset(map(key_of, each.channels)) for each in recordings]
        usual = Counter(sets).most_common(1)[0][0]
        names = (name for each in recordings for name in each.channels)
        if extra := in_natural_order(name for name in names if key_of(name) not in usual):
            self.notes.append(f"Channels that only some files have are left out: {listing(extra)}.")
        return recordings[sets.index(usual)].channels

    def _missing_error(self) -> InputError:
        files = [name for names in self.missing.values() for name in names]
        return InputError(
            f"data.root lacks {listing(files, 4)}.\nAdd the files, narrow data.runs, or leave "
            f"their subjects out with {as_setting('data.exclude', self.missing)}."
        )

    @abstractmethod
    def _find(self, runs: Names | None, needs: Needs) -> list[Recording]:
        """Return the selected recordings, ordered by subject, session and run."""


def _without(channels: Sequence[str], others: Iterable[str]) -> list[str]:
    keys = {*map(key_of, others)}
    return [name for name in channels if key_of(name) not in keys]


def _common_channels(recordings: Sequence[Recording]) -> tuple[str, ...]:
    """The channels that all recordings have. Others in an average could identify files."""
    everywhere = set.intersection(*({*map(key_of, each.channels)} for each in recordings))
    return tuple(name for name in recordings[0].channels if key_of(name) in everywhere)


def _check_one_rate(recordings: Sequence[Recording]) -> None:
    usual, n_usual = Counter(recording.sfreq for recording in recordings).most_common(1)[0]
    odd = [recording for recording in recordings if recording.sfreq != usual]
    if odd:
        rates = " or ".join(f"{rate:g}" for rate in sorted({each.sfreq for each in odd}))
        setting = as_setting("data.exclude", in_natural_order(each.subject for each in odd))
        verb, pronoun = ("is", "it") if len(odd) == 1 else ("are", "them")
        others = "recording" if n_usual == 1 else f"{n_usual} recordings"
        raise InputError(
            f"{listing((each.name for each in odd), 3)} {verb} sampled at {rates} Hz, "
            f"the other {others} at {usual:g} Hz.\n"
            f"Set data.sfreq={usual:g} to resample {pronoun}, "
            f"or leave {pronoun} out with {setting}."
        )
