"""Choose channels without the probes, then carry out an ordinary run with them."""

from collections.abc import Collection, Sequence
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch

from eegdl.errors import InputError
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.search.elimination import Elimination, cross_validate
from eegdl.evaluation.search.nsga2 import NSGA2, Candidate, Rates, best_of
from eegdl.evaluation.search.voting import Voting
from eegdl.evaluation.summary import intruder_rates, summarize
from eegdl.models import Matcher
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.runs.channel_list import write_channel_list
from eegdl.runs.fold_run import new_model
from eegdl.runs.folder import opened_run
from eegdl.runs.study import Settings, Study, plan_study
from eegdl.runs.training_run import complete_run, validate_settings
from eegdl.scoring import Labelled, OneClass
from eegdl.scoring.normalization import Normalized
from eegdl.settings.instantiate import build
from eegdl.training.launcher import Outcome
from eegdl.training.trainer import Training


class _SearchResult(NamedTuple):
    choice: Candidate
    chosen_on: np.ndarray
    notes: dict[str, Any]


class SubsetEvaluator:
    """Score subsets of a matcher's channels. The features are computed once."""

    def __init__(self, study: Study, model: Matcher, evaluator: Evaluator) -> None:
        self.study = study
        self.model = model.to(evaluator.device)
        self.evaluator = evaluator
        self._summaries: dict[tuple[int, bytes], Labelled] = {}

    def samples(self, fold: Fold, rows: np.ndarray, channels: Collection[str]) -> Labelled | None:
        """Embed some rows with only these channels, labelled as in ``fold``. None for no rows."""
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
        """Enroll and score a fold with only these channels. Overwrites the scorer's enrollment."""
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


def optimize(settings: Settings, folder: Path) -> Outcome:
    """Search for the best channels, write ``channels.json``, and run with those channels.

    Returns that run's metrics with the search's results. Runs on rank zero only.
    """
    search: Elimination | NSGA2 = build(settings["search"], "search")
    training: Training = build(settings["trainer"], "trainer")
    study = plan_study(settings)
    model = _matcher(settings, study)
    if isinstance(search, Elimination):
        search.sizes(len(model.channels), len(model.elements[0]))
    else:
        study.development_folds(study.folds[0], "NSGA-II")
    with training.process_group():
        if not training.ranks_for(model):
            return None
        with opened_run(settings, study, folder) as tracker:
            study.data.prepare_data(training.device)
            subsets = SubsetEvaluator(study, model, Evaluator(study.data, training.device, True))
            final, notes = _choose(search, subsets, settings, folder)
            final_study = plan_study(final)
            final_model = validate_settings(final, final_study)
            return complete_run(final, final_study, final_model, training, tracker, folder, **notes)


def _choose(
    search: Elimination | NSGA2, subsets: SubsetEvaluator, settings: Settings, folder: Path
) -> tuple[Settings, dict[str, Any]]:
    """Run the search. Return the settings with the chosen channels, and entries for the metrics."""
    study = subsets.study
    with torch.no_grad():
        if isinstance(search, Elimination):
            outcome = _eliminate(search, subsets, study.folds[0])
        else:
            outcome = _evolve(search, subsets, study.folds[0])
    path = folder / "channels.json"
    this_search = study.source.name, study.data.table[outcome.chosen_on]
    write_channel_list(path, outcome.choice.channels, [*study.channels_chosen_on, this_search])
    final = deepcopy(dict(settings))
    final["data"]["channels"] = str(path)
    if outcome.choice.settings:
        final["model"]["scorer"]["detector"].update(outcome.choice.settings)
    return final, {"candidates": subsets.model.channels, **outcome.notes}


def _eliminate(search: Elimination, subsets: SubsetEvaluator, fold: Fold) -> _SearchResult:
    model, study = subsets.model, subsets.study
    selection_fold, rows = fold, np.union1d(fold.enroll, fold.development)
    if study.protocol.tests_unseen_subjects:
        selection_fold = study.development_folds(fold, "Choosing channels for unseen subjects")[0]
        rows = np.union1d(selection_fold.enroll, selection_fold.probe)

    def rate(channels: list[str]) -> tuple[float, float]:
        samples = subsets.samples(selection_fold, rows, channels)
        background = subsets.samples(selection_fold, fold.background, channels)
        assert samples is not None
        return cross_validate(model.scorer, samples, background)

    stages = search.run(model.channels, len(model.elements[0]), rate)
    choice = Candidate(tuple(search.choose(stages)), {})
    # The probes are scored only after the choice is made, for the curve in the report.
    curve = [
        {
            "channels": stage.channels,
            "development_rank1": stage.rank1,
            "probe_rank1": summarize([subsets.scores(fold, stage.channels)])["rank1"],
        }
        for stage in stages
    ]
    return _SearchResult(choice, rows, {"elimination": curve})


def _evolve(search: NSGA2, subsets: SubsetEvaluator, fold: Fold) -> _SearchResult:
    model, development_folds = subsets.model, fold.development_folds
    detector = model.scorer.pattern if isinstance(model.scorer, OneClass) else None

    def measure(candidate: Candidate, folds: Sequence[Fold] = development_folds) -> Rates:
        for name, value in candidate.settings.items():
            setattr(detector, name, value)
        scores = [subsets.scores(each, candidate.channels) for each in folds]
        return {"eer": float(Trials(scores).curve().eer()), **intruder_rates(scores)}

    tunable = detector.tunable if detector else {}
    rows = np.unique(np.concatenate([np.r_[each.enroll, each.probe] for each in development_folds]))
    space = model.channels, len(model.elements[0]), tunable
    if isinstance(search, Voting):
        # A common model has no single user, so each split into users and intruders has one vote.
        is_common = isinstance(model.scorer, OneClass) and model.scorer.common
        by_user = search.folds_by_user(development_folds, subsets.study.data.table)
        voters = [*(development_folds if is_common else by_user)]
        fronts = [
            search.for_voter(number).run(*space, partial(measure, folds=[each]))
            for number, each in enumerate(progress(voters, "Voting", "search"))
        ]
        choice, notes = search.elect(fronts)
        return _SearchResult(choice, rows, notes | {"chosen_settings": choice.settings})
    front = search.run(*space, measure)
    choice = best_of(front)
    # The probes are scored only after the choice is made, for the Pareto front in the report.
    members = [
        {**each._asdict(), "development": rates, "probes": measure(each, [fold])}
        for each, rates in front
    ]
    return _SearchResult(choice, rows, {"front": members, "chosen_settings": choice.settings})


def _matcher(settings: Settings, study: Study) -> Matcher:
    """Build the model, and check that a channel search supports it."""
    fold = study.folds[0]
    if len(study.folds) > 1 or fold.pairwise:
        raise InputError(
            "Channels are chosen in one fold that keeps enrollment and probes apart.\n"
            "Set 'protocol.folds=[0]', with any protocol but all_pairs."
        )
    model = new_model(settings, study, fold)
    if not isinstance(model, Matcher) or study.data.per_channel:
        raise InputError(
            "A channel search takes a matcher or a one-class model, on windows of all channels.\n"
            "Choose one such as model=mcl, with input=windows or input=bands."
        )
    if model.is_calibrated or isinstance(model.scorer, Normalized):
        raise InputError(
            "A search compares raw scores.\nSet model.normalize=false and model.calibrate=false, "
            "and switch them on in a run with the chosen channels."
        )
    if model.selects_threshold:
        raise InputError(
            "A search compares candidates at their own thresholds.\nSet model.scorer.threshold=own."
        )
    return model
