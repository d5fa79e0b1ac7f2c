import json

import pytest
import torch

from eegdl.evaluation.search.elimination import Elimination, cross_validate
from eegdl.features import Feature
from eegdl.scoring import Labelled, Mahalanobis

SMALL = ["data.subjects=1-4", "data.n_sessions=1", "data.duration=30"]


def eliminate(search, channels, informative):
    """The stages where only the ``informative`` channels or pairs tell eight people apart."""
    feature = Feature()
    feature.is_pairwise = len(informative[0]) == 2
    elements = ["".join(channels[row] for row in each) for each in feature.elements(len(channels))]
    labels = torch.arange(8).repeat_interleave(12)
    values = torch.randn(96, len(elements), 1, generator=torch.Generator().manual_seed(0))
    for bit, element in enumerate(informative):
        values[:, elements.index(element), 0] += 30 * (labels >> bit & 1)

    def rate(subset):
        kept = feature.of_channels(values, [channels.index(n) for n in subset], len(channels))
        return cross_validate(Mahalanobis(), Labelled(kept, labels))

    return search.run(list(channels), len(informative[0]), rate)


@pytest.mark.parametrize("step", [1, 2])
def test_the_channels_that_carry_identity_go_last(step):
    stages = eliminate(Elimination(step), "abcdefg", ["b", "e", "g"])
    assert [len(stage.channels) for stage in stages] == list(range(7, 0, -step))
    assert Elimination().choose(stages) == ["b", "e", "g"]


def test_a_channel_takes_its_pairs_with_it():
    stages = eliminate(Elimination(), "abcde", ["bc", "be", "ce"])
    assert Elimination().choose(stages) == ["b", "c", "e"]
    assert len(stages[-1].channels) == 2


@pytest.mark.slow
def test_the_list_is_accepted_and_its_windows_are_remembered(optimize, train, evaluate):
    search = optimize(*SMALL, "search.n_channels=3")
    setting = f"data.channels={search.folder / 'channels.json'}"
    assert setting in search.console.out
    (stage,) = (each for each in search.metrics["elimination"] if len(each["channels"]) == 3)
    assert stage["probe_rank1"] == pytest.approx(search.metrics["rank1"])
    assert search.metrics["leakage"] == []
    page = (search.folder / "report.html").read_text(encoding="utf-8")
    assert "Channel rank" in page
    assert "against the number of channels" in page

    same_fold = train("model=kfd", *SMALL, setting, "protocol.folds=[0]").metrics
    assert (same_fold["channels"], same_fold["leakage"]) == (stage["channels"], [])
    other_fold = train("model=kfd", *SMALL, setting, "protocol.folds=[3]")
    for metrics in (other_fold.metrics, evaluate(other_fold.folder).metrics):
        assert "data on which the channels were chosen" in metrics["leakage"][0]


def test_the_probes_do_not_affect_the_ranking(optimize):
    def ranking(probe_run):
        sides = ["protocol.enroll_runs=1", f"protocol.probe_runs={probe_run}"]
        stages = optimize("model=coh", *SMALL, "protocol=cross_run", *sides).metrics["elimination"]
        return [(stage["channels"], stage["development_rank1"]) for stage in stages]

    assert ranking(2) == ranking(3)


def test_ranking_on_probes_is_named_also_after_a_second_search(optimize):
    first = optimize(*SMALL, "protocol.select_on_probes=true", "search.n_channels=4")
    second = optimize(*SMALL, f"data.channels={first.folder / 'channels.json'}")
    for search in (first, second):
        assert any("channels were chosen" in leak for leak in search.metrics["leakage"])


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("model=mobilenetv2", "takes a matcher"),
        ("input=cubecode", "takes a matcher"),
        ("protocol.folds=[0,1]", "in one fold"),
        ("protocol=all_pairs", "in one fold"),
        ("search.n_channels=9", "Choose 1 to 8"),
    ],
)
def test_what_cannot_be_searched_is_refused(optimize, refusal, argument, message):
    assert message in refusal(optimize, argument)


@pytest.mark.parametrize(
    "content", ["", "[]", '["C3"]', json.dumps({"format_version": 1, "channels": "C3"})]
)
def test_a_damaged_list_is_named(train, refusal, tmp_path, content):
    (tmp_path / "list.json").write_text(content)
    assert "list.json is damaged" in refusal(train, f"data.channels={tmp_path / 'list.json'}")
