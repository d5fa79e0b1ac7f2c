"""The hooks of a model: three that it must implement, and optional ones with defaults."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Literal

import torch
from torch import Tensor

from eegdl.protocols import Role
from eegdl.scoring import Labelled
from eegdl.scoring.templates import IndependentTemplates, Template

# The data that ``Model.enroll`` can ask for: a role, or one side of the first development fold.
Part = Role | Literal["development_enroll", "development_probe"]
# Returns the embeddings and subject labels of one part.
Embedded = Callable[[Part], Labelled]


class Traits:
    """Properties of a model that the protocols, the audit, reports and trackers read."""

    @property
    def enrolls_unseen_subjects(self) -> bool:
        """Whether it can enroll people whom it was not trained on. A classifier cannot."""
        return True

    @property
    def is_calibrated(self) -> bool:
        """Whether the scores are log-likelihood ratios. If so, the results include Cllr."""
        return False

    @property
    def pools_people(self) -> bool:
        """Whether a score depends on others' enrollment, as with a pooled covariance.

        The leakage audit reads this, and True is the safe default.
        """
        return True

    @property
    def min_windows(self) -> int:
        """Minimum number of windows per subject that enrollment needs."""
        return 1

    @property
    def has_fixed_embedding(self: Any) -> bool:
        """Whether ``embed`` is the same function in every fold, so its results can be reused."""
        return not self.is_trainable

    @property
    def stores_signal(self) -> bool:
        """Whether the ``state_dict`` may contain EEG. If so, trackers do not upload the model."""
        return False

    @property
    def refits(self) -> bool:
        """Whether the model is cheap enough to be fitted once for each inner fold.

        If so, a protocol for unseen subjects takes the thresholds from its inner folds, and gives
        the final model all non-test subjects as background. ``enroll`` then gets no development
        data. If not, the development subjects stay out of the background.
        """
        return False

    def quality(self, embeddings: Tensor) -> Tensor | None:
        """Weights ``(n_probes,)``, positive, for averaging a long probe. None means equal ones."""
        return None

    def probe_of(self, windows: Tensor) -> Tensor:
        """Assign each sample to a probe, ``(n_samples,)``. A probe's embeddings are averaged.

        ``windows`` is each sample's window index, shared by the Cube-Codes of its channels. Return
        it unchanged for one probe per window. By default, each sample is its own probe.
        """
        return torch.arange(len(windows))

    def diagnostics(self) -> dict[str, Any]:
        """JSON values for the fold's entry in ``metrics.json``, such as the fitted weights."""
        return {}


class OwnThresholds:
    """Hooks for a model that has a threshold for each enrolled subject, such as a one-class model.

    By default a model has none, and ``eegdl.evaluation.thresholds`` selects one threshold for all
    subjects. To supply your own, override ``thresholds`` and ``margins``. To have them tuned on
    development data, also override ``selects_threshold`` and ``raise_threshold``.
    """

    @property
    def thresholds(self) -> Tensor | None:
        """``(n_enrolled,)``, the lowest accepted score of each subject, or None by default."""
        return None

    def margins(self, scores: Tensor) -> Tensor | None:
        """How far each of ``(n_probes, n_enrolled)`` scores is above its subject's threshold.

        A margin of 0 or more is accepted. The model chooses the unit. None means no thresholds.
        """
        return None

    @property
    def selects_threshold(self) -> bool:
        """Whether to tune the thresholds on development folds, by calling ``raise_threshold``."""
        return False

    def raise_threshold(self, margin: float) -> None:
        """Shift all thresholds by ``margin``, in the unit of ``margins``. It may be negative."""
        raise TypeError(f"{type(self).__name__} has no threshold")


class GalleryEnrollment(IndependentTemplates):
    """Hooks that a login uses to add subjects to a fitted model.

    By default, a login calls ``reenroll`` with all subjects whenever its gallery changes. If a
    subject's template can be computed without the other subjects' data, override
    ``enrolls_independently``, ``template_of`` and ``with_templates``. The login then stores one
    template per subject.
    """

    def template_of(self, embeddings: Tensor) -> Template:
        """One subject's named tensors for ``with_templates``, from ``(n_samples, ...)``."""
        raise NotImplementedError

    def reenroll(self: Any, people: Labelled) -> None:
        """Replace the enrolled subjects by ``people``, whose labels run from 0 without gaps.

        The default calls ``enroll`` with every other part empty. A calibrated model must override
        it so that the calibration is kept.
        """
        self.enroll(lambda part: people if part == "enroll" else people.rows(people.labels < 0))


class Contract(Traits, OwnThresholds, GalleryEnrollment, ABC):
    """The abstract methods of ``Model``."""

    @abstractmethod
    def embed(self, inputs: Tensor) -> Tensor:
        """Map samples ``(batch, *input_spec.shape)`` to embeddings ``(batch, ...)`` of any shape.

        A sample's embedding must not depend on the other samples in the batch.
        """

    @abstractmethod
    def enroll(self, embedded: Embedded) -> None:
        """Enroll the subjects in ``embedded("enroll")``, replacing any earlier enrollment.

        Parameters
        ----------
        embedded
            A function that takes the name of a part of the fold, and returns a ``Labelled`` pair:
            ``features`` of shape ``(n, ...)`` from ``embed``, and ``labels`` of shape ``(n,)``,
            which number the subjects from 0. Most models need only ``"enroll"``. The other parts
            may be empty: ``"background"``, ``"development"``, and the two sides of the first
            development fold, ``"development_enroll"`` and ``"development_probe"``. Asking for
            ``"probe"`` raises ``ValueError``.
        """

    @abstractmethod
    def score(self, embeddings: Tensor) -> Tensor:
        """Score embeddings ``(n_probes, ...)`` against every enrolled subject.

        Returns finite ``(n_probes, n_enrolled)``. Column ``j`` is label ``j``, and higher is more
        similar.
        """
