"""Standardise an input by the statistics of all training batches."""

import torch
from torch import Tensor, nn
from torch.nn.functional import batch_norm


class InputNorm(nn.BatchNorm1d):
    """A batch normalisation with a cumulative average, for inputs of any number of axes.

    With ``momentum=None``, torch's own reads its count of batches back to the host in each step.
    """

    running_mean: Tensor
    running_var: Tensor
    num_batches_tracked: Tensor

    def __init__(self, n_features: int, eps: float = 1e-5) -> None:
        super().__init__(n_features, eps, momentum=None, affine=False)

    def forward(self, inputs: Tensor) -> Tensor:
        if not self.training:
            return batch_norm(inputs, self.running_mean, self.running_var, eps=self.eps)
        mean, var = torch.zeros_like(self.running_mean), torch.zeros_like(self.running_var)
        outputs = batch_norm(inputs, mean, var, training=True, momentum=1.0, eps=self.eps)
        weight = self.num_batches_tracked.add_(1).to(mean.dtype).reciprocal()
        self.running_mean.lerp_(mean, weight)
        self.running_var.lerp_(var, weight)
        return outputs
