"""Optional capabilities of a model.

``Model`` inherits these classes. Every hook has a default, so override only those that you need.
"""

from typing import Any

import torch
from torch import Tensor

from eegdl.scoring import Labelled
from eegdl.scoring.templates import IndependentTemplates, Template


class Traits:
    """Properties of a model that the protocols, the audit, reports and trackers read."""

    @property
    def enrolls_unseen_subjects(self) -> bool:
        """Whether the model can enroll subjects that it was not trained on.

        Return False for a closed-set classifier, which then cannot be tested on unseen subjects.
        """
        return True

    @property
    def is_calibrated(self) -> bool:
        """Whether the scores are log-likelihood ratios. If so, the results include Cllr."""
        return False

    @property
    def pools_people(self) -> bool:
        """Whether a subject's score also depends on the other subjects' enrollment data.

        A pooled covariance is an example. The leakage audit reads this, and True is the safe
        default.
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
        """Weigh probes, for a longer probe whose score is the mean over several of them.

        Parameters
        ----------
        embeddings
            ``(n_probes, ...)``, from ``embed``.

        Returns
        -------
        ``(n_probes,)`` positive weights, or by default None for equal weights.
        """
        return None

    def probe_of(self, windows: Tensor) -> Tensor:
        """Group samples into probes. By default, each sample is a probe of its own.

        The embeddings of the samples in one probe are averaged before they are scored. Return
        ``windows`` to get one probe per window.

        Parameters
        ----------
        windows
            ``(n_samples,)``, the index of the window that each sample comes from. Samples share an
            index if a window gives several, such as one Cube-Code per channel.

        Returns
        -------
        ``(n_samples,)``, the index of the probe that each sample belongs to.
        """
        return torch.arange(len(windows))

    def diagnostics(self) -> dict[str, Any]:
        """Describe the enrollment, for example the selected channels or the fitted weights.

        Returns
        -------
        JSON-serializable values, which are added to the fold's entry in ``metrics.json``.
        """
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
        """Measure how far each score is above the claimed subject's threshold.

        A claim is accepted if its margin is 0 or more. The model chooses the unit.

        Parameters
        ----------
        scores
            ``(n_probes, n_enrolled)``, from ``score``.

        Returns
        -------
        ``(n_probes, n_enrolled)``, or None if the model has no thresholds.
        """
        return None

    @property
    def selects_threshold(self) -> bool:
        """Whether to tune the thresholds on development folds, by calling ``raise_threshold``."""
        return False

    def raise_threshold(self, margin: float) -> None:
        """Shift every subject's threshold. Called after enrollment if ``selects_threshold``.

        Parameters
        ----------
        margin
            The shift, in the unit of ``margins``. A negative value lowers the thresholds.
        """
        raise TypeError(f"{type(self).__name__} has no threshold")


class GalleryEnrollment(IndependentTemplates):
    """Hooks that a login uses to add subjects to a fitted model.

    By default, a login calls ``reenroll`` with all subjects whenever its gallery changes. If a
    subject's template can be computed without the other subjects' data, override
    ``enrolls_independently``, ``template_of`` and ``with_templates``. The login then stores one
    template per subject.
    """

    def template_of(self, embeddings: Tensor) -> Template:
        """Compute one subject's template. Required if the model ``enrolls_independently``.

        Parameters
        ----------
        embeddings
            ``(n_samples, ...)``, the subject's enrollment embeddings.

        Returns
        -------
        The template as named tensors, in the form that ``with_templates`` accepts.
        """
        raise NotImplementedError

    def reenroll(self: Any, people: Labelled) -> None:
        """Replace the enrolled subjects, without background or development data.

        The default calls ``enroll`` with every other part empty. A calibrated model must override
        it so that the calibration is kept.

        Parameters
        ----------
        people
            The embeddings of all subjects to enroll, with labels that run from 0 without gaps.
        """
        self.enroll(lambda part: people if part == "enroll" else people.rows(people.labels < 0))
