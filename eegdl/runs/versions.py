"""Which code a run has used: ``versions.json``, and whether that code has changed since."""

import ast
import hashlib
import platform
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import packages_distributions, version
from pathlib import Path

from eegdl import __version__
from eegdl.errors import listing
from eegdl.files import read_json
from eegdl.progress import note
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import Settings
from eegdl.settings.instantiate import find_target
from eegdl.settings.trust import foreign_targets

_PACKAGES = (
    "torch lightning torchmetrics timm hydra-core numpy scipy mne pywavelets tensorly".split()  # noqa: SIM905
)


def versions_of(settings: Settings) -> dict[str, str]:
    """The version of each library that a run needs or names, and a hash of each user's module."""
    found = {"eegdl": __version__, "python": platform.python_version()}
    found |= {name: version(name) for name in _PACKAGES}
    roots = {path.partition(".")[0] for path in foreign_targets(settings)} - found.keys()
    names = {name for root in roots for name in _distributions().get(root, ())}
    return found | {name: version(name) for name in sorted(names)} | _own_modules(settings)


def require_same_code(folder: Path, settings: Settings) -> None:
    """Raise ``InputError`` if the user's code no longer gives what a finished fold has saved.

    An edit that the saved models do not show, such as one to an objective, gets a note.
    """
    if targets := foreign_targets(settings.get("model")):
        for path in folder.glob("fold*/model.safetensors"):
            if path.with_suffix(".json").exists():
                load_model(path.parent, [each.partition(".")[0] for each in targets])
    with suppress(OSError, ValueError):
        earlier = dict(read_json(folder / "versions.json"))
        if edited := [n for n, now in _own_modules(settings).items() if earlier.get(n, now) != now]:
            note(f"{listing(edited)} has been edited since {folder} was started.")


def _own_modules(settings: Settings) -> dict[str, str]:
    """Hash the modules of the targets that are not installed. Comments do not count."""
    hashes = {}
    for target in sorted(foreign_targets(settings)):
        name = getattr(find_target({"_target_": target}, "config"), "__module__", "")
        path = Path(getattr(sys.modules.get(name), "__file__", None) or "")
        is_installed = {"site-packages", "dist-packages"}.intersection(path.parts)
        if path.suffix == ".py" and path.is_file() and not is_installed:
            code = ast.unparse(ast.parse(path.read_bytes()))
            hashes[name] = f"sha256:{hashlib.sha256(code.encode()).hexdigest()[:16]}"
    return hashes


@cache
def _distributions() -> Mapping[str, list[str]]:
    return packages_distributions()
