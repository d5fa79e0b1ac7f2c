import numpy as np
import pytest
import torch
from pyriemann.tangentspace import TangentSpace
from scipy.linalg import logm
from scipy.signal.windows import tukey

from eegdl.dsp.covariance import matrix_log
from eegdl.features import LogCovariance


@pytest.mark.parametrize("n_chans", [1, 4, 7])
def test_logcov_is_pyriemanns_tangent_space_at_the_identity(n_chans):
    generator = np.random.default_rng(n_chans)
    signals = generator.normal(size=(n_chans, n_chans)) @ generator.normal(5, 30, (9, n_chans, 320))
    spectrum = np.fft.rfft((signals - signals.mean(-1, keepdims=True)) * tukey(320, 0.25))
    space, theirs = TangentSpace().fit(np.eye(n_chans)[None]), []
    for low, high in [(1, 8), (8, 13), (13, 30), (30, 50)]:
        band = np.fft.irfft(spectrum * np.isin(np.arange(161), range(2 * low, 2 * high)))
        matrices = np.array([np.atleast_2d(np.cov(each, bias=True)) for each in band])
        load = 1e-3 * np.trace(matrices, axis1=1, axis2=2) / n_chans + 1e-6
        theirs.append(space.transform(matrices + load[:, None, None] * np.eye(n_chans)))
    theirs = np.hstack(theirs)
    ours = LogCovariance(160)(torch.from_numpy(signals)).flatten(1).numpy()
    # The entries come in another order, so compare all inner products.
    np.testing.assert_allclose(ours @ ours.T, theirs @ theirs.T, rtol=1e-6)


def test_a_subset_of_channels_needs_no_second_pass():
    feature, signals = LogCovariance(160), torch.randn(3, 5, 320, dtype=torch.float64)
    subset = feature.of_channels(feature.summarize(signals), [0, 2, 3], 5)
    torch.testing.assert_close(subset, feature(signals[:, [0, 2, 3]]))


@pytest.mark.parametrize("spread", [0, 1], ids=["equal eigenvalues", "distinct ones"])
def test_the_logarithm_and_its_gradient(spread):
    torch.manual_seed(0)
    factor = (torch.eye(5) + spread * torch.randn(5, 5)).double().requires_grad_()
    matrix = (factor @ factor.T).detach()
    np.testing.assert_allclose(matrix_log(matrix), logm(matrix.numpy()), atol=1e-8)
    assert torch.autograd.gradcheck(lambda each: matrix_log(each @ each.T), factor)
