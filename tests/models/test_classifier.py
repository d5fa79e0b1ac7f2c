import numpy as np
import pytest
import timm
import torch

from eegdl.errors import InputError
from eegdl.models import Classifier, classifier
from eegdl.networks.images import FoldedWaveforms, Spectrum
from eegdl.networks.input_spec import InputSpec
from tests.helpers import SMALL_NETWORK, TINY, read_scores, score_column

CUBES = InputSpec(160.0, ("Cz",), (320, 36), ((4, 8), (8, 14), (14, 30)), per_channel=True)


@pytest.mark.slow
def test_it_learns_simulated_people(train):
    budget = ["trainer.max_epochs=3", "trainer.limit_train_batches=25", "input.batch_size=32"]
    network = [*SMALL_NETWORK[:2], *budget, "model.lr=0.01"]
    metrics = train(
        *network, "data.subjects=1-4", "data.n_sessions=1", "protocol.folds=[0]"
    ).metrics
    assert metrics["rank1"] > 0.7
    losses = [epoch["train/loss"] for epoch in metrics["folds"][0]["history"]]
    assert losses == sorted(losses, reverse=True)


def test_scores_are_log_odds_that_do_not_saturate():
    model = Classifier(CUBES, 4, "test_resnet")
    logits = torch.randn(5, 4, dtype=torch.float64, generator=torch.Generator().manual_seed(0))
    torch.testing.assert_close(model.score(logits), logits.softmax(dim=1).logit())
    confident, more_confident = model.score(torch.tensor([[100.0, 0, 0, 0], [900, 0, 0, 0]]))[:, 0]
    assert confident < more_confident < torch.inf


def test_fusion_gives_one_probe_for_a_window_and_multiplies_its_evidence(train, evaluate):
    run = train(*SMALL_NETWORK, *TINY, "protocol.folds=[0]")
    fused = evaluate(run.folder, "model.fuse_channels=true")
    assert run.metrics["n_probes"] == 8 * fused.metrics["n_probes"]

    def log_probabilities(folder):
        odds = torch.tensor([float(row["score"]) for row in read_scores(folder)])
        return torch.nn.functional.logsigmoid(odds).view(-1, 3)

    expected = log_probabilities(run.folder).view(-1, 8, 3).mean(dim=1).log_softmax(dim=1)
    torch.testing.assert_close(log_probabilities(fused.folder), expected)


@pytest.mark.parametrize(
    ("backbone", "image", "size"),
    [
        ("inception_v3", "spectrum", (75, 75)),
        ("test_resnet", "spectrum", (12, 75)),
        ("test_resnet", "fold", (108, 107)),
        ("test_resnet", "resize", (160, 160)),
        ("test_vit", "spectrum", (160, 160)),
        ("test_convnext", "spectrum", (32, 75)),
    ],
)
def test_images_grow_only_as_far_as_the_backbone_needs(backbone, image, size):
    model = Classifier(CUBES, 5, backbone, image=image)
    assert model.network.size == size
    assert model.embed(torch.randn(2, 320, 36)).shape == (2, 5)


def test_folding_keeps_every_sample_once():
    folded = FoldedWaveforms(CUBES).eval()(torch.arange(1.0, 11521).view(1, 3, 12, 320))
    assert folded[folded != 0].sort().values.round().tolist() == list(range(1, 11521))


def test_the_spectrum_shows_a_rhythm_at_its_frequency():
    rhythm = torch.sin(2 * np.pi * 11 * torch.arange(320) / 160).expand(1, 3, 12, 320)
    assert Spectrum(CUBES).eval()(rhythm).argmax(dim=-1).unique().tolist() == [22]


@pytest.mark.parametrize(
    ("backbone", "has_bf16", "precision"),
    [
        ("inception_v3", True, "bf16-mixed"),
        ("inception_v3", False, "32-true"),
        ("resnet18", True, "32-true"),
        ("mobilenetv2_100", True, "32-true"),
    ],
)
def test_precision_suits_the_backbone_and_the_cpu(backbone, has_bf16, precision, monkeypatch):
    monkeypatch.setattr(classifier, "cpu_has_bf16", lambda: has_bf16)
    assert Classifier(CUBES, 2, backbone).training_precision(torch.device("cpu")) == precision


def test_pretrained_weights_are_asked_for_in_training_but_not_in_loading(
    train, evaluate, monkeypatch
):
    asked, create = [], timm.create_model

    def offline(name, pretrained, **options):
        asked.append(pretrained)
        return create(name, False, **options)

    monkeypatch.setattr(timm, "create_model", offline)
    run = train(*SMALL_NETWORK, *TINY, "protocol.folds=[0]", "model.pretrained=true")
    assert set(asked) == {True}
    asked.clear()
    evaluate(run.folder)
    assert set(asked) == {False}


def test_unreachable_weights_are_explained(monkeypatch):
    def unreachable(*_, **__):
        raise ConnectionError("no route")

    monkeypatch.setattr(timm, "create_model", unreachable)
    with pytest.raises(InputError, match=r"model\.pretrained=false"):
        Classifier(CUBES, 2, "resnet50", pretrained=True)


def test_gradients_can_be_clipped_in_mixed_precision(train):
    mixed = [*SMALL_NETWORK, *TINY, "protocol.folds=[0]", "trainer.precision=bf16-mixed"]
    free, clipped = (train(*mixed, *more) for more in ([], ["+trainer.gradient_clip_val=1e-9"]))
    assert not np.allclose(score_column(free.folder), score_column(clipped.folder))
