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

_MAX_INNER_FOLDS = 6


class Labelled(NamedTuple):
    """``features`` ``(n, ...)``, and ``labels`` ``(n,)``: each sample's person, numbered from 0."""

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

    ``fitted`` names them. They start empty, and take their shapes from a loaded state dict.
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
    of channels, for example. A higher score means more alike. The constructor takes the names of
    the buffers that ``enroll`` fills.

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
            The enrollment samples. Labels run from 0 without gaps, and are the scores' columns.
        development
            Held-out samples of the same people, on which settings may be chosen.
        background
            Samples of other people, on which a projection or a cohort may be fitted.
        """

    @abstractmethod
    def forward(self, features: Tensor) -> Tensor:
        """Map ``(n_probes, n_elements, n_values)`` to scores ``(n_probes, n_enrolled)``."""

    def diagnostics(self) -> dict[str, Any]:
        """Return JSON-serialisable details of the fit, such as the selected channels."""
        return {}

    def quality(self, features: Tensor) -> Tensor | None:
        """Return positive weights ``(n_probes,)`` of the windows, or None for equal weights.

        They are used when a probe's score is the mean over several windows.
        """
        return None

    def reduce(self, features: Tensor) -> Tensor:
        """Apply the stage of ``forward`` that needs no templates. The default changes nothing."""
        return features

    def compare(self, reduced: Tensor) -> Tensor:
        """Score ``reduce``'s output ``(n_probes, ...)`` as ``(n_probes, n_enrolled)``."""
        return self(reduced)

    def get_templates(self) -> list[Template]:
        """Return the template of each column of the scores. Needs ``enrolls_independently``."""
        raise NotImplementedError


class MeanScorer(Scorer):
    """Base class of scorers whose template is the mean of a person's windows."""

    templates: Tensor
    people_axis = 0  # The axis of templates that indexes people.

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        self.templates = self._means(people)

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
    """Each sample's position among its person's samples, and their count, both ``(n,)``."""
    _, person, counts = labels.unique(return_inverse=True, return_counts=True)
    rank = person.argsort(stable=True).argsort()
    return rank - (counts.cumsum(0) - counts)[person], counts[person]


def within_person(people: Labelled) -> tuple[Tensor, int]:
    """Subtract each person's mean. Return the residuals and their degrees of freedom."""
    distinct, person = people.labels.unique(return_inverse=True)
    if len(distinct) == len(person):
        raise InputError(
            "A within-person covariance needs two or more windows of a person, and there is one "
            "of each.\nLower input.window, or choose another protocol or scorer."
        )
    return people.features - group_means(*people), len(person) - len(distinct)


def inner_folds(labels: Tensor) -> list[Tensor]:
    """Masks ``(n,)`` of 3 to 6 folds, each holding out one block of every person's samples."""
    distinct, counts = labels.unique(return_counts=True)
    n_folds = min(_MAX_INNER_FOLDS, int(counts.min()))
    if n_folds < 3:
        raise InputError(
            f"Choosing channels or pairs needs three windows of each person, and one has {n_folds}."
            "\nLower input.window, enroll on more data, or choose another protocol."
        )
    block = torch.empty_like(labels)
    for label, count in zip(distinct, counts.tolist(), strict=True):
        block[labels == label] = torch.arange(count, device=labels.device) * n_folds // count
    return [block == number for number in range(n_folds)]


def _adopt_shapes(module: nn.Module, state: dict[str, Tensor], prefix: str, *_: Any) -> None:
    """Resize the buffers to match the state that is being loaded."""
    for name, buffer in list(module.named_buffers(recurse=False)):
        if prefix + name in state:
            setattr(module, name, torch.empty_like(state[prefix + name], device=buffer.device))
