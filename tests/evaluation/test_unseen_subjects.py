import json

import numpy as np
import pytest
import torch
from safetensors.numpy import load_file

from eegdl.features import MeanCurveLength
from eegdl.metrics.functional import det_curve
from eegdl.models import Fusion, Matcher
from eegdl.networks.input_spec import InputSpec
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import plan_study
from eegdl.scoring import Cosine, GreedyFusion, Labelled
from eegdl.scoring.calibration import Calibration
from tests.helpers import ONE_SHORT_EPOCH, read_scores, score_column

UNSEEN = [
    "protocol=unseen_subjects",
    "protocol.test_subjects=1-4",
    "data.subjects=1-12",
    "data.runs=[1]",
    "data.duration=24",
]
BRAINPRINT = ["model=brainprint", "data.channels=[C3,C4]", *ONE_SHORT_EPOCH]


def eer(scores, is_genuine):
    return float(det_curve(torch.tensor(scores), torch.tensor(is_genuine)).eer())


def test_each_figure_can_be_recomputed_from_the_scores(train, evaluate):
    run = train("model=mcl", *UNSEEN)
    metrics, scores = run.metrics, score_column(run.folder).reshape(4, 12, 4)
    own = np.broadcast_to(np.eye(4, dtype=bool)[:, None], scores.shape)
    accepted = scores >= load_model(run.folder / "fold0").threshold
    assert (metrics["fmr"], metrics["fnmr"]) == pytest.approx(
        (accepted[~own].mean(), 1 - accepted[own].mean())
    )
    assert metrics["eer_by_person"]["3"] == pytest.approx(eer(scores[..., 2], own[..., 2]))
    doubled = scores.reshape(4, 6, 2, 4).mean(axis=2)
    assert metrics["eer_by_probe"]["4"] == pytest.approx(eer(doubled, own[:, :6]))
    assert list(metrics["eer_by_probe"]) == list(metrics["eer_by_enrollment"]) == ["2", "4", "10"]
    assert metrics["eer_interval"][0] <= metrics["eer"] <= metrics["eer_interval"][1]
    best = np.stack([scores[..., half::2].max(axis=-1) for half in (0, 1)])
    is_member = np.stack([own[..., half::2].any(axis=-1) for half in (0, 1)])
    is_right = best == scores[own].reshape(4, 12)
    named = best > best[~is_member].max()
    assert metrics["open_set_dir"] == pytest.approx((named & is_right)[is_member].mean())
    assert (metrics["leakage"], metrics["same_session"]) == ([], False)
    assert evaluate(run.folder).metrics["fnmr"] == metrics["fnmr"]
    assert "EER against length" in (run.folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("model", "are_separated"),
    [
        (["model=logcov"], True),
        (["model=brainprint", *ONE_SHORT_EPOCH], True),
        (["model=plv", "scorer=euclidean", "data.channels=[Fp1,O2]"], False),
    ],
)
@pytest.mark.slow
def test_the_threshold_is_that_of_the_development_people(model, are_separated, train):
    arguments = [*model, *UNSEEN, "protocol.target_fmr=0.2", "protocol.refit=false"]
    threshold = train(*arguments).metrics["folds"][0]["threshold"]
    development = train(*arguments, "score_on=development").folder
    rows = read_scores(development)
    assert not {row["subject"] for row in rows} & set("1234")
    scores = score_column(development)
    is_genuine = np.array([row["subject"] == row["claim"] for row in rows])
    lower = np.quantile(scores[~is_genuine], 0.8, method="higher")
    upper = np.quantile(scores[is_genuine], 0.01, method="lower")
    assert (upper > lower) == are_separated
    assert threshold == pytest.approx((lower + upper) / 2 if are_separated else lower, abs=1e-6)
    assert (scores[~is_genuine] >= threshold + 1e-6).mean() <= 0.2


