"""Starting from a run or a file of weights, and the audit that follows them."""

import json
import os
import shutil
import sys
from functools import partial

import numpy as np
import pytest
import timm
import torch
from lightning import Trainer
from safetensors.torch import save_file
from torch import nn

import eegdl.train
from eegdl import run_experiment
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.login import Login
from eegdl.models import Classifier, Embedder, Matcher
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import CrossRun, Intruders, TimeBlocked, UnseenSubjects
from eegdl.recordings import Simulated
from eegdl.recordings.origin import power_ranks
from eegdl.runs.saved_model import load_model
from eegdl.training.lightning_setup import quiet_lightning
from eegdl.training.provenance import provenance_of
from tests.helpers import ROOT, noise, score_column, write_csv
from tests.mine import Net

CHANNELS = ["C3", "C4", "O1"]
DATA = ["data.subjects=1-12", "data.n_sessions=1", "data.runs=[1,2]", "data.duration=12"]
UNSEEN = [*DATA, "protocol=unseen_subjects", "protocol.folds=[0]", "protocol.lengths=[]"]
FIRST = [*UNSEEN, "data.channels=[C3,C4,O1]", "trainer.max_epochs=1"]
NET = ["model=encoder", "model.network._target_=tests.mine.Net", "+model.network.width=5"]
TRUST, NO_STEPS = "+trust=[tests]", "trainer.max_epochs=0"
SPEC = InputSpec(160.0, tuple(CHANNELS), (3, 320))


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """Two folds of a user's network. Fold 0 tests the subjects 4, 8 and 12."""
    folder = tmp_path_factory.mktemp("first") / "my run"
    with pytest.MonkeyPatch.context() as patch:
        arguments = [*FIRST, *NET, "protocol.folds=[0,1]", f"hydra.run.dir={folder}"]
        patch.setattr(sys, "argv", ["eegdl", *arguments])
        eegdl.train.main()
    return folder


def people(subjects="1-12", **options):
    options = {"channels": CHANNELS, "runs": [1, 2], "duration": 12} | options
    return Simulated(subjects, n_sessions=1, **options)


def briefly(*arguments, max_epochs=1, **options):
    return run_experiment(*arguments, max_epochs=max_epochs, limit_train_batches=2, **options)


def weights_of(folder):
    return load_model(folder / "fold0", ["tests"]).model.state_dict()


def kinds(leakage):
    words = {"signal": "are signal", "session": "from a session", "people": "should be unseen"}
    return {k: float(s.split()[0]) for k, word in words.items() for s in leakage if word in s}


@pytest.mark.parametrize("keep", ["false", "true"])
@pytest.mark.slow
def test_without_steps_each_fold_gives_the_first_runs_scores(keep, first, train):
    arguments = [*UNSEEN, "protocol.folds=[0,1]", NO_STEPS, TRUST, f"model.keep_back_end={keep}"]
    run = train(f"model.init_from={first}", *arguments)
    np.testing.assert_allclose(score_column(run.folder), score_column(first), atol=1e-4)
    assert (run.metrics["channels"], run.metrics["leakage"]) == (CHANNELS, [])
    assert not run.metrics["unknown_weights"]


@pytest.mark.slow
def test_a_kept_back_end_ignores_the_new_background(first, train, refusal):
    other = [f"model.init_from={first}", *UNSEEN, "data.seed=5", TRUST]
    kept, fitted = (train(*other, NO_STEPS, f"model.keep_back_end={on}") for on in (True, False))
    name = "scorer.scorer.projection"
    assert torch.equal(weights_of(kept.folder)[name], weights_of(first)[name])
    assert not torch.allclose(weights_of(fitted.folder)[name], weights_of(first)[name])
    assert "trainer.max_epochs=0" in refusal(train, *other, "model.keep_back_end=true")


def test_fine_tuning_spares_frozen_parts_and_the_result_stands_alone(
    first, train, evaluate, tmp_path
):
    shutil.copytree(first, copy := tmp_path / "copy")
    own = ["data.seed=5", "protocol=cross_run", *DATA, "data.subjects=1-10", "trainer.max_epochs=1"]
    run = train(f"model.init_from={copy}", *own, TRUST, "model.freeze=[filters]")
    before, after = weights_of(first), weights_of(run.folder)
    for name in ("encoder.module.filters.weight", "encoder.whitening.matrix"):
        assert torch.equal(before[name], after[name])
    assert not torch.equal(*(each["encoder.module.head.weight"] for each in (before, after)))
    assert run.metrics["leakage"] == []
    shutil.rmtree(copy)
    again = evaluate(run.folder, "trust=[tests]")
    np.testing.assert_allclose(score_column(again.folder), score_column(run.folder), atol=1e-6)
    restored = Embedder.load_from_checkpoint(run.folder / "fold0/last.ckpt", trust=["tests"])
    assert len(provenance_of(restored).stages) == 2
    with Login(run.folder, tmp_path / "gallery.db", trust=["tests"], threshold=1.0):
        pass
    assert b"simulated 5" not in (tmp_path / "gallery.db").read_bytes()


