"""Make the tested recordings, earlier weights and background cohorts suit one model."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from eegdl.datamodules import DataModule
from eegdl.datamodules.placement import NoWindows
from eegdl.dsp.resampling import Resampling
from eegdl.errors import InputError, listing
from eegdl.models.warm_start import TrainedInput
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.recordings import Recording, Source
from eegdl.recordings.bad_channels import bad_channel_notes
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.origin import is_known
from eegdl.runs.same_people import SeenIndex
from eegdl.settings.selections import as_setting
from eegdl.settings.start import read_description, start_folder
from eegdl.training.provenance import as_seen, channel_hashes, origin_of

_CLEANING = ("highpass", "notch", "reference")


@dataclass
class Matched:
    """Tested and background recordings at one sampling rate.

    Background subjects are renamed to ``cohort/name``. ``settings`` holds the ``data.channels`` and
    ``data.sfreq`` that reproduce ``tested``. ``changes`` lists the lossy ones, as ``key=value``.
    """

    tested: Sequence[Recording] = ()
    cohorts: dict[str, list[Recording]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    resampling: Resampling = "sharp"

    def pool(
        self, data: DataModule, make_data: Callable[..., DataModule], is_free: Callable[[], bool]
    ) -> None:
        """Set ``data.pooled`` from the cohorts. Recordings without a window are left out.

        They get the tested channels, unless the model ``is_free`` to take any.
        """
        channels, others = data.channels, (c[0].channels for c in self.cohorts.values())
        keeps_channels = any(each != channels for each in others) and is_free()
        for name, cohort in self.cohorts.items():
            if not keeps_channels:
                cohort = self._with_channels(name, cohort, channels)
            self.cohorts[name] = [each.resample(data.sfreq, self.resampling) for each in cohort]
        own, dropped = [stack[0] for stack in data.stacks], set[int]()
        while self.cohorts and not data.pooled:
            parts = [[r for r in each if id(r) not in dropped] for each in self.cohorts.values()]
            for name, part in zip(self.cohorts, parts, strict=True):
                if len({each.subject for each in part}) < 2:
                    raise InputError(
                        f"background.{name} has fewer than two people with a usable window.\n"
                        "Add people to it, lower input.window, or leave it out."
                    )
            try:
                pooled = make_data(recordings=[each for part in [own, *parts] for each in part])
                numbers = tuple(n for n, part in enumerate([own, *parts]) for _ in part)
                pooled.table = replace(pooled.table, cohorts=numbers)
                data.pooled = pooled
                data.cohorts = [make_data(recordings=each) for each in parts if keeps_channels]
            except NoWindows as error:
                dropped |= {*map(id, error.recordings)}
                names = listing(each.name for each in error.recordings)
                self.notes.append(f"Left out of the background for lack of a window: {names}.")

    def _with_channels(
        self, name: str, cohort: list[Recording], channels: Sequence[str]
    ) -> list[Recording]:
        """Give a cohort the tested channels. The tested data never loses one for it."""
        if lacking := _lacking(channels, cohort[0]):
            if not _can_estimate(lacking, cohort[0]):
                shared = [each for each in channels if each not in lacking]
                fewer = f"set {as_setting('data.channels', shared)}, " if shared else ""
                raise InputError(
                    f"background.{name} lacks the channels {listing(lacking, 8)}, and they cannot "
                    f"be estimated from its own.\nUse model=pairnet, which takes any channels, "
                    f"{fewer}or leave the cohort out."
                )
            self.notes.append(f"background.{name} gets {listing(lacking, 8)} from its others.")
        return [each.interpolate(channels).pick(channels) for each in cohort]

    def leave_out_tested(
        self, data: DataModule, folds: Sequence[Fold], same_people: bool | None
    ) -> None:
        """Record tested subjects' cohort names in ``data.aliases``, so folds can exclude them."""
        for name, cohort in self.cohorts.items():
            # Public cohorts have no recording in common, so their signals need not be read.
            are_known = all(is_known(origin_of(r)[0]) for r in (*self.tested, *cohort))
            seen = [
                as_seen(each, [] if are_known else channel_hashes(each, data))
                for each in progress(cohort, f"Comparing background.{name}", "file")
            ]
            index = SeenIndex(data, seen, same_people)
            index.require_answer(f"background.{name} has")
            people = index.people()
            pairs = zip(cohort, seen, strict=True)
            found = {r.subject: people[each[:2]] for r, each in pairs if each[:2] in people}
            data.aliases = {**data.aliases, **found}
            for fold in folds:
                if len({r.subject for r in cohort} - data.tested_aliases(fold)) < 2:
                    raise InputError(
                        f"background.{name} has fewer than two people whom fold {fold.number} "
                        "does not test.\nLeave it out, or add other people to it."
                    )
            if found:
                self.notes.append(
                    f"background.{name} has {len(found)} people of the tested data. Each fold "
                    "leaves out those whom it tests."
                )

    def keep_channels(self, channels: Sequence[str], reason: str) -> None:
        """Select and order the tested channels. If some are dropped, a note gives ``reason``."""
        before = self.tested[0].channels
        self.tested = [each.pick(channels) for each in self.tested]
        if (now := self.tested[0].channels) != before:
            self.settings["channels"] = [*now]
        if {*now} != {*before}:
            self.changes.append(f"data.channels=[{','.join(now)}]")
            self.notes.append(f"The channels are {listing(now, 8)}, {reason}.")


