"""Choose channels without the probes, then carry out an ordinary run with them."""

from pathlib import Path
from typing import Any

import numpy as np
import torch

from eegdl.errors import InputError
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.training import Training
from eegdl.metrics.functional import cmc_curve, rivals
from eegdl.models import Matcher
from eegdl.runs.channel_list import write_channel_list
from eegdl.runs.folder import claim_folder
from eegdl.runs.study import Settings, Study, plan_study
from eegdl.runs.training_run import fresh_model, train
from eegdl.scoring import Labelled
from eegdl.search.elimination import Elimination, keep_channels
from eegdl.specs import build


@torch.no_grad()
def optimize(settings: Settings, folder: Path) -> dict[str, Any]:
    """Write ``channels.json`` and a run with those channels to ``folder``; return its metrics."""
    search: Elimination = build(settings["search"], "search")
    training: Training = build(settings["trainer"], "trainer")
    study = plan_study(settings)
    model = _matcher(settings, study)
    search.sizes(model.elements)
    channel_list = folder / "channels.json"
    final = {
        **settings,
        "data": settings["data"] | {"channels": str(channel_list)},
        "search": settings["search"] | {"candidates": settings["data"]["channels"]},
    }
    claim_folder(folder, final)
    data = study.data
    fold = data.fold = study.folds[0]
    data.prepare_data()
    evaluator = Evaluator(data, training.device, share_embeddings=True)

    def embedded(rows: np.ndarray) -> Labelled:
        features = evaluator.embed(model.to(training.device), rows)
        return Labelled(features, data.labels(rows).to(training.device))

    visible = np.union1d(fold.enroll, fold.development)
    stages = search.run(model.scorer, model.elements, embedded(visible), embedded(fold.background))
    write_channel_list(channel_list, search.choose(stages), study.source.name, data.table[visible])

    # The choice is made and written. Only now are the probes looked at, for the curve.
    roles = [
        embedded(rows) for rows in (fold.enroll, fold.development, fold.background, fold.probe)
    ]
    curve = []
    for stage in stages:
        *known, probes = (keep_channels(each, model.elements, stage.channels) for each in roles)
        model.scorer.enroll(*known)
        on_probes = float(cmc_curve(rivals(model.score(probes.features), probes.labels), 1))
        curve.append(
            {"channels": stage.channels, "development_rank1": stage.rank1, "probe_rank1": on_probes}
        )
    return train(final, folder, elimination=curve)


def _matcher(settings: Settings, study: Study) -> Matcher:
    fold = study.folds[0]
    if len(study.folds) > 1 or fold.pairwise:
        raise InputError(
            "Channels are chosen in one fold that keeps enrollment and probes apart.\n"
            "Set 'protocol.folds=[0]', with any protocol but all_pairs."
        )
    model = fresh_model(settings, study, fold)
    if not isinstance(model, Matcher) or study.data.per_channel:
        raise InputError(
            "Channel elimination takes a matcher on windows of all channels.\n"
            "Choose one such as model=mcl, with input=windows or input=bands."
        )
    return model