@pytest.mark.slow
@pytest.mark.parametrize("model", ["brainprint", "eegnet"])
def test_the_test_people_leave_no_trace_in_the_encoder(model, train):
    def encoder(tested, others="5-12"):
        people = [f"protocol.test_subjects={tested}", f"data.subjects=[{tested},{others}]"]
        run = train(f"model={model}", *BRAINPRINT[1:], *UNSEEN, *people, "protocol.development=0.5")
        state = load_model(run.folder / "fold0").model.encoder.state_dict()
        return torch.cat([each.flatten() for each in state.values()])

    assert torch.equal(first := encoder("1-2"), encoder("3-4"))
    assert not torch.equal(first, encoder("1-2", "6-13"))


@pytest.mark.parametrize("model", [["model=logcov"], BRAINPRINT])
@pytest.mark.slow
def test_the_final_model_is_fitted_on_all_of_the_background(model, train):
    arguments = [*model, *UNSEEN, "protocol.lengths=[]"]
    run, without_development = train(*arguments), train(*arguments, "protocol.development=0")
    assert load_model(run.folder / "fold0").seen["background"].subjects == [*map(str, range(5, 13))]
    assert run.metrics["leakage"] == []
    # brainprint draws other augmentations, so its scores are only nearly the same.
    scores = [score_column(each.folder) for each in (run, without_development)]
    assert np.corrcoef(*scores)[0, 1] > (0.99999 if model == ["model=logcov"] else 0.95)


@pytest.mark.slow
def test_threshold_and_calibration_come_from_people_whom_the_fit_left_out(train):
    """Each inner fold is repeated as a run of its own, which knows nothing of inner folds."""
    common = ["model=logcov", *UNSEEN[3:], UNSEEN[0], "protocol.lengths=[]"]
    arguments = [*common, *UNSEEN[1:3], "protocol.target_fmr=0.2", "protocol.development=0.5"]
    run, calibrated = train(*arguments), train(*arguments, "model.calibrate=true")
    study = plan_study(load_model(run.folder / "fold0").settings)
    groups = [study.data.enrolled(inner) for inner in study.folds[0].inner_folds]
    assert sorted(int(name) for group in groups for name in group) == [*range(5, 13)]
    scores, is_genuine = [], []
    for group in groups:
        tested = f"protocol.test_subjects=[{','.join(group)}]"
        folder = train(*common, "data.subjects=5-12", tested, "protocol.development=0").folder
        scores += [*score_column(folder)]
        is_genuine += [row["subject"] == row["claim"] for row in read_scores(folder)]
    scores, is_genuine = np.array(scores), np.array(is_genuine)
    lower = np.quantile(scores[~is_genuine], 0.8, method="higher")
    upper = np.quantile(scores[is_genuine], 0.01, method="lower")
    threshold = run.metrics["folds"][0]["threshold"]
    assert threshold == pytest.approx(max(lower, (lower + upper) / 2), abs=1e-5)
    expected = Calibration(1)
    expected.fit(torch.tensor(scores)[:, None], torch.tensor(is_genuine))
    mapped = expected(torch.tensor(score_column(run.folder))[:, None])
    np.testing.assert_allclose(score_column(calibrated.folder), mapped, rtol=1e-3, atol=1e-3)


def test_longer_probes_weigh_their_windows_by_quality(train):
    run = train("model=logcov", "model.scorer.weighted=true", *UNSEEN, "data.channels=[O1]")
    stored = load_file(run.folder / "fold0/result.safetensors")
    scores, weights = stored["scores"].reshape(4, 6, 2, 4), stored["quality"].reshape(4, 6, 2, 1)
    own = np.broadcast_to(np.eye(4, dtype=bool)[:, None], (4, 6, 4))
    expected = eer((scores * weights).sum(axis=2) / weights.sum(axis=2), own)
    assert run.metrics["eer_by_probe"]["4"] == pytest.approx(expected)
    assert weights.std() > 0


@pytest.mark.slow
@pytest.mark.parametrize(("model", "loss"), [("resnet1d", "aam"), ("eegnet", "supcon")])
def test_both_losses_learn(model, loss, train):
    training = [f"model={model}", f"model.loss={loss}", "trainer.max_epochs=10"]
    history = train(*training, *UNSEEN, "protocol.lengths=[]").metrics["folds"][0]["history"]
    assert history[-1]["train/loss"] < 0.8 * history[0]["train/loss"]