def match(
    source: Source,
    recordings: Sequence[Recording],
    trained: TrainedInput | None,
    background: Mapping[str, Source],
    same_people: bool | None,
    narrows: bool = False,
) -> Matched:
    """Adapt the recordings to the input of ``trained`` weights, and load the cohorts.

    With ``narrows``, the recordings keep only the channels that every cohort has.
    """
    matched = Matched(recordings, resampling=source.resampling)
    if trained:
        _follow_weights(matched, source, trained)
    sfreq = matched.tested[0].sfreq
    for name, given in background.items():
        if same_people is not False:
            _require_one_source(source, name, given)
        cohort = copy(given)
        cohort.sfreq, cohort.notes = cohort.sfreq or sfreq, []
        with about_cohort(name):
            loaded, channels = cohort.load(), matched.tested[0].channels
            if cohort.interpolate:
                loaded = [each.interpolate(channels).pick(channels) for each in loaded]
        if narrows and (shared := [n for n in channels if not _lacking([n], loaded[0])]):
            matched.keep_channels(shared, f"which background.{name} has too")
        matched.cohorts[name] = [replace(r, subject=f"{name}/{r.subject}") for r in loaded]
        notes = *cohort.notes, *bad_channel_notes(cohort.dropped, loaded)
        matched.notes += [f"background.{name}: {each}" for each in notes]
        matched.notes += _differences(source, name, cohort)
        if (rate := cohort.acquisition.lowest_sfreq) and rate < sfreq:
            matched.notes.append(
                f"background.{name} is resampled to {sfreq:g} Hz, and has nothing above "
                f"{rate / 2:g} Hz."
            )
    return matched


def other_cleaning(run: str, data: Mapping[str, Any]) -> list[str]:
    """A note for each filter or reference in which ``data`` differs from the run's."""
    earlier = read_description(start_folder(run))["settings"].get("data", {})
    return [
        f"The weights were trained with data.{key}={earlier.get(key) or 'null'}, and this run has "
        f"{data.get(key) or 'null'}."
        for key in _CLEANING
        if earlier.get(key) != data.get(key)
    ]


def _differences(tested: Source, name: str, cohort: Source) -> Iterator[str]:
    """Yield a note if a filter or reference of the tested data is not set for the cohort."""
    ours, theirs = asdict(tested.cleaning), asdict(cohort.cleaning)
    if keys := [f"data.{key}" for key in _CLEANING if ours[key] and not theirs[key]]:
        yield f"{listing(keys)} does not reach background.{name}, which has its own settings."


def _require_one_source(tested: Source, name: str, cohort: Source) -> None:
    """Refuse one folder read as both public and private: its subjects could not be matched."""
    one, other = (getattr(each, "root", None) for each in (tested, cohort))
    is_same = one and other and Path(one).resolve() == Path(other).resolve()
    if is_same and tested.is_public != cohort.is_public:
        raise InputError(
            f"background.{name} reads the tested folder through another source.\n"
            "Use the same source for both, or set same_people=false if they read other people."
        )


def _follow_weights(matched: Matched, source: Source, weights: TrainedInput) -> None:
    trained, own = weights.layout, matched.tested[0]
    if weights.channels:
        if lacking := _lacking(trained.channels, own):
            first = "Set data.interpolate=true to estimate them. Or train"
            raise InputError(
                f"The weights were trained on {listing(lacking, 8)}, which this data lacks.\n"
                f"{first if _can_estimate(lacking, own) else 'Train'} the first run with "
                f"model=pairnet, or on data.channels from {listing(own.channels, 8)}."
            )
        matched.keep_channels(trained.channels, "as in the weights' training")
        matched.settings["channels"] = [*matched.tested[0].channels]
    # A slower signal lacks frequencies that the weights know, so the user must ask for that.
    differs = trained.sfreq < own.sfreq or (weights.upsamples and trained.sfreq > own.sfreq)
    if source.sfreq is None and differs and "sfreq" not in weights.adapts_to:
        matched.tested = [
            each.resample(trained.sfreq, source.resampling) for each in matched.tested
        ]
        matched.settings["sfreq"] = trained.sfreq
        matched.changes.append(f"data.sfreq={trained.sfreq:g}")
        matched.notes.append(f"Resampled to {trained.sfreq:g} Hz, as in the weights' training.")


def _can_estimate(channels: Sequence[str], recording: Recording) -> bool:
    with suppress(InputError):
        return bool(recording.interpolate(channels))
    return False


def _lacking(channels: Sequence[str], recording: Recording) -> list[str]:
    own = {*map(key_of, recording.channels)}
    return [name for name in channels if key_of(name) not in own]


@contextmanager
def about_cohort(name: str) -> Iterator[None]:
    """Rewrite ``data.KEY`` as ``background.NAME.KEY`` in the errors raised inside the block."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"(?<![\w/.])data\.(?=[a-z])", f"background.{name}.", str(error))
        raise InputError(message.replace("data=folder", f"background.{name}")) from error
