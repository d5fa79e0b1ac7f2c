"""Let one encoder train on cohorts that keep their own channels."""

from typing import Any

from torch import Tensor, nn

from eegdl.networks.identities import NewIdentities
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.user_parts import as_augmentation
from eegdl.settings.describe import RecordsArguments


class OtherMontage(nn.Module):
    """What a training step needs for a background cohort's channels."""

    positions: Tensor

    def __init__(self, spec: InputSpec, augment: Any, identities: NewIdentities | None) -> None:
        super().__init__()
        self.augment, self.identities = as_augmentation(_rebuilt(augment, spec), spec), identities
        self.register_buffer("positions", spec.row_positions(), persistent=False)


def adapts_to(model: Any) -> tuple[str, ...]:
    """The ``Encoder.adapts_to`` that all encoders of a model share."""
    parts = getattr(model, "members", [model])
    encoders: list[Any] = [getattr(p, "encoder", getattr(p, "network", None)) for p in parts]
    found = [each.adapts_to for each in encoders if hasattr(each, "adapts_to")]
    return min(found, key=len, default=())


def _rebuilt(augment: Any, spec: InputSpec) -> Any:
    """Build an augmentation that was made for the tested channels again, for others."""
    if isinstance(augment, list | tuple):
        return [_rebuilt(each, spec) for each in augment]
    if not (isinstance(augment, RecordsArguments) and hasattr(augment, "input_spec")):
        return augment
    return type(augment)(**augment._constructor_arguments | {"input_spec": spec})
