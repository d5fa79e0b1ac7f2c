import subprocess
import sys

import pytest

from tests.helpers import ROOT

PROGRAM = """
import gc, weakref
from eegdl.cli.command import import_libraries

import_libraries()
import torch

assert gc.isenabled()
assert not any(each is torch.nn.Module for each in gc.get_objects())
model = torch.nn.Identity()
model.cycle, alive = [model], weakref.ref(model)
import_libraries()  # As the next job of a sweep does.
del model
gc.collect()
assert alive() is None
"""


@pytest.mark.slow
def test_libraries_are_spared_by_the_collector_and_later_models_are_not():
    subprocess.run([sys.executable, "-c", PROGRAM], check=True, cwd=ROOT)


def test_the_list_of_commands_imports_no_library():
    command = [sys.executable, "-X", "importtime", "-m", "eegdl", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    imported = {line.rsplit("|", 1)[-1].strip() for line in done.stderr.splitlines()}
    assert "  verify " in done.stdout
    assert "eegdl" in imported
    assert not imported & {"torch", "numpy", "hydra", "sqlalchemy"}
