"""Every script in examples/ runs as a user would run it."""

import subprocess
import sys

import pytest

from tests.helpers import ROOT, TINY

# Each script's arguments, and what it must print.
EXAMPLES = {
    "compare_two_models": (TINY, ["logcov: EER", "mcl: EER", "leaderboard.html"]),
    "add_a_feature": (TINY, ["hjorth", "EER"]),
    "own_network": ([], ["EER on simulated data", "Leaks: none"]),
    "own_objective": ([], ["train/state_loss", "EER on simulated data"]),
    "mne_to_login": ([], ["genuine claim accepted: True", "impostor accepted: False"]),
}


@pytest.mark.slow
@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_runs(script, tmp_path):
    arguments, expected = EXAMPLES[script.stem]
    command = [sys.executable, script, *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert [each for each in expected if each not in done.stdout] == []
    assert "Warning" not in done.stderr