@pytest.mark.parametrize("hold_out", [True, False])
def test_a_development_curve_is_of_people_who_are_not_trained_on(hold_out, train):
    run = train("model=encoder", f"model.hold_out={hold_out}", *UNSEEN, *ONE_SHORT_EPOCH)
    assert ("development/eer" in run.metrics["folds"][0]["history"][0]) == hold_out


@pytest.mark.parametrize("development", [0.2, 0])
@pytest.mark.slow
def test_everything_works_on_a_handful_of_people_with_no_background(development, train, evaluate):
    handful = ["protocol=cross_session", f"protocol.development={development}", "data.subjects=1-3"]
    handful += ["data.runs=[1]", "data.channels=[Fp1,C3,O1]", "data.sfreq=100", *ONE_SHORT_EPOCH]
    plain, calibrated = (
        train("model=logcov", *handful, f"model.calibrate={on}") for on in (False, True)
    )
    assert calibrated.metrics["eer"] == pytest.approx(plain.metrics["eer"])
    assert "cllr" not in plain.metrics
    assert calibrated.metrics["cllr"] > 0
    members = "model.members=[brainprint,'mcl model.normalize=true']"
    fused = train("model=fusion", members, *handful)
    assert fused.metrics["eer"] < 0.35
    trained = train("model=fusion", "model.members=[eegnet,brainprint]", *handful)
    assert [len(each.metrics["folds"][0]["history"]) for each in (fused, trained)] == [0, 1]
    np.testing.assert_allclose(
        score_column(evaluate(fused.folder).folder), score_column(fused.folder)
    )


def test_a_fusion_keeps_its_members_quality_and_diagnostics():
    spec, signal = InputSpec(160.0, ("C3", "O1"), (2, 320)), torch.randn(24, 2, 320)
    scorers = Cosine(weighted=True), Cosine(whiten=False, weighted=True), GreedyFusion()
    members = [Matcher(spec, MeanCurveLength(160), scorer) for scorer in scorers]
    fusion, labels = Fusion(spec, members), torch.arange(24) // 8
    people = Labelled(fusion.embed(signal * (1 + labels[:, None, None])), labels)
    fusion.enroll(lambda part: people if part == "enroll" else people.rows(labels < 0))
    first, second = (each.quality(each.embed(signal)) for each in members[:2])
    torch.testing.assert_close(fusion.quality(fusion.embed(signal)), (first * second).sqrt())
    assert Fusion(spec, members, weighted=False).quality(people.features) is None
    assert fusion.diagnostics()["members"][2] == members[2].diagnostics() != {}


def test_models_that_cannot_enroll_unseen_subjects_are_refused(train, refusal):
    assert "model=timm_encoder" in refusal(train, "model=mobilenetv2", "input=windows", *UNSEEN)
    assert "at most one encoder" in refusal(
        train, "model=fusion", "model.members=[eegnet,resnet1d]"
    )
    assert "Did you mean logcov?" in refusal(train, "model=fusion", "model.members=[logcof]")


def test_people_that_a_model_was_fitted_on_never_pass_for_unseen(train, evaluate, refusal):
    folder = train("model=mcl", "protocol=cross_session", *UNSEEN[2:]).folder
    assert "not unseen" in refusal(evaluate, folder, *UNSEEN[:2])
    folder = train("model=mcl", *UNSEEN).folder
    assert "not unseen" in refusal(evaluate, folder, "protocol.test_subjects=1-6")


def test_channels_are_chosen_on_development_people(optimize):
    run = optimize("model=logcov", *UNSEEN, "search.n_channels=7")
    assert "too few development people" in run.console.out
    chosen_on = json.loads((run.folder / "channels.json").read_text())["chosen_on"]
    people = {group["subject"] for search in chosen_on for group in search["takes"]}
    assert len(people) == 2
    assert not people & set("1234")
