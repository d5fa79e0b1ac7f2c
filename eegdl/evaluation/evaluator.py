"""Enroll and score the folds of a data set, using only the ``Model`` interface."""

from collections.abc import Callable, Iterable
from functools import partial
from math import prod

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.datamodules.samples import fits
from eegdl.dsp.repair import Repair
from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.models import Model
from eegdl.models.inference import embed_batches, enroll_fold, probe_quality, score_probes
from eegdl.protocols import Fold
from eegdl.training.distributed import SINGLE_PROCESS, Ranks


class Evaluator:
    """Enrolls and scores folds, and caches the embedding of each sample.

    With ``share_embeddings``, the cache stays valid from one fold's model to the next, which is
    right only if the model ``has_fixed_embedding``. The ``ranks`` divide the embedding work, and
    each obtains all scores.
    """

    def __init__(
        self,
        data: DataModule,
        device: torch.device,
        share_embeddings: bool,
        ranks: Ranks = SINGLE_PROCESS,
    ) -> None:
        self.ranks = ranks
        self.data = self._base = data
        self.device = device
        self.share_embeddings = share_embeddings
        self._embeddings = torch.empty(0)
        self._is_embedded = np.zeros(len(data.table), dtype=bool)

    def use_repair(self, repair: Repair | None) -> None:
        """Give ``data`` a fold's repair of bad channels, and build the samples that it changes."""
        before, self.data = self.data, self._base.with_repair(repair)
        if self.data is not before:
            self.data.prepare_data(self.device)
            pairs = zip(before.stacks, self.data.stacks, strict=True)
            self._is_embedded &= np.array([[*a] == [*b] for a, b in pairs])[before.table.group]

    def forget_embeddings(self) -> None:
        """Clear the cache, unless embeddings are shared. Call this after the weights change."""
        if not self.share_embeddings:
            self._is_embedded[:] = False

    def enroll(self, model: Model, fold: Fold) -> None:
        """Enroll the subjects of a fold. The model is moved to the device, and put in eval mode."""
        model = model.to(self.device).eval()
        enroll_fold(model, self.data, fold, partial(self.embed, model.embed), self.device)

    def score(self, model: Model, fold: Fold, claims: list[str] | None = None) -> FoldScores:
        """Score a fold's probes. ``claims`` names the templates, if they are not the fold's own."""
        table, claims = self.data.table, claims or self.data.enrolled(fold)
        embeddings = self.embed(model.to(self.device).eval().embed, fold.probe)
        windows = torch.from_numpy(table.window[fold.probe])
        scores, first_samples = score_probes(model, embeddings, windows, self.device)
        probes = fold.probe[first_samples]
        # The extremes show any NaN or infinity, without a second matrix in memory.
        if not torch.stack(scores.aminmax()).isfinite().all():
            raise InputError(
                f"The model gave NaN or infinite scores in fold {fold.number}.\n"
                "If it trains, it has diverged: lower model.lr or set trainer.precision=32-true."
            )
        pairs = table[probes] if fold.pairwise else None
        subjects, margins = table.subject[probes], model.margins(scores)
        optional = pairs, margins, probe_quality(model, embeddings, windows, self.device)
        return FoldScores(fold.number, probes, subjects, np.array(claims), scores, *optional)

    def embed(self, embed: Callable[[Tensor], Tensor], rows: np.ndarray) -> Tensor:
        """Return the rows' embeddings, computing those that are not cached yet."""
        missing, size = rows[~self._is_embedded[rows]], self.data.scoring_batch_size
        # Each rank embeds whole batches, the same ones that a single process would form. No batch
        # is padded, so the rounding does not depend on the number of ranks.
        owner = np.arange(len(missing)) // size % self.ranks.world_size
        own = missing[owner == self.ranks.rank]
        batches = self.data.batches(own, self.device)
        self._cache(own, embed_batches(embed, batches, -(-len(own) // size), self.device))
        if self.ranks.world_size > 1:
            for rank, part in enumerate(self.ranks.all_gather(self._embeddings[own].cpu())):
                self._cache(missing[owner == rank], [part] if len(part) else [])
        return self._embeddings[rows]

    def _cache(self, rows: np.ndarray, batches: Iterable[Tensor]) -> None:
        places = torch.from_numpy(rows)
        for batch in batches:
            if self._embeddings.shape[1:] != batch.shape[1:] or not len(self._embeddings):
                shape = (len(self._is_embedded), *batch.shape[1:])
                stays = fits(batch.itemsize * prod(shape), self.device)
                # On the host, untouched rows of an empty tensor cost no memory.
                self._embeddings = batch.new_empty(shape, device=self.device if stays else "cpu")
            places = places.to(device := self._embeddings.device)
            self._embeddings[places[: len(batch)]], places = batch.to(device), places[len(batch) :]
        self._is_embedded[rows] = True