@pytest.mark.slow
def test_the_audit_follows_a_chain_of_runs_into_an_evaluation(first, train, evaluate):
    second = train(f"model.init_from={first}/fold1", *FIRST, "data.seed=5", TRUST)
    assert second.metrics["leakage"] == []
    third = train(f"model.init_from={second.folder}", *UNSEEN, NO_STEPS, TRUST)
    assert kinds(third.metrics["leakage"]) == {"signal": 100, "people": 100}
    assert evaluate(third.folder, "trust=[tests]").metrics["leakage"] == third.metrics["leakage"]


def test_signal_is_recognised_in_other_files_under_other_names(first, train, tmp_path):
    for each in people("1-4").load():
        path = tmp_path / f"lab/p{9 - int(each.subject)}/day{each.run}/eeg.csv"
        write_csv(path, 2 * each.signal[::-1] + 30, CHANNELS[::-1])
    data = ["data=folder", f"data.root={tmp_path / 'lab'}", "protocol=cross_session"]
    run = train(f"model.init_from={first}", *data, NO_STEPS, TRUST)
    assert kinds(run.metrics["leakage"]) == {"signal": 75}


@pytest.mark.parametrize("seed", range(5))
def test_a_hash_ignores_units_and_tells_recordings_apart(seed):
    signal = noise(seed)
    np.testing.assert_array_equal(power_ranks(signal), power_ranks(7 - 1e-6 * signal))
    assert (power_ranks(signal) != power_ranks(noise(seed + 9))).any(axis=1).all()
    assert not power_ranks(np.stack([np.zeros(999), np.arange(999), np.arange(999) ** 2])).any()


def test_in_python_the_audit_follows_a_model_and_each_of_its_parts(first):
    model = load_model(first / "fold0", ["tests"]).model
    protocol = UnseenSubjects(test_subjects="1-4", lengths=[])
    for given in (
        model,
        Embedder(model.encoder),
        partial(Embedder, network=model.encoder.module),
        partial(Embedder, network=partial(Net, width=5), init_from=first),
        partial(Embedder, network=partial(Net, width=5), weights=first / "fold0/last.ckpt"),
    ):
        audit = briefly(people(), protocol, given, max_epochs=0).audit
        assert (kinds(audit.leakage), audit.unknown_weights) == ({"signal": 75, "people": 75}, [])


@pytest.mark.slow
def test_what_counts_as_a_leak_depends_on_the_protocol():
    make = partial(Embedder, network=Net)
    source = people("1-6", duration=30)
    (model,) = briefly(source, CrossRun(), make).models

    def leaks(protocol):
        return kinds(briefly(source, protocol, model, max_epochs=0).audit.leakage)

    assert leaks(CrossRun()) == {}
    assert leaks(CrossRun(enroll_runs=[2], probe_runs=[1]))["signal"] > 80
    assert 0 < leaks(TimeBlocked(folds=[0]))["signal"] < 100
    assert "people" in leaks(Intruders(folds=[0]))
    source = Simulated("1-6", channels=CHANNELS, runs=[3], duration=12)
    swapped = UnseenSubjects(enroll_sessions=[2], folds=[1], development=0, lengths=[])
    assert leaks(swapped) == {"session": 100, "people": 100}


def test_a_plain_trainer_records_what_it_can(tmp_path):
    data = Windows(people("1-3").load())
    data = data.for_fold(CrossRun(enroll_runs=[2]).split(data.table)[0])
    data.prepare_data()
    audits = []
    for arguments in (
        {"datamodule": data},
        dict.fromkeys(("train_dataloaders", "val_dataloaders"), data.loader(data.fold.enroll)),
    ):
        model = Embedder(network=Net, input_spec=SPEC, min_batches=1)
        with quiet_lightning():
            Trainer(
                max_epochs=1, limit_val_batches=0, logger=False, enable_checkpointing=False
            ).fit(model, **arguments)
        audits.append(briefly(people("1-3"), CrossRun(), model, max_epochs=0).audit)
    assert kinds(audits[0].leakage)["signal"] > 50
    assert "dataloader of your own" in audits[1].unknown_weights[0]


