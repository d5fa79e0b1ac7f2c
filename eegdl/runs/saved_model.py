"""A model on disk: ``model.json`` and ``model.safetensors``. Nothing is pickled."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import torch
from pydantic import BaseModel

from eegdl import __version__
from eegdl.dsp.repair import FREQUENCIES, Repair
from eegdl.errors import InputError
from eegdl.files import atomic, damaged, read_versioned_json, sha256_of, write_json
from eegdl.models import Model
from eegdl.models.montages import adapts_to
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Protocol, RecordingGroup, SampleTable
from eegdl.protocols.audit import Seen, StartTimes
from eegdl.protocols.protocol import FITTED_ROLES
from eegdl.recordings.source import Acquisition
from eegdl.runs.signal_profile import SignalProfile
from eegdl.runs.study import Settings, build_model
from eegdl.settings.instantiate import with_defaults
from eegdl.settings.start import MODEL_VERSION, without_start
from eegdl.settings.trust import foreign_targets, require_trusted
from eegdl.training.checkpoints import with_architecture, without_pretrained
from eegdl.training.provenance import provenance_of, set_provenance, stored_provenance
from eegdl.training.reference import changed_code, reference_of, require_same_outputs
from eegdl.training.tensor_files import read_tensors, write_tensors
from eegdl.upgrade import upgrade_settings

FORMAT_VERSION = MODEL_VERSION
SAVED_SETTINGS = ("name", "seed", "data", "input", "protocol", "model")

# Maps a column's name in the file to the attribute of SampleTable.
_TABLE_COLUMNS = {"take": "group", "start": "start", "stop": "stop", "channel": "channel"}


class _Description(BaseModel):
    """The keys of ``model.json``, apart from its settings."""

    sha256: str
    layout: InputSpec
    subjects: list[str]
    takes: dict[str, tuple[RecordingGroup, ...]]
    threshold: float | None = None
    stricter_thresholds: list[float] = []
    acquisition: Acquisition = Acquisition()
    start_times: list[tuple[tuple[str, str, str], datetime]] | None = None
    signal_profile: SignalProfile | None = None
    repair_channels: tuple[str, ...] = ()


@dataclass(frozen=True)
class SavedModel:
    """An enrolled model, with the metadata needed to evaluate it again or use it for a login.

    Attributes
    ----------
    model
        The fitted and enrolled model.
    input_spec
        The shape, sampling rate and channels of the samples that the model takes.
    subjects
        The enrolled subjects, in the order of the score columns.
    settings
        The settings of the run that made the model.
    seen
        The samples that the model was fitted on, by role. New probes are audited against them.
    threshold
        The lowest score to accept, or ``None`` if none was selected on development data.
    stricter_thresholds
        The thresholds for half the target FMR, a quarter of it, and so on.
    acquisition
        The lowest sampling rate and the reference of the recordings, which a login must match.
    start_times
        The known start times of the run's recordings. ``None`` for a model of release 0.1.
    signal_profile
        Statistics of the training signals. ``None`` for Cube-Codes and for release 0.1.
    repair
        What the run has learnt for the repair of bad channels, if anything.
    """

    model: Model
    input_spec: InputSpec
    subjects: list[str]
    settings: Settings
    seen: Seen
    threshold: float | None = None
    stricter_thresholds: Sequence[float] = ()
    acquisition: Acquisition = field(default_factory=Acquisition)
    start_times: StartTimes | None = None
    signal_profile: SignalProfile | None = None
    repair: Repair | None = None

    @property
    def target_fmr(self) -> float:
        """The false match rate that the run's threshold was set for."""
        return self.settings["protocol"].get("target_fmr", Protocol.target_fmr)

    def save(self, folder: Path) -> None:
        """Write ``model.safetensors`` and ``model.json`` into a fold's directory."""
        tensors = {f"model.{name}": value for name, value in self.model.state_dict().items()}
        for role, table in self.seen.items():
            for stored, column in _TABLE_COLUMNS.items():
                tensors[f"seen.{role}.{stored}"] = torch.from_numpy(getattr(table, column))
        if self.repair:
            tensors["repair"] = torch.from_numpy(self.repair.covariances)
        with atomic(folder / "model.safetensors") as partial:
            write_tensors(tensors, partial)
            checksum = sha256_of(partial)
        model_spec = with_architecture(_without_objective(self.settings["model"]), self.model)
        description = {
            "format_version": FORMAT_VERSION,
            "eegdl_version": __version__,
            "sha256": checksum,
            "subjects": self.subjects,
            "threshold": self.threshold,
            "stricter_thresholds": self.stricter_thresholds,
            "layout": asdict(self.input_spec),
            "acquisition": asdict(self.acquisition),
            "settings": with_defaults(_saved_settings(self.settings) | {"model": model_spec}),
            "takes": {role: table.groups for role, table in self.seen.items()},
        }
        if not self.model.has_fixed_embedding or foreign_targets(model_spec):
            description["reference"] = reference_of(self.model, self.input_spec.shape, scores=True)
        # A gallery's copy has no seen samples, and must not name anybody.
        if len(self.seen["enroll"]) and (provenance := provenance_of(self.model)).stages:
            description["provenance"] = provenance.model_dump()
        if self.start_times is not None:
            known = ((place, time) for place, time in self.start_times.items() if time)
            description["start_times"] = [(place, time.isoformat()) for place, time in known]
        if self.signal_profile:
            description["signal_profile"] = asdict(self.signal_profile)
        if self.repair:
            description["repair_channels"] = self.repair.channels
        if free := adapts_to(self.model):
            description["adapts_to"] = free
        write_json(folder / "model.json", description)


