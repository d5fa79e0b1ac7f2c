"""The three methods that a new model implements. Evaluation and the login use only these."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal

from torch import Tensor

from eegdl.models.capabilities import GalleryEnrollment, OwnThresholds, Traits
from eegdl.protocols import Role
from eegdl.scoring import Labelled

# The data that ``Model.enroll`` can ask for: a role, or one side of the first development fold.
Part = Role | Literal["development_enroll", "development_probe"]
# Returns the embeddings and subject labels of one part.
Embedded = Callable[[Part], Labelled]


class Contract(Traits, OwnThresholds, GalleryEnrollment, ABC):
    """The abstract methods of ``Model``."""

    @abstractmethod
    def embed(self, inputs: Tensor) -> Tensor:
        """Compute the embedding of each sample.

        A sample's embedding must not depend on the other samples in the batch.

        Parameters
        ----------
        inputs
            ``(batch, *input_spec.shape)``, the samples that the data module produces.

        Returns
        -------
        ``(batch, ...)``. The model chooses the shape after the first axis.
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
        """Score each probe against every enrolled subject.

        Parameters
        ----------
        embeddings
            ``(n_probes, ...)``, from ``embed``.

        Returns
        -------
        ``(n_probes, n_enrolled)``, finite. Column ``j`` is label ``j``; higher is more similar.
        """