def test_a_model_of_an_earlier_release_is_audited_by_names(first, train, tmp_path):
    shutil.copytree(first / "fold1", old := tmp_path / "old")
    description = json.loads((old / "model.json").read_text())
    del description["provenance"]
    (old / "model.json").write_text(json.dumps(description))
    run = train(f"model.init_from={old}", *UNSEEN, NO_STEPS, TRUST)
    assert kinds(run.metrics["leakage"]) == {"signal": 100, "people": 100}
    assert "only by their names" in run.metrics["data_notes"][-1]


def test_another_order_rate_and_window_are_adapted(first, train, evaluate, tmp_path):
    for each in people("1-3", channels=["O1", "Fp1", "C4", "C3"], sfreq=320, seed=5).load():
        path = tmp_path / f"lab/p{each.subject}/day{each.run}/eeg.csv"
        write_csv(path, each.signal, each.channels, np.arange(each.n_times) / 320)
    data = ["data=folder", f"data.root={tmp_path / 'lab'}", "protocol=cross_session"]
    run = train(
        f"model.init_from={first}", *data, "input.window=3", "data.notch=50", NO_STEPS, TRUST
    )
    assert (run.metrics["channels"], run.metrics["sample_shape"]) == (CHANNELS, [3, 480])
    for text in ("Resampled to 160 Hz", "data.notch=null, and this run has 50"):
        assert text in run.console.out + run.console.err
    assert evaluate(run.folder, "trust=[tests]").metrics["eer"] == run.metrics["eer"]


@pytest.mark.parametrize("model", ["brainprint", "envelopenet"])
@pytest.mark.slow
def test_eegdls_own_encoders_travel(model, train, refusal):
    source = train(f"model={model}", *FIRST, "trainer.limit_train_batches=1", NO_STEPS)
    own = [f"model.init_from={source.folder}", *DATA, "data.seed=5", "protocol=cross_run"]
    run = train(*own, NO_STEPS)
    before, after = (weights_of(each.folder)["encoder.projection"] for each in (source, run))
    assert not torch.equal(before, after), "the projection is fitted on the tested device"
    assert (run.metrics["model"], run.metrics["leakage"]) == (model, [])
    assert run.metrics["eer"] < 0.3
    assert "Choose the model" in refusal(train, *own, "model=resnet1d")


@pytest.mark.slow
def test_a_classifiers_backbone_starts_a_classifier_and_an_encoder(train, refusal):
    small = [*DATA, "data.channels=[C3,O1]", "trainer.limit_train_batches=2", "protocol=cross_run"]
    small += ["trainer.max_epochs=1", "input=windows", "input.batch_size=4"]
    backbone = ["model=mobilenetv2", "model.backbone=test_resnet"]
    source = train(*backbone, *small, "data.subjects=1-3")
    other = [f"model.init_from={source.folder}", *small, "data.seed=5", "data.subjects=1-4"]
    classifier = train(*other, "model.freeze=true")
    encoder = train(*other, "model=timm_encoder", NO_STEPS)
    for name in ("network.net.conv1.0.weight", "network.net.bn1.running_mean"):
        expected = weights_of(source.folder)[name]
        assert torch.equal(weights_of(classifier.folder)[name], expected)
        assert torch.equal(weights_of(encoder.folder)[f"encoder.{name}"], expected)
    assert "last layer starts anew" in refusal(train, *other, NO_STEPS)


@pytest.mark.slow
def test_self_supervised_pretraining_and_fine_tuning_are_two_commands(train):
    source = train("model=eegnet", "objective=self_supervised", *FIRST, "model.encoder.depth=1")
    run = train(f"model.init_from={source.folder}", *UNSEEN, "trainer.max_epochs=1", "model.lr=0")
    name = "encoder.spatial.weight"
    assert torch.equal(weights_of(run.folder)[name], weights_of(source.folder)[name])
    assert run.metrics["leakage"] == []


def test_any_names_and_order_of_layers_travel_with_their_input_scaling(train):
    common = [*DATA, "data.channels=[C3,O1]", "protocol=cross_run", "trainer.max_epochs=1"]
    network = "model=classifier", "model.network._target_=tests.mine.HeadFirst", "name=mine"
    source = train(*network, *common, "data.subjects=1-3").folder
    others = "data.subjects=1-4", "data.seed=5", "model.freeze=[norm,module]"
    run = train(f"model.init_from={source}", *common, *others, TRUST)
    before, after = weights_of(source), weights_of(run.folder)
    assert [n for n in before if not torch.equal(before[n], after[n])] == [
        "network.module.head.weight",
        "network.module.head.bias",
    ]


