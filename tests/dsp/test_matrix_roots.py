import numpy as np
import pytest
import scipy
import torch

from eegdl.dsp.matrix_roots import approximate_log, loaded_covariance, repeated_roots


def covariances(seed, n, rank):
    """Sources whose sizes span four orders of magnitude."""
    generator = torch.Generator().manual_seed(seed)
    mixing = torch.randn(5, n, rank, generator=generator) * torch.logspace(-2, 2, rank)
    return loaded_covariance(mixing @ torch.randn(5, rank, 300, generator=generator), 0.05)


@pytest.mark.parametrize(("n", "rank"), [(1, 1), (4, 4), (19, 6), (64, 64), (128, 1)])
@pytest.mark.parametrize("seed", range(2))
def test_the_roots_are_scipys(seed, n, rank):
    matrices = covariances(seed, n, rank)
    for count, pair in enumerate(repeated_roots(matrices, 3), start=1):
        for sign, found in zip((1, -1), pair, strict=True):
            power = sign / 2**count
            expected = scipy.linalg.fractional_matrix_power(matrices[0].double().numpy(), power)
            assert np.linalg.norm(found[0].numpy() - expected) < 5e-3 * np.linalg.norm(expected)


def test_the_log_is_near_the_true_one_for_a_moderate_spread():
    signal = 30 * torch.randn(3, 8, 40, generator=torch.Generator().manual_seed(0))
    matrices = loaded_covariance(signal, 0.05)
    values, vectors = np.linalg.eigh(matrices.numpy())
    expected = vectors * np.log(values)[:, None] @ vectors.swapaxes(1, 2)
    np.testing.assert_allclose(approximate_log(matrices), expected, atol=0.02)


def test_a_silent_window_stays_finite():
    assert approximate_log(loaded_covariance(torch.zeros(2, 64, 100), 0.05)).isfinite().all()
