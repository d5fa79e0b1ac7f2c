"""What lets any model be called, tested and used for prediction under a plain Lightning Trainer."""

from typing import Any

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.errors import InputError
from eegdl.metrics import CMC, EER
from eegdl.models.inference import embed_batches, enroll_fold
from eegdl.training.module import TrainableModule


class LightningSteps(TrainableModule):
    """Lightning's ``forward``, ``test_step`` and ``predict_step``, in terms of the contract.

    With one of eegdl's data modules, ``test`` and ``predict`` first enroll the subjects of its
    fold. With a plain dataloader, they score against whoever is already enrolled. Each sample is
    one probe.
    """

    def forward(self: Any, inputs: Tensor) -> Tensor:
        """Return ``embed(inputs)``, which for a classifier is its logits."""
        return self.embed(inputs)

    def on_predict_start(self) -> None:
        self._enroll_from_datamodule()

    def predict_step(self: Any, batch: Any) -> Tensor:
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

    def _enroll_from_datamodule(self: Any) -> None:
        if not isinstance(data := self.trainer.datamodule, DataModule):
            return
        if data.fold.pairwise:
            raise InputError("A Trainer cannot score all pairs.\nUse eegdl.run_experiment.")

        def embed_rows(rows: np.ndarray) -> Tensor:
            loader = data.loader(rows)
            batches = embed_batches(self.embed, (x for x, _ in loader), len(loader), self.device)
            return torch.cat([*batches]) if len(rows) else torch.empty(0)

        # Only a run scores the inner folds, so here a calibration needs the development subjects.
        refits = self.refits and not self.is_calibrated
        fold = data.fold.with_full_background() if refits else data.fold
        # Templates that were made in inference mode could not be changed or trained later.
        with torch.inference_mode(False):
            enroll_fold(self, data, fold, embed_rows, self.device)
