"""The base class of all models, and how it runs under a plain Lightning Trainer."""

import math
from copy import copy
from typing import Any

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.errors import InputError
from eegdl.metrics import CMC, EER
from eegdl.models.capabilities import Contract, Embedded, Part
from eegdl.models.independence import check_untrained
from eegdl.models.inference import embed_batches, enroll_fold
from eegdl.protocols import Fold
from eegdl.training.fit import finish_fit, start_fit
from eegdl.training.module import TrainableModule
from eegdl.training.provenance import add_unknown, record_training
from eegdl.training.selection import watched_development

__all__ = ["Embedded", "Model", "Part"]


class Model(Contract, TrainableModule):
    """Base class of all models. A subclass implements ``embed``, ``enroll`` and ``score``.

    For each fold, eegdl builds a new instance and takes it through these steps:

    1. **Train**, only if the model has trainable parameters. Lightning's ``Trainer`` does this, so
       such a model also defines ``training_step``.
    2. **Enroll.** ``enroll`` receives the embeddings of the subjects to recognize, and stores what
       it needs to recognize them, such as one template per subject.
    3. **Score.** ``embed`` converts the probes to embeddings, and ``score`` compares them with
       every enrolled subject.

    Evaluation calls the three methods in eval mode and without gradients. A model must follow two
    rules:

    - Keep everything that is learned in the ``state_dict``, as parameters or buffers. Other
      attributes are lost when the model is saved and loaded.
    - If the model has no trainable parameters, ``embed`` must depend only on its input, because the
      evaluator then computes each embedding once and reuses it in all folds.

    The base classes add optional hooks, all of which have defaults: ``Traits`` describes the model,
    ``OwnThresholds`` gives each subject a threshold, ``GalleryEnrollment`` lets a login add
    subjects, and ``TrainableModule`` customizes training.

    A model also works under a plain ``Trainer``. With one of eegdl's data modules, ``fit`` takes
    the same steps as a run, and ``test`` and ``predict`` first enroll the subjects of its fold.
    With a plain dataloader, they score against whoever is already enrolled.
    """

    _plain_trainer_data: DataModule | None = None

    def forward(self, inputs: Tensor) -> Tensor:
        """Return ``embed(inputs)``, which for a classifier is its logits."""
        return self.embed(inputs)

    def setup(self, stage: str) -> None:
        """Call ``prepare_training`` under a plain ``Trainer``. Overrides must call ``super()``."""
        trainer: Any = self.trainer
        if stage != "fit" or self.training_data is not None:
            return
        if self.is_trainable and self.trainable_part is not self:
            raise InputError("Only a part of this model trains.\nFit model.trainable_part.")
        trainer.should_stop |= not self.is_trainable
        if not isinstance(trainer.datamodule, DataModule):
            return add_unknown(self, "training on a dataloader of your own")
        check_untrained(self, trainer.datamodule.input_spec)
        # A copy without a trainer, so its loaders do not delegate to `training_data`.
        own = self._plain_trainer_data = copy(trainer.datamodule)
        own.trainer = None
        if not self.is_trainable:
            return record_training(self, own)
        watched = watched_development(trainer.callbacks, self.scheduler_factory)
        if own.fold.holds_out_visit and not (
            watched or self.is_calibrated or getattr(self, "hold_out", False)
        ):
            own = own.for_fold(own.fold.with_full_background())
        is_whole = own.fold is not trainer.datamodule.fold
        own = start_fit(self, own, trainer.strategy.root_device, bool(watched))
        chosen: Any = self.training_data
        chosen.trainer = trainer
        self.training_data = trainer.datamodule if chosen is own and not is_whole else chosen
        if not len(chosen.val_dataloader()):
            trainer.limit_val_batches = 0

    def teardown(self, stage: str) -> None:
        """Release the training data. Under a plain ``Trainer``, also finish the training."""
        data, self._plain_trainer_data, self.training_data = self._plain_trainer_data, None, None
        if data is None:
            return
        if self.is_trainable:
            finish_fit(self, data, self.device)
        if (fold := self._final_fold(data.fold)) is not data.fold or not self.is_trainable:
            self.refit(data.for_fold(fold), self.device)

    def on_predict_start(self) -> None:
        self._enroll_from_datamodule()

    def predict_step(self, batch: Any) -> Tensor:
        """Return the scores of a batch of probes, ``(batch, n_enrolled)``."""
        embeddings = self.embed(batch if isinstance(batch, Tensor) else batch[0])
        with torch.autocast(embeddings.device.type, enabled=False):
            try:
                return self.score(embeddings.float() if embeddings.itemsize < 4 else embeddings)
            except (RuntimeError, IndexError) as error:
                raise InputError(
                    f"The model cannot score, probably because nobody is enrolled ({error}).\n"
                    "Pass data.for_fold(fold) as the datamodule, or call model(inputs) to embed."
                ) from error

    def on_test_start(self) -> None:
        self._enroll_from_datamodule()
        # In a tuple, so that torch does not register them as parts of the model.
        self._test_metrics = (EER().to(self.device), CMC().to(self.device))

    def test_step(self, batch: tuple[Tensor, Tensor]) -> None:
        """Score a batch of probes. Their labels are columns of the scores."""
        scores = self.predict_step(batch)
        for metric in self._test_metrics:
            metric.update(scores, batch[1])

    def on_test_epoch_end(self) -> None:
        """Log ``test/eer`` and ``test/rank1`` over all probes."""
        eer, cmc = (metric.compute() for metric in self._test_metrics)
        self.log_dict(
            {"test/eer": float(eer), "test/rank1": float(cmc.flatten()[0])}, sync_dist=True
        )
        del self._test_metrics

    def _enroll_from_datamodule(self) -> None:
        if not isinstance(data := self.trainer.datamodule, DataModule):  # type: ignore[attr-defined]
            return
        if data.fold.pairwise:
            raise InputError("A Trainer cannot score all pairs.\nUse eegdl.run_experiment.")

        def embed_rows(rows: np.ndarray) -> Tensor:
            count = math.ceil(len(rows) / data.scoring_batch_size)
            batches = embed_batches(self.embed, data.batches(rows, self.device), count, self.device)
            return torch.cat([*batches]) if len(rows) else torch.empty(0)

        # Templates that were made in inference mode could not be changed or trained later.
        with torch.inference_mode(False):
            enroll_fold(self, data, self._final_fold(data.fold), embed_rows, self.device)

    def _final_fold(self, fold: Fold) -> Fold:
        # A plain Trainer scores no inner folds, so calibration needs held-out subjects.
        takes_all = (self.refits or fold.holds_out_visit) and not self.is_calibrated
        return fold.with_full_background() if takes_all else fold
