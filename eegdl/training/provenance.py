"""What a model's weights have been fitted on, in this run and in earlier ones."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel
from torch import Tensor, nn

from eegdl.datamodules import DataModule
from eegdl.datamodules.cache import cache_path, ensure_cached
from eegdl.errors import InputError
from eegdl.networks.encoder import Encoder
from eegdl.networks.whitening import Whitening
from eegdl.progress import progress
from eegdl.protocols.table import TIME_TOLERANCE
from eegdl.recordings import Recording
from eegdl.recordings.formats.channels import key_of
from eegdl.recordings.origin import N_BLOCKS, dataset_key, power_ranks
from eegdl.settings.instantiate import find_target

# Each module with weights stores the provenance, so a submodule keeps it outside its model. It is
# a JSON string, so that a user's network can be copied and pickled without eegdl.
_ATTRIBUTE = "_eegdl_provenance"
_N_HASHES = 4


class SeenRecording(NamedTuple):
    """A recording of a training subject.

    ``dataset`` is a ``dataset_key``, ``hashes`` are a few ``channel_hashes`` if they are known, and
    ``spans`` are the stretches that were used, in seconds.
    """

    dataset: str
    subject: str
    session: str
    run: str
    hashes: list[str] | None
    spans: list[tuple[float, float]]


class Provenance(BaseModel, frozen=True):
    """The training recordings of each stage, oldest first, and the sources of ``unknown`` data.

    A run adds one stage for its background cohorts, if it has any, and then one for its own data.
    """

    stages: list[list[SeenRecording]] = []
    unknown: list[str] = []

    def __add__(self, later: "Provenance") -> "Provenance":
        unknown = [*dict.fromkeys(self.unknown + later.unknown)]
        return Provenance.model_construct(stages=self.stages + later.stages, unknown=unknown)


def provenance_of(model: nn.Module) -> Provenance:
    """Merge the provenance of all submodules."""
    texts = dict.fromkeys(vars(each).get(_ATTRIBUTE) for each in model.modules())
    total = sum(map(_parsed, filter(None, texts)), Provenance())
    encoders = (each for each in model.modules() if isinstance(each, Encoder))
    if any(_ATTRIBUTE not in vars(each) and _is_fitted(each) for each in encoders):
        total += Provenance(unknown=["an encoder that was fitted beforehand"])
    return total


def set_provenance(model: nn.Module, provenance: Provenance) -> None:
    """Replace the provenance of all submodules."""
    text = provenance.model_dump_json()
    for each in _carriers(model):
        vars(each)[_ATTRIBUTE] = text


def add_unknown(model: nn.Module, source: str) -> None:
    """Record that the weights come from ``source``, whose training data is unknown."""
    set_provenance(model, provenance_of(model) + Provenance(unknown=[source]))


def trains_on_background(model: nn.Module) -> bool:
    """Whether the model trains on background subjects, if there are any, instead of enrollment."""
    return any(getattr(each, "trains_on_background", False) for each in model.modules())


def record_training(model: nn.Module, data: DataModule) -> None:
    """Append the training data of ``data.fold`` to the provenance, if the model has weights."""
    if next(_carriers(model), None) is None:
        return
    fold, stages = data.fold, []
    rows = [fold.background, fold.full_background, fold.shown("development")]
    if not (len(fold.background) and trains_on_background(model)):
        rows.append(fold.enroll)
    if data.pooled:
        stages.append(_seen(data.pooled, data.for_fold(fold.with_full_background()).pooled_rows))
    stages.append(_seen(data, np.unique(np.concatenate(rows))))
    set_provenance(model, provenance_of(model) + Provenance(stages=stages))


def origin_of(recording: Recording) -> tuple[str, Recording]:
    """The recording's ``dataset_key``, and the recording as its file holds it."""
    return recording.origin or ("", recording)


def as_seen(recording: Recording, hashes: list[str]) -> SeenRecording:
    """Make a ``SeenRecording`` with these ``channel_hashes`` and no spans."""
    dataset, raw = origin_of(recording)
    return SeenRecording(dataset, raw.subject, raw.session, raw.run, hashes[:_N_HASHES], [])


