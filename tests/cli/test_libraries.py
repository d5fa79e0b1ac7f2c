import subprocess
import sys

import pytest

from tests.helpers import ROOT

PROGRAM = """
import gc, weakref
from eegdl.cli.libraries import import_libraries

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
