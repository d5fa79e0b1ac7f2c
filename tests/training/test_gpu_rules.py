"""What only a GPU would show, checked on the CPU."""

import subprocess
import sys

import pytest
import torch
from torch import nn
from torch.utils._python_dispatch import TorchDispatchMode

from eegdl.datamodules import Windows
from eegdl.dsp.spectra import real_signal
from eegdl.models import Classifier, Embedder
from eegdl.networks.augmentation import Augmentation
from eegdl.networks.encoder import InputNorm
from eegdl.networks.envelopenet import EnvelopeNet
from eegdl.protocols import CrossRun
from eegdl.recordings import Simulated
from eegdl.training.module import TrainableModule
from tests.helpers import ONE_SHORT_EPOCH, ROOT, SMALL_NETWORK, TINY, score_column

aten = torch.ops.aten
ONE_FOLD = [*TINY, *ONE_SHORT_EPOCH, "protocol=cross_run", "data.runs=[1,2]", "controls=false"]


class Strict(TorchDispatchMode):
    """Refuses what cuFFT may get wrong, and what older torch lacks on Apple's GPUs."""

    n_transforms = 0

    def __torch_dispatch__(self, operator, types, args=(), kwargs=None):
        if operator.overloadpacket is aten._fft_c2r:
            self.n_transforms += 1
            spectrum, n_times = args[0], args[3]
            edges = spectrum[..., [0] if n_times % 2 else [0, n_times // 2]]
            assert edges.imag.abs().max() <= 1e-6 * spectrum.abs().max()
        assert not (operator.overloadpacket is aten.gather and args[0].is_complex())
        return operator(*args, **kwargs or {})


@pytest.fixture
def data():
    recordings = Simulated("1-3", [1, 2], ["C3", "C4"], duration=20, n_sessions=1).load()
    (windows := Windows(recordings)).prepare_data()
    return windows.for_fold(CrossRun().split(windows.table)[0])


def test_envelopenet_has_no_complex_nyquist_bin_and_gathers_no_complex_tensor(data):
    spec = data.input_spec
    model = Embedder(EnvelopeNet(spec, 8), augment=Augmentation(spec, muscle=1.0), input_spec=spec)
    batch = next(iter(model.prepare_training(data, torch.device("cpu")).train_dataloader()))
    with Strict() as strict:
        model.loss_terms(batch)
        model.eval().embed(batch.signal)
    assert strict.n_transforms >= 4


@pytest.mark.parametrize("n_times", [7, 8, 32, 40])
def test_a_real_signal_is_the_cpus_inverse_transform(n_times):
    spectrum = torch.randn(3, 17, dtype=torch.complex64)
    with Strict():
        found = real_signal(spectrum, n_times)
    torch.testing.assert_close(found, torch.fft.irfft(spectrum, n_times))


def test_the_input_norm_is_torchs_cumulative_batch_norm():
    ours, theirs = InputNorm(3), nn.BatchNorm1d(3, momentum=None, affine=False)
    for step in range(5):
        inputs = step + (1 + step) * torch.randn(4, 3, 9)
        torch.testing.assert_close(*(each.train(step < 4)(inputs) for each in (ours, theirs)))
    torch.testing.assert_close(ours.state_dict(), theirs.state_dict())


class Recurrent(nn.Module):
    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.mix = nn.Conv1d(n_chans, 4, 1)
        self.lstm = nn.LSTM(4, 4, 2, batch_first=True, dropout=0.5)
        self.head = nn.Linear(4, n_outputs)

    def forward(self, x):
        return self.head(self.lstm(self.mix(x).mT)[0][:, -1])


def test_a_frozen_lstm_stays_in_the_mode_that_cudnn_differentiates_and_drops_nothing(data):
    model = Classifier(data.input_spec, 3, network=Recurrent, freeze=["lstm"], scaling="none")
    inputs = torch.randn(2, *data.input_spec.shape)
    first, second = model.train()(inputs), model(inputs)
    (lstm,) = (each for each in model.modules() if isinstance(each, nn.LSTM))
    assert lstm.training and torch.equal(first, second)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        [f"model={name}"]
        for name in ("envelopenet", "pairnet", "eegnet", "resnet1d", "encoder", "classifier")
    ]
    + [SMALL_NETWORK, ["model=eegnet", "model.loss=aam"]],
    ids=" ".join,
)
def test_a_step_is_one_graph(model, train, monkeypatch):
    def one_graph(function, usual=torch.compile):
        assert function is not TrainableModule.loss_terms
        return usual(function, fullgraph=True, backend=lambda g, _: graphs.append(g) or g)

    graphs = []
    monkeypatch.setattr(torch, "compile", one_graph)
    compiled = train(*model, *ONE_FOLD, "trainer.compile=true")
    # pairnet's objective makes a constant in its first step, so the second is compiled again.
    assert len(graphs) == 1 + (model == ["model=pairnet"])
    plain = train(*model, *ONE_FOLD)
    torch.testing.assert_close(
        *(score_column(each.folder) for each in (compiled, plain)), rtol=1e-3, atol=1e-3
    )


@pytest.mark.slow
def test_the_gpu_check_runs_on_a_cpu(tmp_path):
    command = [sys.executable, ROOT / "scripts/check_gpu.py", "--accelerator", "cpu", "--small"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("| ok |")) == (0, 2), done.stderr
    assert "| `Net` | 4 | " in done.stdout
