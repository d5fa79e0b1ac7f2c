import math
from collections import Counter

import numpy as np
import pytest
import torch
from scipy.special import logsumexp

from eegdl.datamodules.metric_learning import BalancedSampler
from eegdl.dsp.montage import directions_of
from eegdl.networks.augmentation import Augmentation
from eegdl.networks.brainprint import Brainprint
from eegdl.networks.input_spec import InputSpec
from eegdl.objectives.metric import angular_margin_loss, supervised_contrastive_loss

CAP = (
    "Fp1",
    "Fp2",
    "F7",
    "F3",
    "Fz",
    "F4",
    "F8",
    "T7",
    "C3",
    "Cz",
    "C4",
    "T8",
    "P3",
    "Pz",
    "P4",
    "O1",
    "O2",
)


def input_spec_of(channels, sfreq=160):
    return InputSpec(sfreq, channels, (len(channels), 2 * sfreq))


def test_losses_follow_their_papers():
    torch.manual_seed(0)
    embeddings, centres, labels = torch.randn(9, 5), torch.randn(3, 5), torch.arange(9) % 3
    margin, contrast = [], []
    for n, (own, label) in enumerate(zip(embeddings, labels, strict=True)):
        logits = 16 * torch.cosine_similarity(own, centres).numpy()
        logits[label] = 16 * math.cos(math.acos(logits[label] / 16) + 0.2)
        margin.append(logsumexp(logits) - logits[label])
        logits = np.delete(16 * torch.cosine_similarity(own, embeddings).numpy(), n)
        contrast.append(logsumexp(logits) - logits[np.delete((labels == label).numpy(), n)].mean())
    ours = angular_margin_loss(embeddings, labels, centres, 0.2, 16)
    assert float(ours) == pytest.approx(np.mean(margin), rel=1e-5)
    ours = supervised_contrastive_loss(embeddings, labels, 16)
    assert float(ours) == pytest.approx(np.mean(contrast), rel=1e-5)


def test_batches_are_balanced_over_people_and_runs():
    groups = np.repeat(np.arange(8), [500, 5] * 4)
    sampler = BalancedSampler(groups // 2, groups, (50, 3, 4), [0])
    first = np.array(list(sampler))
    for batch in groups[first].reshape(50, 12):
        assert sorted(Counter(batch).values()) == [2] * 6
    assert list(sampler) == first.tolist()
    sampler.set_epoch(1)
    assert list(sampler) != first.tolist()


def test_a_persons_sessions_take_turns_and_all_windows_and_crops_are_drawn():
    # Each person's first session has one run, and the second has three.
    groups = np.random.default_rng(0).permutation(np.arange(12).repeat(3))
    people, sessions = groups // 4, (groups % 4 > 0).astype(int)
    drawn = np.array([*BalancedSampler(people, groups, (200, 2, 4), [0], sessions, 5)])
    assert {*drawn} == {*range(5 * len(groups))}
    for rows in drawn.reshape(-1, 4) // 5:
        assert (len({*people[rows]}), len({*groups[rows]}), {*sessions[rows[:2]]}) == (1, 4, {0, 1})


def test_a_shift_moves_a_smooth_field_by_the_requested_distance():
    torch.manual_seed(0)
    mixings = Augmentation(input_spec_of((*CAP, "EOG")), shift=5).mixings(500)
    places = torch.from_numpy(directions_of((*CAP, "EOG"))).float()
    # These fields are the coordinates themselves, so their change is the movement.
    moved_mm = 95 * (mixings @ places - places).norm(dim=-1)
    assert float(moved_mm[:, CAP.index("Cz")].square().mean().sqrt()) == pytest.approx(5, rel=0.2)
    assert torch.equal(mixings[0, -1], torch.eye(18)[-1])


def test_muscle_noise_is_fast_and_as_strong_as_the_channel():
    torch.manual_seed(0)
    eeg = torch.randn(300, 2, 320) * torch.tensor([[1.0], [10.0]])
    added = Augmentation(input_spec_of(CAP[:2]), muscle=1)(eeg) - eeg
    assert torch.fft.rfft(added)[..., :30].abs().max() < 1e-2
    np.testing.assert_allclose(added.std(dim=-1).median(dim=0).values, [0.9, 9], rtol=0.15)


def test_each_augmentation_has_its_stated_effect():
    torch.manual_seed(0)
    ones = torch.ones(400, len(CAP), 320)

    def changed(**settings):
        return Augmentation(input_spec_of(CAP), **settings)(ones)

    assert torch.equal(changed(), ones)
    assert float(changed(gain=0.2).log().std()) == pytest.approx(0.2, rel=0.05)
    assert float(changed(noise=3).std()) == pytest.approx(3, rel=0.05)
    assert float(changed(drop=0.1).mean()) == pytest.approx(0.9, abs=0.02)
    peaks = changed(blink=0.5).amax(dim=-1) - 1
    assert float((peaks[:, 0] > 10).float().mean()) == pytest.approx(0.5, abs=0.08)
    assert peaks[:, 0].sum() > 20 * peaks[:, -1].sum()


@pytest.mark.parametrize("hum", [50, 60])
def test_brainprint_ignores_mains_hum(hum):
    torch.manual_seed(0)
    encoder, eeg = Brainprint(input_spec_of(CAP[:4], 250)), 10 * torch.randn(4, 4, 500)

    def change(frequency):
        tone = 10 * torch.sin(2 * torch.pi * frequency * torch.arange(500) / 250)
        return (encoder(eeg + tone) - encoder(eeg)).norm()

    assert change(hum + 0.05) < 0.01 * change(40)
