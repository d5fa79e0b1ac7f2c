import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from itertools import chain
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.helpers import MODELS, PUBLISHED, TINY

ROOT = Path(__file__).parents[1]
# Each layer imports only from those before it.
FLOW = [
    *("__init__", "errors", "progress", "files", "outputs", "upgrade", "settings"),
    *("dsp", "recordings", "protocols", "features", "networks", "scoring", "metrics"),
    *(
        "datamodules",
        "objectives",
        "training",
        "models",
        "evaluation",
        "reports",
        "runs",
        "login",
        "deploy",
        "cli",
    ),
    *("train", "evaluate", "optimize", "report", "info", "from_mne", "__main__"),
]


def imports_by_layer():
    for path in (ROOT / "eegdl").rglob("*.py"):
        layer = path.relative_to(ROOT / "eegdl").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield layer, node.module.split(".")
            elif isinstance(node, ast.Import):
                yield from ((layer, alias.name.split(".")) for alias in node.names)


def test_imports_flow_one_way():
    first_user = {"lightning": "datamodules", "hydra": "cli", "omegaconf": "cli"}
    first_user |= {"sqlalchemy": "login", "fastapi": "login"}
    for layer, module in imports_by_layer():
        needed = module[1] if module[0] == "eegdl" and module[1:] else first_user.get(module[0])
        assert needed is None or FLOW.index(needed) <= FLOW.index(layer), (layer, module)


def test_the_gallery_and_the_server_keep_their_places_inside_the_login():
    for path in (ROOT / "eegdl/login").rglob("*.py"):
        text, folder = (
            path.read_text(encoding="utf-8"),
            path.relative_to(ROOT / "eegdl/login").parts[0],
        )
        assert folder == "server" or "eegdl.login.server" not in text, path
        assert folder != "gallery" or not re.search(r"eegdl\.login(?!\.gallery)|import torch", text)


def test_the_tests_mirror_the_package():
    packages = {path.parent.name for path in ROOT.glob("eegdl/*/__init__.py")}
    folders = {
        path.relative_to(ROOT / "tests").parts[0] for path in ROOT.glob("tests/*/**/test_*.py")
    }
    assert folders - {"manual", "release"} == packages


def test_help_lists_the_models_without_importing_torch():
    command = [sys.executable, "-X", "importtime", "-m", "eegdl.train", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    assert "${" not in done.stdout
    for model in [*MODELS, *PUBLISHED, "NAME_whitened"]:
        assert re.search(rf" {model}(,|$)", done.stdout, re.M), model
    assert len(done.stdout.splitlines()) <= 50
    imported = {line.rsplit("|", 1)[-1].strip() for line in done.stderr.splitlines()}
    assert "hydra" in imported
    assert "torch" not in imported


@pytest.mark.slow
def test_the_wheel_runs_quietly_from_any_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, check=True, cwd=ROOT, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert list(tmp_path.glob("site/eegdl/login/gallery/migrations/*/*.py"))
    (tmp_path / "site/eegdl/conf/model/mcl.yaml").rename(
        tmp_path / "site/eegdl/conf/model/only_in_wheel.yaml"
    )
    done = subprocess.run(
        [sys.executable, "-m", "eegdl.train", "model=only_in_wheel", *TINY],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr
    assert len(list(tmp_path.glob("outputs/*/*/report.html"))) == 1


def test_every_direct_dependency_but_torch_has_a_tested_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = {n: v for n, v in project["optional-dependencies"].items() if n != "bench"}
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    assert not pins.keys() & {"torch", "torchvision", "torchaudio"}
    for each in map(Requirement, chain(project["dependencies"], *extras.values())):
        if each.name not in ("eegdl", "torch", "torchvision", "setuptools"):
            assert each.specifier.contains(pins[each.name], prereleases=True), each
