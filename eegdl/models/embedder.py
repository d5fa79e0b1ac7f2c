"""A model that trains an encoder by metric learning, and can enroll unseen subjects."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

import torch
from lightning import LightningDataModule
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn.functional import normalize as unit_length

from eegdl.datamodules import DataModule
from eegdl.datamodules.batch import Batch
from eegdl.datamodules.metric_learning import MetricLearningData
from eegdl.dsp.projections import person_means
from eegdl.errors import InputError
from eegdl.metrics.functional import det_curve
from eegdl.models.model import Embedded
from eegdl.models.montages import OtherMontage
from eegdl.models.template_model import TemplateModel
from eegdl.models.warm_start import Location, adapted, load_back_end, read_start
from eegdl.networks.augmentation import Augmentation
from eegdl.networks.delay_encoder import DelayEncoder
from eegdl.networks.encoder import Encoder, ScaledEncoder, Scaling
from eegdl.networks.freezing import Freeze, freeze_parts
from eegdl.networks.identities import NewIdentities
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.user_parts import as_augmentation
from eegdl.networks.whitening import Whitening
from eegdl.objectives import AAM, SupCon
from eegdl.objectives.building import (
    build_objective,
    loss_terms,
    objective_factory,
    objective_of_loss,
)
from eegdl.scoring import Cosine, Scorer
from eegdl.scoring.scorer import position_in_person
from eegdl.scoring.templates import replaced
from eegdl.settings.instantiate import Factory, unwrapped
from eegdl.training.optimization import DEVELOPMENT_LOSS
from eegdl.training.provenance import origin_of, provenance_of
from eegdl.training.schedule import warmup_cosine
from eegdl.upgrade import upgrade_checkpoint

_CHANNEL_GAINS = partial(Augmentation, gain=0.05)
_MAX_TO_WHITEN = 2000


class Embedder(TemplateModel):
    """An encoder that an objective trains, followed by a scorer.

    The encoder trains on the fold's background data or, if there is none, on the enrollment data.

    Parameters
    ----------
    encoder
        One of eegdl's encoders. For any other module, use ``network``.
    scorer
        Enrolls subjects and scores probes from the embeddings. The default is ``Cosine()``.
    augment
        Maps a training batch to an augmented one of the same shape. A list is applied in order.
        The default gives each channel a random gain of about 5 %.
    loss, margin, scale
        A short way to name an objective: ``"aam"`` with a ``margin`` in radians, ``"supcon"``,
        ``"random_devices"``, or the ``loss`` of a ``MetricLoss``. ``scale`` is the factor from
        cosines to logits.
    per_person
        Windows per subject in a batch. With ``crop``, a small cohort gets more to fill its batches.
    lr
        Learning rate, before the scheduler scales it. With 0, the encoder keeps its initial
        weights.
    weight_decay
        The optimizer's weight decay.
    normalize
        Whether to apply adaptive symmetric normalization to the scores.
    calibrate
        Whether to calibrate the scores as log-likelihood ratios.
    network
        A torch module from ``(batch, n_chans, n_times)`` to ``(batch, any size)``, or a class or
        function that returns one. See ``NetworkAdapter`` for the arguments that it can ask for.
    input_spec
        Shape, channels and sampling frequency of the samples. Needed with ``network``.
    n_dims
        The ``n_outputs`` that ``network`` is asked for.
    scaling
        How the input is scaled: ``"whiten"``, ``"robust"``, ``"percentile"``, ``"standardize"``,
        ``"window"``, ``"none"``, or a factor for µV. See ``NetworkAdapter``.
    pretrained
        A folder or a Hugging Face repository with weights for ``network``, a braindecode model.
    freeze
        The names of the parts that do not train. ``True`` trains only the last layer.
    optimizer, scheduler
        Factories of a torch optimizer and scheduler. The defaults are AdamW, and a cosine decay
        with a warm-up.
    n_training_subjects
        Number of labels in the training data. Needed only with a dataloader of your own.
    cohort_share
        Fraction of the cohort's windows, the closest ones, that normalize a template.
    objective
        A module with ``forward(encoder, batch)``, its class, or a function of the same. It returns
        the loss, or a dictionary of ``"loss"`` and other terms to log. A class gets whichever of
        ``n_dims``, ``n_subjects``, ``n_sessions``, ``n_runs``, ``n_cohorts``, ``n_events`` and
        ``n_recordings`` it asks for. It replaces ``loss``, and exists only during training.
    crop
        Whether a training window may start anywhere in the training signal.
    new_identities
        Whether each subject of a batch is turned into a new person: see ``NewIdentities``. An
        objective that learns something for each subject, such as a class centre, never gets them.
    min_batches
        The fewest batches in an epoch, so that a small cohort gets enough steps.
    hold_out
        Whether the development subjects of a protocol for unseen subjects stay out of training.
        They also do if a callback or the scheduler monitors a development metric. Development
        curves are logged only for subjects who are held out.
    init_from
        A run, or a fold's folder in it, whose encoder this model starts from. It keeps that run's
        input scaling, and the audit checks that run's training data.
    weights
        A file with a state dict to start from. The network then gets µV, unless ``scaling`` is set.
    keep_back_end
        Whether the scorer of ``init_from``, and ``envelopenet``'s projection, are kept instead of
        refitted. The encoder must then take no gradient steps.
    """

    trains_on_background = True
    # The input scaling of ``init_from``, ``weights`` or a trained encoder. Saved models store it.
    loaded_scaling: Scaling | None = None

    def __init__(
        self,
        encoder: Encoder | None = None,
        scorer: Scorer | None = None,
        augment: Factory | list[Callable[..., Any]] | None = _CHANNEL_GAINS,
        loss: Literal["aam", "supcon", "random_devices"] | Factory = "supcon",
        margin: NonNegativeFloat = 0.2,
        scale: PositiveFloat = 16.0,
        per_person: Annotated[int, Field(ge=2)] = 2,
        lr: NonNegativeFloat = 1e-2,
        weight_decay: NonNegativeFloat = 0.01,
        normalize: bool = True,
        calibrate: bool = False,
        network: Factory | None = None,
        input_spec: InputSpec | None = None,
        n_dims: PositiveInt = 128,
        scaling: Scaling | None = "whiten",
        pretrained: bool | str = False,
        freeze: Freeze = False,
        optimizer: Factory | None = None,
        scheduler: Factory | None = None,
        n_training_subjects: PositiveInt | None = None,
        *,
        cohort_share: Annotated[float, Field(gt=0, le=1)] = 0.05,
        objective: Factory | None = None,
        crop: bool = True,
        new_identities: bool = True,
        min_batches: PositiveInt = 100,
        hold_out: bool = False,
        init_from: Location = None,
        weights: Location = None,
        keep_back_end: bool = False,
    ) -> None:
        super().__init__(Cosine() if scorer is None else scorer, normalize, calibrate, cohort_share)
        if start := read_start(init_from, weights, pretrained):
            is_unset = scaling == "whiten" and "scaling" not in self._constructor_arguments
            scaling = self.loaded_scaling = start.scaling(None if is_unset else scaling)
        scaling = scaling or "whiten"
        if network is not None and input_spec and encoder is None:
            encoder = adapted(network, input_spec, n_dims, scaling, pretrained, freeze)
        elif network is not None or not isinstance(encoder, Encoder):
            raise InputError(
                "An Embedder needs one of eegdl's encoders, or a network and its input_spec.\n"
                "For your own module, use model=encoder, or network= and input_spec= in Python."
            )
        else:
            if provenance_of(encoder).stages:
                self.loaded_scaling = getattr(encoder, "scaling", scaling)
            else:
                encoder.use_scaling(scaling)
            freeze_parts(encoder, freeze)
        self._spec = input_spec or getattr(encoder, "input_spec", None)
        self.keep_back_end, self._is_warm = keep_back_end, self.loaded_scaling is not None
        if start:
            self.random_weights = start.load_into(encoder, self._spec, head=True)
        if keep_back_end:
            load_back_end(start, self.scorer, self._spec)
        self._fitted_on = {
            each.dataset for stage in provenance_of(encoder).stages[-1:] for each in stage
        }
        if not self._spec and callable(augment) and unwrapped(augment) == unwrapped(_CHANNEL_GAINS):
            augment = None
        self.encoder, self.augment = encoder, as_augmentation(augment, self._spec)
        self._given_augment = [augment]  # In a list, so that torch does not save it twice.
        self.other_montages = nn.ModuleList()
        self.crop, self.new_identities, self.min_batches = crop, new_identities, min_batches
        self.hold_out = hold_out
        self.identities: NewIdentities | None = None
        # In a list, so that torch does not save a loss module as a part of the model.
        self._loss, self.margin, self.scale = [loss], margin, scale
        self._make_objective = (
            objective_of_loss(loss, margin, scale, encoder.trained_part.n_dims)
            if objective is None
            else objective_factory(objective)
        )
        self.objective: nn.Module | None = None
        self.per_person, self.n_training_subjects = per_person, n_training_subjects
        self.lr, self.weight_decay = lr, weight_decay
        self.optimizer_factory, self.scheduler_factory = optimizer, scheduler or warmup_cosine
        self._seed = torch.initial_seed()
        self._n_enrolling: int | None = None
        self._validation_outputs: list[tuple[Tensor, Tensor]] = []

    @property
    def loss(self) -> Any:
        return self._loss[0]

    @property
    def has_fixed_embedding(self) -> bool:
        # Even a network that does not train may start from other random weights in each fold.
        return False

    @property
    def refits(self) -> bool:
        # A network has no closed form, so only its scorer is fitted for each inner fold.
        is_network = isinstance(self.encoder, ScaledEncoder)
        return self.encoder.refits or (is_network and not self.hold_out)

    def forward(self, inputs: Tensor) -> Tensor:
        """Return the embeddings, ``(batch, n_dims)``."""
        return self.encoder(inputs)

    def embed(self, inputs: Tensor) -> Tensor:
        """Return the encoder's output as ``(batch, 1, n_dims)``, the shape that scorers expect."""
        return self.encoder(inputs)[:, None]

    def prepare_training(self, data: DataModule, device: torch.device) -> LightningDataModule:
        """Initialize the encoder, build the objective, and return subject-balanced batches."""
        if self.refits and data.fold.inner_folds and not self.hold_out:
            # The development people are trained on, so nobody is left for a development curve.
            data = data.for_fold(data.fold.with_full_background())
        people, self._seed = self._training_data(data), torch.initial_seed()
        samples = people.training_set(self.augment, self.encoder.refits, device)
        encoder = self.to(device).encoder
        embeddings = None if self._is_warm else encoder.initialize(samples)
        sizes = {"n_dims": self.encoder.trained_part.n_dims, **people.sizes}
        self.objective = build_objective(self._make_objective, sizes).to(device)
        if embeddings is not None and (start := getattr(self.objective, "initialize", None)):
            start(embeddings, samples.people)
        self.identities = self._identities(data.input_spec, samples.batches, self.encoder)
        self.other_montages = nn.ModuleList()
        for cohort, rows, _ in [*people.montages()][1:]:
            batches = partial(cohort.batches, rows[:: 1 + len(rows) // _MAX_TO_WHITEN], device)
            parts = self._given_augment[0], self._identities(cohort.input_spec, batches)
            self.other_montages.append(OtherMontage(cohort.input_spec, *parts).to(device))
        self._n_enrolling = people.n_enrolling
        return people

    def finish_training(self, data: DataModule, device: torch.device) -> None:
        """Fit the encoder's closed-form projection, if one follows its network."""
        # With inner folds, that fit comes later, and on more subjects.
        is_later = data.fold.inner_folds and not self.is_calibrated
        if self.encoder.trained_part is not self.encoder and not is_later:
            self.refit(data, device)

    def refit(self, data: DataModule, device: torch.device) -> None:
        """Fit the encoder's closed-form part on the background of ``data.fold``."""
        follows_network = self.encoder.trained_part is not self.encoder
        if self.keep_back_end:
            return
        if self._is_warm and not follows_network:
            own, dataset = self.encoder, origin_of(data.stacks[0][0])[0]
            is_same_device = dataset and dataset in self._fitted_on
            if is_same_device or not isinstance(own, DelayEncoder) or own.prior_weight is None:
                return
            own.keep_as_prior()
        # A projection after a network is part of the back end: fit it on the tested cohort only.
        data = data.without_pool() if follows_network else data
        # Reseed: the ranks' random states differ after training, and their fits must agree.
        with torch.random.fork_rng(devices=[device] if device.type == "cuda" else []):
            torch.manual_seed(self._seed)
            people, encoder = self._training_data(data), self.to(device).encoder
            encoder.refit(people.training_set(self.augment, encoder.refits, device))

    def _enroll_scorer(self, embedded: Embedded) -> None:
        if not self.keep_back_end:
            return super()._enroll_scorer(embedded)
        features, labels = embedded("enroll")
        templates = [self.template_of(features[labels == each]) for each in labels.unique()]
        self.scorer.load_state_dict(self.scorer.with_templates(templates).state_dict())

    def setup(self, stage: str) -> None:
        """Also build the objective if training uses a dataloader of the user's own."""
        super().setup(stage)
        if stage == "fit" and self.training_data is None and self.is_trainable:
            sizes = {"n_subjects": self.n_training_subjects} if self.n_training_subjects else {}
            sizes |= {"n_dims": self.encoder.trained_part.n_dims}
            self.objective = build_objective(self._make_objective, sizes)

    def teardown(self, stage: str) -> None:
        """Drop the objective, which only training needs, so that it is not saved."""
        super().teardown(stage)
        self.objective = self.identities = self._n_enrolling = None
        self.other_montages = nn.ModuleList()

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        """Outside training, leave out the objective's parameters."""
        upgrade_checkpoint(checkpoint)
        centres = checkpoint["state_dict"].get("objective.centres")
        if centres is not None and isinstance(self.objective, SupCon):
            # The checkpoint is from a release whose default loss was AAM.
            self.objective = AAM(centres.shape[1], len(centres), self.margin, self.scale)
            self.identities, self.new_identities = None, False
        if self.objective is None:
            state = checkpoint["state_dict"]
            of_training = ("objective.", "other_montages.")
            checkpoint["state_dict"] = {
                name: value for name, value in state.items() if not name.startswith(of_training)
            }

    def loss_terms(self, batch: Batch) -> dict[str, Any]:
        if self.objective is None:
            raise InputError("The objective is not built.\nTrain with Trainer.fit.")
        signal = batch.signal
        if self._spec and self.training_data is None and not self.identities:
            self.identities = self._identities(self._spec, lambda: [signal], self.encoder)
        own: Any = self.other_montages[batch.montage - 1] if batch.montage else self
        encoder = self.encoder.trained_part
        encoder = replaced(encoder, positions=own.positions) if batch.montage else encoder
        if own.identities:
            labels = batch.subject if self._uses_subjects else batch.recording
            signal = own.identities(signal, labels)
        return loss_terms(self.objective, encoder, replace(batch, signal=own.augment(signal)))

    def validation_step(self, batch: tuple[Tensor, Tensor]) -> None:
        embeddings = self.encoder.trained_part(batch[0])
        self._validation_outputs.append((unit_length(embeddings.float()), batch[1]))

    def on_validation_epoch_end(self) -> None:
        """Log the development EER and loss of raw cosine scores, without the scorer.

        The loss is the cross-entropy of identifying each probe among the development subjects.
        """
        # On the CPU, because boolean masks and sorting would synchronize with the device.
        outputs = zip(*self._validation_outputs, strict=True)
        embeddings, labels = (torch.cat(each).cpu() for each in outputs)
        self._validation_outputs.clear()
        if self._n_enrolling is None:
            position, count = position_in_person(labels)
            is_enrolled = 2 * position < count
        else:
            is_enrolled = torch.arange(len(labels)) < self._n_enrolling
        templates = unit_length(person_means(embeddings[is_enrolled], labels[is_enrolled]))
        scores = embeddings[~is_enrolled] @ templates.T
        is_genuine = labels[~is_enrolled, None] == labels[is_enrolled].unique()
        if scores.isfinite().all() and is_genuine.any() and not is_genuine.all():
            loss = -(self.scale * scores).log_softmax(dim=1)[is_genuine].mean()
            eer = float(det_curve(scores, is_genuine).eer())
            self.log_dict({"development/eer": eer, DEVELOPMENT_LOSS: float(loss)}, sync_dist=True)

    @property
    def _uses_subjects(self) -> bool:
        return getattr(unwrapped(self._make_objective)[0], "uses_subjects", True)

    def _training_data(self, data: DataModule) -> MetricLearningData:
        settings = not self._uses_subjects, self.crop, self.min_batches
        return MetricLearningData(data, self.per_person, *settings)

    def _identities(
        self, spec: InputSpec, batches: Callable[[], Iterable[Tensor]], owner: Encoder | None = None
    ) -> NewIdentities | None:
        """Uses the ``owner``'s whitening if it has one, and otherwise fits one on ``batches``."""
        assert self.objective is not None
        # An objective's parameters may be class centres, which new identities would not match.
        allows = getattr(self.objective, "takes_new_identities", not self.objective.state_dict())
        if not (self.new_identities and allows):
            return None
        own = (
            m for m in (owner.modules() if owner else ()) if type(m) is Whitening and m.is_fitted
        )
        if not (whitening := next(own, None)):
            (whitening := Whitening(spec).to(self.device)).fit(map(spec.rows, batches()))
        return NewIdentities(spec, whitening).to(self.device)
