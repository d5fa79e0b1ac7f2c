"""Calibration of the scores of one or more systems to log-likelihood ratios."""

import numpy as np
import scipy
import torch
from torch import Tensor, nn

from eegdl.scoring.scorer import Fitted

# Weights stay positive, so calibration preserves the score order even of a useless system.
_MIN_WEIGHT = 1e-3


class Calibration(Fitted):
    """Map scores ``(..., n_systems)`` to natural log-likelihood ratios ``(...)``, affinely."""

    is_fixed = False  # True once it is fitted on inner folds. Enrollment then leaves it as it is.
    weights: Tensor
    offset: Tensor

    def __init__(self, n_systems: int) -> None:
        super().__init__("weights", "offset")
        # float32 until the fit, because the model may still be on a GPU without float64.
        self.weights, self.offset = torch.ones(n_systems), torch.zeros(())

    def fit(self, scores: Tensor, is_genuine: Tensor) -> None:
        """Fit by logistic regression, with equal weight on the genuine and the impostor class."""
        values = scores.double().flatten(0, -2).numpy(force=True)
        genuine = is_genuine.flatten().numpy(force=True)
        centre, spread = values.mean(axis=0), values.std(axis=0).clip(min=1e-12)
        design = np.c_[(values - centre) / spread, np.ones(len(values))]
        count = np.where(genuine, genuine.sum(), (~genuine).sum())
        # Platt's soft targets keep the slope finite when the two classes are separable.
        target = np.where(genuine, count + 1, 1) / (count + 2)

        def loss(parameters: np.ndarray) -> tuple[float, np.ndarray]:
            log_odds = design @ parameters
            losses = np.logaddexp(0, log_odds) - target * log_odds
            errors = scipy.special.expit(log_odds) - target
            return (losses / count).sum(), design.T @ (errors / count)

        bounds = [*[(_MIN_WEIGHT, None)] * len(centre), (None, None)]
        start = np.ones(len(bounds))
        solution = scipy.optimize.minimize(loss, start, jac=True, bounds=bounds, tol=1e-12).x
        self.weights = torch.from_numpy(solution[:-1] / spread).to(scores.device)
        self.offset = self.weights.new_tensor(solution[-1] - solution[:-1] @ (centre / spread))

    def forward(self, scores: Tensor) -> Tensor:
        return scores.double() @ self.weights.double() + self.offset


def calibration_of(model: nn.Module) -> Calibration | None:
    """A model's own calibration, if it has one."""
    return next((each for each in model.children() if isinstance(each, Calibration)), None)