def test_a_trained_encoder_keeps_a_scaling_that_has_no_state():
    make = partial(Embedder, network=Net, scaling="robust")
    (model,) = briefly(people("1-3"), CrossRun(), make).models
    inputs = torch.randn(2, *SPEC.shape)
    expected = model.eval()(inputs)
    assert torch.equal(Embedder(model.encoder).eval()(inputs), expected)


def test_an_image_networks_file_loads_as_timm_would_load_it(tmp_path):
    torch.save(timm.create_model("test_resnet").state_dict(), path := tmp_path / "colours.pt")
    found = Classifier(SPEC, 4, "test_resnet", weights=path).network
    options = {"in_chans": found.image.shape[0], "pretrained_cfg_overlay": {"file": str(path)}}
    expected = timm.create_model("test_resnet", pretrained=True, num_classes=0, **options)
    torch.testing.assert_close(found.net.state_dict(), expected.state_dict())


class OlderMatcher(Matcher):
    """It had these arguments before eegdl did, and means other things by them."""

    def __init__(self, input_spec, feature, scorer, freeze=True, weights="a", init_from="b", **_):
        super().__init__(input_spec, feature, scorer)
        self.given = [freeze, weights, init_from]

    def diagnostics(self):
        return {"given": self.given}


def test_a_users_arguments_of_the_same_names_are_left_alone(train):
    own = "+model.freeze=false", "+model.weights=null", "+model.init_from=xavier"
    run = train("model=mcl", f"model._target_={__name__}.OlderMatcher", *own, *FIRST)
    assert run.metrics["folds"][0]["given"] == [False, None, "xavier"]


def test_a_run_does_not_resume_from_other_weights(first, train, refusal, tmp_path):
    shutil.copytree(first / "fold0", start := tmp_path / "start")
    arguments = f"model.init_from={start}", *UNSEEN, NO_STEPS, TRUST
    folder = train(*arguments).folder
    assert "Keeping fold 0" in train(*arguments, folder=folder).console.err
    shutil.copytree(first / "fold1", start, dirs_exist_ok=True)
    assert "other weights" in refusal(train, *arguments, folder=folder)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("+trust=[]", "+trust=[tests]"),
        ("model.init_from=nowhere", "holds no saved model"),
        ("data.channels=[C3,O1]", "trained on C4, which this data lacks"),
        ("data.sfreq=128", "Set data.sfreq=160"),
        ("background=simulated trainer.max_epochs=0", "learn nothing from background="),
        ("input=bands", "another kind of input"),
        ("model.scaling=robust", "Set model.scaling=whiten"),
        ("+model.network.width=6", "have another shape here"),
        ("model.freeze=[filter]", "Did you mean filters?"),
        ("model.weights=x.pt", "one of model.init_from, model.weights"),
        ("model=encoder model.init_from=null model.keep_back_end=true", "needs a run"),
        ("model=encoder model.init_from=null model.pretrained=RUN", "Use model.init_from="),
    ],
)
def test_a_start_that_cannot_work_names_its_fix(arguments, message, first, train, refusal):
    words = [each.replace("RUN", str(first / "fold0")) for each in arguments.split()]
    trust = [] if "trust" in arguments else [TRUST]
    assert message in refusal(train, f"model.init_from={first}", *UNSEEN, *trust, *words)


def test_a_checkpoint_knows_its_channels(first, train, refusal):
    weights = f"model.weights='{first}/fold0/last.ckpt'"
    message = refusal(train, *FIRST, *NET, weights, "data.channels=[O1,C4,C3]")
    assert "data.channels=[C3,C4,O1]" in message


def test_evaluating_on_other_data_names_the_command(first, evaluate, refusal):
    assert "model.init_from=" in refusal(evaluate, first, "data=folder")


def published(state):
    noise_of_training = {"epoch": 3, "optimizer": {"state": {0: {"step": torch.ones(1)}}}}
    return {
        "plain": state,
        "compiled": {f"_orig_mod.module.{name}": value for name, value in state.items()},
        "wrapped": {"state_dict": {f"model.net.{n}": v for n, v in state.items()}}
        | noise_of_training,
    }


