"""The base classes of scorers, and the labelled features that they enroll."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import torch
from torch import Tensor, nn

from eegdl.dsp.projections import group_means, person_means
from eegdl.errors import InputError
from eegdl.scoring.templates import IndependentTemplates, Template, replaced
from eegdl.settings.describe import RecordsArguments


class Labelled(NamedTuple):
    """Features together with the person that each sample belongs to.

    Attributes
    ----------
    features
        ``(n, ...)``.
    labels
        ``(n,)``: each sample's person, as a number from 0.
    """

    features: Tensor
    labels: Tensor

    def rows(self, rows: Tensor) -> "Labelled":
        """Return the samples that ``rows``, indices or a mask, selects."""
        return Labelled(self.features[rows], self.labels[rows])

    def joined(self, other: "Labelled | None") -> "Labelled":
        """Return these samples followed by those of ``other``, if there are any."""
        if other is None or not len(other.labels):
            return self
        return Labelled(*(torch.cat(pair) for pair in zip(self, other, strict=True)))


class Fitted(RecordsArguments, nn.Module):
    """A module that stores its fit in buffers whose shapes depend on the data.

    The buffers start empty, and take their shapes from the state dict when one is loaded.

    Parameters
    ----------
    *fitted
        Names of the buffers.
    """

    def __init__(self, *fitted: str) -> None:
        super().__init__()
        self._fitted = fitted
        for name in fitted:
            self.register_buffer(name, torch.empty(0))
        self.register_load_state_dict_pre_hook(_adopt_shapes)

    def forget(self) -> None:
        """Empty this module's fitted buffers. Submodules are not changed."""
        for name in self._fitted:
            setattr(self, name, torch.empty(0))


class Scorer(IndependentTemplates, Fitted, ABC):
    """Base class of scorers, which enroll people and score probes against them.

    Features have the shape ``(n, n_elements, n_values)``, where an element is a channel or a pair
    of channels, for example. The constructor takes the names of the buffers that ``enroll`` fills.

    Attributes
    ----------
    pools_people
        Whether a score depends on the enrollment data of people other than the claimed person.
    min_windows
        Minimum number of enrollment windows for each person.
    uses_background
        Whether ``enroll`` may learn from the background. If not, a login can refit without it.
    stores_features
        Whether the templates contain features, or means of features.
    """

    pools_people: bool = False
    min_windows: int = 1
    stores_features: bool = True
    uses_background: bool = True

    @abstractmethod
    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        """Fit the scorer and enroll people, replacing any earlier enrollment.

        Parameters
        ----------
        people
            The enrollment samples. Labels run from 0 without gaps, and give the columns of the
            scores.
        development
            Held-out samples of the same people, on which settings may be chosen.
        background
            Samples of other people, on which a projection or a cohort may be fitted.
        """

    @abstractmethod
    def forward(self, features: Tensor) -> Tensor:
        """Score probes against every enrolled person.

        Parameters
        ----------
        features
            ``(n_probes, n_elements, n_values)``.

        Returns
        -------
        ``(n_probes, n_enrolled)``, higher meaning more alike.
        """

    def diagnostics(self) -> dict[str, Any]:
        """Return JSON-serialisable details of the fit, such as the selected channels."""
        return {}

    def quality(self, features: Tensor) -> Tensor | None:
        """Weigh windows, for a probe whose score is the mean over several of them.

        Parameters
        ----------
        features
            ``(n_probes, n_elements, n_values)``.

        Returns
        -------
        ``(n_probes,)`` positive weights, or by default None for equal weights.
        """
        return None

    def reduce(self, features: Tensor) -> Tensor:
        """Apply the first stage of ``forward``, which does not depend on the templates.

        Parameters
        ----------
        features
            ``(n_probes, n_elements, n_values)``.

        Returns
        -------
        ``(n_probes, ...)``: the input of ``compare``. By default it is ``features``.
        """
        return features

    def compare(self, reduced: Tensor) -> Tensor:
        """Apply the second stage of ``forward``: the comparison with the templates.

        Parameters
        ----------
        reduced
            ``(n_probes, ...)``: the output of ``reduce``.

        Returns
        -------
        ``(n_probes, n_enrolled)``.
        """
        return self(reduced)

    def get_templates(self) -> list[Template]:
        """Return the template of each column of the scores. Needs ``enrolls_independently``."""
        raise NotImplementedError


class MeanScorer(Scorer):
    """Base class of scorers whose template is the mean of a person's windows.

    Attributes
    ----------
    templates
        The means of all enrolled people.
    people_axis
        The axis of ``templates`` that indexes people.
    """

    people_axis = 0
    templates: Tensor

    def _means(self, people: Labelled) -> Tensor:
        return person_means(people.features.double(), people.labels)

    @property
    def enrolls_independently(self) -> bool:
        return True

    def template_of(self, features: Tensor) -> Template:
        person = Labelled(features, features.new_zeros(len(features), dtype=torch.long))
        return {"mean": self._means(person)}

    def merged_template(self, first: Template, second: Template, share: float) -> Template | None:
        return {"mean": first["mean"].lerp(second["mean"], share)}

    def get_templates(self) -> list[Template]:
        return [{"mean": each} for each in self.templates.split(1, self.people_axis)]

    def with_templates(self, templates: Sequence[Template]) -> Self:
        means = [self.templates.narrow(self.people_axis, 0, 0), *(t["mean"] for t in templates)]
        return replaced(self, templates=torch.cat(means, self.people_axis))


def position_in_person(labels: Tensor) -> tuple[Tensor, Tensor]:
    """Number the samples of each person separately, from 0.

    Parameters
    ----------
    labels
        ``(n,)``: the person of each sample.

    Returns
    -------
    Each sample's position within its person, and that person's sample count, both ``(n,)``.
    """
    _, person, counts = labels.unique(return_inverse=True, return_counts=True)
    rank = person.argsort(stable=True).argsort()
    return rank - (counts.cumsum(0) - counts)[person], counts[person]


def within_person(people: Labelled) -> tuple[Tensor, int]:
    """Subtract each person's mean from their samples.

    Parameters
    ----------
    people
        The samples. At least one person must have two or more.

    Returns
    -------
    The residuals, in the shape of the features, and their degrees of freedom.
    """
    distinct, person = people.labels.unique(return_inverse=True)
    if len(distinct) == len(person):
        raise InputError(
            "A within-person covariance needs two or more windows of a person, and there is one "
            "of each.\nLower input.window, or choose another protocol or scorer."
        )
    return people.features - group_means(*people), len(person) - len(distinct)


def _adopt_shapes(module: nn.Module, state: dict[str, Tensor], prefix: str, *_: Any) -> None:
    """Resize the buffers to match the state that is being loaded."""
    for name, buffer in list(module.named_buffers(recurse=False)):
        if prefix + name in state:
            setattr(module, name, torch.empty_like(state[prefix + name], device=buffer.device))
