import subprocess
import sys

import pytest
import torch
from hydra import compose, initialize_config_dir
from torch.nn.functional import interpolate

from eegdl.cli.configs import CONF_DIR
from eegdl.errors import InputError
from eegdl.models import Classifier
from eegdl.models.inference import embed_batches
from eegdl.networks.backbone import Backbone
from eegdl.networks.input_spec import InputSpec
from eegdl.training.devices import try_kernel
from tests.helpers import ROOT, SMALL_NETWORK, TINY

SPEC = InputSpec(160, ("C3", "C4", "Cz"), (3, 320))
# Groups start first. The longest test would otherwise end the suite on one core.
pytestmark = pytest.mark.xdist_group("devices")
needs_no_gpu = pytest.mark.skipif(torch.cuda.is_available(), reason="needs a machine without GPU")


@pytest.mark.slow
def test_every_model_on_a_simulated_device(tmp_path):
    if not hasattr(torch.utils.backend_registration, "_setup_privateuseone_for_python_backend"):
        pytest.skip("the simulated device needs torch 2.10")
    command = [sys.executable, "-m", "pytest", "-q", f"--basetemp={tmp_path}"]
    done = subprocess.run(
        [*command, "tests/training/on_device.py"], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_the_device_and_the_precision_are_printed(train):
    arguments = [*TINY, "protocol=cross_run", "trainer.accelerator=cpu"]
    assert "Device: CPU, full precision." in train("model=mcl", *arguments).console.err
    run = train(*SMALL_NETWORK, *arguments)
    assert "Device: CPU, training precision 32-true." in run.console.err


@needs_no_gpu
@pytest.mark.parametrize("cluster", ["slurm_gpu", "slurm_multi_gpu"])
def test_a_gpu_preset_refuses_to_run_on_a_cpu(cluster, sweep, refusal):
    with initialize_config_dir(str(CONF_DIR), version_base="1.3"):
        assert compose("train", [f"cluster={cluster}"]).trainer.accelerator == "cuda"
    assert "needs CUDA" in refusal(sweep, "model=mcl", *TINY, "trainer.accelerator=cuda")


def test_a_build_without_kernels_for_the_gpu_is_named(monkeypatch):
    def ones(*_, **__):
        raise RuntimeError("CUDA error: no kernel image is available for execution on the device")

    monkeypatch.setattr(torch, "ones", ones)
    monkeypatch.setattr(torch.cuda, "get_device_capability", lambda _: (7, 0))
    monkeypatch.setattr(torch.cuda, "get_device_name", lambda _: "Tesla V100")
    with pytest.raises(InputError, match=r"no kernels for the Tesla V100.*CUDA 12\.6"):
        try_kernel(torch.device("cuda"))


def test_running_out_of_memory_names_the_batch_size(train, refusal, monkeypatch):
    def step(*_):
        raise torch.OutOfMemoryError("CUDA out of memory. Tried to allocate 2.00 GiB. GPU 0 has")

    monkeypatch.setattr(Classifier, "training_step", step)
    assert "Lower input.batch_size" in refusal(train, "model=classifier", *TINY)


def test_embedding_switches_tf32_off_and_back_on():
    def flags(_=None):
        return torch.backends.cudnn.allow_tf32, torch.get_float32_matmul_precision()

    torch.set_float32_matmul_precision("high")
    try:
        assert [*embed_batches(flags, [torch.ones(1)], 1, torch.device("cpu"))] == [(0, "highest")]
        assert flags() == (True, "high")
    finally:
        torch.set_float32_matmul_precision("highest")


def test_shrinking_an_image_equals_torchs_area_interpolation():
    backbone, seen = Backbone(SPEC, 2, "test_resnet", "resize").eval(), []
    backbone.net.register_forward_pre_hook(lambda _, inputs: seen.extend(inputs))
    inputs = torch.randn(2, 3, 320)
    backbone(inputs)
    expected = interpolate(backbone.image(SPEC.arrange(inputs)), backbone.size, mode="area")
    torch.testing.assert_close(seen[0], expected)
