"""The part of a run that does not depend on the model."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from pydantic import StrictBool

from eegdl.datamodules import DataModule
from eegdl.datamodules.placement import NoWindows
from eegdl.errors import InputError, listing
from eegdl.models import Model
from eegdl.models.montages import adapts_to
from eegdl.models.warm_start import TrainedInput, pretrained_input, trained_input
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Fold, Protocol, SampleTable
from eegdl.protocols.across import TwoSidedProtocol
from eegdl.protocols.audit import CHANNEL_CHOICE, Audit, Seen, StartTimes, audit, find_visits
from eegdl.protocols.protocol import FITTED_ROLES
from eegdl.recordings import Recording, Source
from eegdl.recordings.bad_channels import bad_channel_notes
from eegdl.recordings.origin import sentences, shared_signal
from eegdl.runs.channel_list import ChosenOn, read_channel_list
from eegdl.runs.matching import Matched, about_cohort, match, other_cleaning
from eegdl.runs.weights_audit import weights_findings
from eegdl.settings.config_hash import digest
from eegdl.settings.instantiate import Spec, build, checked, find_target
from eegdl.settings.selections import in_natural_order
from eegdl.settings.start import model_parts, start_of, starting_in_fold
from eegdl.upgrade import narrows_channels, reorders_sides

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Study:
    """The data, protocol and folds of a run."""

    source: Source
    protocol: Protocol
    data: DataModule
    folds: list[Fold]
    # The windows that channel searches have used, if data.channels names a search's file.
    channels_chosen_on: ChosenOn = field(default_factory=list)
    # Whether the folds are development folds, as with score_on=development.
    scores_development: bool = False
    # The recordings that protocol.skip_incomplete has left out, because they give no window.
    without_windows: Sequence[Recording] = ()
    matched: Matched = field(default_factory=Matched)
    # The enrollment and probe runs or sessions as protocol settings, if they were reordered.
    sides: Mapping[str, list[str]] = field(default_factory=dict)
    same_people: bool | None = None

    @property
    def left_out(self) -> list[str]:
        """The subjects whom ``protocol.skip_incomplete`` has left out."""
        if not self.protocol.skip_incomplete:
            return []
        table = self.data.table
        absent = {*self.source.missing, *(each.subject for each in self.without_windows)}
        return in_natural_order([*self.protocol.incomplete(table), *absent - {*table.subjects}])

    @property
    def notes(self) -> list[str]:
        """Notes on the data, for the console and the report."""
        missing = [name for names in self.source.missing.values() for name in names]
        lists = {
            "Left out for lack of enrollment or probes: subject": self.left_out,
            "Left out for lack of a window:": [r.name for r in self.without_windows if r.is_usable],
            "Left out for its bad channels:": [
                r.name for r in self.without_windows if not r.is_usable
            ],
            "Not found:": missing,
        }
        listed = (f"{k} {listing(v)}." for k, v in lists.items() if v)
        bad = bad_channel_notes(self.source.dropped, self.recordings)
        return [*bad, *self.source.notes, *self.matched.notes, *listed]

    @property
    def recordings(self) -> list[Recording]:
        """The tested recordings."""
        return [each for stack in self.data.stacks for each in stack]

    @property
    def runs(self) -> list[str]:
        """The names of the dataset's runs that are used."""
        return in_natural_order(run for group in self.data.table.groups for run in group.runs)

    @property
    def recordings_key(self) -> str:
        """A hash of the recordings, channels and sampling rate, independent of file paths."""
        described = {
            (each.subject, each.session, each.run, each.signature or each.fingerprint)
            for each in self.recordings
        }
        return digest([sorted(described), sorted(self.data.channels), float(self.data.sfreq)])

    @property
    def background_key(self) -> str:
        """A hash of the background cohorts. Empty if there are none."""
        cohorts = self.matched.cohorts.values()
        described = [(r.subject, r.run, r.signature or r.fingerprint) for c in cohorts for r in c]
        return digest([*described, *sorted(self.data.aliases)]) if described else ""

    @property
    def start_times(self) -> StartTimes:
        """The start time of each recording, by subject, session and run."""
        return {(r.subject, r.session, r.run): r.start_time for r in self.recordings}

    def seen(self, fold: Fold, model: Model | None = None) -> Seen:
        """The samples that influence a fold's model, by role and for each earlier channel search.

        A model that ``refits`` sees more of the background, and a held-out visit has both roles.
        """
        if fold.holds_out_visit:
            fold = replace(fold.with_full_background(), development=fold.development)
        elif model and model.refits:
            fold = fold.with_full_background()
        seen: dict[str, SampleTable] = {r: self.data.table[fold.shown(r)] for r in FITTED_ROLES}
        for number, (source, table) in enumerate(self.channels_chosen_on):
            if source == self.source.name:
                seen[f"{CHANNEL_CHOICE}:{number}"] = table
        return seen

    def development_folds(self, fold: Fold, purpose: str) -> tuple[Fold, ...]:
        """A fold's development folds. ``purpose`` starts the error's message if there are none."""
        if self.scores_development:
            raise InputError(
                f"{purpose} needs the development data, on which this run is scored.\n"
                "Set model.scorer.threshold=own for a search, or for score_on=development."
            )
        if not fold.development_folds:
            raise InputError(
                f"{purpose} needs development data, and protocol={self.protocol.name} sets none "
                "aside.\nSet protocol.development=0.3, with a protocol that has that setting."
            )
        return fold.development_folds

    def audit(
        self,
        seen: Sequence[Seen],
        model: Model,
        details: Sequence[Mapping[str, Any]],
        enrolled_at: StartTimes | None = None,
    ) -> Audit:
        """Check the probes of all folds for leakage.

        ``seen`` and ``details`` have an entry for each fold, and ``model`` need not be fitted.
        ``enrolled_at`` are the start times that a saved model has kept.
        """
        probes = [self.data.table[fold.probe] for fold in self.folds]
        skips_self = self.folds[0].pairwise and not model.pools_people
        found = audit(zip(seen, probes, strict=True), skips_self)
        times = self.start_times
        sides = zip((each["enroll"] for each in seen), probes, strict=True)
        visits = find_visits(
            sides, times if enrolled_at is None else enrolled_at, times, self.source.same_day
        )
        of_weights, unknown = weights_findings(details)
        leakage = [*self._copies(), *found.leakage, *of_weights]
        return replace(found, leakage=leakage, visits=visits, unknown_weights=unknown)

    def _copies(self) -> list[str]:
        """A leak message for tested recordings that share signal with any other recording."""
        if self.source.is_simulated:
            return []
        tested, cohorts = self.recordings, self.matched.cohorts.items()
        others = [replace(r, name=f"{r.name} of background.{n}") for n, c in cohorts for r in c]
        found = shared_signal(tested + others, self.data.cache_dir)
        # A cohort's recording of a tested person is left out wherever that person is tested.
        aliases = self.data.aliases
        found = [s for s in found if s.first.subject not in aliases.get(s.second.subject, ())]
        return sentences([each for each in found if any(each.first is r for r in tested)])


