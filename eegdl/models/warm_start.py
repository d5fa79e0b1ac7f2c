"""Start a model from the weights of a run or of a file."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from torch import Tensor, nn

from eegdl.errors import InputError, listing
from eegdl.files import damaged, with_home
from eegdl.networks.adapter import NetworkAdapter
from eegdl.networks.backbone import Backbone
from eegdl.networks.encoder import ScaledEncoder, Scaling
from eegdl.networks.freezing import Freeze, freeze_parts, keep_statistics, last_layer
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.pretrained import pretrained_rate
from eegdl.networks.state_dicts import Placement, flat_tensors, place, read_weights, require_finite
from eegdl.progress import note_once
from eegdl.recordings.formats.channels import key_of
from eegdl.scoring import Scorer
from eegdl.settings.selections import as_setting
from eegdl.settings.start import read_description, saved_folds, start_folder
from eegdl.training.provenance import (
    Provenance,
    add_unknown,
    provenance_of,
    set_provenance,
    stored_provenance,
)
from eegdl.training.tensor_files import read_tensors

Location = str | Path | None

# The buffers of eegdl's own input scaling, which a published network does not have.
_SCALING_BUFFERS = ("norm.", "network.norm.", "network.image.", "network.head.norm.")


@dataclass(frozen=True)
class WarmStart:
    """Initial weights from the run or file ``source``, with their provenance.

    ``spec`` and ``input_spec`` are known only if eegdl saved the weights.
    """

    source: Path
    state: dict[str, Tensor]
    provenance: Provenance
    spec: Mapping[str, Any] | None = None
    input_spec: InputSpec | None = None

    def scaling(self, chosen: Scaling | None) -> Scaling:
        """The scaling that the weights were trained with. ``chosen`` must not contradict it."""
        known: Scaling | None = None
        if any(name.endswith("whitening.matrix") for name in self.state):
            known = "whiten"
        elif self.spec is not None:
            known = self.spec.get("scaling", "whiten")
            known = "standardize" if known == "whiten" or self.spec.get("backbone") else known
        if chosen not in (None, known) and (known or chosen == "whiten"):
            raise InputError(
                f"The weights of {self.source} were not trained with model.scaling={chosen}.\n"
                + (f"Set model.scaling={known}." if known else "Set the scaling that they had.")
            )
        return chosen or known or "none"

    def load_into(self, network: nn.Module, input_spec: InputSpec | None, head: bool) -> list[str]:
        """Load the tensors whose names and shapes fit. Without ``head``, skip the last layer.

        Returns the names of the parameters before the last layer that were not loaded.
        """
        free = getattr(network, "adapts_to", ())
        if self.input_spec and input_spec:
            require_same_input(self.input_spec, input_spec, str(self.source), ("window", *free))
            if (seconds := _seconds(self.input_spec)) != _seconds(input_spec):
                note_once(f"{self.source} was trained with input.window={seconds:g}.")
        found = place(self.state, network)
        if free and getattr(network, "trained_part", network) is not network:
            for name, _ in network.named_buffers(recurse=False):
                found.misfits.pop(name, None)  # The projection, which is fitted on this montage.
        require_finite(found.tensors, network, self.source)
        adapter = next((m for m in network.modules() if isinstance(m, NetworkAdapter)), None)
        if not self.spec and any(isinstance(each, Backbone) for each in network.modules()):
            _adapt_colours(found, network)
        layer = last_layer(network, adapter.n_dims if adapter else None)
        last = {id(each) for each in layer.state_dict(keep_vars=True).values()}
        in_head = {n for n, each in network.state_dict(keep_vars=True).items() if id(each) in last}
        self._require_most(network, in_head, {*found.tensors, *found.misfits})
        if self.input_spec and (misfits := [n for n in found.misfits if n not in in_head]):
            is_longer = input_spec and input_spec.shape != self.input_spec.shape
            fix = f"Set input.window={_seconds(self.input_spec):g}, as in that run."
            raise InputError(
                f"The weights {listing(misfits, 3)} of {self.source} have another shape here.\n"
                + (fix if is_longer else "Give the network the sizes that it has in that run.")
            )
        self._require_most(network, in_head, found.tensors)
        # If any tensor of the last layer does not fit, load none of them.
        new = in_head if not head or in_head.intersection(found.misfits) else set()
        network.load_state_dict({n: v for n, v in found.tensors.items() if n not in new}, False)
        set_provenance(network, self.provenance)
        random = [name for name, _ in network.named_parameters() if name not in found.tensors]
        _unfreeze(network, random)
        for name, part in network.named_modules() if self.spec else ():
            if getattr(part, "momentum", 0) is None and f"{name}.running_mean" in found.tensors:
                keep_statistics(part)  # This batch norm is the input scaling.
        scalings = (m.scaling for m in network.modules() if isinstance(m, ScaledEncoder))
        if "none" in scalings and not self.spec:
            note_once(
                f"The weights of {self.source} get µV. If they were trained on scaled input, set "
                "model.scaling to robust, window, standardize or a factor."
            )
        self._note_rest(found, set() if head else in_head)
        return [_shown(name) for name in random if name not in in_head]

    def _note_rest(self, found: Placement, expected: Collection[str]) -> None:
        absent = [n for n in found.absent if not _is_scaling(n)]
        unused = [] if self.spec else found.unused
        remarks = {"has another shape for": [*found.misfits], "lacks": absent}
        for remark, names in remarks.items():
            if shown := [_shown(name) for name in names if name not in expected]:
                note_once(f"{self.source} {remark} {listing(shown, 6)}, which start anew.")
        if unused:
            note_once(f"The network has no place for {listing(unused, 6)} of {self.source}.")

    def _require_most(self, network: nn.Module, head: set[str], names: Collection[str]) -> None:
        sizes = {name: each.numel() for name, each in network.named_parameters()}
        sizes = {name: size for name, size in sizes.items() if name not in head} or sizes
        lacking = [name for name in sizes if name not in names]
        if 2 * len(lacking) > len(sizes) or 2 * sum(map(sizes.get, lacking)) > sum(sizes.values()):  # type: ignore[arg-type]
            raise InputError(
                f"{self.source} has no fitting weights for most of this model, such as "
                f"{_shown(lacking[0])}. It holds {listing(self.state, 3)}.\nChoose the model or "
                "the model.network._target_ that saved them, with the same sizes and channels."
            )


def read_start(init_from: Location, weights: Location, pretrained: bool | str) -> WarmStart | None:
    """Read the weights that a model's arguments name, if there are any."""
    if isinstance(pretrained, str) and pretrained and saved_folds(pretrained):
        raise InputError(
            f"model.pretrained={pretrained} is a run of eegdl.\nUse model.init_from={pretrained}."
        )
    if sum(map(bool, (init_from, weights, pretrained))) > 1:
        raise InputError(
            "A model starts from one of model.init_from, model.weights and model.pretrained.\n"
            "Set the others to null or false."
        )
    if not weights:
        return _of_run(start_folder(init_from)) if init_from else None
    if (path := with_home(weights)).name == "model.safetensors" and saved_folds(path.parent):
        return _of_run(path.parent)
    content = read_weights(path)
    try:
        record = Provenance.model_validate_json(content["provenance"])
    except (KeyError, ValueError):
        record = Provenance(unknown=[path.name])
    spec = spec if isinstance(spec := content.get("model_spec"), dict) else None
    return WarmStart(path, flat_tensors(content), record, spec, _input_in(spec))


