from itertools import product

import numpy as np
import pytest
import torch
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from eegdl.cli.configs import CONF_DIR, choices
from eegdl.cli.parts import without_unset_parts
from eegdl.dsp.montage import channels_in
from eegdl.networks.input_spec import InputSpec
from eegdl.runs.study import build_model
from eegdl.scoring import Labelled
from tests.helpers import TINY, read_scores, score_column

INPUT_SPEC = InputSpec(160.0, ("Fp1", "C3", "O1"), (3, 320))


@pytest.mark.slow
def test_any_feature_pairs_with_any_scorer_by_configuration():
    windows = 20 * torch.randn(8, 3, 320, generator=torch.Generator().manual_seed(0))

    def spec_of(choice):
        config = compose("train", ["model=mcl", "trainer.max_epochs=1", choice])
        return without_unset_parts(OmegaConf.to_container(config.model, resolve=True))

    with initialize_config_dir(str(CONF_DIR), version_base="1.3"):
        specs = {g: [spec_of(f"{g}={name}") for name in choices(g)] for g in ("feature", "scorer")}
    for with_feature, with_scorer in product(specs["feature"], specs["scorer"]):
        model = build_model(with_feature | {"scorer": with_scorer["scorer"]}, INPUT_SPEC, 2)
        people = Labelled(model.embed(windows), torch.arange(8) // 4)
        model.scorer.enroll(people)
        scores = model.score(people.features[:3])
        assert scores.shape == (3, 2)
        assert scores.isfinite().all()
        assert scores.std() > 0


def test_zones_split_the_head():
    names = ["Fpz", "AF7", "F10", "FC1", "FT7", "T9", "T3", "TP8", "CPz", "T5", "POz", "Iz", "EOG"]
    zones = [channels_in(zone, names) for zone in ("frontal", "central", "parieto_occipital")]
    assert zones == [[0, 1, 2], [3, 4, 5, 6, 7, 8], [9, 10, 11]]


def test_a_zone_is_the_same_as_picking_its_channels(train):
    common = ["model=coh_fusion", *TINY, "protocol=cross_run"]
    zoned = train(*common, "model.zone=parieto_occipital")
    picked = train(*common, "data.channels=[P7,P8,O1,O2]")
    np.testing.assert_allclose(score_column(zoned.folder), score_column(picked.folder))
    assert zoned.metrics["folds"][0]["selection"]["elements"][:2] == [["P7", "P8"], ["P7", "O1"]]
    page = (zoned.folder / "report.html").read_text(encoding="utf-8")
    for caption in ("Each pair alone", "Chosen pairs", "against the number of pairs"):
        assert caption in page


@pytest.mark.slow
def test_selection_on_probes_is_named_and_reports_what_it_selected_for(train):
    common = ["model=psd_fusion", "protocol=segment_cv", "input.window=10", "data.n_sessions=1"]
    common += ["data.runs=1", "data.subjects=1-30", "model.feature.band=[1,4]"]
    nested, leaky = train(*common), train(*common, "protocol.select_on_probes=true").metrics
    assert nested.metrics["leakage"] == []
    assert "probes are themselves part of the development data" in leaky["leakage"][0]
    assert leaky["rank1"] == pytest.approx(leaky["folds"][0]["selection"]["fused_rank1"][-1])
    assert "Each channel alone" in (nested.folder / "report.html").read_text(encoding="utf-8")


def test_background_subjects_provide_a_covariance_and_are_never_scored(train):
    common = ["model=mcl", "data.subjects=1-6", "data.duration=20", "protocol=cross_run"]
    own = train(*common, "protocol.background_subjects=4-6")
    with_background = train(
        *common, "protocol.background_subjects=4-6", "model.scorer.source=background"
    )
    rows = read_scores(with_background.folder)
    assert {row["subject"] for row in rows} == {row["claim"] for row in rows} == {"1", "2", "3"}
    assert not np.allclose(score_column(own.folder), score_column(with_background.folder))
    without = train(*common, "data.subjects=1-3")
    np.testing.assert_allclose(score_column(own.folder), score_column(without.folder))
