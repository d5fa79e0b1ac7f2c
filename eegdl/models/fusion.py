"""Score-level fusion of several models."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, Self

import torch
from pydantic import Field
from torch import Tensor, nn

from eegdl.datamodules import DataModule
from eegdl.errors import InputError
from eegdl.models.model import Embedded, Model, Part
from eegdl.models.template_model import TemplateModel, calibration_scores
from eegdl.networks.input_spec import InputSpec
from eegdl.scoring import Labelled
from eegdl.scoring.calibration import Calibration
from eegdl.scoring.templates import Template, joined, merged_parts, part_of, replaced


class Fusion(Model):
    """A weighted sum of several models' scores, calibrated as a log-likelihood ratio.

    The weights are fitted during enrollment, on the trials from ``calibration_scores``.

    Parameters
    ----------
    input_spec
        Shape, channels and sampling frequency of the samples, which all members share.
    members
        The models to fuse. Each must be an uncalibrated ``TemplateModel``. At most one takes
        gradient steps.
    weighted
        Whether the windows of a longer probe are weighted by their quality. That is the geometric
        mean over the members that measure one.
    """

    def __init__(
        self,
        input_spec: InputSpec,
        members: Annotated[Sequence[Model], Field(min_length=1)],
        weighted: bool = True,
    ) -> None:
        super().__init__()
        fix = "Take the others out of model.members."
        if not all(isinstance(member, TemplateModel) for member in members):
            raise InputError(f"Only matchers, one-class models and encoders can be fused.\n{fix}")
        if sum(member.is_trainable for member in members) > 1:
            raise InputError(f"A fusion trains at most one encoder.\n{fix}")
        if any(member.is_calibrated for member in members):
            raise InputError("A fusion calibrates its members itself.\nLeave model.calibrate out.")
        self.members, self.weighted = members, weighted
        self.registered_members = nn.ModuleList(members)
        self.calibration = Calibration(len(members))
        batch_shape = (1, *input_spec.shape)
        with torch.no_grad():
            self._shapes = [m.eval().embed(torch.zeros(batch_shape)).shape[1:] for m in members]
        self.train()

    @property
    def trainable_part(self) -> Model:
        return next((member for member in self.members if member.is_trainable), self)

    @property
    def min_windows(self) -> int:
        # Calibration may hold out one more window than the members need.
        return 1 + max(member.min_windows for member in self.members)

    @property
    def is_calibrated(self) -> bool:
        return True

    @property
    def has_fixed_embedding(self) -> bool:
        return all(member.has_fixed_embedding for member in self.members)

    @property
    def stores_signal(self) -> bool:
        return any(member.stores_signal for member in self.members)

    @property
    def refits(self) -> bool:
        can_refit = not self.is_trainable or self.trainable_part.refits
        return can_refit and any(member.refits for member in self.members)

    def finish_training(self, data: DataModule, device: torch.device) -> None:
        for member in self.members:
            if not member.is_trainable:
                member.refit(data, device)

    def refit(self, data: DataModule, device: torch.device) -> None:
        for member in self.members:
            if member.refits or not member.is_trainable:
                member.refit(data, device)

    def embed(self, inputs: Tensor) -> Tensor:
        """Flatten the members' embeddings and concatenate them."""
        return torch.cat([member.embed(inputs).flatten(1) for member in self.members], dim=1)

    def enroll(self, embedded: Embedded) -> None:
        if not self.calibration.is_fixed:
            n_kept = self.min_windows - 1
            trials = calibration_scores(embedded, self._enroll_members, self.system_scores, n_kept)
            self.calibration.fit(*trials)
        self._enroll_members(embedded)

    def score(self, embeddings: Tensor) -> Tensor:
        return self.calibration(self.system_scores(embeddings))

    def system_scores(self, embeddings: Tensor) -> Tensor:
        """Return the input of the calibration, ``(n_probes, n_enrolled, n_members)``."""
        pairs = zip(self.members, self._split(embeddings), strict=True)
        return torch.stack([member.score(features).double() for member, features in pairs], dim=-1)

    def quality(self, embeddings: Tensor) -> Tensor | None:
        pairs = zip(self.members, self._split(embeddings), strict=True) if self.weighted else ()
        known = [q.double() for m, features in pairs if (q := m.quality(features)) is not None]
        return torch.stack(known).log().mean(dim=0).exp() if known else None

    @property
    def enrolls_independently(self) -> bool:
        return all(member.enrolls_independently for member in self.members)

    def template_of(self, embeddings: Tensor) -> Template:
        pairs = zip(self.members, self._split(embeddings), strict=True)
        return joined([member.template_of(features) for member, features in pairs])

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        return merged_parts(self.members, first, second, share)

    def with_templates(self, templates: Sequence[Template]) -> Self:
        copies = [
            m.with_templates([part_of(t, n) for t in templates]) for n, m in enumerate(self.members)
        ]
        return replaced(self, members=copies, registered_members=nn.ModuleList(copies))

    def reenroll(self, people: Labelled) -> None:
        for member, features in zip(self.members, self._split(people.features), strict=True):
            member.reenroll(Labelled(features, people.labels))

    def diagnostics(self) -> dict[str, Any]:
        members = [member.diagnostics() for member in self.members]
        return {"weights": self.calibration.weights.tolist(), "members": members}

    def _enroll_members(self, embedded: Embedded) -> None:
        def member_part(index: int, part: Part) -> Labelled:
            features, labels = embedded(part)
            return Labelled(self._split(features)[index] if len(labels) else features, labels)

        for index, member in enumerate(self.members):
            member.enroll(partial(member_part, index))

    def _split(self, embeddings: Tensor) -> list[Tensor]:
        """Undo ``embed``: return each member's embeddings in their original shape."""
        parts = embeddings.split([shape.numel() for shape in self._shapes], dim=1)
        return [part.unflatten(1, shape) for part, shape in zip(parts, self._shapes, strict=True)]