@pytest.mark.parametrize("form", ["plain", "compiled", "wrapped", "safetensors"])
def test_published_weights_give_what_their_network_gives(form, tmp_path):
    network, path = Net(3, 128).eval(), tmp_path / "weights"
    if form == "safetensors":
        save_file(network.state_dict(), path)
    else:
        torch.save(published(network.state_dict())[form], path)
    inputs = torch.randn(4, 3, 320) * 20 + 5
    model = Embedder(network=Net, input_spec=SPEC, weights=path).eval()
    torch.testing.assert_close(model(inputs), network(inputs))
    scaled = Embedder(network=Net, input_spec=SPEC, weights=path, scaling=1e-3).eval()
    torch.testing.assert_close(scaled(inputs), network(inputs * 1e-3))
    classifier = Classifier(SPEC, 4, network=Net, weights=path)
    assert torch.equal(classifier.network.module.filters.weight, network.filters.weight)
    assert classifier.network.scaling == "none"


@pytest.mark.slow
def test_a_run_says_what_was_not_loaded_and_that_the_history_is_unknown(
    train, evaluate, tmp_path, monkeypatch
):
    state = Net(3, 7, width=5).state_dict() | {"projector.weight": torch.ones(2)}
    torch.save(state, tmp_path / "w.pt")
    monkeypatch.chdir(tmp_path)
    run = train(*NET, *FIRST, "model.weights=w.pt", "model.freeze=true")
    for text in ("another shape for head.weight", "no place for projector.weight", "get µV"):
        assert text in run.console.err
    (tmp_path / "w.pt").unlink()
    saved = load_model(run.folder / "fold0", ["tests"]).model
    assert saved.encoder.scaling == "none"
    assert torch.equal(saved.encoder.module.filters.weight, state["filters.weight"])
    later = train(f"model.init_from={run.folder}", *UNSEEN, NO_STEPS, TRUST)
    for each in (run, later, evaluate(run.folder, "trust=[tests]")):
        assert each.metrics["unknown_weights"]
        assert "w.pt, whose training data is unknown" in (each.folder / "report.html").read_text()


class Payload:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_file_that_does_not_fit_is_refused_and_never_run(tmp_path):
    contents = {
        "only unpickling": {"state_dict": Payload(tmp_path / "ran")},
        "holds no state dict": [1, 2],
        "no fitting weights for most": nn.GRU(3, 8).state_dict(),
        "such as filters.weight": Net(9, 128).state_dict(),
    }
    for message, content in contents.items():
        torch.save(content, path := tmp_path / "w.pt")
        with pytest.raises(InputError, match=message):
            Embedder(network=Net, input_spec=SPEC, weights=path)
    assert not (tmp_path / "ran").exists()
    torch.save(Net(3, 128).state_dict(), path)
    with pytest.raises(InputError, match=r"not trained with model\.scaling=whiten"):
        Embedder(network=Net, input_spec=SPEC, weights=path, scaling="whiten")
    for damaged in (b"", b"hello, world", path.read_bytes()[:300], b"\x90" * 8 + b"{"):
        (tmp_path / "bad").write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            Embedder(network=Net, input_spec=SPEC, weights=tmp_path / "bad")


def test_a_layer_that_a_file_lacks_is_neither_frozen_nor_left_random(tmp_path):
    class Deep(Net):
        def __init__(self, n_chans, n_outputs):
            super().__init__(8, n_outputs)
            self.first = nn.Conv1d(n_chans, 8, 1, bias=False)

        def forward(self, x):
            return super().forward(self.first(x))

    state = Deep(3, 128).state_dict()
    torch.save({n: v for n, v in state.items() if "first" not in n}, path := tmp_path / "w.pt")
    make = partial(Embedder, network=Deep, weights=path, freeze=["first", "filters"])
    network = make(input_spec=SPEC).encoder.module
    assert network.first.weight.requires_grad and not network.filters.weight.requires_grad
    with pytest.raises(InputError, match=r"lack first\.weight, which would stay random"):
        briefly(people("1-3"), CrossRun(), make, max_epochs=0)


def test_weights_that_are_not_finite_are_refused(tmp_path):
    state = Net(3, 128).state_dict()
    state["filters.weight"][0] = torch.nan
    torch.save(state, path := tmp_path / "w.pt")
    with pytest.raises(InputError, match="NaN or infinite values in"):
        Embedder(network=Net, input_spec=SPEC, weights=path)


def test_a_run_starts_from_an_encoder_that_no_config_names(train):
    stored = ROOT / "tests/runs/stored/v1_brainprint"
    old = load_model(stored / "fold0")
    data = [f"data.channels=[{','.join(old.input_spec.channels)}]", "data.duration=20"]
    run = train(
        f"model.init_from={stored}", *data, "protocol=cross_session", "trainer.max_epochs=0"
    )
    torch.testing.assert_close(
        *(each.model.encoder.state_dict() for each in (old, load_model(run.folder / "fold0")))
    )
