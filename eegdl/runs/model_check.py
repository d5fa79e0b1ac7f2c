"""Refuse a model that does not suit the protocol or the folds, before any long work."""

import numpy as np

from eegdl.errors import InputError
from eegdl.models import Model
from eegdl.protocols import Fold
from eegdl.runs.study import Study
from eegdl.training.trainer import Training


def check_model(model: object, study: Study, fold: Fold) -> None:
    """Raise ``InputError`` unless ``model`` is a model that can enroll this fold."""
    if not isinstance(model, Model):
        raise InputError(
            f"The model is a {type(model).__name__}, not an eegdl.models.Model.\nTo train a plain "
            "network, use model=classifier or model=encoder with model.network._target_, or in "
            "Python partial(Classifier, network=...) or partial(Embedder, network=...)."
        )
    if fold.pairwise and (model.is_trainable or model.min_windows > 1):
        raise InputError(
            f"protocol={study.protocol.name} makes each window a template of its own, and leaves "
            "none to train on.\nChoose a plain distance, such as model=band_ratio, or another "
            "protocol."
        )
    if study.protocol.tests_unseen_subjects and not model.enrolls_unseen_subjects:
        raise InputError(
            "A classifier knows only the people that it was trained on, and this protocol tests "
            "others.\nUse model=encoder for your own network, "
            "model=timm_encoder model.encoder.backbone=NAME, or model=brainprint."
        )
    min_count = np.unique(study.data.table.subject[fold.enroll], return_counts=True)[1].min()
    if min_count < model.min_windows:
        raise InputError(
            f"This model needs {model.min_windows} windows to enroll somebody, and fold "
            f"{fold.number} leaves one person only {min_count}.\n"
            "Enroll on more data, or lower input.window."
        )


def check_folds(model: Model, study: Study, training: Training | None) -> None:
    """Raise ``InputError`` if a fold lacks development data that the model or training needs."""
    for fold in study.folds:
        if model.selects_threshold:
            study.development_folds(fold, "Choosing a threshold")
        if training:
            training.check(model, bool(len(fold.development) or fold.development_folds))
