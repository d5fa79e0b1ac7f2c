"""Refuse a model that does not suit the run, or whose fitted state would be lost on saving."""

from collections.abc import Callable
from copy import deepcopy

import numpy as np
import torch
from torch import Tensor, nn

from eegdl.datamodules import DataModule
from eegdl.errors import InputError, listing
from eegdl.models import Model
from eegdl.models.independence import check_untrained
from eegdl.models.warm_start import require_same_input
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Fold
from eegdl.runs.same_people import SeenIndex
from eegdl.runs.study import Study
from eegdl.scoring import Labelled
from eegdl.scoring.scorer import Fitted
from eegdl.training.provenance import provenance_of, trains_on_background
from eegdl.training.trainer import Training

_N_SAMPLES = 8


def check_model(model: object, study: Study, fold: Fold) -> None:
    """Raise ``InputError`` unless ``model`` is a model that can enroll this fold."""
    if not isinstance(model, Model):
        raise InputError(
            f"The model is a {type(model).__name__}, not an eegdl.models.Model.\nTo train a plain "
            "network, use model=classifier or model=encoder with model.network._target_, or in "
            "Python partial(Classifier, network=...) or partial(Embedder, network=...)."
        )
    if fold.pairwise and (not model.has_fixed_embedding or model.min_windows > 1):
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
    if study.data.pooled and not trains_on_background(model):
        raise InputError(
            "background= adds people for an encoder to train on, and this model has none.\n"
            "Choose an encoder, such as model=envelopenet, or leave background= out."
        )
    if trained := input_of_trained(model):
        require_same_input(trained, study.data.input_spec, "The model")
    seen = [each for stage in provenance_of(model).stages for each in stage]
    SeenIndex(study.data, seen, study.same_people).require_answer("The weights were fitted on")
    min_count = np.unique(study.data.table.subject[fold.enroll], return_counts=True)[1].min()
    if min_count < model.min_windows:
        raise InputError(
            f"This model needs {model.min_windows} windows to enroll somebody, and fold "
            f"{fold.number} leaves one person only {min_count}.\n"
            "Enroll on more data, or lower input.window."
        )


def check_folds(model: Model, study: Study, training: Training | None) -> None:
    """Raise ``InputError`` if the model cannot be trained or scored as the run asks."""
    takes_steps = training and training.takes_steps(model)
    if takes_steps and any(getattr(each, "keep_back_end", False) for each in model.modules()):
        raise InputError(
            "Training changes the embeddings, which a kept back end would no longer suit.\n"
            "Set trainer.max_epochs=0, or model.keep_back_end=false."
        )
    is_loaded = getattr(model, "loaded_scaling", None) and training and not takes_steps
    if is_loaded and study.data.pooled:
        raise InputError(
            "Without gradient steps, loaded weights learn nothing from background=.\n"
            "Leave it out, or raise trainer.max_epochs."
        )
    if is_loaded and not model.enrolls_unseen_subjects:
        raise InputError(
            "A classifier's last layer starts anew, and needs training.\nRaise trainer.max_epochs, "
            "or enroll without training by model=encoder or model=timm_encoder."
        )
    random = [name for each in model.modules() for name in getattr(each, "random_weights", ())]
    if random and training and not takes_steps:
        raise InputError(
            f"The loaded weights lack {listing(random, 4)}, which would stay random.\n"
            "Raise trainer.max_epochs, or give the network the layers and sizes that saved them."
        )
    if model.is_trainable:  # Other models enroll quickly, and are checked after that.
        check_untrained(model, study.data.input_spec)
    for fold in study.folds:
        if model.selects_threshold:
            study.development_folds(fold, "Choosing a threshold")
        if training:
            training.check(model, bool(len(fold.development) or fold.development_folds))


def input_of_trained(model: nn.Module) -> InputSpec | None:
    """The input that a module was built for, if eegdl has fitted it before."""
    specs = (getattr(each, "input_spec", None) for each in model.modules())
    spec = next((each for each in specs if isinstance(each, InputSpec)), None)
    return spec if provenance_of(model).stages else None


def require_saved_state(
    model: Model, make_unfitted: Callable[[], Model], data: DataModule, fold: Fold
) -> None:
    """Check that an enrolled model gives the same scores after its ``state_dict`` is loaded.

    It is checked only if it has a scorer from outside eegdl.
    """
    if _foreign_scorers(model):
        inputs = data.samples.read(fold.enroll[:_N_SAMPLES])
        _compare(model, make_unfitted(), inputs.to(model.device))


def try_saving(unfitted: Model, input_spec: InputSpec) -> None:
    """Run the check of ``require_saved_state`` on noise, before any training."""
    if not _foreign_scorers(unfitted):
        return
    model, labels = deepcopy(unfitted).eval(), torch.arange(3).repeat_interleave(_N_SAMPLES)
    inputs = 20 * torch.randn(len(labels), *input_spec.shape, generator=torch.Generator())
    try:
        with torch.no_grad():
            model.reenroll(Labelled(model.embed(inputs), labels))
            model.score(model.embed(inputs))
    except Exception:  # The scorer may need real data. Each fold checks it again.
        return
    _compare(model, deepcopy(unfitted), inputs)


def _foreign_scorers(model: Model) -> list[str]:
    kinds = {type(each) for each in model.modules() if isinstance(each, Fitted)}
    return sorted(each.__name__ for each in kinds if not each.__module__.startswith("eegdl."))


@torch.no_grad()
def _compare(model: Model, unfitted: Model, inputs: Tensor) -> None:
    state, embeddings = model.state_dict(), model.embed(inputs)
    expected, cause = model.score(embeddings), "its scores change"
    try:
        if not all(isinstance(each, Tensor) for each in state.values()):
            raise TypeError("its state_dict holds something that is no tensor")
        unfitted.load_state_dict(state)
        found = unfitted.to(model.device).eval().score(embeddings)
        if found.shape == expected.shape and found.allclose(expected, 1e-4, 1e-6, equal_nan=True):
            return
    except Exception as error:  # An unfitted scorer may raise anything.
        cause = f"{type(error).__name__}: {error!s:.120}"
    raise InputError(
        f"The scorer {listing(_foreign_scorers(model))} would lose its fitted state on saving "
        f"({cause}).\nKeep that state in tensors, and name them in super().__init__('NAME', ...). "
        "For a scikit-learn estimator, use scorer=sklearn."
    )
