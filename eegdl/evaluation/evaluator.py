"""Enrollment and scoring through the model contract, and nothing else."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.dsp.projections import person_means
from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.models import Model
from eegdl.models.model import Part
from eegdl.progress import progress
from eegdl.protocols import Role
from eegdl.ranks import ALONE, Ranks
from eegdl.scoring.scorer import Labelled

_PROBES_PER_BATCH = 256


class Evaluator:
    """Takes the folds of ``data``, each with its own instance of one model, through the contract.

    A sample is embedded once for each model or, with ``share_embeddings``, once for all.
    The ``ranks`` share the embedding, and each ends with all scores.
    """

    def __init__(
        self, data: DataModule, device: torch.device, share_embeddings: bool, ranks: Ranks = ALONE
    ) -> None:
        self.ranks = ranks
        self.data = data
        self.device = device
        self.share_embeddings = share_embeddings
        self._embeddings = torch.empty(0)
        self._is_embedded = np.zeros(len(data.table), dtype=bool)

    def next_model(self) -> None:
        """Call this when the weights have changed."""
        if not self.share_embeddings:
            self._is_embedded[:] = False

    @torch.no_grad()
    def enroll(self, model: Model) -> None:
        """Enroll the people of ``data.fold``."""

        def embedded(part: Part) -> Labelled:
            fold, role = self.data.fold, cast(Role, part.removeprefix("rehearsal_"))
            if part == "probe":
                raise ValueError("a model may not see the probes while it enrolls")
            if role != part:
                nothing = replace(fold, enroll=fold.enroll[:0], probe=fold.probe[:0])
                fold = fold.rehearsals[0] if fold.rehearsals else nothing
            rows = fold.rows(role)
            are_templates = fold.pairwise and role == "enroll"
            labels = torch.arange(len(rows)) if are_templates else self.data.labels(rows, fold)
            return Labelled(self.embed(model.embed, rows).to(self.device), labels.to(self.device))

        model.to(self.device).eval().enroll(embedded)

    @torch.no_grad()
    def score(self, model: Model, claims: list[str]) -> FoldScores:
        """Score the probes of ``data.fold`` against ``claims``, whose templates the model holds."""
        fold, table = self.data.fold, self.data.table
        embeddings = self.embed(model.to(self.device).eval().embed, fold.probe)
        probe_of_row = model.probe_of(torch.from_numpy(table.window[fold.probe]))
        probes = fold.probe[np.unique(probe_of_row, return_index=True)[1]]
        if len(probes) < len(embeddings):
            embeddings = person_means(embeddings, probe_of_row)
        batches = progress(embeddings.split(_PROBES_PER_BATCH), "Scoring", "batch")
        scores = torch.cat([model.score(each.to(self.device)).cpu() for each in batches]).double()
        if not scores.isfinite().all():
            raise InputError(
                f"The model gave NaN or infinite scores in fold {fold.number}.\n"
                "If it trains, it has diverged: lower model.lr or set trainer.precision=32-true."
            )
        pairs = table[probes] if fold.pairwise else None
        subjects, margins = table.subject[probes], model.margins(scores)
        return FoldScores(fold.number, probes, subjects, np.array(claims), scores, pairs, margins)

    @torch.no_grad()
    def embed(self, embed: Callable[[Tensor], Tensor], rows: np.ndarray) -> Tensor:
        """``(len(rows), ...)`` on the CPU, in float32 whatever precision training used."""
        missing = rows[~self._is_embedded[rows]]
        # Ranks take whole batches, the very ones of a single process: none is padded, and each
        # is rounded alike.
        owner = np.arange(len(missing)) // self.data.scoring_batch_size % self.ranks.count
        own, n_done = missing[owner == self.ranks.own], 0
        for inputs, _ in progress(self.data.loader(own), "Embedding", "batch"):
            self._keep(own[n_done : n_done + len(inputs)], embed(inputs.to(self.device)))
            n_done += len(inputs)
        if self.ranks.count > 1:
            for rank, part in enumerate(self.ranks.from_all(self._embeddings[own])):
                if len(part):
                    self._keep(missing[owner == rank], part)
        return self._embeddings[rows]

    def _keep(self, rows: np.ndarray, embeddings: Tensor) -> None:
        if self._embeddings.shape[1:] != embeddings.shape[1:] or not len(self._embeddings):
            # Untouched rows of an empty tensor cost no memory.
            shape = (len(self._is_embedded), *embeddings.shape[1:])
            self._embeddings = torch.empty(shape, dtype=embeddings.dtype)
        self._embeddings[rows] = embeddings.cpu()
        self._is_embedded[rows] = True
