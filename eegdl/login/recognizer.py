"""An application's model: it embeds signals, makes templates and scores against them."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.login.decision import Refused
from eegdl.login.gallery.self_check import Impostors
from eegdl.login.preprocessor import Preprocessor, Purpose
from eegdl.login.replays import Fingerprint, Trace, fingerprint_of
from eegdl.login.signals import SignalInfo
from eegdl.models import Model
from eegdl.models.inference import embed_batches, probe_quality, score_probes
from eegdl.runs.saved_model import SavedModel
from eegdl.scoring import Labelled
from eegdl.scoring.templates import Template
from eegdl.training.devices import FULL_FLOAT32, has_float64


class Embeddings(NamedTuple):
    """The embeddings ``(n_samples, ...)`` of one signal. The other fields are as in ``Samples``."""

    values: Tensor
    windows: Tensor
    n_left_out: int
    traces: Sequence[Trace] = ()
    unusualness: float = 0.0
    firsts: Sequence[int] = (0,)

    def only(self, is_kept: Tensor) -> "Embeddings":
        """Select samples by a mask ``(n_samples,)``, and renumber their windows from 0."""
        windows = self.windows[is_kept].unique(return_inverse=True)[1]
        return Embeddings(self.values[is_kept], windows, 0)

    @property
    def n_windows(self) -> int:
        return int(self.windows[-1]) + 1


class Candidates(NamedTuple):
    """The people that a probe is compared with: a model with their templates, and their columns."""

    model: Model
    columns: list[int]
    # For each template part after a person's first: the person's position, and the part's column.
    further: Sequence[tuple[int, int]] = ()

    def only(self, position: int) -> "Candidates":
        """Keep only the candidate at ``position``."""
        further = [(0, column) for owner, column in self.further if owner == position]
        return Candidates(self.model, [self.columns[position]], further)


def with_parts(parts: Sequence[Template]) -> Template:
    """Store several templates of one person as one. A probe gets its best score among them."""
    return {f"{n}|" * (n > 0) + key: x for n, part in enumerate(parts) for key, x in part.items()}


def parts_of(template: Template) -> list[Template]:
    """Undo ``with_parts``."""
    parts: dict[int, Template] = defaultdict(dict)
    for key, value in template.items():
        number, _, name = key.rpartition("|")
        parts[int(number or 0)][name] = value
    return [parts[number] for number in sorted(parts)]


class Recognizer:
    """Embed signals, make templates and score probes with one saved model.

    What a template holds depends on the model. If the model ``enrolls_independently``, it is the
    scorer's own template. For a classifier, it is the person's output column. Any other model is
    joint (``is_joint``): a template holds the person's embeddings, and the model is refitted on
    everybody's embeddings after each change.
    """

    def __init__(self, saved: SavedModel, fingerprint: str, device: torch.device) -> None:
        self.saved, self.fingerprint, self.device = saved, fingerprint, device
        self.model = saved.model.to(device).requires_grad_(False)
        self.preprocessor = Preprocessor(saved)
        self.is_joint = self.model.enrolls_unseen_subjects and not self.model.enrolls_independently

    def require_can_enroll(self) -> None:
        """Raise ``Refused`` if the model is a classifier, which cannot enroll new people."""
        if not self.model.enrolls_unseen_subjects:
            raise Refused(
                "cannot_enroll",
                "A classifier has one output for each person that it was trained on, and cannot "
                "enroll others.\nTrain it again with them, or use a model such as brainprint.",
            )

    def require_windows(self, n_windows: int) -> None:
        """Raise ``Refused`` if ``n_windows`` is too few to enroll a person."""
        if n_windows < (needed := self.model.min_windows):
            raise Refused(
                "too_short",
                f"This model needs {needed} window(s) of {self.preprocessor.window:g} s to enroll "
                f"somebody, and has {n_windows}.\nRecord more.",
            )

    def embed(self, signal: Any, info: SignalInfo, purpose: Purpose = "probe") -> Embeddings:
        """Preprocess a signal, and embed its usable windows."""
        samples = self.preprocessor.samples(signal, info, purpose)
        batches = samples.inputs.split(samples.batch_size)
        values = torch.cat([*embed_batches(self.model.embed, batches, len(batches), self.device)])
        return Embeddings(
            require_finite(values),
            samples.windows,
            samples.n_left_out,
            samples.traces,
            samples.unusualness,
            samples.firsts,
        )

    def replay_codes(self, signal: Embeddings, dense: bool = True, n_seen: int = 0) -> Fingerprint:
        """The codes that recognise a replay of the signal, after its first ``n_seen`` samples."""
        traces = [(values[:, n_seen:], sfreq) for values, sfreq in signal.traces]
        return fingerprint_of(traces, self.preprocessor.window, dense)

    @torch.no_grad()
    def template_of(self, embeddings: Tensor) -> Template:
        """Make one person's template from their embeddings ``(n_samples, ...)``."""
        if self.is_joint:
            return {"embeddings": embeddings}
        with FULL_FLOAT32:
            return self.model.template_of(embeddings)

    @torch.no_grad()
    def merged_template(self, first: Template, second: Template, share: float) -> Template:
        """Combine two templates of a person, the second with weight ``share``, or else refuse."""
        if self.is_joint:
            return {"embeddings": torch.cat([first["embeddings"], second["embeddings"]])}
        with FULL_FLOAT32:
            if merged := self.model.merged_template(first, second, share):
                return merged
        raise Refused(
            "cannot_enroll",
            "This model's templates cannot be extended.\n"
            "Enroll the person again from all of their recordings, with --replace.",
        )

    @torch.no_grad()
    def fit(self, templates: Sequence[Template]) -> Template:
        """The state dict of a joint model's copy, fitted on one template per score column."""
        features = [each["embeddings"] for each in templates]
        counts = torch.tensor([len(each) for each in features], device=self.device)
        model = deepcopy(self.model)
        with FULL_FLOAT32:
            model.reenroll(Labelled(torch.cat(features), torch.repeat_interleave(counts)))
        return model.state_dict()

    def load_fit(self, fit: Template) -> Model:
        """A copy of the joint model with a state that ``fit`` returned."""
        model = deepcopy(self.model)
        model.load_state_dict(fit)
        return model.to(self.device)

    def candidates(self, templates: Sequence[Template]) -> Candidates:
        """Prepare one template per person for scoring, in order. The model must not be joint."""
        if self.model.enrolls_unseen_subjects:
            split = [*map(parts_of, templates)]
            later = [(owner, part) for owner, parts in enumerate(split) for part in parts[1:]]
            model = self.model.with_templates([*(x[0] for x in split), *(x for _, x in later)])
            further = [(owner, column) for column, (owner, _) in enumerate(later, len(split))]
            return Candidates(model, list(range(len(split))), further)
        return Candidates(self.model, [int(each["column"]) for each in templates])

    def score(self, embeddings: Embeddings, candidates: Candidates) -> Tensor:
        """``(n_probes, n_candidates)``. Higher means more alike."""
        values, windows = embeddings.values, embeddings.windows
        scores, _ = score_probes(candidates.model, values, windows, self.device)
        best = scores[:, candidates.columns]
        for owner, column in candidates.further:
            best[:, owner] = best[:, owner].maximum(scores[:, column])
        return require_finite(best)

    def combine(self, embeddings: Embeddings, scores: Tensor) -> Tensor:
        """Average a signal's ``scores`` over its windows, weighted by their quality if any."""
        quality = probe_quality(self.model, embeddings.values, embeddings.windows, self.device)
        return scores.mean(dim=0) if quality is None else quality @ scores / quality.sum()

    def thresholds(
        self,
        candidates: Candidates,
        threshold: float | None,
        impostors: Impostors,
        n_windows: int = 1,
        n_chances: int | None = None,
    ) -> Tensor:
        """The lowest score to accept for each candidate: ``(n_candidates,)``, float64 on the CPU.

        The application's ``threshold``, if it has one, is used as it is. Otherwise the run's gets a
        Bonferroni correction: the target FMR is divided by ``n_chances``, by default the number of
        candidates, rounded up to a power of two. If the run has none, each person's own is used.
        ``impostors`` may raise the run's or a person's, for a probe of ``n_windows``.
        """
        n_chances = n_chances or len(candidates.columns)
        if threshold is None and self.saved.threshold is not None:
            ascending = [self.saved.threshold, *self.saved.stricter_thresholds]
            threshold = ascending[min((n_chances - 1).bit_length(), len(ascending) - 1)]
            threshold += impostors.rise(n_chances, n_windows, threshold - ascending[0])
        if threshold is not None:
            return torch.full((len(candidates.columns),), threshold, dtype=torch.float64)
        if (per_person := candidates.model.thresholds) is None:
            raise InputError("The model has no threshold.\nSet one with: eegdl init --threshold T")
        return per_person[candidates.columns].double().cpu() + impostors.rise(n_chances, n_windows)


def usable_device(name: str | torch.device) -> torch.device:
    """Resolve a torch device, or raise ``InputError`` if it is missing or lacks float64."""
    try:
        device = torch.zeros(1, device=name).device
    except (RuntimeError, AssertionError, ImportError) as error:
        message = f"There is no device {name} here.\nUse cpu, or cuda with a GPU."
        raise InputError(message) from error
    if not has_float64(device):
        raise InputError(f"Scoring needs float64, which the device {name} lacks.\nUse cpu.")
    return device


def require_finite(values: Tensor) -> Tensor:
    """Return a model's output, or raise ``Refused`` if it has NaN or infinite values."""
    if not values.isfinite().all():
        raise Refused("nan", "The model's output for this signal is not finite.\nRecord again.")
    return values
