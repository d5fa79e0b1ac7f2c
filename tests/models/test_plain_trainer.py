"""Models and data modules under Lightning's own Trainer, as in a notebook."""

from functools import partial

import pytest
import torch
from lightning import Trainer
from torch.utils.data import DataLoader, TensorDataset

from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.features import MeanCurveLength
from eegdl.models import Classifier, Embedder, Matcher
from eegdl.networks.augmentation import Augmentation
from eegdl.networks.encoders import EEGNet
from eegdl.protocols import CrossRun, UnseenSubjects
from eegdl.recordings import Simulated
from eegdl.scoring import Cosine, Mahalanobis
from tests.helpers import TINY, score_column
from tests.mine import Net

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*does not have many workers"),
    pytest.mark.filterwarnings("ignore:.*LeafSpec"),
    pytest.mark.filterwarnings("ignore:The `srun` command is available"),
]
SOURCE = Simulated("1-9", [1, 2], n_sessions=1, duration=20)


def data_of(protocol):
    data = Windows(SOURCE.load(), batch_size=16)
    return data.for_fold(protocol.split(data.table)[0])


@pytest.fixture
def new_trainer(tmp_path):
    quiet = {"logger": False, "enable_progress_bar": False, "enable_model_summary": False}
    quiet |= {"limit_train_batches": 10}
    return partial(Trainer, accelerator="cpu", max_epochs=4, default_root_dir=tmp_path, **quiet)


def classifier(spec):
    return Classifier(spec, 9, network=partial(Net, width=12), lr=0.05, optimizer=torch.optim.Adam)


def encoder(spec):
    return Embedder(network=Net, input_spec=spec, n_dims=16, lr=0.02)


def built_in_encoder(spec):
    return Embedder(EEGNet(spec, n_dims=16), Cosine(), Augmentation(spec, noise=1), lr=0.02)


@pytest.mark.parametrize("make", [classifier, encoder, built_in_encoder])
def test_fit_test_predict_forward_and_load(make, new_trainer):
    torch.manual_seed(0)
    data, trainer = data_of(CrossRun()), new_trainer()
    model = make(data.input_spec)
    trainer.fit(model, data)
    assert "development/loss" in trainer.callback_metrics
    (tested,) = trainer.test(model, data, verbose=False)
    scores = torch.cat(trainer.predict(model, data))
    assert scores.shape == (len(data.fold.probe), 9)
    hits = scores.argmax(dim=1) == data.labels(data.fold.probe)
    assert tested["test/rank1"] == pytest.approx(float(hits.double().mean()))
    assert tested["test/rank1"] > 0.3
    path, inputs = trainer.checkpoint_callback.best_model_path, torch.randn(5, 8, 320)
    loaded = type(model).load_from_checkpoint(path, trust=["tests"])
    assert torch.equal(loaded.eval()(inputs), model.eval()(inputs))
    assert model(inputs).shape == (5, 9 if make is classifier else 16)
    assert new_trainer().test(loaded, data, verbose=False) == [tested]


def test_a_checkpoint_needs_trust_or_the_network_itself(new_trainer):
    data, trainer = data_of(CrossRun()), new_trainer(max_epochs=1)
    trainer.fit(Classifier(data.input_spec, 9, network=Net), data)
    path = trainer.checkpoint_callback.best_model_path
    with pytest.raises(InputError, match=r"trust=\[tests\]"):
        Classifier.load_from_checkpoint(path)
    assert Classifier.load_from_checkpoint(path, network=Net, lr=0.5).lr == 0.5
    trainer = new_trainer(max_epochs=1, enable_checkpointing=False)
    trainer.fit(Classifier(data.input_spec, 9, network=Net(8, 9)), data)
    trainer.save_checkpoint(path)
    with pytest.raises(InputError, match=r"network=\.\.\."):
        Classifier.load_from_checkpoint(path)
    assert Classifier.load_from_checkpoint(path, network=Net(8, 9))(
        torch.randn(2, 8, 320)
    ).shape == (2, 9)


def test_a_runs_checkpoint_loads_and_a_matcher_needs_no_fit(train, new_trainer):
    run = train("model=classifier", *TINY, "protocol=cross_run")
    model = Classifier.load_from_checkpoint(run.folder / "fold0/last.ckpt").eval()
    window = torch.from_numpy(SOURCE.load()[1].signal[None, :, :320]).float()
    assert model.score(model(window))[0].tolist() == pytest.approx(
        score_column(run.folder)[:3], rel=1e-4
    )
    data, trainer = data_of(CrossRun()), new_trainer()
    matcher = Matcher(data.input_spec, MeanCurveLength(160), Mahalanobis())
    expected = run_experiment(SOURCE, CrossRun(), matcher).metrics["eer"]
    trainer.fit(matcher, data)
    assert trainer.test(matcher, data, verbose=False)[0]["test/eer"] == pytest.approx(expected)


class Watched(Embedder):
    def on_train_batch_start(self, batch, _):
        self.labels = getattr(self, "labels", set()) | set(batch[1].tolist())
        self.last_centres = self.objective.centres.detach().clone()
        self.first_centres = getattr(self, "first_centres", self.last_centres)


@pytest.mark.parametrize("validation", [1.0, 0])
def test_aam_trains_its_centres_on_the_background_with_or_without_validation(
    validation, new_trainer
):
    data = data_of(UnseenSubjects(test_subjects="1-3"))
    model = Watched(network=Net, input_spec=data.input_spec, loss="aam", hold_out=True)
    new_trainer(limit_val_batches=validation, enable_checkpointing=False).fit(model, data)
    assert (
        model.labels == set(range(len(data.table[data.fold.background].subjects))) == {0, 1, 2, 3}
    )
    assert not torch.equal(model.first_centres, model.last_centres)


def test_plain_dataloaders_work_and_aam_never_falls_back(new_trainer):
    spec = data_of(CrossRun()).input_spec
    loader = DataLoader(TensorDataset(torch.randn(12, 8, 320), torch.arange(12) % 3), 6)
    with pytest.raises(InputError, match="n_training_subjects"):
        new_trainer().fit(Embedder(network=Net, input_spec=spec, loss="aam"), loader, loader)
    model = Watched(network=Net, input_spec=spec, loss="aam", n_training_subjects=3)
    (trainer := new_trainer()).fit(model, loader, loader)
    assert len(model.last_centres) == 3
    assert "development/eer" in trainer.callback_metrics
    with pytest.raises(InputError, match="nobody is enrolled"):
        trainer.predict(model, loader)


def test_a_data_module_without_a_fold_says_so(new_trainer):
    data = Windows(SOURCE.load())
    with pytest.raises(InputError, match="for_fold"):
        new_trainer().fit(classifier(data.input_spec), data)
