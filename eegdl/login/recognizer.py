"""An application's model: it embeds signals, makes templates and scores against them."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import torch
from torch import Tensor

from eegdl.dsp.projections import person_means
from eegdl.errors import InputError
from eegdl.login.decision import Refused
from eegdl.login.intake import Intake
from eegdl.login.signals import Description
from eegdl.models import Model
from eegdl.progress import progress
from eegdl.runs.saved_model import SavedModel
from eegdl.scoring import Labelled
from eegdl.scoring.templates import Template

_PROBES_PER_BATCH = 256


class Embeddings(NamedTuple):
    values: Tensor
    windows: Tensor
    n_left_out: int

    @property
    def n_windows(self) -> int:
        return int(self.windows[-1]) + 1


class Lineup(NamedTuple):
    """A model that holds some people, and the columns of its scores that are wanted."""

    model: Model
    columns: list[int]


class Recognizer:
    """A template is the scorer's own, if the model ``enrolls_apart``.

    For a classifier it is the person's column. Any other model ``is_joint``: a template is the
    person's embeddings, and the model is fitted on everybody's whenever they change.
    """

    def __init__(self, saved: SavedModel, fingerprint: str, device: torch.device) -> None:
        self.saved, self.fingerprint, self.device = saved, fingerprint, device
        self.model = saved.model.to(device).requires_grad_(False)
        self.intake = Intake(saved)
        self.is_joint = self.model.enrolls_newcomers and not self.model.enrolls_apart

    def require_enrolling(self) -> None:
        if not self.model.enrolls_newcomers:
            raise Refused(
                "cannot_enroll",
                "A classifier has one output for each person that it was trained on, and cannot "
                "enroll others.\nTrain it again with them, or use a model such as brainprint.",
            )

    def require_windows(self, n_windows: int) -> None:
        if n_windows < (least := self.model.least_windows):
            raise Refused(
                "too_short",
                f"This model needs {least} window(s) of {self.intake.window:g} s to enroll "
                f"somebody, and has {n_windows}.\nRecord more.",
            )

    @torch.no_grad()
    def embed(self, signal: Any, said: Description, flawless: bool = False) -> Embeddings:
        samples = self.intake.samples(signal, said, flawless)
        batches = samples.inputs.split(samples.batch_size)
        shown = progress(batches, "Embedding", "batch") if len(batches) > 1 else batches
        values = torch.cat([self.model.embed(batch.to(self.device)) for batch in shown])
        return Embeddings(_finite(values), samples.windows, samples.n_left_out)

    @torch.no_grad()
    def template_of(self, embeddings: Tensor) -> Template:
        if self.is_joint:
            return {"embeddings": embeddings}
        return self.model.template_of(embeddings)

    @torch.no_grad()
    def fit(self, templates: Sequence[Template]) -> Template:
        """What a joint model learns of these people."""
        own = [each["embeddings"] for each in templates]
        counts = torch.tensor([len(each) for each in own], device=self.device)
        model = deepcopy(self.model)
        model.enroll_instead(Labelled(torch.cat(own), torch.repeat_interleave(counts)))
        return model.state_dict()

    def fitted(self, fit: Template) -> Model:
        model = deepcopy(self.model)
        model.load_state_dict(fit)
        return model.to(self.device)

    def lineup(self, templates: Sequence[Template]) -> Lineup:
        if self.model.enrolls_newcomers:
            return Lineup(self.model.holding(templates), list(range(len(templates))))
        return Lineup(self.model, [int(each["column"]) for each in templates])

    @torch.no_grad()
    def score(self, embeddings: Embeddings, lineup: Lineup) -> Tensor:
        """``(n_probes, n_columns)``, as the evaluator has them."""
        probes, probe_of = embeddings.values, self.model.probe_of(embeddings.windows)
        if int(probe_of[-1]) + 1 < len(probes):
            probes = person_means(probes, probe_of.to(self.device))
        scores = torch.cat([lineup.model.score(each) for each in probes.split(_PROBES_PER_BATCH)])
        return _finite(scores[:, lineup.columns].double().cpu())

    def thresholds(self, lineup: Lineup, chosen: float | None) -> Tensor:
        """``(n_columns,)``. Each more candidate is one more chance for a stranger, so the run's
        threshold is raised until all of them together give the chance that one did."""
        n_candidates = len(lineup.columns)
        if chosen is None and self.saved.threshold is not None:
            rising = [self.saved.threshold, *self.saved.stricter_thresholds]
            chosen = rising[min((n_candidates - 1).bit_length(), len(rising) - 1)]
        if chosen is not None:
            return torch.full((n_candidates,), chosen, dtype=torch.float64)
        if (own := lineup.model.thresholds) is None:
            raise InputError("The model has no threshold.\nGive the application one.")
        return own[lineup.columns].double().cpu()


def usable_device(name: str | torch.device) -> torch.device:
    try:
        return torch.zeros(1, device=name).device
    except (RuntimeError, AssertionError, ImportError) as error:
        raise InputError(
            f"There is no device {name} here.\nUse cpu, or cuda with a GPU."
        ) from error


def _finite(values: Tensor) -> Tensor:
    if not values.isfinite().all():
        raise Refused("nan", "The model makes NaN or infinity of this signal.\nRecord again.")
    return values
