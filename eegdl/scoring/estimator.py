"""Score with a scikit-learn or pyRiemann estimator."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor

from eegdl.errors import InputError, import_extra
from eegdl.scoring.scorer import Labelled, Scorer
from eegdl.settings.instantiate import blamed_on
from eegdl.settings.trust import is_harmless, is_trusted

Method = Literal["auto", "decision_function", "predict_proba", "score_samples", "transform"]

_KEY = "model.scorer.estimator"
_AUTOMATIC_METHODS = ("decision_function", "predict_proba", "score_samples")
_PACKAGES_FOR_EPOCHS = ("pyriemann", "mne")


class Estimator(Scorer):
    """A scikit-learn estimator or pipeline as a scorer. It runs on the CPU.

    A classifier is fitted on all enrolled subjects together. An outlier detector or a density
    estimator is fitted once for each subject. Fitted estimators are saved with skops, not pickle.

    Parameters
    ----------
    estimator
        The unfitted estimator. It is cloned for each fit.
    method
        The method whose output is the score. ``"auto"`` takes the first that the estimator has of
        ``decision_function``, ``predict_proba`` and ``score_samples``. Probabilities become
        log-odds. ``"transform"`` is for distances to each class, as pyRiemann's MDM gives them.
    flatten
        Whether the estimator gets ``(n, n_elements * n_values)`` or ``(n, n_elements, n_values)``.
        ``None`` flattens unless the first step is from pyRiemann or MNE.
    trust
        Packages whose objects a saved estimator may hold. ``load_model`` passes its own.
    """

    uses_background = False

    def __init__(
        self,
        estimator: Any,
        method: Method = "auto",
        flatten: bool | None = None,
        trust: Sequence[str] = (),
    ) -> None:
        super().__init__()
        import_extra("skops", "skops", "sklearn")
        self.estimator, self.trust = estimator, trust
        methods = _AUTOMATIC_METHODS if method == "auto" else [method]
        self.method = next((name for name in methods if hasattr(estimator, name)), "")
        if not (self.method and hasattr(estimator, "fit") and hasattr(estimator, "get_params")):
            raise InputError(
                f"{type(estimator).__name__} is not an estimator with {' or '.join(methods)}.\n"
                f"Set {_KEY} to a classifier, an outlier detector, or a pipeline ending in one."
            )
        first = estimator
        while hasattr(first, "steps"):
            first = first.steps[0][1]
        takes_epochs = type(first).__module__.partition(".")[0] in _PACKAGES_FOR_EPOCHS
        self.flatten = not takes_epochs if flatten is None else flatten
        base = import_extra("sklearn.base", "scikit-learn", "sklearn")
        self.pools_people = base.is_classifier(estimator)
        if method == "auto" and not self.pools_people and hasattr(estimator, "score_samples"):
            # A Gaussian mixture's predict_proba is about its components.
            self.method = "score_samples"
        self.fitted: list[Any] = []
        self.n_enrolled = 0

    def enroll(
        self,
        people: Labelled,
        development: Labelled | None = None,
        background: Labelled | None = None,
    ) -> None:
        from sklearn.base import clone

        values, labels = self._array(people.features), people.labels.numpy(force=True)
        self.n_enrolled = len(np.unique(labels))
        if self.pools_people and self.n_enrolled < 2:
            raise InputError("A classifier needs two or more enrolled people.\nEnroll another.")
        with blamed_on(_KEY, f"Check that it takes an array of shape {values.shape}."):
            self.fitted = (
                [clone(self.estimator).fit(values, labels)]
                if self.pools_people
                else [clone(self.estimator).fit(values[labels == n]) for n in np.unique(labels)]
            )

    def forward(self, features: Tensor) -> Tensor:
        values = self._array(features)
        with blamed_on(_KEY):
            scores = np.column_stack([getattr(each, self.method)(values) for each in self.fitted])
        if self.method == "predict_proba":
            scores = _log_odds(scores)
        elif self.method == "transform":
            scores = -scores
        elif self.pools_people and scores.shape[1] == 1:
            # With two classes, scikit-learn gives only the second one's score.
            scores = np.c_[-scores, scores]
        if scores.shape[1] != self.n_enrolled:
            raise InputError(
                f"The estimator's {self.method} gives {scores.shape[1]} columns for "
                f"{self.n_enrolled} enrolled people.\nChoose another model.scorer.method."
            )
        return torch.from_numpy(scores).double().to(features.device)

    def forget(self) -> None:
        self.fitted, self.n_enrolled = [], 0

    def get_extra_state(self) -> Tensor:
        """Return the fitted estimators as the bytes of a skops file, for the ``state_dict``."""
        from skops.io import dumps

        with blamed_on(_KEY, "Its state cannot be saved without pickle, so choose another."):
            content = dumps([self.n_enrolled, self.fitted])
        return torch.frombuffer(bytearray(content), dtype=torch.uint8)

    def set_extra_state(self, state: Tensor) -> None:
        """Load the fitted estimators, if every type in the file is trusted."""
        from skops.io import get_untrusted_types, loads

        content = state.cpu().numpy().tobytes()
        with blamed_on("Reading the saved estimator", "The file may be damaged."):
            names = get_untrusted_types(data=content)
        # The user has already chosen to run the classes that the unfitted estimator is made of.
        parts = [self.estimator, *self.estimator.get_params().values()]
        chosen = {f"{type(each).__module__}.{type(each).__name__}" for each in parts}
        for name in set(names) - chosen:
            if not (is_harmless(name) or is_trusted(name, self.trust)):
                raise InputError(
                    f"The saved estimator holds a {name}, and loading it would run that code.\n"
                    f"If you trust it, pass trust=[{name.split('.')[0]}]."
                )
        self.n_enrolled, self.fitted = loads(content, trusted=names)

    def _array(self, features: Tensor) -> np.ndarray:
        return (features.flatten(1) if self.flatten else features).double().numpy(force=True)


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    """Sum the other classes' probabilities, since ``1 - p`` rounds to 0 for a confident probe."""
    others = probabilities @ (1 - np.eye(probabilities.shape[1]))
    tiny = np.finfo(np.float64).tiny
    return np.log(probabilities + tiny) - np.log(others + tiny)
