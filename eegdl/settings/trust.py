"""Decide which classes and functions a saved file may name. Building one runs its code."""

from collections.abc import Mapping, Sequence
from typing import Any

from eegdl.errors import InputError
from eegdl.settings.instantiate import find_target

# Library classes that only compute, and so need no trust. The key is where they are defined, and
# the value is the base class that they must have.
_HARMLESS = {
    "lightning.pytorch.callbacks.": ("EarlyStopping", "ModelCheckpoint"),
    "pyriemann.": ("BaseEstimator",),
    "sklearn.": ("BaseEstimator",),
    "torch.nn.modules.activation.": ("Module",),
    "torch.optim.": ("Optimizer", "LRScheduler"),
}
_HARMLESS_FUNCTIONS = ("sklearn.pipeline.make_pipeline", "eegdl.training.schedule.warmup_cosine")


def require_trusted(spec: Any, packages: Sequence[str], option: str = "trust") -> None:
    """Refuse settings from a file if they name code outside eegdl and ``packages``.

    The check comes before any import of such code. ``option`` is how the user grants trust.
    """
    if isinstance(spec, Mapping) and "_target_" in spec:
        path = str(spec["_target_"])
        if "trust" in spec:
            raise InputError("The saved model sets trust itself.\nOnly its user can grant that.")
        # With `memory`, a scikit-learn pipeline would unpickle files from that folder.
        if not (is_trusted(path, packages) or (is_harmless(path) and not spec.get("memory"))):
            raise InputError(
                f"The saved model names the class {path}, and loading it would run that code.\n"
                f"If you trust it, pass {option}=[{path.split('.')[0]}]. "
                "Login commands take --trust."
            )
    if isinstance(spec, Mapping | list):
        for part in spec.values() if isinstance(spec, Mapping) else spec:
            require_trusted(part, packages, option)


def foreign_targets(spec: Any) -> set[str]:
    """Every ``_target_`` in nested settings that is not eegdl's."""
    if not isinstance(spec, Mapping | list):
        return set()
    path = spec.get("_target_") if isinstance(spec, Mapping) else None
    own = {path} if isinstance(path, str) and not path.startswith("eegdl.") else set()
    return own.union(*map(foreign_targets, spec.values() if isinstance(spec, Mapping) else spec))


def is_trusted(path: str, packages: Sequence[str]) -> bool:
    """Whether ``path`` names one of eegdl's classes, or anything defined in ``packages``."""
    prefixes = tuple(f"{package}." for package in packages)
    if not path.startswith(("eegdl.", *prefixes)):
        return False
    # A module also holds the names that it imports from elsewhere.
    target = find_target({"_target_": path}, "model")
    home = f"{getattr(target, '__module__', '')}."
    return home.startswith(prefixes) or (home.startswith("eegdl.") and isinstance(target, type))


def is_harmless(path: str) -> bool:
    """Whether ``path`` names a stock estimator, optimizer, scheduler or activation."""
    if path in _HARMLESS_FUNCTIONS:
        return True
    parts = path.split(".")
    is_public = not any(each.startswith("__") or each in ("tests", "conftest") for each in parts)
    if not (is_public and any(home.startswith(f"{parts[0]}.") for home in _HARMLESS)):
        return False
    target = find_target({"_target_": path}, "model")
    bases = {each.__name__ for each in getattr(target, "__mro__", ())}
    return any(
        f"{target.__module__}.".startswith(home) and bases.intersection(required)
        for home, required in _HARMLESS.items()
    )