def plan_study(settings: Settings) -> Study:
    """Find the recordings and their bad channels, and split the samples into folds.

    No sample is built, so bad settings fail early.
    """
    spec = settings["data"]
    chosen_on: ChosenOn = []
    if str(spec.get("channels")).endswith(".json"):
        channels, chosen_on = read_channel_list(Path(spec["channels"]))
        spec = spec | {"channels": channels}
    source: Source = build(spec, "data")
    protocol: Protocol = build(settings["protocol"], "protocol")
    make_data = partial(build, settings["input"], "input")
    background = {}
    for name, cohort in settings.get("background", {}).items():
        with about_cohort(name):
            background[name] = build(cohort, f"background.{name}")
    parts = model_parts(settings.get("model", {}))
    run = next(filter(None, map(start_of, parts)), None)
    trained = trained_input(run) if run else None
    for part in parts if "saved_run" not in settings else ():
        if isinstance(network := part.get("network"), dict):
            trained = trained or pretrained_input(part.get("pretrained"), network)
    kind = find_target(settings["input"], "input")
    same = checked(settings.get("same_people"), StrictBool | None, "same_people")
    # A saved run keeps its enrollment and probe sides.
    as_started = (
        "saved_run" not in settings and reorders_sides(settings),
        narrows_channels(settings),
    )
    make_model = partial(build_model, starting_in_fold(settings.get("model", {}), 0))
    study = make_study(
        source, protocol, make_data, kind, make_model, trained, background, same, *as_started
    )
    study.matched.notes += other_cleaning(run, spec) if run else []
    study = replace(study, channels_chosen_on=chosen_on)
    role = checked(settings.get("score_on", "probes"), Literal["probes", "development"], "score_on")
    return study if role == "probes" else _without_probes(study)