def load_model(folder: Path | str, trust: Sequence[str] = (), **changes: Any) -> SavedModel:
    """Load a saved model onto the CPU, ready to score.

    Parameters
    ----------
    folder
        A fold's directory, such as ``RUN/fold0``.
    trust
        Packages besides eegdl whose classes a saved model may instantiate.
    **changes
        Replace settings of the model, such as ``fuse_channels=True``.

    Returns
    -------
    The model in evaluation mode, with its subjects, thresholds and settings.
    """
    path = Path(folder) / "model.json"
    if not path.is_file():
        raise InputError(f"There is no {path}.\nName a fold's folder in a run, such as RUN/fold0.")
    description = read_versioned_json(path, FORMAT_VERSION)
    try:
        settings = upgrade_settings(_saved_settings(description["settings"]))
        require_trusted(settings, trust)
        settings = with_defaults(settings)
        is_changed = settings["model"] != settings["model"] | changes
        settings["model"] = settings["model"] | changes
        stored = _Description.model_validate(description)
        tensors = read_tensors(path.with_suffix(".safetensors"), stored.sha256)
        # The saved weights replace pretrained ones, so there is no need to download those.
        spec = without_start(without_pretrained(settings["model"]))
        model = build_model(spec, stored.layout, len(stored.subjects), trust)
        state = {n.removeprefix("model."): v for n, v in tensors.items() if n.startswith("model.")}
        try:
            model.load_state_dict(state)
        except RuntimeError as error:
            if is_changed or not foreign_targets(spec):
                raise
            raise changed_code(path, "the weights no longer fit") from error
        require_same_outputs(model, None if is_changed else description.get("reference"), path)
        seen = {r: _read_table(tensors, r, stored.takes[r]) for r in (*FITTED_ROLES, *stored.takes)}
        names = stored.repair_channels
        shape = len(FREQUENCIES), len(names), len(names)
        repair = Repair(names, tensors["repair"].reshape(shape).numpy()) if names else None
        set_provenance(model, stored_provenance(description | {"settings": settings}, tensors))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, RuntimeError) as error:
        raise damaged(path, error) from error
    return SavedModel(
        model.eval(),
        stored.layout,
        stored.subjects,
        settings,
        seen,
        stored.threshold,
        stored.stricter_thresholds,
        stored.acquisition,
        None if stored.start_times is None else dict(stored.start_times),
        stored.signal_profile,
        repair,
    )


def _without_objective(spec: dict[str, Any]) -> dict[str, Any]:
    """Only training needs the objective, so loading a model does not import it."""
    spec = {name: value for name, value in spec.items() if name != "objective"}
    if isinstance(members := spec.get("members"), list):
        spec["members"] = [_without_objective(m) if isinstance(m, dict) else m for m in members]
    return spec


def _saved_settings(settings: Settings) -> dict[str, Any]:
    scored = {"score_on": settings.get("score_on", "probes")}
    stated = {"same_people": settings["same_people"]} if "same_people" in settings else {}
    return {key: settings[key] for key in SAVED_SETTINGS} | scored | stated


def _read_table(
    tensors: dict[str, torch.Tensor], role: str, groups: tuple[RecordingGroup, ...]
) -> SampleTable:
    group, start, stop, channel = (tensors[f"seen.{role}.{c}"].numpy() for c in _TABLE_COLUMNS)
    return SampleTable(groups, group, start, stop, channel)
