"""An application's model: it embeds signals, makes templates and scores against them."""

from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple

import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.login.decision import Refused
from eegdl.login.gallery.impostors import Impostors
from eegdl.login.preprocessor import Preprocessor, Purpose
from eegdl.login.replays import Trace
from eegdl.login.signals import SignalInfo
from eegdl.models import Model
from eegdl.models.inference import embed_batches, probe_quality, score_probes
from eegdl.runs.saved_model import SavedModel
from eegdl.scoring import Labelled
from eegdl.scoring.templates import Template
from eegdl.training.devices import FULL_FLOAT32, has_float64


class Embeddings(NamedTuple):
    """The embeddings of one signal.

    Attributes
    ----------
    values
        ``(n_samples, ...)``, one embedding per model input.
    windows
        ``(n_samples,)``, the index of each sample's window, counted from 0.
    n_left_out
        Number of flawed windows that were dropped.
    traces, unusualness, firsts
        As in ``Samples``.
    """

    values: Tensor
    windows: Tensor
    n_left_out: int
    traces: Sequence[Trace] = ()
    unusualness: float = 0.0
    firsts: Sequence[int] = (0,)

    def only(self, is_kept: Tensor) -> "Embeddings":
        """The samples of a mask ``(n_samples,)``, with their windows counted anew."""
        windows = self.windows[is_kept].unique(return_inverse=True)[1]
        return Embeddings(self.values[is_kept], windows, 0)

    @property
    def n_windows(self) -> int:
        return int(self.windows[-1]) + 1


class Candidates(NamedTuple):
    """The people that a probe is compared with.

    Attributes
    ----------
    model
        A model in which these people are enrolled.
    columns
        Their columns in that model's scores.
    further
        For each further part of a template, the position of its person and its own column.
    """

    model: Model
    columns: list[int]
    further: Sequence[tuple[int, int]] = ()

    def only(self, position: int) -> "Candidates":
        """One of these people."""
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

    Parameters
    ----------
    saved
        The saved model, as unpacked from a gallery.
    fingerprint
        Hash that identifies the model.
    device
        The torch device to run the model on.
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
        about = samples.n_left_out, samples.traces, samples.unusualness, samples.firsts
        return Embeddings(require_finite(values), samples.windows, *about)

    @torch.no_grad()
    def template_of(self, embeddings: Tensor) -> Template:
        """Make one person's template.

        Parameters
        ----------
        embeddings
            ``(n_samples, ...)``, the person's enrollment embeddings.

        Returns
        -------
        The tensors to store in the gallery.
        """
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
        """Fit a copy of a joint model.

        Parameters
        ----------
        templates
            One template per person, in the order of the score columns.

        Returns
        -------
        The state dict of the fitted model.
        """
        features = [each["embeddings"] for each in templates]
        counts = torch.tensor([len(each) for each in features], device=self.device)
        model = deepcopy(self.model)
        with FULL_FLOAT32:
            model.reenroll(Labelled(torch.cat(features), torch.repeat_interleave(counts)))
        return model.state_dict()

    def load_fit(self, fit: Template) -> Model:
        """Restore a fitted joint model.

        Parameters
        ----------
        fit
            A state dict that ``Recognizer.fit`` returned.

        Returns
        -------
        A copy of the model with that state.
        """
        model = deepcopy(self.model)
        model.load_state_dict(fit)
        return model.to(self.device)

    def candidates(self, templates: Sequence[Template]) -> Candidates:
        """Prepare people for scoring, with a model that is not joint.

        Parameters
        ----------
        templates
            One template per person.

        Returns
        -------
        The candidates, in the order of ``templates``.
        """
        if self.model.enrolls_unseen_subjects:
            split = [*map(parts_of, templates)]
            later = [(owner, part) for owner, parts in enumerate(split) for part in parts[1:]]
            model = self.model.with_templates([*(x[0] for x in split), *(x for _, x in later)])
            further = [(owner, column) for column, (owner, _) in enumerate(later, len(split))]
            return Candidates(model, list(range(len(split))), further)
        return Candidates(self.model, [int(each["column"]) for each in templates])

    def score(self, embeddings: Embeddings, candidates: Candidates) -> Tensor:
        """Score a signal against candidates.

        Parameters
        ----------
        embeddings
            The embedded signal.
        candidates
            The people to compare it with.

        Returns
        -------
        ``(n_probes, n_candidates)``. Higher means more alike.
        """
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
        """The lowest score to accept for each candidate.

        The run's threshold gets a Bonferroni correction: the target FMR is divided by the number of
        candidates, rounded up to a power of two. If the run has no threshold, the model's
        per-person thresholds are used.

        Parameters
        ----------
        candidates
            The people that a probe is compared with.
        threshold
            The application's threshold, if it has one. It is used as it is for all candidates.
        impostors
            The gallery's evidence, which may raise the model's thresholds.
        n_windows
            The length of the probe.
        n_chances
            The number to correct for, instead of that of the candidates.

        Returns
        -------
        ``(n_candidates,)`` in float64 on the CPU.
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
    """Check that a torch device exists, or raise ``InputError``.

    Parameters
    ----------
    name
        A device such as ``"cpu"`` or ``"cuda"``.

    Returns
    -------
    The resolved device.
    """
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
