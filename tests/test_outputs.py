"""No command replaces a file that eegdl did not write."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from eegdl.recordings import Simulated
from tests.helpers import ONE_SHORT_EPOCH, TINY
from tests.logins import eeg

MCL = ["model=mcl", *TINY, "protocol=cross_run"]
OWN = ["model=classifier", "model.network._target_=tests.mine.Net", *ONE_SHORT_EPOCH, *MCL[1:]]


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def refuses(shell, line):
    before, done = files_in("."), shell(line)
    return done.status == 2 and "error: " in done.err and files_in(".") == before


def test_embed_keeps_recordings(shell, trained):
    Path("d").mkdir()
    channels = Simulated(1).load()[0].channels
    for name in "ab":
        np.savez(f"d/{name}.npz", data=eeg(1), sfreq=160, ch_names=channels)
    embed = f"embed {trained(*MCL)} d/a.npz -o"
    for output in ("d/b.npz", "d/../d/a.npz", "d/../d/a.npz --force"):
        assert refuses(shell, f"{embed} {output}")
    for output in ("out.npz", "out.npz", "d/b.npz --force"):
        assert shell(f"{embed} {output}").status == 0


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("report {} -o study.html", "study.csv"),
        ("report {} -o study.html", "study.html"),
        ("explain {} -o .", "explanation.json"),
        ("explain {} -o .", "explanation.html"),
        pytest.param("report {} -o x --export .", "results.tex", marks=pytest.mark.slow),
        pytest.param("export {} --trust tests -o .", "people.json", marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_a_command_replaces_only_its_own_files(line, name, shell, trained):
    line = line.format(trained(*(OWN if line.startswith("export") else MCL)))
    Path(name).write_text("mine")
    assert refuses(shell, line)
    assert shell(f"{line} --force").status == shell(line).status == 0


@pytest.mark.parametrize("name", ["config.yaml", "report.html", "run.json", "fold0/notes.txt"])
def test_a_run_keeps_the_files_of_a_folder_that_is_no_run(name, train, refusal, tmp_path):
    (path := tmp_path / "mine" / name).parent.mkdir(parents=True)
    path.write_text("mine")
    assert "hydra.run.dir" in refusal(train, *MCL, folder=tmp_path / "mine")
    assert path.read_text() == "mine"


def test_a_run_removes_only_its_own_partial_files(train, tmp_path):
    for name in ("download.partial", "config.yaml.0123abcd.partial"):
        (tmp_path / name).touch()
    train(*MCL, folder=tmp_path)
    assert [each.name for each in tmp_path.glob("*.partial")] == ["download.partial"]


def test_a_sweep_keeps_a_table_of_the_users(sweep, refusal, tmp_path):
    (tmp_path / "leaderboard.csv").write_text("mine")
    arguments = "benchmark=muse", "model=mcl,kfd", "data.root=nowhere"
    assert "leaderboard.csv would be lost" in refusal(sweep, *arguments, folder=tmp_path)


@pytest.mark.slow
def test_exporting_again_drops_stale_files_and_keeps_names_and_edits(shell, trained):
    def add(name, *settings):
        shutil.copytree(trained(*MCL, *settings), f"runs/{name}")

    add("mcl"), add("kfd", "model=kfd")
    export, prefix = "report runs --export out", "out/simulated-cross-run"
    assert shell(export).status == 0
    rates = Path(f"{prefix}-rates.csv").read_bytes()
    for model in ("mcl", "kfd", "ar"):
        add(f"four-{model}", f"model={model}", "data.subjects=1-4")
    assert shell(export).status == 0
    assert Path(f"{prefix}-rates.csv").read_bytes() == rates
    (other,) = Path().glob(f"{prefix}-*-rates.tex")

    other.write_text("edited")
    assert refuses(shell, export)
    other.unlink()
    Path(f"{prefix}-rates.md").write_text("edited")
    shutil.rmtree("runs/mcl"), shutil.rmtree("runs/kfd")
    assert shell(export).status == 0
    left = [p.name for p in Path("out").glob("simulated*") if other.stem[:-6] not in p.name]
    assert (left, other.exists()) == (["simulated-cross-run-rates.md"], True)


@pytest.mark.slow
def test_a_model_and_tables_can_be_exported_to_one_folder(shell, trained):
    shutil.copytree(trained("model=classifier", *TINY, *ONE_SHORT_EPOCH), "run")
    for line in ("report run --export out", "export run -o out") * 2:
        before = {*Path().glob("out/*")}
        assert shell(line).status == 0
        assert before <= {*Path().glob("out/*")}
