"""Evaluate one matcher on many subsets of its channels."""

from collections.abc import Collection

import numpy as np

from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores
from eegdl.models import Matcher
from eegdl.protocols import Fold
from eegdl.runs.study import Study
from eegdl.scoring import Labelled


class SubsetEvaluator:
    """Score channel subsets, and cache the features so that they are computed once.

    Parameters
    ----------
    study
        The run's data, protocol and folds.
    model
        A matcher built for all candidate channels. It is moved to the evaluator's device.
    evaluator
        Computes the features in batches.
    """

    def __init__(self, study: Study, model: Matcher, evaluator: Evaluator) -> None:
        self.study = study
        self.model = model.to(evaluator.device)
        self.evaluator = evaluator
        self._summaries: dict[tuple[int, bytes], Labelled] = {}

    def samples(self, fold: Fold, rows: np.ndarray, channels: Collection[str]) -> Labelled | None:
        """Embed samples using only some channels.

        Parameters
        ----------
        fold
            The fold that defines the labels.
        rows
            ``(n_samples,)`` rows of the sample table.

        Returns
        -------
        The embeddings and their labels, or ``None`` if ``rows`` is empty.
        """
        if not len(rows):
            return None
        key = (id(fold), rows.tobytes())
        if key not in self._summaries:
            labels = self.study.data.labels(rows, fold).to(self.evaluator.device)
            summaries = self.evaluator.embed(self.model.summarize, rows).to(labels.device)
            self._summaries[key] = Labelled(summaries, labels)
        summaries, labels = self._summaries[key]
        return Labelled(self.model.embed_channels(summaries, channels), labels)

    def scores(self, fold: Fold, channels: Collection[str]) -> FoldScores:
        """Enroll and score a fold as a run with only these channels would.

        Overwrites the enrollment of the model's scorer.

        Parameters
        ----------
        fold
            A fold of the study, or one of its development folds.

        Returns
        -------
        The scores of the fold's probes.
        """
        enrollment, development, background, probes = (
            self.samples(fold, rows, channels)
            for rows in (fold.enroll, fold.development, fold.background, fold.probe)
        )
        assert enrollment is not None
        assert probes is not None
        self.model.scorer.enroll(enrollment, development, background)
        scores = self.model.score(probes.features).cpu().double()
        subjects, claims = probes.labels.cpu().numpy(), np.arange(scores.shape[1])
        margins = self.model.margins(scores)
        return FoldScores(fold.number, fold.probe, subjects, claims, scores, margins=margins)
