"""Bring the tested recordings, earlier weights and background cohorts to one montage and rate."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from eegdl.datamodules import DataModule
from eegdl.datamodules.placement import NoWindows
from eegdl.errors import InputError, listing
from eegdl.networks.input_spec import InputSpec
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.recordings import Recording, Source
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.origin import is_known
from eegdl.runs.same_people import SeenIndex
from eegdl.settings.start import read_description, start_folder
from eegdl.training.provenance import as_seen, channel_hashes, origin_of

_CLEANING = ("highpass", "notch", "reference")


@dataclass
class Matched:
    """Tested and background recordings with common channels and sampling rate.

    Background subjects are renamed to ``cohort/name``. ``settings`` holds the ``data.channels`` and
    ``data.sfreq`` that reproduce ``tested``. ``changes`` lists the lossy ones, as ``key=value``.
    """

    tested: Sequence[Recording] = ()
    cohorts: dict[str, list[Recording]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def pool(self, data: DataModule, make_data: Callable[..., DataModule]) -> None:
        """Set ``data.pooled`` from the cohorts. Recordings without a window are left out."""
        own, dropped = [stack[0] for stack in data.stacks], set[int]()
        while self.cohorts and not data.pooled:
            parts = [[r for r in each if id(r) not in dropped] for each in self.cohorts.values()]
            for name, part in zip(self.cohorts, parts, strict=True):
                if len({each.subject for each in part}) < 2:
                    raise InputError(
                        f"background.{name} has fewer than two people with a whole window.\n"
                        "Add people to it, lower input.window, or leave it out."
                    )
            try:
                pooled = make_data(recordings=[each for part in [own, *parts] for each in part])
                numbers = tuple(n for n, part in enumerate([own, *parts]) for _ in part)
                pooled.table = replace(pooled.table, cohorts=numbers)
                data.pooled = pooled
            except NoWindows as error:
                dropped |= {*map(id, error.recordings)}
                names = listing(each.name for each in error.recordings)
                self.notes.append(f"Left out of the background for lack of a window: {names}.")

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
    trained: InputSpec | None,
    background: Mapping[str, Source],
    same_people: bool | None,
) -> Matched:
    """Adapt the recordings to the input of ``trained`` weights, and the cohorts to them."""
    matched = Matched(recordings)
    if trained:
        _follow_weights(matched, source, trained)
    sfreq, loaded = matched.tested[0].sfreq, {}
    for name, given in background.items():
        if same_people is not False:
            _require_one_source(source, name, given)
        cohort = copy(given)
        cohort.sfreq, cohort.notes = cohort.sfreq or sfreq, []
        with about_cohort(name):
            loaded[name] = cohort.load()
            if cohort.interpolate:
                loaded[name] = [r.interpolate(matched.tested[0].channels) for r in loaded[name]]
        _share_channels(matched, name, loaded[name][0], is_fixed=trained is not None)
        matched.notes += [f"background.{name}: {each}" for each in cohort.notes]
        matched.notes += _differences(source, name, cohort)
        if (rate := cohort.acquisition.lowest_sfreq) and rate < sfreq:
            matched.notes.append(
                f"background.{name} is resampled to {sfreq:g} Hz, and has nothing above "
                f"{rate / 2:g} Hz."
            )
    channels = matched.tested[0].channels
    for name, own in loaded.items():
        matched.cohorts[name] = [
            replace(each.pick(channels).resample(sfreq), subject=f"{name}/{each.subject}")
            for each in own
        ]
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


def _follow_weights(matched: Matched, source: Source, trained: InputSpec) -> None:
    if not trained.per_channel:
        if lacking := _lacking(trained.channels, matched.tested[0]):
            raise InputError(
                f"The weights were trained on {listing(lacking, 8)}, which this data lacks.\n"
                "Set data.interpolate=true to estimate them from a denser cap, or train the first "
                f"run on data.channels from {listing(matched.tested[0].channels, 8)}."
            )
        matched.keep_channels(trained.channels, "as in the weights' training")
        matched.settings["channels"] = [*matched.tested[0].channels]
    # A slower signal lacks frequencies that the weights know, so the user must ask for that.
    if source.sfreq is None and trained.sfreq < matched.tested[0].sfreq:
        matched.tested = [each.resample(trained.sfreq) for each in matched.tested]
        matched.settings["sfreq"] = trained.sfreq
        matched.changes.append(f"data.sfreq={trained.sfreq:g}")
        matched.notes.append(f"Resampled to {trained.sfreq:g} Hz, as in the weights' training.")


def _share_channels(matched: Matched, name: str, example: Recording, is_fixed: bool) -> None:
    channels = matched.tested[0].channels
    lacking = _lacking(channels, example)
    if lacking and (is_fixed or len(lacking) == len(channels)):
        raise InputError(
            f"background.{name} lacks the channels {listing(lacking, 8)}.\nSet "
            f"background.{name}.interpolate=true to estimate them from its own, or leave it out."
        )
    reason = f"which background.{name} has too. background.{name}.interpolate=true keeps the others"
    matched.keep_channels([each for each in channels if each not in lacking], reason)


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
