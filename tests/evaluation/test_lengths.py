import numpy as np
import pytest
from sklearn.metrics import roc_curve

from tests.helpers import ONE_SHORT_EPOCH, score_column

DATA = ["data.subjects=1-4", "data.runs=[1]", "data.duration=20", "data.drift=4"]


def test_longer_probes_average_consecutive_scores(train):
    run = train(*DATA, "model=mcl", "protocol=cross_session", "protocol.lengths=[2,6,30]")
    scores = score_column(run.folder).reshape(4, 10, 4)[:, :9].reshape(4, 3, 3, 4).mean(axis=2)
    genuine = np.broadcast_to(np.eye(4, dtype=bool)[:, None], scores.shape)
    fmr, hits, _ = roc_curve(genuine.ravel(), scores.ravel())
    expected = {"2": run.metrics["eer"], "6": np.interp(0, fmr + hits - 1, fmr)}
    assert run.metrics["eer_by_probe"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "settings",
    [
        ["model=mcl", "protocol=cross_session"],
        ["model=classifier", "protocol=cross_session", *ONE_SHORT_EPOCH],
        ["model=encoder", "protocol=cross_session", *ONE_SHORT_EPOCH],
        ["model=mcl", "protocol=intruders", "protocol.folds=[0,1]"],
    ],
)
@pytest.mark.slow
def test_fewer_sessions_give_what_a_run_on_them_gives(settings, train):
    """A model that has trained on the later sessions must not be used for that figure."""
    arguments = [*DATA, *settings, "data.n_sessions=4", "protocol.probe_sessions=[4]"]
    run = train(*arguments)
    assert list(curve := run.metrics["eer_by_sessions"]) == ["1", "2", "3"]
    whole_first = ["protocol.enroll_sessions=[1]", "protocol.development=0"]
    assert curve["1"] == train(*arguments, *whole_first).metrics["mean"]["eer"]
    plain = train(*arguments, "protocol.session_counts=[]")
    assert (
        plain.metrics["eer_by_sessions"] == {"3": curve["3"]} == {"3": run.metrics["mean"]["eer"]}
    )
    np.testing.assert_array_equal(score_column(plain.folder), score_column(run.folder))