def channel_hashes(recording: Recording, data: DataModule) -> list[str]:
    """Each raw channel's ``power_ranks`` in hexadecimal. Channels that ``data`` uses come first."""
    raw, used = origin_of(recording)[1], {*map(key_of, data.channels)}
    path = cache_path(data.cache_dir / "hashes", raw.fingerprint)
    ensure_cached(path, (len(raw.channels), N_BLOCKS), lambda: [power_ranks(raw.read())])
    pairs = zip(raw.channels, np.load(path).astype(int).tolist(), strict=True)
    rows = sorted((key_of(name) not in used, row) for name, row in pairs if any(row))
    return ["".join(f"{rank:x}" for rank in row) for _, row in rows]


def stored_provenance(description: Mapping[str, Any], tensors: Mapping[str, Tensor]) -> Provenance:
    """Read a saved model's provenance. Before release 0.3, rebuild it from its sample tables."""
    if "provenance" in description:
        return Provenance.model_validate(description["provenance"])
    settings, takes, seen = description["settings"], description["takes"], []
    source, kind = settings["data"], None
    if str(source["_target_"]).startswith("eegdl."):
        with suppress(InputError):
            kind = find_target(source, "data")
    name, is_public = (
        getattr(kind, "name", source.get("name", "")),
        getattr(kind, "is_public", False),
    )
    dataset = dataset_key(name, is_public, source.get("root"), source.get("seed"))
    uses_enrollment = "cohort_share" not in settings["model"] or not len(
        tensors["seen.background.take"]
    )
    for role in ["background", "development", *["enroll"] * uses_enrollment]:
        group, start, stop = (
            tensors[f"seen.{role}.{c}"].numpy() for c in ("take", "start", "stop")
        )
        for index in np.unique(group):
            subject, session, runs = takes[role][index]
            spans = _spans(start[group == index], stop[group == index])
            seen += [SeenRecording(dataset, subject, session, run, None, spans) for run in runs]
    pretrained = settings["model"].get("pretrained")
    return Provenance(stages=[seen], unknown=[pretrained] if isinstance(pretrained, str) else [])


def _seen(data: DataModule, rows: np.ndarray) -> list[SeenRecording]:
    """List all recordings of the rows' subjects: even an unused one can identify the subject."""
    table, seen = data.table[rows], []
    spans = {group: _spans(table.start[own], table.stop[own]) for group, own in table.by_group()}
    people = {group.subject for group in spans}
    pairs = [pair for pair in zip(table.groups, data.stacks, strict=True) if pair[0][0] in people]
    for group, stack in progress(pairs, "Recording the training data", "file"):
        for recording in stack:
            hashes = channel_hashes(recording, data)
            seen.append(as_seen(recording, hashes)._replace(spans=spans.get(group, [])))
    return seen


def _spans(start: np.ndarray, stop: np.ndarray) -> list[tuple[float, float]]:
    """Merge touching or overlapping windows, which must be sorted and equally long."""
    is_first = np.append(True, start[1:] > stop[:-1] + TIME_TOLERANCE)
    return [*zip(start[is_first].tolist(), stop[np.roll(is_first, -1)].tolist(), strict=True)]


def _carriers(model: nn.Module) -> Iterator[nn.Module]:
    return (m for m in model.modules() if isinstance(m, Encoder) or [*m.parameters(recurse=False)])


def _is_fitted(encoder: Encoder) -> bool:
    """Whether an input scaling or a closed form shows that the encoder has seen data."""
    counts = (
        each.num_batches_tracked
        for each in encoder.children()
        if isinstance(each, nn.BatchNorm1d) and each.momentum is None
    )
    centres = (each.any() for name, each in encoder.named_buffers() if name == "centre")
    whitenings = (each.is_fitted for each in encoder.modules() if isinstance(each, Whitening))
    return any([*counts, *centres, *whitenings])


@lru_cache(maxsize=4)
def _parsed(text: str) -> Provenance:
    return Provenance.model_validate_json(text)
