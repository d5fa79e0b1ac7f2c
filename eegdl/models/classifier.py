"""A closed-set classifier that is trained on the enrolled subjects."""

import math
from functools import partial
from typing import Annotated, Literal

import torch
from pydantic import Field, NonNegativeFloat, PositiveFloat
from torch import Tensor, nn
from torch.nn.functional import cross_entropy

from eegdl.datamodules import DataModule
from eegdl.datamodules.batch import Batch
from eegdl.errors import InputError
from eegdl.models.model import Embedded, Model
from eegdl.models.warm_start import Location, adapted, read_start
from eegdl.networks.backbone import Backbone
from eegdl.networks.encoder import Scaling
from eegdl.networks.freezing import Freeze, freeze_parts
from eegdl.networks.images import ImageKind
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.whitening import Whitening
from eegdl.settings.instantiate import Factory, checked
from eegdl.training.schedule import warmup_cosine

# Of the five backbones, only this one gains from bf16 on a CPU: see docs/results/performance.md.
_FASTER_IN_BF16_ON_CPU = "inception"


class Classifier(Model):
    """A network with one output per enrolled subject. Scores are log-odds.

    The network is either a timm ``backbone``, which sees an image, or your own ``network``.

    Parameters
    ----------
    input_spec
        Shape, channels and sampling frequency of the samples.
    n_subjects
        Number of enrolled subjects, at least 2.
    backbone
        Name of a timm model, such as ``"mobilenetv2_100"``.
    pretrained
        For a ``backbone``, whether to start from timm's pretrained weights. For a ``network``, a
        folder or a Hugging Face repository with a braindecode model's weights.
    image
        How a sample is converted to an image: ``"spectrum"`` is its log power, ``"fold"`` cuts and
        stacks the waveforms into a squarer shape, and ``"resize"`` resizes the waveforms.
    fuse_channels
        Whether the per-channel samples of a window form one probe, whose logits are averaged.
    optimizer
        ``"adamw"``, ``"sgd"`` (with momentum 0.9), or a factory such as ``torch.optim.Adam``.
    lr
        Learning rate, before the schedule scales it.
    schedule
        Cosine decay with a linear warm-up, or a constant learning rate.
    weight_decay
        The optimizer's weight decay.
    label_smoothing
        Label smoothing of the cross-entropy loss.
    network
        A torch module from ``(batch, n_chans, n_times)`` to ``(batch, n_subjects)``, or a class or
        function that returns one. See ``NetworkAdapter`` for the arguments that it can ask for.
    scaling
        How the input of ``network`` is scaled: see ``NetworkAdapter``. A ``backbone`` takes
        ``"whiten"`` too.
    freeze
        The names of the parts that do not train. ``True`` trains only the last layer.
    scheduler
        A factory of a torch scheduler, which replaces ``schedule``.
    init_from
        A run, or a fold's folder in it, whose network this model starts from. It keeps that run's
        input scaling, and the audit checks that run's training data. The last layer is new.
    weights
        A file with a state dict to start from. The network then gets µV, unless ``scaling`` is set.
    """

    # The input scaling of ``init_from`` or ``weights``. Saved models store it instead of the path.
    loaded_scaling: Scaling | None = None

    def __init__(
        self,
        input_spec: InputSpec,
        n_subjects: int,
        backbone: str = "",
        pretrained: bool | str = False,
        image: ImageKind = "spectrum",
        fuse_channels: bool = False,
        optimizer: Literal["adamw", "sgd"] | Factory = "adamw",
        lr: PositiveFloat = 2e-3,
        schedule: Literal["cosine", "constant"] = "cosine",
        weight_decay: NonNegativeFloat = 0.05,
        label_smoothing: Annotated[float, Field(ge=0, lt=1)] = 0.05,
        network: Factory | None = None,
        scaling: Scaling | None = "standardize",
        freeze: Freeze = False,
        scheduler: Factory | None = None,
        init_from: Location = None,
        weights: Location = None,
    ) -> None:
        super().__init__()
        if n_subjects < 2:
            raise InputError(
                "A classifier needs two or more enrolled people in every fold.\n"
                "Add people to data.subjects."
            )
        if bool(backbone) == (network is not None):
            raise InputError(
                "A classifier needs either a backbone or a network.\n"
                "For your own network, use model=classifier model.network._target_=CLASS."
            )
        if scaling == "standardize" and "scaling" not in self._constructor_arguments:
            scaling = None
        if start := read_start(init_from, weights, pretrained):
            scaling = self.loaded_scaling = start.scaling(scaling)
        self.network: nn.Module
        self.input_spec, self.whitening = input_spec, None
        if network is None:
            pretrained = checked(pretrained, bool, "model.pretrained")
            self.network = Backbone(input_spec, n_subjects, backbone, image, pretrained)
            self.whitening = Whitening(input_spec) if scaling == "whiten" else None
            freeze_parts(self.network, freeze)
        else:
            self.network = adapted(network, input_spec, n_subjects, scaling, pretrained, freeze)
            if self.network.n_dims != n_subjects:
                raise InputError(
                    f"model.network returns the shape (batch, {self.network.n_dims}), and a "
                    f"classifier of {n_subjects} people needs (batch, {n_subjects}).\n"
                    "Give the network a parameter n_outputs, and size its last layer by it."
                )
        if start:
            # The old last layer classified other subjects.
            start.load_into(self, input_spec, head=False)
        self.optimizer_factory = None if isinstance(optimizer, str) else optimizer
        self.scheduler_factory = scheduler or (warmup_cosine if schedule == "cosine" else None)
        self.backbone = backbone
        self.fuse_channels = fuse_channels
        self.optimizer = optimizer
        self.lr = lr
        self.schedule = schedule
        self.weight_decay = weight_decay
        self.label_smoothing = label_smoothing

    @property
    def enrolls_unseen_subjects(self) -> bool:
        return False

    def training_precision(self, device: torch.device) -> str:
        # An unknown network may use operations, such as FFTs, that fail in half precision.
        if device.type == "cuda" and self.backbone:
            has_bf16 = torch.cuda.is_bf16_supported(including_emulation=False)
            return "bf16-mixed" if has_bf16 else "16-mixed"
        is_faster = device.type == "cpu" and self.backbone.startswith(_FASTER_IN_BF16_ON_CPU)
        return "bf16-mixed" if is_faster and cpu_has_bf16() else "32-true"

    def prepare_training(self, data: DataModule, device: torch.device) -> DataModule:
        """Fit the whitening, if there is one, on the enrollment."""
        for each in self.modules():
            if isinstance(each, Whitening) and not each.is_fitted:
                batches = data.batches(data.fold.enroll, device)
                each.to(device).fit(map(data.input_spec.rows, batches))
        return data

    def embed(self, inputs: Tensor) -> Tensor:
        """Return the logits, ``(batch, n_subjects)``."""
        return self._logits(inputs)

    def enroll(self, embedded: Embedded) -> None:
        """Do nothing, because training has already enrolled the subjects."""

    def probe_of(self, windows: Tensor) -> Tensor:
        return windows if self.fuse_channels else super().probe_of(windows)

    def score(self, embeddings: Tensor) -> Tensor:
        """Convert logits to the log-odds of each subject against all others."""
        # Log-probabilities would round to zero for all confident probes, and so produce ties.
        logits = embeddings.double()
        padding = torch.full_like(logits[:, :1], -math.inf)
        # The log-sum-exp of all other classes, from those before and those after each column.
        before = torch.cat([padding, logits[:, :-1]], dim=1).logcumsumexp(dim=1)
        after = torch.cat([padding, logits[:, 1:].flip(1)], dim=1).logcumsumexp(dim=1).flip(1)
        return logits - torch.logaddexp(before, after)

    def loss_terms(self, batch: Batch) -> dict[str, Tensor]:
        logits = self._logits(batch.signal)
        loss = cross_entropy(logits, batch.subject, label_smoothing=self.label_smoothing)
        return {"loss": loss, "rank1": (logits.argmax(dim=1) == batch.subject).float().mean()}

    def validation_step(self, batch: tuple[Tensor, Tensor]) -> None:
        self._log_terms("development", self.loss_terms(Batch.of(batch)), len(batch[1]))

    def _logits(self, inputs: Tensor) -> Tensor:
        if self.whitening:
            inputs = self.input_spec.from_rows(self.whitening(self.input_spec.rows(inputs)))
        return self.network(inputs)

    def make_optimizer(self, fused: bool = True) -> torch.optim.Optimizer:
        """Build AdamW, or SGD with momentum, over all the model's parameters."""
        sgd = partial(torch.optim.SGD, momentum=0.9)
        return self._optimizer_from(sgd if self.optimizer == "sgd" else torch.optim.AdamW, fused)


def cpu_has_bf16() -> bool:
    """Whether the processor has bf16 instructions. Emulated bf16 is slower than fp32."""
    # torch has no public test for this.
    return torch.cpu._is_avx512_bf16_supported() or torch.cpu._is_amx_tile_supported()
