"""Every YAML in conf/model keeps the contract."""

import numpy as np
import pytest

from eegdl.login import Login
from tests.helpers import (
    LARGE,
    MODELS,
    ONE_SHORT_EPOCH,
    SMALL_NETWORK,
    TINY,
    noise,
    score_column,
    write_edf,
)


@pytest.mark.parametrize(
    "model", [pytest.param(m, marks=[pytest.mark.slow] * (m in LARGE)) for m in MODELS]
)
def test_fit_enroll_score_save_load_and_log_in_despite_flat_channels(
    model, train, evaluate, edf_root, monkeypatch
):
    for path in edf_root.rglob("*.edf"):
        damaged = noise(int(path.stem[3] + path.stem[-1]), n_times=1600)
        damaged[1], damaged[:, -400:] = 0, 0
        write_edf(path, damaged)
    write_edf(edf_root / "S003/S003R02.edf", np.zeros((4, 1600)))
    data = ["data=eegmmidb", f"data.root={edf_root}", "protocol=cross_run", "data.runs=[1,2]"]
    data.append("data.bad_channels=keep")

    run = train(f"model={model}", *data, *ONE_SHORT_EPOCH)
    again = evaluate(run.folder)

    scores = score_column(run.folder)
    assert np.isfinite(scores).all()
    assert scores.std() > 0
    assert len(scores) == 3 * run.metrics["n_probes"] == 3 * run.metrics["n_genuine"]
    np.testing.assert_allclose(score_column(again.folder), scores, rtol=1e-6)
    assert run.metrics["leakage"] == again.metrics["leakage"] == []
    # The login would rightly refuse these signals, which are noise and unlike the damaged ones.
    for check in ("require_eeg", "unusualness"):
        monkeypatch.setattr(f"eegdl.login.preprocessor.{check}", lambda *_: 0.0)
    with Login(run.folder, ":memory:", threshold=0) as login:
        for name in () if login.people else "12":
            login.enroll(name, noise(int(name), n_times=1600), force=True)
        assert np.isfinite(login.verify("2", noise(3, n_times=1600)).score)


@pytest.mark.parametrize("model", [["model=mcl"], SMALL_NETWORK], ids=["matcher", "classifier"])
@pytest.mark.parametrize(
    ("input_", "shape"), [("windows", [8, 320]), ("bands", [3, 8, 320]), ("cubecode", [320, 10])]
)
@pytest.mark.slow
def test_any_input_overrides_the_models_own(model, input_, shape, train):
    metrics = train(*model, f"input={input_}", *TINY, "protocol.folds=[0]").metrics
    assert (metrics["input"], metrics["sample_shape"]) == (input_, shape)