def _input_in(spec: Any) -> InputSpec | None:
    """The input that a checkpoint's settings name, for the model or for its encoder."""
    if not isinstance(spec, dict):
        return None
    try:
        return TypeAdapter(InputSpec).validate_python(spec.get("input_spec"))
    except ValueError:
        return _input_in(spec.get("encoder"))


def adapted(
    network: Any,
    input_spec: InputSpec,
    n_outputs: int,
    scaling: Scaling | None,
    pretrained: bool | str,
    freeze: Freeze,
) -> NetworkAdapter:
    """Wrap a user's network, freeze its parts, and record where its weights may come from."""
    adapter = NetworkAdapter(network, input_spec, n_outputs, scaling, pretrained, freeze is True)
    freeze_parts(adapter.module, freeze is not True and freeze)
    _unfreeze(adapter.module, adapter.random_weights)
    if pretrained:
        add_unknown(adapter, Path(str(pretrained)).name)
    elif isinstance(network, nn.Module) and provenance_of(network).stages:
        note_once("This network has lost its input scaling. To keep that, pass its encoder.")
    elif isinstance(network, nn.Module):
        add_unknown(adapter, "a network that was passed as an instance")
    return adapter


def load_back_end(start: WarmStart | None, scorer: Scorer, input_spec: InputSpec | None) -> None:
    """Load the state of the earlier run's scorer into ``scorer``."""
    if start is None or not start.source.is_dir():
        raise InputError("model.keep_back_end needs a run.\nSet model.init_from=RUN.")
    own = {n.removeprefix("scorer."): v for n, v in start.state.items() if n.startswith("scorer.")}
    fix = "set model.keep_back_end=false, so that it is fitted on this data."
    if start.input_spec and input_spec and start.input_spec.channels != input_spec.channels:
        raise InputError(f"The back end of {start.source} is for other channels.\nTo go on, {fix}")
    try:
        scorer.load_state_dict(own)
    except RuntimeError as error:
        raise InputError(
            f"{start.source} has another kind of back end.\nGive this run its scorer= and "
            f"model.normalize. Or {fix}"
        ) from error
    if not scorer.enrolls_independently:
        raise InputError(
            f"The back end of {start.source} was fitted on its enrolled people, and takes no "
            f"others.\nTrain that run with protocol=unseen_subjects, or {fix}"
        )


