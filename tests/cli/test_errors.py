import os

import pytest

from tests.helpers import noise, write_edf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("model=inceptoinv3", "Did you mean inceptionv3?"),
        ("modle=mcl", "Did you mean model?"),
        ("data.subject=3", "Did you mean subjects?"),
        ("+protocol.gaps=3", "Did you mean gap?"),
        ("+trainer.max_epoch=3", "Did you mean max_epochs?"),
        ("+sed=3", "Did you mean seed?"),
        ("data.channels=[Fp1,Fpp2]", "no channel Fpp2. Did you mean Fp2?"),
        ("model.backbone=resnet5O", "is not a timm model"),
        ("model.lr=fast", "model.lr=fast is not valid"),
        ("model.image=png", "'spectrum', 'fold' or 'resize'"),
        ("seed=-1", "seed=-1 is not valid"),
        ("input.overlap=1", "input.overlap=1 is not valid"),
        ("input.window=nan", "input.window=nan is not valid"),
        ("input.ranks=[5,6,2]", "at most [20, 5, 4]"),
        ("input.bands=[[4,90]]", "Nyquist"),
        ("model=mcl input.lowpass=79", "Nyquist"),
        ("model=psd model.feature.bands=[[30,90]]", "Nyquist"),
        ("model=plv data.sfreq=64", "Nyquist"),
        ("model=psd_fusion data.sfreq=64", "Nyquist"),
        ("model=dtw data.sfreq=64", "Nyquist"),
        ("model=coh data.channels=[C3]", "there is only one"),
        ("model=coh_fusion data.channels=[Fp1,O1] model.zone=frontal", "there is only one"),
        ("model=psd_fusion data.channels=[C3,O1] model.zone=frontal", "lies in the frontal zone"),
        ("model=coh_fusion input.window=1", "Set input.window to at least 1.5"),
        ("model=aperiodic input.window=1", "Set input.window to at least 2"),
        ("model=mcl model.feature.bands=[[1,4]]", "too short for a band that starts at 1 Hz"),
        ("model=ar input.window=0.05", "too short for 5 AR coefficients"),
        ("model=band_ratio input.window=0.05", "too short to resolve"),
        ("model=band_ratio model.feature.names=[p_alfa]", "Did you mean p_alpha?"),
        ("model=mcl scorer=cosin", "There is no scorer=cosin"),
        ("protocol=all_pairs input=windows", "leaves none to train on"),
        ("model=mcl protocol.background_subjects=2-8", "at least 2"),
        ("data.channels={root}/none.json", "is not a file"),
        ("protocol=all_pairs model=psd_fusion", "leaves none to train on"),
        ("protocol=intruders data.subjects=1-3", "two or more enrolled people"),
        ("protocol=intruders model=cnn_autoencoder protocol.enroll_windows=3", "needs 4 windows"),
        ("model=ocsvm_dwt input.window=1", "too short for 5 levels"),
        ("trainer.max_epochs=-1", "trainer.max_epochs=-1 is not valid"),
        ("logger=wandb logger.project=team/name", "logger.entity"),
        ("trainer.max_steps=0", "trainer.max_steps=0 is not valid"),
        ("trainer.accelerator=gpus", "Lightning refuses"),
        ("data.subjects=5-2", "runs backwards"),
        ("data.subjects=[]", "is empty"),
        ("data.subjects=[1", "Cannot read the argument"),
        ("data.subjects=1", "at least 2"),
        ("data.runs=[15]", "data.runs asks for 15"),
        ("data.duration=1", "shorter than input.window=2"),
        ("data.duration=8", "shorter than input.piece=10"),
        ("model=mcl data.duration=7", "too few for 5 blocks"),
        ("protocol=cross_run data.runs=1-3", "equally many runs"),
        ("protocol=cross_session data.n_sessions=1", "needs two sessions"),
        ("data=eegmmidb data.root={root}/none", "is not a folder"),
        ("data=eegmmidb data.root={root} data.subjects=[1,110]", "data.subjects asks for 110"),
        ("data=eegmmidb data.root={root} data.subjects=[1,4] model=mcl", "lacks S004R01.edf"),
        ("data=eegmmidb data.root={root}", "lacks S001R03.edf"),
    ],
)
def test_bad_input_is_refused_before_any_work(
    arguments, message, train, refusal, edf_root, tmp_path, monkeypatch
):
    monkeypatch.setenv("EEGDL_CACHE", str(tmp_path / "cache"))
    assert message in refusal(train, *arguments.format(root=edf_root).split())
    assert [path.name for path in tmp_path.iterdir()] == ["edf"]


def test_mixed_rates_are_one_setting_away(train, refusal, edf_root):
    write_edf(edf_root / "S002/S002R02.edf", noise(0, n_times=2560), sfreq=128)
    arguments = ["model=mcl", "data=eegmmidb", f"data.root={edf_root}"]
    assert refusal(train, *arguments) == (
        "error: S002R02.edf is sampled at 128 Hz, the other 5 recordings at 160 Hz.\n"
        "Set data.sfreq=160 to resample it, or leave it out with 'data.exclude=[2]'.\n"
    )
    assert train(*arguments, "data.sfreq=160").metrics["n_probes"] == 60


def test_a_command_does_not_turn_on_tracebacks_for_later_ones(train, refusal, monkeypatch):
    monkeypatch.delenv("HYDRA_FULL_ERROR", raising=False)
    refusal(train, "modle=mcl")
    assert "HYDRA_FULL_ERROR" not in os.environ
