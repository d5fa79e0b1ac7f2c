"""Cache each window's features, which every inner fold would otherwise compute again."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

import torch
from torch import Tensor, nn

_MAX_VALUES = 2**28


class _Memo(dict[int, Tensor]):
    def __deepcopy__(self, _: Any) -> Self:
        # The copies that score the inner folds share it.
        return self


class MemoizedFeatures(nn.Module):
    """Base class of costly features ``(batch, n_features)``. Subclasses implement ``compute``."""

    memo: _Memo | None = None

    def compute(self, inputs: Tensor) -> Tensor:
        raise NotImplementedError

    def forward(self, inputs: Tensor) -> Tensor:
        if self.memo is None:
            return self.compute(inputs)
        keys = [hash(window.tobytes()) for window in inputs.numpy(force=True)]
        found = {key: self.memo[key] for key in keys if key in self.memo}
        if missing := [row for row, key in enumerate(keys) if key not in found]:
            features = self.compute(inputs[missing]).cpu()
            found |= zip((keys[row] for row in missing), features, strict=True)
            if len(self.memo) * features.shape[1] < _MAX_VALUES:
                self.memo.update(found)
        return torch.stack([found[key] for key in keys]).to(inputs.device)


@contextmanager
def reusing_features(model: nn.Module) -> Iterator[None]:
    """Cache features in a ``with`` block, during which their weights must not change."""
    parts = [each for each in model.modules() if isinstance(each, MemoizedFeatures)]
    for each in parts:
        each.memo = each.memo or _Memo()
    try:
        yield
    finally:
        for each in parts:
            each.memo = None
