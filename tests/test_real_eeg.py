"""On PhysioNet's recordings. Skipped unless EEGMMIDB_ROOT is set."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from eegdl.datamodules import CubeCodes
from eegdl.login import Login
from eegdl.recordings import EEGMMIDB
from tests.helpers import SMALL_NETWORK, scores_of

DOCS = Path(__file__).parents[1] / "docs"

# Table 4.1 of the thesis: rank-1 and EER in %, with eyes open and closed, and how near to come.
YAHYAEI = {
    "mcl": ((99.4, 6.29), (98.8, 10.40), (0.2, 0.2)),
    "kfd": ((99.4, 3.31), (98.9, 6.19), (0.5, 1)),
    "psd": ((97.4, 28.40), (95.9, 31.80), (0.5, 1)),
    "aperiodic": ((99.2, 18.33), (99.2, 15.07), (0.5, 2)),
    "plv": ((100, 1.35), (100, 2.63), (0.5, 1)),
    "coh": ((100, 2.98), (99.8, 1.10), (0.5, 1)),
    "ar": ((97.9, 6.11), (97.6, 5.33), (0.5, 1)),
}


@pytest.mark.parametrize("model", YAHYAEI)
@pytest.mark.parametrize("run", [1, 2])
def test_yahyaei2022_is_reproduced(run, model, train, real_root):
    arguments = ["experiment=yahyaei2022", f"data.root={real_root}", f"data.runs=[{run}]"]
    metrics = train(*arguments, f"model={model}", "controls=false").metrics
    assert (metrics["n_genuine"], metrics["n_impostor"]) == (6 * 109, 6 * 109 * 108)
    for rate, paper, room in zip(
        ("rank1", "eer"), YAHYAEI[model][run - 1], YAHYAEI[model][2], strict=True
    ):
        assert 100 * metrics[rate] == pytest.approx(paper, abs=room)
    assert (metrics["leakage"], metrics["simulated"]) == ([], False)


@pytest.mark.parametrize(("model", "minimum"), [("psd_fusion", 0.955), ("coh_fusion", 0.993)])
@pytest.mark.parametrize("run", [1, 2])
def test_larocca2014_is_reproduced_with_its_leak_named(run, model, minimum, train, real_root):
    arguments = ["experiment=larocca2014", f"data.root={real_root}", f"data.runs=[{run}]"]
    metrics = train(*arguments, f"model={model}", "controls=false").metrics
    assert (metrics["n_subjects"], len(metrics["channels"])) == (108, 56)
    assert metrics["rank1"] >= minimum
    assert "development data" in metrics["leakage"][0]


def test_fladby2008_compares_all_pairs_on_fp1(train, real_root):
    metrics = train("experiment=fladby2008", f"data.root={real_root}").metrics
    assert metrics["n_genuine"] + metrics["n_impostor"] == 204 * 203 // 2
    assert metrics["categories"]["within_session"]["eer_same_task"] < metrics["eer"] < 0.35


def test_a_subject_has_5056_cube_codes_of_320_by_36(real_root):
    recordings = EEGMMIDB(real_root, subjects=[1, 2], runs="3-14").load()
    data = CubeCodes(recordings, bands=[(4, 8), (8, 14), (14, 30)])
    assert (len(data.table), data.sample_shape) == (2 * 5056, (320, 36))


def test_esener2023_runs_and_its_leak_is_named(train, real_root):
    narrowed = [f"data.root={real_root}", "data.subjects=1-2", "data.channels=[Fp1,Cz,Oz]"]
    metrics = train(
        "experiment=esener2023",
        *narrowed,
        *SMALL_NETWORK,
        "protocol.folds=[0]",
        "model.pretrained=false",
    ).metrics
    assert (metrics["n_samples"], metrics["sample_shape"]) == (2 * 79 * 3, [320, 36])
    assert "other channels of the same window" in metrics["leakage"][0]


@pytest.mark.slow
def test_the_waveforms_of_esener2023_are_learnt(train, real_root):
    """From random weights and on a few channels, so that it needs no download and a minute."""
    small = ["model.backbone=resnet10t", "model.pretrained=false", "trainer.max_epochs=4"]
    small += ["data.runs=3-6", "controls=false"]
    small += ["data.subjects=1-4", "data.channels=[Fz,Cz,Pz,Oz,C3,C4,P3,P4]"]
    metrics = train("experiment=esener2023_cpu", f"data.root={real_root}", *small).metrics
    assert metrics["rank1"] > 0.6  # Chance is 0.25.


def test_haga2020_accepts_users_and_rejects_intruders(train, real_root):
    metrics = train("experiment=haga2020", f"data.root={real_root}", "protocol.folds=[0,1]").metrics
    assert (len(metrics["channels"]), metrics["leakage"]) == (2, [])
    assert metrics["tar"] > 0.4
    assert metrics["trr"] > 0.9


def test_training_halves_the_autoencoders_error(train, real_root):
    data = ["data=eegmmidb", f"data.root={real_root}", "data.subjects=1-12", "data.runs=[3,4]"]
    model = ["model=multichannel_autoencoder", "protocol=intruders", "protocol.folds=[0]", *data]
    untrained = train(*model, "model.scorer.detector.lr=1e-12", "trainer.max_epochs=1").metrics
    assert train(*model).metrics["eer"] <= min(0.02, untrained["eer"] / 2)


def test_subject_88_needs_resampling(train, refusal, real_root, tmp_path):
    for name in ("S001R01.edf", "S001R10.edf", "S088R01.edf", "S088R10.edf"):
        (tmp_path / name).symlink_to(next(real_root.rglob(name)))
    arguments = ["model=mcl", "data=eegmmidb", f"data.root={tmp_path}", "data.runs=[1,10]"]
    assert "S088R10.edf is sampled at 128 Hz" in refusal(train, *arguments)
    assert train(*arguments, "data.sfreq=160").metrics["rank1"] > 0.9


def commands_in(page):
    """The arguments that bash would give each ``eegdl`` in the page's first example."""
    example = re.search(r"```sh\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)[1]
    script = f'eegdl() {{ echo "$@"; }}\n{example}'
    return subprocess.check_output(["bash", "-c", script], text=True).splitlines()


def test_the_docs_train_brainprint_and_log_in_people_it_never_saw(shell, real_root, tmp_path):
    for path in real_root.absolute().rglob("S???R0[1-4].edf"):
        (tmp_path / "DIR" / path.name[:4]).mkdir(parents=True, exist_ok=True)
        (tmp_path / "DIR" / path.name[:4] / path.name).symlink_to(path)
    answers = [shell(line) for line in commands_in("how-to/login.md")]
    assert [each.status for each in answers] == [*[0] * 12, 0, 1, 0, 1, 0, 2]
    assert answers[14].out.startswith("accepted: S004")
    assert json.loads(answers[-1].out)["cause"] == "unknown_person"

    metrics = json.loads(Path("run/metrics.json").read_text(encoding="utf-8"))
    assert (metrics["n_subjects"], metrics["leakage"]) == (20, [])
    assert metrics["rank1"] >= 0.995
    assert metrics["eer"] <= 0.01
    with Login(refuse_replays=False) as login:  # The example has sent some of these files.
        for user in range(2, 11):
            for person in (user, user + 10):
                files = [f"DIR/S{person:03}/S{person:03}R0{run}.edf" for run in (3, 4)]
                decision = login.verify(f"S{user:03}", files)
                assert decision.cause == (None if person == user else "no_match")
                evaluated = scores_of(Path("run"), str(person), str(user))
                assert len(decision.scores) + decision.n_left_out == len(evaluated)
                if not decision.n_left_out:
                    np.testing.assert_allclose(decision.scores, evaluated, atol=1e-3)
