import json
import pickle

import numpy as np
import pytest
import torch
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from eegdl.errors import InputError
from eegdl.login import Login
from eegdl.runs.saved_model import load_model
from eegdl.scoring import Estimator, Labelled, Scorer
from tests.helpers import TINY, score_column
from tests.logins import eeg

RIEMANN = (
    "+model.scorer.estimator._args_=[{_target_:pyriemann.estimation.Covariances,estimator:oas},"
    "{_target_:pyriemann.tangentspace.TangentSpace},"
    "{_target_:sklearn.linear_model.LogisticRegression}]"
)


def people(n_people, seed=0):
    labels = torch.arange(n_people).repeat_interleave(20)
    noise = torch.randn(len(labels), 3, 40, generator=torch.Generator().manual_seed(seed))
    return Labelled((noise * (1 + torch.eye(3)[labels, :, None])).double(), labels)


def enrolled(estimator, n_people=3, **options):
    scorer = Estimator(estimator, **options)
    scorer.enroll(people(n_people))
    return scorer


def test_scores_are_the_estimators_own():
    (features, labels), probes = people(3), people(3, seed=1).features
    flat, flat_probes = features.flatten(1), probes.flatten(1)
    expected = LogisticRegression().fit(flat, labels).decision_function(flat_probes)
    np.testing.assert_allclose(enrolled(LogisticRegression())(probes), expected)
    pipeline = make_pipeline(Covariances(), MDM())
    fitted = make_pipeline(Covariances(), MDM()).fit(features.numpy(), labels.numpy())
    np.testing.assert_allclose(
        enrolled(pipeline, method="transform")(probes), -fitted.transform(probes.numpy())
    )
    np.testing.assert_allclose(
        enrolled(pipeline)(probes).sigmoid(), fitted.predict_proba(probes.numpy())
    )
    mixture = GaussianMixture(covariance_type="diag")
    expected = mixture.fit(flat[labels == 1]).score_samples(flat_probes)
    np.testing.assert_allclose(enrolled(mixture)(probes)[:, 1], expected)


def test_two_people_get_two_columns():
    scores = enrolled(LogisticRegression(), n_people=2)(people(2).features)
    assert torch.equal(scores.argmax(dim=1), people(2).labels)


def test_a_saved_function_or_tree_loads_only_with_trust():
    for estimator, package in [
        (make_pipeline(FunctionTransformer(json.dumps), LogisticRegression()), "json"),
        (RandomForestClassifier(3), "sklearn"),
    ]:
        scorer = Estimator(LogisticRegression())
        is_tree = package == "sklearn"
        scorer.fitted = [estimator.fit(np.eye(4), [0, 0, 1, 1]) if is_tree else estimator]
        with pytest.raises(InputError, match=rf"trust=\[{package}\]"):
            Estimator(LogisticRegression()).load_state_dict(scorer.state_dict())
        trusting = Estimator(LogisticRegression(), trust=[package])
        trusting.load_state_dict(scorer.state_dict())
        assert type(trusting.fitted[0]) is type(estimator)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["feature=raw", "model.scorer.estimator._target_=sklearn.pipeline.make_pipeline", RIEMANN],
    ],
    ids=["lda", "pyriemann"],
)
def test_it_is_saved_without_pickle_and_serves_a_login(arguments, train, evaluate, monkeypatch):
    run = train("model=mcl", "scorer=sklearn", *arguments, *TINY, "protocol=cross_run")
    assert run.metrics["rank1"] > 0.8
    for name in ("load", "loads", "Unpickler"):
        monkeypatch.setattr(pickle, name, None)
    np.testing.assert_allclose(score_column(evaluate(run.folder).folder), score_column(run.folder))
    with Login(run.folder, ":memory:", threshold=0) as login:
        for name in "45":
            login.enroll(name, eeg(int(name), run=1), force=True)
        assert login.verify("4", eeg(4)).score > login.verify("4", eeg(5)).score


@pytest.mark.parametrize(
    "change",
    [
        {"trust": ["os"]},
        {"estimator": {"_target_": "sklearn.datasets.fetch_openml"}},
        {"estimator": {"_target_": "sklearn.pipeline.Pipeline", "steps": [], "memory": "."}},
    ],
)
def test_a_file_cannot_widen_what_is_trusted(change, trained, tmp_path):
    fold = trained("model=mcl", "scorer=sklearn", *TINY, "protocol=cross_run") / "fold0"
    description = json.loads((fold / "model.json").read_text())
    description["settings"]["model"]["scorer"] |= change
    (tmp_path / "model.json").write_text(json.dumps(description))
    with pytest.raises(InputError, match="trust"):
        load_model(tmp_path)


def test_a_transformer_is_no_scorer():
    with pytest.raises(InputError, match="not an estimator with decision_function"):
        Estimator(StandardScaler())


class Forgetful(Scorer):
    """Keeps its fitted state in a plain attribute, which no state_dict holds."""

    def __init__(self, needs_real_data=False):
        super().__init__()
        self.needs_real_data = needs_real_data

    def enroll(self, people, development=None, background=None):
        assert not self.needs_real_data or len(development.labels)
        self.lda = LinearDiscriminantAnalysis().fit(people.features.flatten(1), people.labels)

    def forward(self, features):
        return torch.from_numpy(self.lda.decision_function(features.flatten(1)))


@pytest.mark.parametrize("needs_real_data", [False, True])
def test_a_scorer_that_would_lose_its_state_is_refused(needs_real_data, train, refusal, tmp_path):
    scorer = [
        f"model.scorer._target_={__name__}.Forgetful",
        f"+model.scorer.needs_real_data={needs_real_data}",
    ]
    message = refusal(train, "model=mcl", *scorer, *TINY, folder=tmp_path / "run")
    assert "Forgetful would lose its fitted state" in message
    assert not list(tmp_path.glob("run/*/model.json"))
    assert (tmp_path / "run").exists() == needs_real_data