class TrainedInput(NamedTuple):
    """The input that weights were trained on, and the ``Encoder.adapts_to`` of their encoder."""

    layout: InputSpec
    adapts_to: tuple[str, ...] = ()
    upsamples: bool = False  # Whether slower data is resampled too, unasked.

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels that the weights need. There are none if any will do."""
        return (
            () if self.layout.per_channel or "channels" in self.adapts_to else self.layout.channels
        )


def trained_input(run: Path | str) -> TrainedInput:
    """The input that a run's model takes."""
    description = read_description(folder := start_folder(run))
    try:
        stored = description.get("layout"), description.get("adapts_to", ())
        return TypeAdapter(TrainedInput).validate_python(stored)
    except ValueError as error:
        raise damaged(folder / "model.json", error) from error


def pretrained_input(source: Any, network: Mapping[str, Any]) -> TrainedInput | None:
    """The rate of ``model.pretrained``, for a network with these arguments."""
    if not isinstance(sfreq := pretrained_rate(source, network), int | float):
        return None
    return TrainedInput(InputSpec(float(sfreq), (), ()), upsamples=True)


def require_same_input(
    trained: InputSpec, given: InputSpec, source: str, free: Collection[str] = ()
) -> None:
    """Raise ``InputError`` if the kind of input differs, or what is not ``free`` to differ."""
    channels = ([*map(key_of, each.channels)] for each in (trained, given))
    if (trained.per_channel, trained.bands) != (given.per_channel, given.bands):
        cause, fix = "another kind of input", "the same input= and input.bands"
    elif not (trained.per_channel or "channels" in free) and next(channels) != next(channels):
        cause = f"the channels {listing(trained.channels, 6)}"
        fix = as_setting("data.channels", trained.channels)
    elif "sfreq" not in free and trained.sfreq != given.sfreq:
        cause, fix = f"{trained.sfreq:g} Hz, not {given.sfreq:g}", f"data.sfreq={trained.sfreq:g}"
    elif "window" not in free and trained.shape != given.shape:
        cause, fix = "windows of another length", f"input.window={_seconds(trained):g}"
    else:
        return
    raise InputError(f"{source} was trained on {cause}.\nSet {fix}.")


def _of_run(folder: Path) -> WarmStart:
    description = read_description(folder)
    tensors = read_tensors(folder / "model.safetensors", description.get("sha256", ""))
    try:
        record = stored_provenance(description, tensors)
    except (LookupError, TypeError, ValueError) as error:
        raise damaged(folder / "model.json", error) from error
    state = {n.removeprefix("model."): v for n, v in tensors.items() if n.startswith("model.")}
    spec = description["settings"]["model"]
    return WarmStart(folder, state, record, spec, trained_input(folder).layout)


def _adapt_colours(found: Placement, network: nn.Module) -> None:
    """Spread an image network's three colours over the input's planes, as timm does."""
    from timm.models import adapt_input_conv

    own = network.state_dict()
    for name, weight in [*found.misfits.items()]:
        if (
            weight.ndim == 4
            and weight.shape[1] == 3
            and weight[:, 0].shape == own[name][:, 0].shape
        ):
            found.tensors[name] = adapt_input_conv(own[name].shape[1], found.misfits.pop(name))


def _unfreeze(network: nn.Module, names: Collection[str]) -> None:
    """A layer that was not loaded must train, whatever ``freeze`` says."""
    for name, parameter in network.named_parameters():
        parameter.requires_grad |= name in names


def _seconds(input_spec: InputSpec) -> float:
    return input_spec.arranged_shape[-1] / input_spec.sfreq


def _is_scaling(name: str) -> bool:
    return name.startswith(_SCALING_BUFFERS) or name.endswith("num_batches_tracked")


def _shown(name: str) -> str:
    """Strip eegdl's wrapper prefixes from a tensor's name, for messages."""
    return name.removeprefix("network.").removeprefix("module.")
