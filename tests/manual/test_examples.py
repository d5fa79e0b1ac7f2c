"""Every script in examples/ runs, and prints what it promises."""

import shlex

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
def test_an_example_runs(script, terminal):
    arguments, expected = EXAMPLES[script.stem]
    output = terminal(shlex.join(["python", f"examples/{script.name}", *arguments]))
    assert [each for each in expected if each not in output] == []