def make_study(
    source: Source,
    protocol: Protocol,
    make_data: Callable[..., DataModule],
    kind: Any,
    make_model: Callable[[InputSpec, int], Any],
    trained: TrainedInput | None = None,
    background: Mapping[str, Source] | None = None,
    same_people: bool | None = None,
    may_reorder: bool = True,
    narrows: bool = False,
) -> Study:
    """Load the headers that a protocol needs, and split the samples into folds.

    ``make_data`` is called with ``recordings`` and ``run_groups``. ``kind`` is the class it makes.
    ``make_model`` is called only to learn whether background cohorts can keep their channels.
    ``trained`` is the input of the weights that the model starts from. ``match`` has ``narrows``.
    """
    if trained and trained.channels:
        source = copy(source)
        source.required = trained.channels
        source.channels = [*trained.channels] if source.interpolate else source.channels
    requested_runs = protocol.named_runs() or source.usual_runs(getattr(kind, "stacks_runs", False))
    recordings = source.load(requested_runs, protocol.needs, protocol.skip_incomplete)
    runs = in_natural_order(each.run for each in recordings)
    sessions = in_natural_order(each.session for each in recordings)
    sides: dict[str, list[str]] = {}
    if may_reorder and isinstance(protocol, TwoSidedProtocol):
        protocol, sides = protocol.in_order_of(recordings)
    run_groups = protocol.group_runs(runs, sessions)
    used_runs = {run for group in run_groups for run in group}
    used = [each for each in recordings if each.run in used_runs]
    if background and getattr(kind, "stacks_runs", False):
        raise InputError("background= does not work with Cube-Codes.\nSet input=windows.")
    matched = match(source, used, trained, background or {}, same_people, narrows)
    used, dropped = [*matched.tested], list[Recording]()

    def takes_any_channels() -> bool:
        model = make_model(data.input_spec, len(data.table.subjects))
        return "channels" in adapts_to(getattr(model, "trainable_part", model))

    while True:
        try:
            data = make_data(
                recordings=[r for r in used if r not in dropped], run_groups=run_groups
            )
            folds = protocol.split(data.table)
            matched.pool(data, partial(make_data, run_groups=run_groups), takes_any_channels)
            matched.leave_out_tested(data, folds, same_people)
            study = Study(source, protocol, data, folds, matched=matched, sides=sides)
            return replace(study, without_windows=dropped, same_people=same_people)
        except NoWindows as error:
            dropped += error.recordings
            if len(dropped) == len(used) or not isinstance(protocol, TwoSidedProtocol):
                raise
            if not protocol.skip_incomplete:
                raise InputError(f"{error} Or set protocol.skip_incomplete=true.") from error


def _without_probes(study: Study) -> Study:
    """Replace the study's folds with their development folds."""
    if study.protocol.select_on_probes:
        raise InputError(
            "protocol.select_on_probes=true makes development data of the probes.\n"
            "Set it to false for a search, or for score_on=development."
        )
    if getattr(study.protocol, "rotate", False) and len(study.folds) > 1:
        raise InputError(
            "In a rotation, one fold's development data are another's probes.\n"
            "Choose settings with protocol.rotate=false."
        )
    folds = [
        replace(inner, number=fold.number * len(fold.development_folds) + position)
        for fold in study.folds
        for position, inner in enumerate(study.development_folds(fold, "score_on=development"))
    ]
    return replace(study, folds=folds, scores_development=True)


def build_model(
    spec: Spec, input_spec: InputSpec, n_subjects: int, trust: Sequence[str] = ()
) -> Model:
    """Build the unfitted model. A saved estimator may hold objects of the packages in ``trust``."""
    return build(spec, "model", trust=trust, **data_arguments(input_spec, n_subjects))


def data_arguments(input_spec: InputSpec, n_subjects: int) -> dict[str, Any]:
    """The arguments that eegdl fills in wherever a part of a model has a parameter for them."""
    known = {"input_spec": input_spec, "n_subjects": n_subjects}
    return known | {"sfreq": input_spec.sfreq, "channels": input_spec.channels}
